import numpy as np
import pytest
from collapse_cases import beam, fault
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import limitanalysis as la
from benchmarks.random_frames import irregular_frame
from frames import ModelError
from limitanalysis.criteria.collapse.plastic_collapse import PlasticCollapse
from limitanalysis.criteria.indicator import Indicator
from reliability import Normal


def test_the_bulge_follows_all_the_loads_together():
    frame = fault("haunch-permanent.json")
    result = la.collapse(frame)
    assert (result.lower_bound, result.load_factor, result.upper_bound) == approx([3.85] * 3)
    for method in (la.pushover, la.static_theorem, la.kinematic_theorem):
        assert method(frame).load_factor == approx(3.85, rel=1e-3)


def test_a_mechanism_decides_only_the_samples_that_admit_it():
    frame, tail = fault("haunch-uplift.json"), stats.norm.sf
    exact = tail(2.5) * tail(5 / 8) + tail(30 / 8)  # the load sags and 4 H > 200; or 4 H > 300
    result = la.analyze(frame, cov=0.01)
    assert result.system.pf == approx(exact, rel=0.035) and exact == approx(0.00174, rel=0.01)
    assert result.mechanisms[0].beta == approx(np.hypot(2.5, 5 / 8), abs=0.06)
    assert la.simulate(frame, 400_000).pf == approx(exact, rel=0.13)


@pytest.mark.slow
@settings(max_examples=12)
@given(st.integers(0, 10_000))
def test_the_batch_agrees_with_a_fresh_lp(seed):
    rng = np.random.default_rng(seed)
    frame = irregular_frame(seed, 1, 1 + seed % 2, "reversing", spread=True)
    for name, member in list(frame.members.items()):
        length = frame.length(name)
        for end in ("start", "end"):
            if rng.random() < 0.6:
                taper = {f"haunch_{end}": length * rng.uniform(0.1, 0.4)} if rng.random() < 0.4 else {}
                frame.update_member(name, **{f"mp_{end}": member.mp * rng.uniform(1, 2.5)}, **taper)
        size = 10 * member.mp.mean / length**2
        slope = {"qy_end": Normal(0, std=size)} if rng.random() < 0.3 else {}
        frame.add_member_load(name, qy=Normal(size * (name[0] == "b"), std=size), axes="local", **slope)
    (case,) = PlasticCollapse.cases(frame)
    space, indicator = case.randomness.space, Indicator([case])
    x = space.physical(1.3 * rng.standard_normal((60, space.size)))
    fresh = [la.collapse(frame.at(dict(zip(space.names, point)))).load_factor < 1 for point in x]
    indicator.learn(la.find_mechanisms(frame, top=20, budget=200).mechanisms)
    assert indicator.fails(x).tolist() == fresh


@pytest.mark.parametrize("reach", [0.3, 1, 2.5, 5])
def test_a_tapered_haunch_against_a_fine_grid(reach):
    frame = beam(mp_start=250, mp_end=250, haunch_start=reach, haunch_end=reach, ei=1e4, ea=1e6)
    frame.add_member_load("m0", qy=-1)
    x = np.linspace(0, reach, 20001)[:-1] if reach == 5 else np.linspace(0, reach, 20001)
    exact = ((250 - 150 * x / reach + 100) * 8 / (10 - 2 * x) ** 2).min()  # hinges at x, at midspan and at 10 - x
    result = la.collapse(frame)
    assert (result.lower_bound, result.upper_bound) == approx([exact] * 2, rel=1e-6) and not result.warnings
    assert la.pushover(frame).load_factor == approx(exact, rel=1e-3)
    assert la.static_theorem(frame).load_factor == approx(exact, rel=1e-3)


@pytest.mark.parametrize("pull", [0, 3])
def test_a_hinge_within_a_haunch(pull):
    """Simply supported, with the strength falling from 300 to 100 over the whole length."""
    frame = beam("pinned", "roller", mp_start=300, haunch_start=10, np=200, interaction="linear")
    frame.add_member_load("m0", qy=-1, qx=pull)
    x = np.linspace(0, 10, 200_001)
    usage = x * (10 - x) / 2 / (300 - 20 * x) + pull * (10 - x) / 200
    result = la.collapse(frame)
    assert (result.lower_bound, result.upper_bound) == approx([1 / usage.max()] * 2)
    assert result.mechanism.hinges[0].position == approx(x[usage.argmax()], abs=1e-3)


def test_a_haunch_must_fit():
    with pytest.raises(ModelError, match=r"'m0'.*needs mp_start"):
        beam(haunch_start=1)
    frame = beam(mp_start=200, haunch_start=11)
    frame.add_member_load("m0", qy=-1)
    with pytest.raises(ModelError, match=r"'m0'.*haunches are 11 long"):
        la.collapse(frame)
