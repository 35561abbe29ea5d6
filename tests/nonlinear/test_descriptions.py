"""A pushover does not depend on the units, nor on how the frame is drawn and numbered."""

import pytest
from collapse_cases import chain
from pytest import approx
from speed import sweep
from transforms import DESCRIPTIONS, KIP_INCH, N_MM

import frames
import limitanalysis as la
from benchmarks.random_frames import irregular_frame, loaded_frame
from reliability import LogNormal

SCALES = {"N and mm": N_MM, "kip and inch": KIP_INCH}
STIFF = {"ei": 2e4, "ea": 1e6}


def check_pushover(frame, **options):
    expected = la.pushover(frame, **options)
    for name, describe in DESCRIPTIONS.items():
        force, length = SCALES.get(name, (1, 1))
        found = la.pushover(describe(frame), **options)
        assert (found.ended, found.control) == (expected.ended, expected.control), name
        assert found.load_factor == approx(expected.load_factor, rel=1e-5), name
        assert found.base_shear == approx(force * expected.base_shear, rel=1e-5), name
        assert found.displacements[-1] == approx(length * expected.displacements[-1], rel=1e-4), name
        factors = [[event.load_factor for event in result.events] for result in (found, expected)]
        assert factors[0] == approx(factors[1], rel=1e-4), name
    return expected


@pytest.mark.parametrize("p_delta", [False, True])
@pytest.mark.parametrize("seed", sweep(range(6), quick=[1]))
def test_frames_with_every_kind_of_load(seed, p_delta):
    check_pushover(loaded_frame(seed, stiff=True), p_delta=p_delta)


@pytest.mark.parametrize("seed", sweep(range(3), quick=[2]))
def test_hardening(seed):
    frame = irregular_frame(seed, style="gable", spread=seed % 2)
    for name in frame.members:
        frame.update_member(name, **STIFF)
    check_pushover(frame, hardening=0.03)


def test_of_two_spans_that_deflect_alike_the_weaker_is_followed():
    frame = chain([(x, 0) for x in range(0, 13, 3)], {0: "pinned", 2: "roller", 4: "roller"}, mp=150, **STIFF)
    for name in ("m2", "m3"):
        frame.update_member(name, mp=100)
    for node in (1, 3):
        frame.add_load(node, fy=-10)
    assert check_pushover(frame, hardening=0.03).control == ("3", "y")


def test_hinges_that_form_together_are_all_reported():
    """The post yields at both ends at once, after a hinge has formed beside its top."""
    frame = chain([(0, 0), (0, 4), (4, 4)], {0: "fixed", 2: "roller"}, mp=100, **STIFF)
    frame.add_node("left", -4, 4, support="roller")
    frame.add_member("weak", "left", 1, mp=5, **STIFF)
    frame.update_member("m1", mp=1000)
    frame.add_load(1, fx=10)
    result = check_pushover(frame)
    assert result.load_factor == approx(2 * 100 / 40)
    assert sorted(event.member for event in result.events) == ["m0", "m0", "weak"]


@pytest.mark.slow
def test_global_reliability():
    column, girder = LogNormal(150, cov=0.1, name="column"), LogNormal(120, cov=0.1, name="girder")
    frame = frames.regular_frame([4], [8], column_mp=column, beam_mp=girder, lateral=[50], gravity=15, **STIFF)
    frame.correlate([column, girder], 0.3)

    def index(twin, force):
        capacity = la.random_pushover(twin, points=3, p_delta=True)
        return la.global_reliability(capacity, la.seismic_action(60 * force)).beta

    expected = index(frame, 1)
    for name, describe in DESCRIPTIONS.items():
        force, _ = SCALES.get(name, (1, 1))
        assert index(describe(frame), force) == approx(expected, abs=1e-5), name
