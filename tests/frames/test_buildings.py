"""How `building` hands a floor's load to its beams."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import frames
import limitanalysis as la
from reliability import Normal

STRONG = {"mp": 1e4, "mp_minor": 1e4}


def floor(xs, zs, gravity=5, weak=None, **beam):
    """One storey whose floor load is scaled. The ``weak`` beam, or every beam, has an mp of 100."""

    def keys(storey, name):
        return {"mp": 100, "mp_minor": 100, **beam} if weak in (None, name) else STRONG

    frame = frames.building(xs, zs, [4], column=STRONG, beam=keys, gravity=gravity)
    frame.loads = [replace(load, permanent=False) for load in frame.loads]
    return frame


def free_moment(span, reach, gravity=5):
    """At midspan, under a trapezoid that rises over ``reach`` at each end."""
    return gravity * reach * (3 * span**2 - 4 * reach**2) / 24


def test_a_square_bay_loads_each_beam_with_a_triangle():
    assert la.collapse(floor([0, 6], [0, 6])).load_factor == approx(200 / (15 * 6**2 / 12)) == approx(4.444, abs=1e-3)


@pytest.mark.parametrize(
    ("xs", "zs", "weak", "moment"),
    [
        ([0, 8], [0, 5], "bx1_0_0", free_moment(8, 2.5)),
        ([0, 8], [0, 5], "bz1_1_0", free_moment(5, 2.5)),
        ([0, 6], [0, 3, 11], "bx1_0_1", free_moment(6, 1.5) + free_moment(6, 3)),
        ([0.1, 0.4], [0.4, 0.7, 1.0], "bx1_0_1", 2 * free_moment(0.3, 0.15)),  # square but for rounding
    ],
)
def test_a_beam_takes_the_shapes_of_the_bays_beside_it(xs, zs, weak, moment):
    assert la.collapse(floor(xs, zs, weak=weak)).load_factor == approx(200 / moment)


def test_a_random_floor_load_stays_one_variable(tmp_path):
    frame = floor([0, 6], [0, 6], gravity=Normal(15, std=3))
    frame.save(tmp_path / "floor.toml")
    found = la.find_mechanisms(frames.load(tmp_path / "floor.toml"))
    assert found.mechanisms[0].beta == approx((200 / 9 - 15) / 3, abs=1e-3)
    assert not found.warnings


def test_the_columns_carry_the_floor_around_them():
    result = la.collapse(floor([0, 6, 10], [0, 5], releases="both"))
    reactions = np.array([result.reactions[f"n0_{i}_0"][1] for i in range(3)])
    areas = 2.5 * np.array([3, 5, 2])
    assert reactions == approx(result.load_factor * 5 * areas)
