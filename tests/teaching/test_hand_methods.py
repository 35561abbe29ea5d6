import re
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from collapse_cases import beam, chain, example, portal
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import frames
import limitanalysis as la
from benchmarks.random_frames import irregular_frame
from benchmarks.reference import DATA, real
from frames import ModelError
from limitanalysis.plastic.kinematics.circuits import circuits
from limitanalysis.teaching.hand import section_rotations


def textbook():
    """By hand: beam 400 / 120, sway 400 / 160, combined 600 / 280."""
    return portal(100, 100, h=40, v=30)


def propped():
    frame = beam(right="roller")
    frame.add_member_load("m0", qy=-1)
    return frame


def rotations(mechanisms):
    own = [section_rotations(m) for m in mechanisms]
    sections = sorted({section for one in own for section in one})
    return np.array([[one.get(section, 0.0) for section in sections] for one in own])


def test_the_independent_mechanisms_of_a_portal():
    found = la.independent_mechanisms(textbook())
    assert {m.name: m.load_factor for m in found} == approx({"beam": 400 / 120, "sway": 2.5})
    assert (found.sections, found.redundancy) == (5, 3)
    with pytest.raises(ModelError, match="swy"):
        found["swy"]


@pytest.mark.parametrize(
    ("kind", "sorts"),
    [
        ("gable", ["sway", "gable"]),
        ("two-bay", ["beam", "beam", "sway", "joint"]),
        ("two-storey", ["beam", "beam", "sway", "sway", "joint", "joint"]),
    ],
)
def test_the_sorts_that_a_textbook_lists(kind, sorts):
    assert [m.sort for m in la.independent_mechanisms(la.exercise(1, kind).frame)] == sorts


@pytest.mark.slow
@given(st.integers(0, 10_000))
def test_independent_mechanisms_are_a_basis_and_upper_bounds(seed):
    frame = irregular_frame(seed, 2, 2)
    found, true = la.independent_mechanisms(frame), la.collapse(frame)
    assert len({m.name for m in found}) == len(found) == found.sections - found.redundancy
    assert found.redundancy == la.counts(frame).redundancy
    assert np.linalg.matrix_rank(rotations(found), 1e-7) == len(found)
    assert np.linalg.matrix_rank(rotations([*found, true.mechanism]), 1e-7) == len(found)
    assert min(m.load_factor for m in found) >= true.load_factor * (1 - 1e-9)


def test_combining_cancels_a_hinge_and_saves_its_work():
    found = la.independent_mechanisms(textbook())
    both = la.combine(found["beam"], found["sway"])
    assert (both.name, both.cancelled) == ("beam + sway", ("1",))
    assert (both.load_factor, both.saved) == approx((600 / 280, 200))
    assert la.combine(*found, factors=[1, 2]).load_factor == approx(1000 / 440)


def test_what_cannot_be_combined():
    found = la.independent_mechanisms(la.exercise(3).frame)
    for mechanisms, factors, words in [
        ([found["beam C"], found["beam F"]], None, "no hinge cancels"),
        ([found["sway"], found["sway"]], [1, -1], "nothing moves"),
        ([found["sway"], la.independent_mechanisms(textbook())["sway"]], None, "one frame"),
        ([list(found)], None, "two or more"),
    ]:
        with pytest.raises(ModelError, match=words):
            la.combine(*mechanisms, factors=factors)


@pytest.mark.slow
@given(st.integers(0, 10_000), st.lists(st.integers(-3, 3), min_size=30, max_size=30))
def test_any_combination_is_an_upper_bound(seed, multiples):
    frame = irregular_frame(seed, 1, 2)
    found = la.independent_mechanisms(frame)
    total = la.combine(*found, factors=[1, *multiples[: len(found) - 1]])
    assert total.saved >= 0
    assert total.external_work.mean == approx(sum(f * m.external_work.mean for f, m in total.parts), abs=1e-6)
    assert total.load_factor >= la.collapse(frame).load_factor * (1 - 1e-9)


def test_the_moments_of_a_wrong_guess():
    """In the sway mechanism the beam's end moments cancel at midspan, which leaves V L / 4 = 150."""
    moments = la.check_mechanism(textbook(), ["0", "1", "3", "4"]).moments
    (over,) = moments.overloads
    assert (over.member, over.position) in [("m1", 4), ("m2", 0)]
    assert tuple(over)[2:] == approx((1.5, 150))
    assert moments.lower_bound == approx(2.5 / 1.5)


def test_a_guessed_span_hinge_is_overloaded_beside_itself():
    """With w = 12, M = -100 + 70 x - 6 x^2 peaks at x = 35 / 6."""
    (over,) = la.check_mechanism(propped(), [("m0", 0), ("m0", 5)]).moments.overloads
    assert (over.position, over.moment) == approx((35 / 6, -100 + 70**2 / 24))


def test_guessed_moments():
    at_collapse = {"0": -100, "1": 300 / 7, "2": 100, "3": -100, "4": 100}
    best = la.check_moments(textbook(), at_collapse)
    assert best.in_equilibrium and best.within_strength and not best.overloads
    assert (best.load_factor, best.lower_bound) == approx((15 / 7, 15 / 7))
    wrong = la.check_moments(textbook(), at_collapse | {"1": -40})
    assert wrong.lower_bound is None and wrong.misfits and "prove nothing" in wrong.verdict
    elastic = la.check_moments(propped(), {"m0": (-12.5, 0)}, 1)
    assert (elastic.utilisation, elastic.lower_bound) == approx((0.125, 8))


