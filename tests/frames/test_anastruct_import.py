"""anaStruct's load combinations, against its own forces and against statics by hand."""

import numpy as np
import pytest
from pytest import approx

import frames
import limitanalysis as la
from frames import ModelError, ModelWarning

anastruct = pytest.importorskip("anastruct")
pytestmark = pytest.mark.filterwarnings("error::frames.ModelWarning")


def cantilever(g=0):
    system = anastruct.SystemElements()
    system.add_element([[0, 0], [4, 0]], g=g)
    system.add_support_fixed(1)
    return system


def combination(name="ULS", dead=1.35, live=1.5):
    """The moments at the wall are 16 and 40, unfactored."""
    spread = anastruct.LoadCase("dead")
    spread.q_load(-2, 1)
    point = anastruct.LoadCase("live")
    point.point_load(2, Fy=-10)
    both = anastruct.LoadCombination(name)
    both.add_load_case([spread, point], [dead, live])
    return both


def summed(system, both, **options):
    with pytest.warns(ModelWarning, match="read back"):
        return frames.from_anastruct(both.solve(system, **options)["combination"], 100)


def test_combinations_keep_their_factors():
    system = cantilever()
    frame = frames.from_anastruct(system, 100, combinations=[combination(), combination("SLS", 1, 0.5)])
    assert frame.combinations == {"ULS": {"dead": 1.35, "live": 1.5}, "SLS": {"dead": 1, "live": 0.5}}
    assert la.collapse(frame).load_factor == approx(100 / (1.35 * 16 + 1.5 * 40))
    assert la.collapse(frame, combination="SLS").load_factor == approx(100 / 36)
    assert not system.loads_point and not system.loads_q


def test_the_systems_of_a_solved_combination():
    assert la.collapse(summed(cantilever(), combination())).load_factor == approx(100 / (1.35 * 16 + 1.5 * 40))
    one_case = combination().solve(cantilever())["live"]
    assert la.collapse(frames.from_anastruct(one_case, 100)).load_factor == approx(100 / 60)


def test_a_systems_own_weight():
    with pytest.warns(ModelWarning, match="act once in each combination"):
        frame = frames.from_anastruct(cantilever(g=1), 100, combinations=combination())
    assert la.collapse(frame).load_factor == approx(100 / (81.6 + 8))
    assert la.collapse(summed(cantilever(g=1), combination())).load_factor == approx(100 / (81.6 + 2 * 8))


def three_hinged(invert=True, ei=1e5):
    system = anastruct.SystemElements(EA=1e9, EI=ei, invert_y_loads=invert)
    system.add_element([[0, 0], [1, 4]])
    system.add_element([[1, 4], [4, 6]], spring={2: 0})
    system.add_element([[4, 6], [7, 0]])
    system.add_support_hinged([1, 4])
    snow = anastruct.LoadCase("snow")
    snow.q_load([-2, -3], 2, "y")
    snow.point_load(3, Fx=1, Fy=-7)
    wind = anastruct.LoadCase("wind")
    wind.q_load([1, 4], 2, "x")
    wind.q_load(-1, 3, q_perp=2)
    wind.point_load(3, Fx=3)
    wind.moment_load(2, Tz=4)
    both = anastruct.LoadCombination("ULS")
    both.add_load_case([snow, wind], [1.5, -0.9])
    return system, both


@pytest.mark.parametrize("invert", [True, False])
def test_both_ways_give_anastructs_forces(invert):
    system, both = three_hinged(invert)
    theirs = both.solve(system)["combination"]
    for frame in (frames.from_anastruct(system, 100, combinations=both), summed(system, both)):
        result = la.collapse(frame)
        for k, element in theirs.element_map.items():
            places = np.linspace(0, element.l, len(element.axial_force))
            axial = result.axial_force(str(k), places) / result.load_factor
            moments = result.moment(str(k), places) / result.load_factor
            assert axial == approx(element.axial_force, abs=2e-3)
            assert moments == approx(-element.bending_moment, abs=2e-3)  # anaStruct's sagging is negative


def test_forces_that_do_not_tell_the_loads():
    system, both = three_hinged(ei=2e3)
    with pytest.raises(ModelError, match=r"first order.*combinations="):
        frames.from_anastruct(both.solve(system, geometrical_non_linear=True)["combination"], 100)
    system = cantilever()
    system.add_element([[4, 0], [6, 0]])
    system.add_support_roll(3, angle=25)
    with pytest.raises(ModelError, match=r"cannot be read back.*combinations="):
        frames.from_anastruct(combination().solve(system)["combination"], 100)


def test_load_cases_that_cannot_be_carried_over():
    other = combination("other")
    other.spec["live"][0].point_load(2, Fy=-99)
    with pytest.raises(ModelError, match="both named 'live'"):
        frames.from_anastruct(cantilever(), 100, combinations=[combination(), other])
    other.spec["dead"][0].dead_load(1, 2)
    with pytest.raises(ModelError, match="'dead' has a dead_load"):
        frames.from_anastruct(cantilever(), 100, combinations=other)
    with pytest.raises(ModelError, match="not LoadCase"):
        frames.from_anastruct(cantilever(), 100, combinations=anastruct.LoadCase("dead"))


@pytest.mark.parametrize("argument", ["mp", "np"])
def test_a_key_that_names_nothing(argument):
    with pytest.raises(ModelError, match=f"{argument}: unknown element 7"):
        frames.from_anastruct(cantilever(), **{"mp": 100} | {argument: {1: 50, 7: 30}})


def test_a_load_across_a_truss_element():
    system = cantilever()
    system.add_truss_element([[4, 0], [8, 0]])
    system.q_load(-1, 2)
    with pytest.warns(ModelWarning, match="'2' carry loads, but their bending"):
        frames.from_anastruct(system, 100, np=50)
