"""Sections point where the user expects, and a warning says so where they may not."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import frames
import limitanalysis as la
from frames import Frame, Section
from frames.diagnostics.model import model_warnings
from frames.model.axes import axes_of

STRENGTHS = {"mp": 100, "mp_minor": 25, "tp": 50}


def post(x, z, height=4, **keys):
    frame = Frame()
    frame.add_node("A", 0, 0, "fixed", z=0)
    frame.add_node("B", x, height, z=z)
    frame.add_member("post", "A", "B", **(keys or STRENGTHS))
    frame.add_load("B", fz=5)
    return frame


@given(st.sampled_from([1e-12, 2.5e-7, 1e-3, 0.01]), st.floats(0, 2 * math.pi), st.sampled_from([4, -4]))
def test_a_post_within_1_in_100_of_plumb_is_a_column(lean, bearing, height):
    frame = post(4 * lean * math.cos(bearing), 4 * lean * math.sin(bearing), height)
    result = la.collapse(frame)
    assert result.load_factor == approx(25 / (5 * 4), rel=1e-4) and not result.warnings
    axes = axes_of(frame.chord("post"))
    assert axes @ axes.T == approx(np.eye(3), abs=1e-11)


@pytest.mark.parametrize(("degrees", "warns"), [(0.6, True), (3, True), (5, True), (5.1, False), (30, False)])
def test_a_post_that_leans_further_bends_in_the_plane_of_its_lean(degrees, warns):
    result = la.collapse(post(0, 4 * math.tan(math.radians(degrees))))
    assert result.load_factor == approx(100 / (5 * 4))
    assert ["'post'" in warning and "1 in 100" in warning for warning in result.warnings] == [True] * warns


def test_a_leaning_round_tube_has_no_wrong_way():
    assert not model_warnings(post(0, 0.2, section=Section.tube(0.2, 0.01), fy=275e3))


@pytest.mark.parametrize(("offset", "tolerance"), [(0.002, None), (0.08, 0.1)])
@pytest.mark.parametrize("height", [0.15, 2, 4])
def test_connect_does_not_turn_a_section(offset, tolerance, height):
    frame = Frame()
    frame.add_node("near", 0, height, z=offset)  # it comes first, so the post bends to meet it
    frame.add_node("tip", 3, height, z=offset)
    frame.add_node("A", 0, 0, "fixed", z=0)
    frame.add_node("B", 0, 4, z=0)
    frame.add_member("post", "A", "B", **STRENGTHS)
    frame.add_member("arm", "near", "tip", **STRENGTHS)
    frame.add_load("B", fz=5)
    assert frame.connect(tolerance)
    assert la.collapse(frame).load_factor == approx(1.25)


def test_a_post_that_connect_sets_upright_becomes_a_column():
    frame = post(0, 0)
    frame.add_node("B2", 0, 4, z=0.06)
    frame.remove_member("post")
    frame.add_member("post", "A", "B2", **STRENGTHS)
    frame.connect(0.1)
    result = la.collapse(frame)
    assert result.load_factor == approx(1.25) and not result.warnings


def with_z_up(frame):
    """As a program with z up holds the same structure."""
    twin = Frame()
    for node in frame.nodes.values():
        twin.add_node(node.name, node.x, -node.z, node.support, z=node.y)
    for member in frame.members.values():
        twin.add_member(member.name, member.start, member.end, **member.given)
    for load in frame.loads:
        keys = {}
        for key, value in load.components.items():
            turned = key.translate(str.maketrans("yz", "zy"))
            keys[turned] = -value if key[1] == "z" else value
        if load.node:
            twin.add_load(load.node, **keys)
        else:
            twin.add_member_load(load.member, start=load.start, end=load.end, **keys)
    return twin


def building():
    return frames.building([0, 6], [0, 5], [4, 3], column=STRENGTHS, beam=STRENGTHS, gravity=3, lateral=[(5, 8)] * 2)


def skeleton(points, supports, members):
    frame = Frame()
    for k, (x, y, z) in enumerate(points):
        frame.add_node(k, x, y, "fixed" if k in supports else None, z=z)
    for start, end in members:
        frame.add_member(f"m{start}{end}", start, end, **STRENGTHS)
        frame.add_member_load(f"m{start}{end}", qy=-2)
    return frame


def portal():
    return skeleton([(0, 0, 0), (0, 4, 0), (6, 4, 0), (6, 0.5, 0)], {0, 3}, [(0, 1), (1, 2), (2, 3)])


def grillage():
    return skeleton(
        [(0, 0, 0), (-4, 0, 0), (4, 0, 0), (0, 0, -3), (0, 0, 3)], {1, 2, 3, 4}, [(0, k) for k in range(1, 5)]
    )


@pytest.mark.parametrize("make", [building, portal, grillage])
def test_a_model_with_z_up_is_named(make):
    frame = make()
    assert not model_warnings(frame)
    assert any("z up" in warning for warning in la.collapse(with_z_up(frame)).warnings)


def test_loads_along_z_alone_are_no_sign_of_it():
    canopy = skeleton([(0, 3, 0), (0, 3, 2), (4, 3, 2), (4, 3, 0)], {0, 3}, [(0, 1), (1, 2), (2, 3)])
    canopy.add_load(1, fz=-5)
    wall = portal()
    wall.add_load(1, fz=-500)
    assert not model_warnings(canopy) and not model_warnings(wall)


def test_permanent_loads_show_z_up_under_a_greater_wind():
    frame = with_z_up(portal())
    frame.add_load(1, fy=-500)
    frame.add_load(2, fz=-10, permanent=True)
    assert any("z up" in warning for warning in model_warnings(frame))
