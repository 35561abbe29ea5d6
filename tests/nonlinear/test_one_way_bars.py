"""Pushovers of frames with bars that take tension only, or compression only."""

import pytest
from collapse_cases import chain
from pytest import approx
from speed import sweep
from transforms import DESCRIPTIONS

import frames
import limitanalysis as la
from frames import ModelError

ROD = {"np": 100, "np_compression": 0}
PROP = {"np": 0, "np_compression": 100}


def test_a_prop_lifts_off_and_bears_again():
    frame = chain([(0, 0), (1, 0), (2, 0)], {0: "pinned", 1: "roller", 2: "pinned"}, np=100, ea=100)
    frame.update_member("m1", np=0, np_compression=10)
    frame.add_load(1, fx=-20, permanent=True)
    frame.add_load(1, fx=1)
    result = la.pushover(frame)
    assert result.load_factors == approx([0, 20, 40, 130])
    assert [event.kind for event in result.events] == ["slack", "axial", "axial"]
    assert result.events[1].extension == approx(-0.9)


@pytest.mark.parametrize(("bar", "name"), [(ROD, "tension-only"), (PROP, "compression-only")])
def test_hardening_is_refused(bar, name):
    with pytest.raises(ModelError, match=f"'up1'.*{name}"):
        la.pushover(crossed([10], bar), hardening=0.02)


def crossed(lateral, bar, gravity=300, ea=1e9):
    """Pin-jointed storeys, 3 high and 4 wide, each with a cross of one-way bars. The roof carries the gravity."""
    frame = frames.regular_frame(
        [3] * len(lateral), [4], column_mp=100, beam_mp=100, lateral=lateral, base="pinned", ei=1e6, ea=ea
    )
    for name in frame.members:
        frame.update_member(name, releases="both")
    for k in range(1, len(lateral) + 1):
        frame.add_member(f"up{k}", f"n{k - 1}_0", f"n{k}_1", ea=2e4, **bar)
        frame.add_member(f"down{k}", f"n{k - 1}_1", f"n{k}_0", ea=2e4, **bar)
    for line in (0, 1):
        frame.add_load(f"n{len(lateral)}_{line}", fy=-gravity, permanent=True)
    return frame


def peak_shear(gravity=300):
    """Of a storey as its bar yields: the bar's horizontal force, less gravity times the drift."""
    sway = 100 * 5 / 2e4 / 0.8
    return 100 * 0.8 - 2 * gravity * sway / 3


@pytest.mark.parametrize("bar", [ROD, PROP], ids=["rods", "props"])
@pytest.mark.parametrize("lateral", sweep([[10], [-10], [2, 3, 5], [10, 0, 0], [12, -2]], quick=[[10]]), ids=str)
def test_a_cross_under_gravity_carries_its_load_with_p_delta(lateral, bar):
    frame = crossed(lateral, bar)
    for twin in (frame, *(describe(frame) for describe in DESCRIPTIONS.values())):
        # The hand formula leaves out the P-delta of the bar's own force, and of the overturning.
        assert la.pushover(twin, p_delta=True).load_factor == approx(peak_shear() / 10, rel=0.01)


def test_a_storey_that_leans_against_the_push_snaps_through():
    frame = crossed([10], ROD)
    frame.add_load("n1_0", fx=-0.001, permanent=True)
    result = la.pushover(frame, p_delta=True)
    assert result.load_factor == approx(peak_shear() / 10, rel=0.01)
    assert result.displacements[0] < 0 and not result.warnings


def test_a_rod_alone_does_not_catch_the_frame():
    frame = crossed([10], ROD)
    frame.remove_member("up1")
    frame.add_load("n1_0", fx=-20, permanent=True)
    assert la.pushover(frame).load_factor == approx(2)
    assert la.pushover(frame, p_delta=True).load_factor == approx(2, rel=1e-3)
