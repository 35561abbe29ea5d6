"""The critical factor against closed forms, where one element for each member is hard pressed."""

import numpy as np
import pytest
from pytest import approx

import frames
import limitanalysis as la


def post(top=None, **keys):
    frame = frames.Frame()
    frame.add_node("A", 0, 0, "pinned" if top else "fixed")
    frame.add_node("B", 0, 5, top)
    frame.add_member("post", "A", "B", mp=100, ei=1e3, ea=1e6, **keys)
    return frame


@pytest.mark.parametrize("height", [4.9, 2, 0.3, 0.01])
def test_a_load_part_of_the_way_up_buckles_the_piece_below_it(height):
    frame = post()
    frame.add_member_load("post", at=height, fy=-1000)
    frame.add_load("B", fx=10)
    assert la.collapse(frame).critical_factor == approx(np.pi**2 * 1e3 / (2 * height) ** 2 / 1000, rel=1e-3)


def test_a_short_spread_load_buckles_it_as_greenhill_says():
    frame = post()
    frame.add_member_load("post", qy=-1000, end=0.4)
    frame.add_load("B", fx=10)
    assert la.collapse(frame).critical_factor == approx(7.8373 * 1e3 / 0.4**3 / 1000, rel=1e-3)


@pytest.mark.parametrize("huge", [1e12, 1e16, 1e20])
def test_a_huge_stiffness_stands_for_rigid(huge):
    frame = frames.regular_frame([4], [6], column_mp=100, beam_mp=100, lateral=[1], ei=2e3, ea=huge)
    frame.update_member("b1_0", ei=huge)
    for node in ("n1_0", "n1_1"):
        frame.add_load(node, fy=-100)
    result = la.collapse(frame)
    assert result.critical_factor == approx(np.pi**2 * 2e3 / 4**2 / 100, rel=1e-3)
    assert "buckles elastically" in result.warnings[0]


def test_a_pendulum_buckles_at_once():
    frame = post(top=["x"], np=1000)
    frame.set_support("B", None)
    frame.add_load("B", fy=-100)
    result = la.collapse(frame)
    assert result.critical_factor == result.merchant_rankine == 0


def test_a_pushover_with_p_delta_does_not_clear_a_strut():
    frame = post(top=["x"], np=1000)
    frame.add_load("B", fy=-100)
    (warning,) = la.pushover(frame, p_delta=True).warnings
    assert f"load factor of {np.pi**2 * 1e3 / 5**2 / 100:.3g}, below this peak" in warning
