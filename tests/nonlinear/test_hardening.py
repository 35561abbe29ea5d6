"""A load too small to matter changes nothing, though it adds checks along the members."""

import numpy as np
import pytest
from collapse_cases import beam, chain, portal
from pytest import approx
from speed import sweep

import limitanalysis as la
from benchmarks.random_frames import irregular_frame

STIFF = {"ei": 2e4, "ea": 1e6}


def test_a_trifling_spread_load_on_a_portal():
    frame = portal(h=10, v=0, **STIFF)
    bare = la.pushover(frame, hardening=0.03)
    for member in ("m1", "m2"):
        frame.add_member_load(member, qy=-0.001)
    loaded = la.pushover(frame, hardening=0.03)
    assert loaded.load_factor == approx(bare.load_factor, rel=1e-5) == approx(15.34, abs=0.005)
    assert sorted(event.node for event in loaded.events) == ["0", "1", "3", "4"]


TRIFLES = {
    "spread": lambda q, length: {"qy": q, "axes": "local"},
    "partial and permanent": lambda q, length: {"qx": q, "qy": q, "start": 0.003 * length, "permanent": True},
    "point": lambda q, length: {"at": 0.01 * length, "fx": q, "fy": q, "mz": q},
}


@pytest.mark.parametrize("trifle", TRIFLES.values(), ids=TRIFLES)
def test_a_cantilever_keeps_its_closed_form(trifle):
    frame = chain([(0, 0), (0, 4)], {0: "fixed"}, mp=100, **STIFF)
    frame.add_load(1, fx=1)
    frame.add_member_load("m0", **trifle(1e-6, 4))
    elastic = 4**3 / (3 * 2e4)
    plastic = 4**2 / (0.05 / 0.95 * 6 * 2e4 / 4)
    shear = 25 + (0.16 - 25 * elastic) / (elastic + plastic)
    assert la.pushover(frame, hardening=0.05).load_factor == approx(shear, rel=1e-4)


@pytest.mark.parametrize("trifle", TRIFLES.values(), ids=TRIFLES)
@pytest.mark.parametrize("seed", sweep(range(4), quick=[2]))
def test_trifling_loads_on_any_frame(seed, trifle):
    frame = irregular_frame(seed, style="plain", spread=seed % 2)
    for name in frame.members:
        frame.update_member(name, **STIFF)
    options = {"hardening": 0.03, "p_delta": seed > 1}
    bare = la.pushover(frame, **options)
    rng = np.random.default_rng(seed)
    for name in frame.members:
        frame.add_member_load(name, **trifle(rng.normal(0, 1e-6), frame.length(name)))
    loaded = la.pushover(frame, **options)
    assert loaded.load_factor == approx(bare.load_factor, rel=1e-3)  # a travelling hinge moves in steps
    assert len(loaded.events) == len(bare.events)


def test_a_trifling_lateral_load_does_not_turn_the_control():
    frame = portal(h=0, **STIFF)
    bare = la.pushover(frame, hardening=0.03)
    frame.add_load(1, fx=1e-4)
    nudged = la.pushover(frame, hardening=0.03)
    assert nudged.control == bare.control == ("2", "y")
    assert nudged.load_factor == approx(bare.load_factor, rel=1e-5)


def test_a_mechanism_that_does_not_harden_is_said():
    frame = beam(**STIFF)
    frame.add_member_load("m0", at=5, mz=1)
    result = la.pushover(frame, hardening=0.03)
    assert result.load_factor == approx(2 * 100)  # the point under the couple spins between two hinges
    assert any("does not harden" in warning for warning in result.warnings)
