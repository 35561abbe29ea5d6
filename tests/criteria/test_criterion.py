"""The search, the sampler and design work on another criterion than plastic collapse, with no LP and no shortcut."""

from dataclasses import dataclass

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import norm

import limitanalysis as la
from frames import Frame, ModelError
from limitanalysis.criteria.criterion import Criterion, Failure
from limitanalysis.criteria.indicator import Indicator
from limitanalysis.criteria.randomness import Randomness
from limitanalysis.plastic.kinematics.enumeration import every_mechanism
from limitanalysis.plastic.lp.standard_form import StandardForm
from limitanalysis.plastic.mechanisms.mechanism import Vertex
from limitanalysis.plastic.statics import Statics
from limitanalysis.sizing.demands import Demands
from limitanalysis.sizing.groups import Sizing
from limitanalysis.sizing.trials import Trials
from limitanalysis.stochastic.analysis import concluded, new_search
from limitanalysis.stochastic.sampling.importance import SamplingOptions
from limitanalysis.stochastic.search.strategies import strategy_for
from reliability import Normal


@dataclass(eq=False)
class NoSway(Criterion):
    """Only the mechanisms in which the eaves stay at rest count."""

    mechanisms: list

    @classmethod
    def cases(cls, frame, combination=None, both_ends=False):
        statics = Statics(frame)
        every = every_mechanism(StandardForm(statics), 1000)
        return [cls(statics, Randomness(statics), [m for m in every if abs(m.displacements["B"][0]) < 1e-9])]

    def weakest(self, x):
        self.solves += 1
        strengths, loads = self.randomness.at(x)
        driven = [m for m in self.mechanisms if m.load_work @ loads > 0]
        failures = [Failure(m.dissipation @ strengths / (m.load_work @ loads), Vertex(m, None)) for m in driven]
        return min(failures, key=lambda failure: failure.load_factor, default=Failure())

    def load_factor(self, x):
        return self.weakest(x).load_factor


def portal():
    """The wind is strong, so that it collapses in sway. Its beam fails where 4 M = 4 V."""
    frame, mp = Frame(), Normal(100, std=8, name="M")
    for name, x, y in [("A", 0, 0), ("B", 0, 4), ("M", 4, 4), ("C", 8, 4), ("D", 8, 0)]:
        frame.add_node(name, x, y, support=None if y else "fixed")
    for name in ("AB", "BM", "MC", "DC"):
        frame.add_member(name, *name, mp=mp, group="all")
    frame.add_load("B", fx=Normal(70, std=15, name="H"))
    frame.add_load("M", fy=-Normal(70, std=6, name="V"))
    return frame


def analysed(method):
    name, strategy = strategy_for(method)
    search = new_search(NoSway.cases(portal()), method)
    search.run(strategy)
    return concluded(search, name, strategy, None, SamplingOptions(cov=0.02, seed=0))[0]


@pytest.mark.parametrize("method", ["full", "genetic"])
def test_the_search_and_the_sampler_follow_it(method):
    result = analysed(method)
    assert result.mechanisms[0].beta == approx((100 - 70) / np.hypot(8, 6))
    assert result.system.pf == approx(norm.cdf(-3), rel=3 * result.system.cov)
    assert [family.share for family in result.families] == approx([1])
    assert la.find_mechanisms(portal()).mechanisms[0].beta < 1.5  # by plastic collapse


def test_design_follows_it():
    trials = Trials(
        Sizing(portal(), (), {}, {}, {}, None), Demands(3.5, None, None, None), NoSway, None, seed=0, say=print
    )
    sizes, converged = trials.approach(np.ones(1), rounds=10)
    least = brentq(lambda size: (100 * size - 70) / np.hypot(8 * size, 6) - 3.5, 1, 2)
    assert converged and trials.confirm(sizes, cov=0.02).sizes == approx([least], rel=0.004)


def test_with_no_mechanism_known_each_sample_is_solved_for():
    cases = NoSway.cases(portal())
    space = cases[0].randomness.space
    x = space.means + 3 * space.stds * np.random.default_rng(0).uniform(-1, 1, (300, 3))
    fails = x[:, space.names.index("V")] > x[:, space.names.index("M")]
    assert Indicator(cases).fails(x).tolist() == fails.tolist() and fails.sum() > 10


@pytest.mark.parametrize("method", ["ohi", "combination"])
def test_a_classic_method_says_that_it_needs_plastic_collapse(method):
    with pytest.raises(ModelError, match="plastic collapse alone"):
        analysed(method)
