"""Every command gives the same answer in other units, and for a frame that is mirrored, renumbered or reversed."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from speed import sweep
from transforms import DESCRIPTIONS, KIP_INCH, N_MM

import limitanalysis as la
from benchmarks.random_frames import irregular_frame, loaded_frame, space_frame, steel_frame
from benchmarks.reference import DATA
from frames import Frame, Section, load
from reliability import Gumbel, LogNormal

SEEDS = st.integers(0, 10_000)
UNITS = {"N and mm": N_MM, "kip and inch": KIP_INCH}
every_description = pytest.mark.parametrize("description", sweep(DESCRIPTIONS, quick=["kip and inch"]))


def rods():
    """A portal with crossed rods that take tension only."""
    frame = Frame()
    for name, x, y in [("A", 0, 0), ("B", 0, 4), ("M", 3, 4), ("C", 6, 4), ("D", 6, 0)]:
        frame.add_node(name, x, y, support="fixed" if y == 0 else None)
    columns, beam, rod = LogNormal(60, cov=0.1), LogNormal(90, cov=0.1), LogNormal(80, cov=0.1)
    for name, mp in [("AB", columns), ("BM", beam), ("MC", beam), ("DC", columns)]:
        frame.add_member(name, *name, mp=mp, group="columns" if mp is columns else "beam")
    for name in ("AC", "DB"):
        frame.add_member(name, *name, np=rod, np_compression=0, group="rods")
    frame.add_load("B", fx=Gumbel(60, std=20), group="wind")
    frame.add_load("M", fy=-Gumbel(40, std=10), group="floor")
    return frame


def mast(rule):
    """A tube with a box for an arm, in bending, compression and torsion."""
    frame, fy = Frame(), LogNormal(355e3, cov=0.07)
    frame.add_node("A", 0, 0, "fixed", z=0)
    frame.add_node("B", 0, 4, z=0)
    frame.add_node("C", 3, 4.5, z=1)
    frame.add_member("mast", "A", "B", section=Section.tube(0.2, 0.01), fy=fy, interaction=rule)
    frame.add_member("arm", "B", "C", section=Section.box(0.2, 0.1, 0.008), fy=fy, interaction=rule or "aisc")
    frame.add_member_load("arm", qy=-Gumbel(4, cov=0.2))
    frame.add_load("C", fz=Gumbel(10, cov=0.3))
    return frame


def random_frame(seed):
    sorts = [lambda: irregular_frame(seed, spread=seed % 2), lambda: steel_frame(seed, "aisc"), rods]
    return sorts[seed % len(sorts)]()


def both(frame, description):
    return frame, DESCRIPTIONS[description](frame)


@every_description
@settings(max_examples=8)
@given(seed=SEEDS)
def test_collapse(description, seed):
    frame = space_frame(seed) if seed % 3 == 0 else loaded_frame(seed, stiff=seed % 3 == 1)
    ours, theirs = map(la.collapse, both(frame, description))
    assert theirs.load_factor == approx(ours.load_factor, rel=1e-7)
    assert len(theirs.warnings) == len(ours.warnings)
    assert (theirs.buckling is None) == (ours.buckling is None)
    if ours.buckling:
        assert theirs.buckling[:3] == approx(ours.buckling[:3], rel=1e-4)


@every_description
@pytest.mark.parametrize("rule", [None, "aisc", "ec3"])
def test_closed_sections(description, rule):
    ours, theirs = map(la.collapse, both(mast(rule), description))
    assert theirs.load_factor == approx(ours.load_factor, rel=1e-7)


@pytest.mark.slow
@every_description
@settings(max_examples=3)
@given(seed=SEEDS)
def test_the_theorems_and_the_counts(description, seed):
    frames = both(loaded_frame(seed), description)
    for method in (la.static_theorem, la.kinematic_theorem):
        ours, theirs = (method(frame, stations=10).load_factor for frame in frames)
        assert theirs == approx(ours, rel=1e-6)
    assert la.counts(frames[1]) == la.counts(frames[0])


@every_description
def test_the_hand_methods(description):
    frames = both(rods(), description)
    ours, theirs = ([m.load_factor for m in la.all_mechanisms(frame)] for frame in frames)
    assert theirs == approx(ours)
    ours, theirs = (la.check_mechanism(frame, ["B", "M", "C"]).moments.lower_bound for frame in frames)
    assert theirs == approx(ours)
    ours, theirs = (la.collapse_polygon(frame, "wind", "floor").vertices for frame in frames)
    assert sorted(map(tuple, np.round(theirs, 6))) == sorted(map(tuple, np.round(ours, 6)))
    ours, theirs = (la.minimum_weight(frame, {"all": ["AB", "BM", "MC", "DC"]}).strengths["all"] for frame in frames)
    assert theirs == approx(ours * np.prod(UNITS.get(description, 1)))


@pytest.mark.slow
@every_description
@settings(max_examples=4)
@given(seed=SEEDS)
def test_analyze_and_simulate(description, seed):
    frames = both(random_frame(seed), description)
    ours, theirs = map(la.analyze, frames)
    assert [m.beta for m in theirs.mechanisms[:2]] == approx([m.beta for m in ours.mechanisms[:2]], abs=1e-4)
    # The samples differ with the order of the variables, so the probabilities agree within their scatter.
    pf, error = ours.system.pf, ours.system.cov * ours.system.pf
    assert abs(theirs.system.pf - pf) < 4 * np.sqrt(2) * error
    assert abs(la.simulate(frames[1], 20_000).pf - pf) < 4 * np.hypot(error, np.sqrt(pf / 20_000))


@every_description
@pytest.mark.parametrize("method", ["ohi", "combination", "genetic"])
def test_the_other_searches(description, method):
    ours, theirs = (la.find_mechanisms(frame, method=method, top=1) for frame in both(rods(), description))
    assert theirs.mechanisms[0].beta == approx(ours.mechanisms[0].beta)


@pytest.mark.slow
@every_description
def test_prove_and_verify(description):
    frame = DESCRIPTIONS[description](rods())
    proof = la.prove(frame)
    assert proof.beta_upper == approx(2.35193, abs=1e-5) and la.verify(frame, proof.certificate)
    assert proof.beta_lower == approx(2.34, abs=0.012)  # it depends a little on where the optimiser stops


@pytest.mark.slow
@every_description
def test_a_proof_does_not_stall_at_a_corner(description):
    proof = la.prove(DESCRIPTIONS[description](load(DATA / "irregular-2.json")))
    assert 0.995 <= proof.beta_lower / proof.beta_upper <= 1


@pytest.mark.slow
@every_description
def test_design(description):
    frames = both(rods(), description)
    ours, theirs = (la.design(frame, 3, fixed=["rods"]) for frame in frames)
    for name in ("columns", "beam"):
        assert theirs.groups[name].factor == approx(ours.groups[name].factor, rel=0.03)
