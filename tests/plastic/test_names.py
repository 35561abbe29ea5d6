"""The name of a failure says its place, and each of its words is true of the motion."""

import re
from itertools import product

import numpy as np
import pytest
from claims import Motion, check_members, check_storeys, check_words, tangle
from collapse_cases import fault
from hypothesis import given, settings
from hypothesis import strategies as st
from odd_structures import ODD
from speed import sweep
from transforms import DESCRIPTIONS
from weak_places import GENERATORS

import limitanalysis as la
from benchmarks.random_frames import irregular_frame, loaded_frame, space_frame
from frames import Frame, ModelError, Section
from limitanalysis.plastic.naming.describe import brief_name

BY_NAME = {build.__name__: build for build in GENERATORS}
SEEDS = range(8)


def leading(frame):
    return la.analyze(frame, cov=0.2).families[0]


def holds(case):
    family = leading(case.frame)
    assert re.fullmatch(case.says, family.name), family.name
    assert case.kind in ("", str(family.mechanism.kind))


@pytest.mark.parametrize(("sort", "seed"), sweep(product(BY_NAME, SEEDS), quick=list(product(BY_NAME, [1]))))
def test_the_name_says_the_weak_place(sort, seed):
    holds(BY_NAME[sort](np.random.default_rng(seed)))


@pytest.mark.parametrize("build", ODD)
def test_a_tempting_word_is_not_used(build):
    holds(build())


@pytest.mark.parametrize(
    ("file", "says", "kind"),
    [
        ("x-braced", "storey 2 sways to the right as the braces yield", "middle storey 2"),
        ("chevron", "storey 2 sways to the right as the braces yield", "middle storey 2"),
        ("transfer", "beamAB1, .* hinge, and floors 1-3 come down in bays 1-2", "other"),
        ("lost-column", "beam.* hinge, and floors 1-3 come down in bays 1-2", "other"),
        ("stayed-roof", "backstay yields in tension, and roof1 and roof2 come down", "other"),
        ("gables", r"gable mechanism: rafter0a and rafter0b \(span 1\)", "other"),
    ],
)
def test_structures_that_are_no_plain_moment_frames(file, says, kind):
    result = la.analyze(fault(f"{file}.json"))
    (family,) = result.families
    assert re.fullmatch(says, family.name) and str(family.mechanism.kind) == kind
    assert result.system.kinds.get("beam-hinging", 0) == 0


def test_the_two_spans_of_a_deck_are_two_families():
    first, second, *_ = la.analyze(fault("grillage.json")).families
    assert {first.name[-17:], second.name[-17:]} == {"span 1 comes down", "span 2 comes down"}
    assert [first.share, second.share] == pytest.approx([0.5, 0.5], abs=0.06)


@pytest.mark.parametrize("rule", ["linear", "aisc", "ec3"])
@pytest.mark.parametrize("pieces", [1, 2])
def test_a_strut_that_crushes_on_its_pin_does_not_hinge(rule, pieces):
    frame = Frame()
    frame.add_node(0, 0, 0, support="pinned")
    section = Section.named("HEB200", unit="m")
    for k in range(1, pieces + 1):
        frame.add_node(k, 0, 4 * k, support=["x"])
        frame.add_member(f"strut{k}", k - 1, k, section=section, fy=235e3 * k, interaction=rule)
    frame.add_load(pieces, fy=-1000)
    assert la.collapse(frame).mechanism_name.startswith("strut1 yields in compression")


def test_a_lopsided_portal_can_sway_under_gravity_alone():
    """It hinges under the load and in the weak column. It sways, but not as in an earthquake."""
    frame = Frame()
    for name, x, y in [("A", 0, 0), ("B", 0, 4), ("C", 8, 4), ("D", 8, 0)]:
        frame.add_node(name, x, y, support=None if y else "pinned")
    for name, mp in {"AB": 300, "BC": 100, "CD": 40}.items():
        frame.add_member(name, *name, mp=mp)
    frame.add_member_load("BC", at=4, fy=-10)
    limit = la.collapse(frame)
    assert limit.load_factor == pytest.approx((2 * 100 + 2 * 40) / 40)
    assert (limit.mechanism_name, limit.mechanism.kind.name) == ("combined", "other")


