"""Live load groups that may each be there or not."""

from itertools import product

import pytest
from collapse_cases import chain
from pytest import approx

import frames
import limitanalysis as la
from frames import ModelError


def spans(xs, supports):
    """A beam with a dead load of 2, and a live group of 10 on each member."""
    frame = chain([(x, 0) for x in xs], supports, mp=100)
    for k, name in enumerate(frame.members):
        frame.add_member_load(name, qy=-2, group="G")
        frame.add_member_load(name, qy=-10, group=f"Q{k}")
    return frame


def overhang():
    return spans([0, 6, 8.5], {0: "pinned", 1: "roller"})


def continuous(count):
    return spans(range(0, 6 * count + 1, 6), {0: "pinned"} | dict.fromkeys(range(1, count + 1), "roller"))


def span_moment(on_span, on_overhang):
    """The greatest sagging moment of the overhanging beam, by statics."""
    reaction = on_span * 6 / 2 - on_overhang * 2.5**2 / 2 / 6
    return reaction**2 / (2 * on_span)


@pytest.mark.parametrize(("code", "dead", "live"), [("en1990", 1.35, 1.5), ("asce7", 1.2, 1.6)])
@pytest.mark.parametrize(
    "marks",
    [
        {"patterned": ["Q0", "Q1"]},
        {"live": ["Q0", "Q1"], "patterned": ["Q0", "Q1"]},
        {"live": ["Q0", "Q1"], "patterned": True},
        {"live": "Q0", "patterned": "Q1"},
    ],
)
def test_the_span_is_loaded_while_the_overhang_is_empty(code, dead, live, marks):
    frame = overhang()
    frames.strength_combinations(frame, code, dead="G", **marks)
    result = la.collapse(frame)
    assert result.load_factor == approx(100 / span_moment(2 * dead + 10 * live, 2 * dead))
    assert result.combination == f"{dead} G + {live} Q0"
    assert code != "en1990" or result.load_factor == approx(1.325, abs=1e-3)


def test_live_groups_act_together_unless_they_are_patterned():
    frame = overhang()
    frames.strength_combinations(frame, "en1990", dead="G", live=["Q0", "Q1"])
    assert la.collapse(frame).load_factor == approx(100 / (17.7 * 2.5**2 / 2)) == approx(1.808, abs=1e-3)


@pytest.mark.parametrize(("code", "leading", "companion"), [("en1990", 1.5, 1.05), ("asce7", 1.6, 1.0)])
def test_every_pattern_leads_and_accompanies_the_wind(code, leading, companion):
    frame = continuous(3)
    frame.add_member_load("m0", qy=3, group="W")
    groups = ["Q0", "Q1", "Q2"]
    written = frames.strength_combinations(frame, code, dead="G", wind="W", patterned=groups)
    patterns = {tuple(factors.get(group, 0) for group in groups) for factors in written.values()}
    assert patterns == {*product((0, leading), repeat=3), *product((0, companion), repeat=3)}


@pytest.mark.parametrize(("code", "most", "count"), [("en1990", 11, 1 + 2 * (2**11 - 1)), ("asce7", 12, 2**12)])
def test_the_number_of_combinations_is_limited(code, most, count):
    def write(frame):
        return frames.strength_combinations(frame, code, dead="G", patterned=set(frame.load_groups) - {"G"})

    assert len(write(continuous(most))) == count
    for groups in (most + 1, 200):
        frame = continuous(groups)
        with pytest.raises(ModelError, match=f"{groups} patterned groups.*5,000"):
            write(frame)
        assert not frame.combinations


@pytest.mark.parametrize(
    ("marks", "message"),
    [
        ({"patterned": ["Q0", "Q7"]}, "Q7"),
        ({"patterned": ["Q0", "Q1", "G"]}, "'G' is marked as dead"),
        ({"patterned": "Q0"}, "'Q1' is not marked"),
        ({"patterned": True}, "live names none"),
    ],
)
def test_a_wrong_mark_is_named(marks, message):
    with pytest.raises(ModelError, match=message):
        frames.strength_combinations(overhang(), "en1990", dead="G", **marks)


@pytest.mark.parametrize("name", ["beam.json", "tables"])
def test_a_frame_with_many_patterns_opens_again(name, tmp_path):
    frame = continuous(9)
    frames.strength_combinations(frame, "en1990", dead="G", patterned=set(frame.load_groups) - {"G"})
    frame.save(tmp_path / name)
    assert len(frame.combinations) > 1000 and frames.load(tmp_path / name).combinations == frame.combinations
