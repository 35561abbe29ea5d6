"""A huge strength that stands for "rigid" gives what any strength does that is never reached."""

import pytest
from collapse_cases import portal
from pytest import approx
from speed import sweep

import limitanalysis as la

STIFF = {"ei": 2e4, "ea": 1e6}


def girder(**keys):
    frame = portal(**STIFF)
    for name in ("m1", "m2"):
        frame.update_member(name, **keys)
    return frame


def braced(start, end, **keys):
    frame = portal(h=60, **STIFF)
    frame.add_member("brace", start, end, ea=1e5, **keys)
    return frame


# Each makes a frame of the huge strength, and has its collapse load factor by virtual work.
CASES = {
    "girder": (lambda huge: girder(mp=huge), 4 * 150 / 160),
    "in sagging": (lambda huge: girder(mp=huge, mp_hogging=100), (3 * 150 + 100) / 160),
    "in hogging": (lambda huge: girder(mp_hogging=huge), (4 * 150 + 2 * 100) / 400),
    "axially": (lambda huge: girder(np=huge), 4 * 100 / 240),
    "slack rod": (lambda huge: braced(4, 1, np=huge, np_compression=0), (2 * 150 + 4 * 100) / 480),
    "slack prop": (lambda huge: braced(0, 3, np=0, np_compression=huge), (2 * 150 + 4 * 100) / 480),
}


@pytest.mark.parametrize("huge", sweep([1e9, 1e15, 1e30], quick=[1e15]))
@pytest.mark.parametrize("case", CASES)
def test_a_rigid_member_never_yields(case, huge):
    make, exact = CASES[case]
    result = la.pushover(make(huge))
    assert result.load_factor == approx(exact)
    for options in ({}, {"p_delta": True}):
        found, strong = (la.pushover(make(strength), **options) for strength in (huge, 1e4))
        assert found.load_factor == approx(strong.load_factor)
        assert [event.kind for event in found.events] == [event.kind for event in strong.events]