@pytest.mark.parametrize(
    ("support", "node", "where"),
    [("pinned", 2, "on the left"), ("pinned", 6, "on the right"), ("fixed", 4, "at the crown")],
)
@pytest.mark.parametrize(("force", "words"), [(-60, "sinks {}"), (60, "rises {} under uplift")])
def test_an_arch_is_named_by_the_part_that_follows_its_load(support, node, where, force, words):
    frame = Frame()
    for k in range(9):
        frame.add_node(k, 2 * k, k * (8 - k) / 4, support=None if k % 8 else support)
    for k in range(8):
        frame.add_member(f"a{k}", k, k + 1, mp=100)
    frame.add_load(node, fy=force)
    assert la.collapse(frame).mechanism_name == "the arch hinges and " + words.format(where)


@pytest.mark.parametrize(("force", "words"), [(-10, "short comes down"), (10, "short rises")])
def test_a_seesaw_is_named_by_the_arm_that_follows_its_load(force, words):
    """The arm with no load moves twice as far, the other way."""
    frame = Frame()
    frame.add_node("foot", 0, 0, support="fixed")
    for name, x in {"head": 0, "left": -2, "right": 4}.items():
        frame.add_node(name, x, 3)
    frame.add_node("pivot", 0, 2.9)
    frame.add_member("post", "foot", "pivot", mp=1000)
    frame.add_member("neck", "pivot", "head", mp=10)
    frame.add_member("short", "left", "head", mp=1000)
    frame.add_member("long", "head", "right", mp=1000)
    frame.add_load("left", fy=force)
    assert la.collapse(frame).mechanism_name.endswith(words)


@pytest.mark.parametrize("wind", [20, 40])
def test_a_gable_that_wind_carries_along_sways_though_suction_does_more_work(wind):
    frame = Frame()
    for name, x, y in [("A", 0, 0), ("B", 0, 4), ("C", 6, 6), ("D", 12, 4), ("E", 12, 0)]:
        frame.add_node(name, x, y, support=None if y else "pinned")
    for name, mp in {"AB": 200, "BC": 100, "CD": 100, "DE": 200}.items():
        frame.add_member(name, *name, mp=mp)
    frame.add_load("B", fx=wind)
    frame.add_member_load("BC", at=10**0.5, fy=60)
    assert la.collapse(frame).mechanism_name == "gable mechanism with a rising roof, swaying to the right"


def mirror_image(name):
    """Without what a mirror changes: the sides, and the numbers of bays, spans and panels."""
    return re.sub(r"left|right|[+-]x|(anti)?clockwise|(?<=bay|pan)(s|el)? [-\d]+", "", name)


# Where a limit state has several copies in one place, it is chance which of them gives the members in the name.
UNIQUE = [sort for sort in BY_NAME if sort not in ("lattice_tower", "jacket", "grillage")]


@pytest.mark.parametrize(("sort", "how"), sweep(product(UNIQUE, DESCRIPTIONS), quick=list(zip(UNIQUE, DESCRIPTIONS))))
def test_a_name_does_not_depend_on_how_the_frame_is_described(sort, how):
    frame = BY_NAME[sort](np.random.default_rng(20)).frame
    own, other = leading(frame), leading(DESCRIPTIONS[how](frame))
    assert own.mechanism.kind == other.mechanism.kind
    if how == "mirrored":
        assert sorted(mirror_image(own.name).split()) == sorted(mirror_image(other.name).split())
    else:
        assert own.name == other.name


def likely_mechanisms(frame):
    try:
        if not frame.variables:
            return [la.collapse(frame).mechanism]
        return la.analyze(frame, cov=0.5, budget=40).mechanisms
    except ModelError:  # a random frame may be unstable, or carry its loads by axial forces alone
        return []


def check(frame, *more):
    """The words that were checked, over the frame's likely mechanisms."""
    checked = set()
    for mechanism in likely_mechanisms(frame):
        name, motion = brief_name(mechanism), Motion(mechanism)
        checked |= {"members"} if check_members(name, motion) else set()
        for words in (check_words, *more):
            checked |= words(name, motion)
    return checked


@settings(max_examples=15)
@given(st.integers(0, 10_000))
def test_each_word_is_true_of_a_frame_of_no_sort(seed):
    check(tangle(seed))


@pytest.mark.slow
def test_each_word_is_met_and_is_true_on_random_frames():
    checked = set()
    for seed in range(120):
        checked |= check(tangle(seed))
    for seed in range(60):
        checked |= check(irregular_frame(seed, 1 + seed % 3, 1 + seed % 2, spread=seed % 4 == 0), check_storeys)
    for seed in range(40):
        checked |= check(space_frame(seed), check_storeys)
        checked |= check(loaded_frame(seed))
        checked |= check(irregular_frame(seed, 1, 1 + seed % 2, style="gable", spread=seed % 3 == 0), check_storeys)
    assert checked >= {"members", "sway", "braces", "beam mechanism", "storeys sway", "gable", "twist"}
