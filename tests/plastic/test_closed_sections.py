"""Tubes and boxes against their exact surfaces, which fibres and von Mises give."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats
from speed import sweep

import frames
import limitanalysis as la
from frames import Frame, Section
from reliability import Gumbel, LogNormal, Normal

FY = 355e3
TUBE, SQUARE = Section.tube(0.2, 0.01), Section.box(0.2, 0.2, 0.01)
SECTIONS = [TUBE, Section.tube(0.1, 0.05), SQUARE, Section.box(0.3, 0.1, 0.005), Section.box(0.1, 0.2, 0.03)]


def post(section, rule=None, fy=FY, **keys):
    frame = Frame()
    frame.add_node("A", 0, 0, "fixed", z=0)
    frame.add_node("B", 0, 2, z=0)
    frame.add_member("post", "A", "B", section=section, fy=fy, interaction=rule, **keys)
    return frame


@cache
def fibres(section):
    """Their areas, and their places along local y and z."""
    size = section.definition
    if section.shape == "tube":
        edges = np.linspace(size["d"] / 2 - size["t"], size["d"] / 2, 61)
        radius, angle = (grid.ravel() for grid in np.meshgrid((edges[1:] + edges[:-1]) / 2, np.arange(0.5, 720)))
        area, y, z = radius, radius * np.cos(angle * np.pi / 360), radius * np.sin(angle * np.pi / 360)
    else:
        y, z = (grid.ravel() for grid in np.meshgrid(*(np.arange(5e-4 - size[k] / 2, size[k] / 2, 1e-3) for k in "hb")))
        area = 1.0 * ((np.abs(y) > size["h"] / 2 - size["t"]) | (np.abs(z) > size["b"] / 2 - size["t"]))
    return area[area > 0], y[area > 0], z[area > 0]


def exact_points(section, count=400):
    """(n, mz, my) of fully plastic stress blocks with random neutral axes."""
    area, y, z = fibres(section)
    rng = np.random.default_rng(0)
    strains = rng.standard_normal((count, 3)) @ [np.ones(len(y)), y / y.max(), z / z.max()]
    return np.sign(strains) @ np.column_stack([area * part / (area @ np.abs(part)) for part in (1 + 0 * y, y, z)])


@pytest.mark.parametrize("section", sweep(SECTIONS, quick=[SQUARE]), ids=lambda section: section.label)
def test_the_rule_lies_just_inside_the_exact_surface(section):
    member = post(section, "ec3").members["post"]
    planes = member.planes("span") * [s.mean for s in (member.np, member.mp, member.mp_minor, member.tp)]
    exact = exact_points(section)
    for torque, most in [(0, 0.062), (np.random.default_rng(1).uniform(-1, 1, len(exact)), 0.095)]:
        points = np.column_stack([exact * np.sqrt(1 - np.square(torque)).reshape(-1, 1), torque + 0 * exact[:, 0]])
        loss = 1 - 1 / (points @ planes.T).max(axis=1)
        assert loss.min() > -1e-3 and loss.max() < most  # the fibres are exact to a thousandth


@settings(max_examples=10)
@given(st.floats(0, 2 * np.pi), st.sampled_from([None, "linear", "aisc", "ec3"]), st.floats(0, 360))
def test_a_tube_is_as_strong_every_way(bearing, rule, roll):
    frame = post(TUBE, rule, roll=roll)
    frame.add_load("B", fx=7 * np.cos(bearing), fz=7 * np.sin(bearing))
    result = la.collapse(frame)
    exact = FY * (0.2**3 - 0.18**3) / 6 / 14
    assert 0.9807 * exact < result.load_factor < exact * (1 + 1e-9) and not result.warnings


@pytest.mark.parametrize("keys", [{"mp_start": 60}, {"mp_start": 200, "haunch_start": 1.5}])
def test_an_end_of_a_tube_has_its_own_strength_every_way(keys):
    factors = []
    for load in ({"fx": 1}, {"fz": 1}, {"fx": 0.5**0.5, "fz": 0.5**0.5}):
        frame = post(TUBE, **keys)
        frame.add_load("B", **load)
        factors.append(la.collapse(frame).load_factor)
    assert factors == approx([keys["mp_start"] / 2] * 3)


@pytest.mark.parametrize("section", [TUBE, SQUARE])
@pytest.mark.parametrize("rule", ["linear", "aisc", "ec3"])
@pytest.mark.parametrize("torque", sweep([0.5, 2, 9], quick=[2]))
def test_bending_with_torsion_follows_von_mises(section, rule, torque):
    frame = post(section, rule)
    frame.add_load("B", fx=1, my=torque)
    member, result = frame.members["post"], la.collapse(frame)
    exact = 1 / np.hypot(2 / member.mp.mean, torque / member.tp.mean)
    assert 0.9659 * exact < result.load_factor < exact * (1 + 1e-9)
    assert la.check_mechanism(frame, result.mechanism.hinges).load_factor == approx(result.load_factor)


@pytest.mark.parametrize("force", [0, 600, 1800, 2500])
def test_a_box_under_compression_is_as_strong_about_either_axis(force):
    def carried(depth):  # by the part of the section beyond this depth from one face
        return 0.2 * depth if depth < 0.01 else 0.002 + 0.02 * (depth - 0.01)

    depth = optimize.brentq(lambda depth: FY * (0.0076 - 2 * carried(depth)) - force, 0, 0.11)
    flange, web = min(depth, 0.01), max(depth - 0.01, 0)
    exact = FY * (0.2 * flange * (0.1 - flange / 2) + 0.02 * web * (0.09 - web / 2)) / 10
    flat = Frame()
    flat.add_node("A", 0, 0, "fixed")
    flat.add_node("B", 0, 2)
    flat.add_member("post", "A", "B", section=SQUARE, fy=FY, interaction="ec3")
    factors = []
    for frame, key in ((post(SQUARE, "ec3"), "fx"), (post(SQUARE, "ec3"), "fz"), (flat, "fx")):
        frame.add_load("B", fy=-force, permanent=True)
        frame.add_load("B", **{key: 10})
        factors.append(la.collapse(frame).load_factor)
    assert factors == approx([factors[0]] * 3) and 0.97 * exact < factors[0] < exact * (1 + 1e-9)


@pytest.mark.parametrize("rule", [None, "linear"])
def test_wind_from_any_side(rule):
    frame = post(TUBE, rule)
    frame.add_load("B", fx=Normal(0, std=17), fz=Normal(0, std=17))
    radius = frame.members["post"].mp.mean / 2 / 17
    result = la.analyze(frame)
    assert stats.chi(2).sf(radius) < result.system.interval[1]
    assert result.system.interval[0] < stats.chi(2).sf(0.9807 * radius)


def test_a_designed_tube_stays_a_tube(tmp_path):
    frame = post(TUBE, fy=LogNormal(FY, cov=0.07))
    wind = Gumbel(7, cov=0.3)
    frame.add_load("B", fx=wind, fz=wind)
    la.design(frame, 3).frame.save(tmp_path / "designed.toml")
    designed = frames.load(tmp_path / "designed.toml")
    assert "scaled by" in designed.members["post"].given["section"].label
    assert la.collapse(designed).load_factor == approx(designed.members["post"].mp.mean / (14 * 2**0.5))
    assert la.analyze(designed).system.beta == approx(3, abs=0.05)


def test_what_a_closed_section_leaves_out_is_named():
    apart = {"mp": LogNormal(100, cov=0.1), "tp": 80}
    apart |= {"mp_minor": apart["mp"], "np": 20 * apart["mp"]}
    for frame, words in [
        (post(SQUARE, "ec3", web_fraction=0.3), "web_fraction"),
        (post(TUBE, "aisc", None, **apart), "Torsion"),
    ]:
        frame.add_load("B", fx=1)
        (warning,) = la.collapse(frame).warnings
        assert words in warning and "'post'" in warning
