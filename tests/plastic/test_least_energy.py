"""Forces that the mechanism leaves open are those of least complementary energy."""

import numpy as np
import pytest
from collapse_cases import beam, chain
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from speed import sweep
from transforms import DESCRIPTIONS

import limitanalysis as la
from benchmarks.random_frames import loaded_frame, space_frame
from frames import Frame
from limitanalysis.output.displays.plastic import force_table
from limitanalysis.plastic import least_energy


@pytest.mark.parametrize("keys", [{}, {"ei": 2e4, "ea": 1e6}])
def test_a_beam_between_two_pins_has_no_thrust(keys):
    frame = beam("pinned", "pinned", length=6, mp=150, np=1375, **keys)
    frame.add_member_load("m0", qy=-20)
    for field in (la.collapse(frame), la.static_theorem(frame).field):
        assert [reaction[0] for reaction in field.reactions.values()] == approx([0, 0], abs=1e-6)


def spans(ei=(None,) * 3, last_mp=100):
    """The first span collapses, and leaves -100 over its inner support."""
    supports = {0: "pinned", 1: "roller", 2: "roller", 3: "pinned"}
    frame = chain([(0, 0), (6, 0), (10, 0), (18, 0)], supports, mp=100)
    for k, own in enumerate(ei):
        frame.update_member(f"m{k}", ei=own)
    frame.update_member("m2", mp=last_mp)
    frame.add_member_load("m0", qy=-10)
    return frame


@pytest.mark.parametrize(
    ("frame", "moment"),
    [
        (spans(), 100 * 4 / (2 * (4 + 8))),  # the equation of three moments
        (spans([1e4, 1e4, 4e4]), 100 * 4 / (2 * (4 + 8 / 4))),
        (spans([1e4, None, 4e4]), 100 * 4 / (2 * (4 + 8))),
        (spans(last_mp=10), 10),
    ],
)
def test_the_spans_that_stand_are_elastic_as_far_as_they_can_be(frame, moment):
    result = la.collapse(frame)
    assert result.moments["m1"] == approx((-100, moment)) and "m2" in result.undetermined


def test_a_span_is_held_within_its_strength_between_stations():
    frame = spans(last_mp=100)
    frame.add_member_load("m2", qy=-10.5, permanent=True)
    frame.update_member("m2", mp=45, mp_hogging=100)
    # Elastically the support would take 39.3; the span needs enough of it to bring its own peak down to 45.
    needed = 10.5 * 64 / 2 - 8 * np.sqrt(2 * 10.5 * 45)
    assert la.collapse(frame).moments["m2"][0] == approx(-needed, rel=1e-6)


@pytest.mark.parametrize("seed", sweep(range(12), quick=[0, 1]))
def test_it_is_the_field_that_a_pushover_reaches(seed):
    rng = np.random.default_rng(seed)
    frame = chain([(0, 0), (0, 4), (3, 4), (6, 4), (12, 4), (12, 0)], {0: "fixed", 5: "fixed"}, mp=300)
    frame.add_node(6, 6, 0, support="fixed")
    frame.add_member("middle", 6, 3, mp=300)
    for name in frame.members:
        frame.update_member(name, ei=rng.uniform(1e4, 5e4), ea=rng.uniform(1e5, 1e6))
    for name in ("m1", "m2"):
        frame.update_member(name, mp=100)
    frame.add_load(2, fy=-50)
    frame.add_load(1, fx=rng.uniform(0, 15))
    frame.add_member_load("m3", qy=-rng.uniform(0, 10))
    result = la.collapse(frame)
    reached = la.pushover(frame, p_delta=False).events[-1].field
    assert result.undetermined and result.stresses == approx(reached.stresses, abs=1e-4)


@pytest.mark.slow
@settings(max_examples=20)
@given(st.integers(0, 10_000), st.sampled_from(list(DESCRIPTIONS)), st.sampled_from(["plain", "stiff", "space"]))
def test_it_is_admissible_and_the_same_in_any_description(seed, description, sort):
    frame = space_frame(seed) if sort == "space" else loaded_frame(seed, stiff=sort == "stiff")
    ours, theirs = la.collapse(frame), la.collapse(DESCRIPTIONS[description](frame))
    used = {name: own["utilisation"] for name, own in ours.forces.items()}
    assert ours.has_least_energy and ours.imbalance < 1e-9 and max(used.values()) == approx(1, abs=1e-8)
    assert {name: own["utilisation"] for name, own in theirs.forces.items()} == approx(used, abs=1e-3)


def test_buckling_is_checked_with_the_forces_at_collapse():
    """A soft strut takes little of the load until the stiff tie above it yields, and then its full strength."""
    frame = Frame()
    frame.add_node("foot", 0, 0, support="pinned")
    frame.add_node("joint", 0, 4, support=["x"])
    frame.add_node("head", 0, 8, support="pinned")
    frame.add_member("strut", "foot", "joint", mp=50, np=1000, ei=1000, ea=1e4)
    frame.add_member("tie", "joint", "head", np=10, ea=1e7)
    frame.add_load("joint", fy=-100)
    result = la.collapse(frame)
    euler = np.pi**2 * 1000 / 16
    assert result.buckling.ratio == approx(euler / 1000, rel=1e-3) and result.critical_factor > 100
    assert "'strut'" in result.warnings[0]


def test_a_failure_to_find_it_shows(monkeypatch):
    monkeypatch.setattr(least_energy, "MAX_ROUNDS", 1)
    result = la.collapse(spans(last_mp=10))
    assert not result.has_least_energy and "not found" in force_table(result).footnote
    assert max(own["utilisation"] for own in result.forces.values()) == approx(1)