@pytest.mark.parametrize(
    ("moments", "words"),
    [([1, 2], "mapping"), ({"Z": 1}, "'Z'"), ({("m1", 9): 1}, "m1"), ({"1": "much"}, "'1'"), ({"1": np.nan}, "'1'")],
)
def test_bad_moments_are_named(moments, words):
    with pytest.raises(ModelError, match=words):
        la.check_moments(textbook(), moments)


@pytest.mark.slow
@given(st.integers(0, 10_000), st.floats(-400, 400), st.floats(0.1, 6), st.booleans())
def test_no_guess_proves_more_than_the_truth(seed, moment, factor, with_permanent):
    frame = example("portal") if with_permanent else irregular_frame(seed, 1, 2, spread=seed % 2)
    check = la.check_moments(frame, {(next(iter(frame.members)), 1.0): moment}, factor)
    assert check.in_equilibrium  # one moment alone can always be balanced
    assert 0 <= check.lower_bound <= la.collapse(frame).load_factor * (1 + 1e-7)


def test_formulas_of_the_textbooks():
    fixed = beam()
    fixed.add_member_load("m0", at=5, fy=-1)
    assert la.collapse(fixed).mechanism.formula() == "W = 8 Mp / L"
    assert la.collapse(propped()).mechanism.formula() == "w = 11.66 Mp / L²"
    assert la.collapse(portal(100, 100, h=30, v=30)).mechanism.formula() == "W = 3 Mp / L"
    assert la.collapse(portal(100, 100, h=30, v=30)).mechanism.formula(L=8) == "W = 6 Mp / L"


@pytest.mark.parametrize("name", ["portal", "beam", "gable", "vierendeel", "braced", "warehouse"])
def test_no_equation_has_an_empty_term(name):
    mechanisms = la.independent_mechanisms(example(name))
    assert len(mechanisms) == mechanisms.sections - mechanisms.redundancy > 0
    for mechanism in mechanisms:
        for text in (mechanism.equation(), mechanism.equation(symbols=True)):
            assert not re.search(r"\(0\)|[+-] 0( |$)|\(\)", text, re.MULTILINE), text


def test_hinges_by_node_name():
    guess = la.check_mechanism(portal(), ["1", "2", "3"])
    assert guess.is_mechanism and guess.load_factor == approx(400 / 240)
    assert {hinge.member for hinge in guess.mechanism.hinges} <= {"m1", "m2"}  # the weaker side of each corner
    with pytest.raises(ModelError, match="'9'"):
        la.check_mechanism(portal(), ["9"])


@pytest.mark.parametrize(
    "frame",
    [
        lambda: portal(np=300, interaction="linear"),
        lambda: portal(np=300, interaction="aisc"),
        lambda: example("braced"),
        lambda: example("warehouse"),
        lambda: real("office-6.json"),
        lambda: real("truss-8.json"),
        lambda: frames.load(DATA / "space" / "box-linear.json"),
    ],
)
def test_a_mechanism_passes_its_own_check(frame):
    true = la.collapse(frame())
    guess = la.check_mechanism(frame(), true.mechanism.hinges)
    assert guess.is_mechanism and guess.load_factor == approx(true.load_factor, rel=1e-6)


@pytest.mark.slow
def test_the_setback_tower_is_refused():
    with pytest.raises(la.TooManyMechanisms, match="analyze"):
        la.all_mechanisms(example("setback"))


@given(st.integers(0, 10_000))
def test_circuits_against_every_choice_of_closed_hinges(seed):
    flows = np.random.default_rng(seed).integers(-1, 2, (8, 4)).astype(float)
    if np.linalg.matrix_rank(flows) < 4:
        flows[:4] += 5 * np.eye(4)
    closed = (flows[list(rows)] for rows in combinations(range(8), 3))
    rays = [np.linalg.svd(rows)[2][-1] for rows in closed if np.linalg.matrix_rank(rows) == 3]
    found = [tuple(np.abs(flows @ ray) > 1e-9) for batch, _ in circuits(flows) for ray in batch]
    assert sorted(found) == sorted({tuple(np.abs(flows @ ray) > 1e-9) for ray in rays})


def test_the_gallery_takes_lists_of_mechanisms():
    for mechanisms in (la.all_mechanisms(textbook()), la.independent_mechanisms(textbook())):
        ax = la.plots.gallery(mechanisms)
        assert any("2.5" in panel.get_title() for panel in ax.child_axes)
        plt.close(ax.figure)


@pytest.mark.slow
@given(st.integers(0, 10**6))
def test_exercises_are_round_and_rightly_solved(seed):
    exercise = la.exercise(seed)
    frame = exercise.frame
    numbers = [value.mean for load in frame.loads for value in load.components.values()]
    assert all(number % 10 == 0 for number in numbers + [m.mp.mean for m in frame.members.values()])
    true = la.collapse(frame).load_factor
    assert (exercise.answer.load_factor, exercise.moments.lower_bound) == approx((true, true))


def test_a_seed_always_gives_the_same_exercise():
    """A teacher may have handed out its number."""
    assert la.exercise(3).kind == "two-bay"
    assert la.exercise(3).answer.load_factor == approx(90 / 43)


def test_a_worksheet_hides_or_shows_its_solution(tmp_path):
    for solution in (False, True):
        la.exercise(3).save(tmp_path / "sheet.html", solution=solution)
        assert ("2.093" in re.sub(r'src="[^"]*"', "", (tmp_path / "sheet.html").read_text("utf-8"))) == solution


def test_the_hand_methods_refuse_space_and_large_frames():
    long = chain([(x, 0) for x in range(203)], {0: "fixed"}, mp=1)
    long.add_load(5, fy=-1)
    for frame, words in ((frames.load(DATA / "space" / "box.json"), "planar"), (long, "200 members")):
        with pytest.raises(ModelError, match=words):
            la.independent_mechanisms(frame)
