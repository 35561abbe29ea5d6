"""Frames with rare loads, or rare weak members, beyond a gap in their density."""

import numpy as np
import pytest
from collapse_cases import chain
from pytest import approx
from rare_values import two_kinds
from scipy import integrate, stats
from speed import slow

import limitanalysis as la
import reliability as rel

STRENGTH = stats.lognorm(np.sqrt(np.log(1.01)), scale=200 / np.sqrt(1.01))


def post():
    """R - 2 P."""
    frame = chain([(0, 0), (0, 2)], {0: "fixed"}, mp=rel.LogNormal(200, std=20, name="R"))
    frame.add_load(1, fx=two_kinds((10, 30), (90, 110), 2e-4, "P"))
    return frame


def exact_pf(size=1.0):
    return 2e-4 * integrate.quad(lambda p: STRENGTH.cdf(2 * p / size) / 20, 90, 110)[0]


def test_the_index_and_the_probability():
    analysis = la.analyze(post())
    assert analysis.mechanisms[0].beta == approx(3.643, abs=5e-4)
    assert analysis.system.pf == approx(exact_pf(), rel=3 * analysis.system.cov)
    assert rel.form(la.limit_state(post())).beta == approx(3.643, abs=5e-4)


def test_the_proof():
    proof = la.prove(post())
    assert proof.beta_upper == approx(3.643, abs=5e-4)
    assert 3.5 < proof.beta_lower <= proof.beta_upper
    assert proof.pf_upper >= exact_pf()


def test_a_design_reckons_with_the_rare_load():
    size = la.design(post(), 4.2).frame.members["m0"].mp.mean / 200
    assert stats.norm.isf(exact_pf(size)) == approx(4.2, abs=0.03)


@pytest.mark.parametrize("posts", [0, slow(20)])
def test_a_mechanism_that_needs_two_rare_loads(posts):
    """The combined mechanism, 6 M - 4 H - 4 V, among posts whose indices from 4 up fill the ranking."""
    corners = [(0, 0), (0, 4), (4, 4), (8, 4), (8, 0)]
    frame = chain(corners, {0: "fixed", 4: "fixed"}, mp=rel.LogNormal(98, cov=0.003))
    frame.add_load(1, fx=two_kinds((8, 12), (75, 77), 0.01))
    frame.add_load(2, fy=-two_kinds((8, 12), (75, 77), 0.01))
    betas = 4 + 0.02 * np.arange(posts)
    for k, beta in enumerate(betas):
        frame.add_node(f"foot{k}", 20 + k, 0, support="fixed")
        frame.add_node(f"top{k}", 20 + k, 1)
        frame.add_member(f"link{k}", f"foot{k - 1}" if k else 4, f"foot{k}", mp=1000)
        frame.add_member(f"post{k}", f"foot{k}", f"top{k}", mp=rel.Normal(100, std=10))
        frame.add_load(f"top{k}", fx=100 - 10 * beta)
    assert la.find_mechanisms(frame, top=2).mechanisms[0].beta == approx(np.sqrt(2) * stats.norm.isf(0.01), abs=1e-3)
    system = la.analyze(frame, top=2).system
    assert system.pf == approx(0.01**2 + stats.norm.sf(betas).sum(), rel=3 * system.cov)


def test_a_rare_weak_beam_under_a_spread_load():
    """It carries q = 16 M / L^2: at most 7.5 with a weak value, and otherwise at least 45."""
    frame = chain([(0, 0), (8, 0)], {0: "fixed", 1: "fixed"}, mp=two_kinds((180, 220), (20, 30), 1e-5))
    frame.add_member_load("m0", qy=-rel.Normal(15, std=1))
    analysis = la.analyze(frame)
    assert analysis.mechanisms[0].pf == approx(1e-5, rel=1e-3)
    assert analysis.system.pf == approx(1e-5, rel=3 * analysis.system.cov)


def test_a_mechanism_that_is_admissible_only_under_the_rare_load():
    """A hinge forms beside the strong foot only while the spread load bulges the moment, as its rare values do."""
    frame = chain([(0, 0), (0, 4)], {0: "fixed"}, mp=100, mp_start=400)
    frame.add_load(1, fx=rel.Normal(20, std=5))
    frame.add_member_load("m0", qx=two_kinds((0.5, 1), (-0.2, -0.1), 1e-3))
    analysis = la.analyze(frame)
    # It forms where 4 H + 8 q passes 100. At the edge of the gap q is -0.1, so H is 25.2.
    assert analysis.mechanisms[0].beta == approx(np.hypot(stats.norm.isf(1e-3), 5.2 / 5), abs=1e-4)
    assert analysis.system.pf == approx(1e-3 * stats.norm.sf(5.3 / 5), rel=3 * analysis.system.cov)


def test_the_moments_of_a_pushover_own_up_to_a_rare_weak_member():
    frame = chain([(0, 0), (0, 4)], {0: "fixed"}, mp=two_kinds((180, 220), (20, 30), 1e-5, "M"), ei=2e4, ea=2e6)
    frame.add_load(1, fx=10)
    assert any("Rare values of 'M'" in warning for warning in la.random_pushover(frame).warnings)
