"""What to strengthen, against really strengthening the members and analysing again."""

import json
from functools import cache

import numpy as np
import pytest
import tied_frames
from collapse_cases import example, fault
from pytest import approx
from speed import sweep
from transforms import DESCRIPTIONS

import limitanalysis as la
import reliability as rel
from limitanalysis.output import as_data
from limitanalysis.output.displays import summarise
from limitanalysis.output.json_output import dumps
from limitanalysis.stochastic.sensitivity import tie_finder

STEP = 0.005  # in ln(strength)


@cache
def analysed(make):
    return la.analyze(make(), cov=0.01)


def slopes(result):
    """Of each member alone and of each set, by the members' names."""
    assert result.member_gains
    alone = {frozenset([name]): gain.slope for name, gain in result.member_gains.items()}
    return alone | {frozenset(names): gain.slope for names, gain in result.joint_gains.items()}


def strengthened(frame, members, step):
    stronger = frame.copy()
    for member in members:
        stronger.scale_strength(member, np.exp(step))
    return stronger


def first_order_slope(frame, members):
    """By a new search and FORM, which have no sampling error."""
    before, after = (first_order_beta(strengthened(frame, members, step)) for step in (0, STEP))
    return (after - before) / STEP


def first_order_beta(frame):
    return rel.series_system(la.find_mechanisms(frame, top=4).limit_states).beta


def test_a_symmetric_portal_gets_symmetric_advice():
    """Each of its four hinges does a quarter of the work, and one at a knee can form in the column or in the beam."""
    frame = fault("twins.json")
    found = slopes(la.analyze(frame, cov=0.01))
    whole = first_order_slope(frame, frame.members)
    quarters = {("left",): 1, ("right",): 1, ("beam",): 0, ("left", "beam"): 2, ("beam", "right"): 2}
    assert found == approx({frozenset(names): count * whole / 4 for names, count in quarters.items()}, rel=0.1)
    assert found[frozenset(["left"])] == approx(found[frozenset(["right"])])


@pytest.mark.slow
def test_against_plain_sampling():
    frame = tied_frames.three_at_a_joint()
    step = 0.04
    before = la.simulate(frame, 400_000).beta
    for members, slope in slopes(analysed(tied_frames.three_at_a_joint)).items():
        after = la.simulate(strengthened(frame, members, step), 400_000).beta
        assert slope == approx((after - before) / step, rel=0.15), members


@pytest.mark.parametrize("make", sweep(tied_frames.TIED, quick=[tied_frames.corners, tied_frames.combinations]))
def test_each_gain_really_follows(make):
    result = analysed(make)
    assert result.joint_gains and result.gains_unchecked < 0.02 and not result.warnings
    frame = make()
    before = first_order_beta(frame)
    for members, slope in slopes(result).items():
        after = first_order_beta(strengthened(frame, members, STEP))
        assert slope == approx((after - before) / STEP, rel=0.1, abs=0.02), members


@pytest.mark.parametrize("description", sweep(DESCRIPTIONS, quick=["mirrored"]))
@pytest.mark.parametrize("make", sweep(tied_frames.TIED, quick=[tied_frames.corners]))
def test_the_advice_does_not_depend_on_the_description(make, description):
    """The samples differ, which moves all slopes by a few percent."""
    other = la.analyze(DESCRIPTIONS[description](make()), cov=0.01)
    assert slopes(other) == approx(slopes(analysed(make)), rel=0.1, abs=0.02)


def a_trifle_apart(how):
    frame = tied_frames.corners()
    mp = frame.members["m0"].mp
    if how == "by their axial forces":
        for name in frame.members:
            frame.update_member(name, np=100 * mp, interaction="aisc")
    else:
        frame.update_member("m1", mp=how * mp)
    return frame


@pytest.mark.parametrize("how", sweep(["by their axial forces", 0.999, 1.004, 0.98], quick=[0.999]))
def test_members_of_nearly_one_strength_gain_what_follows_from_one_percent(how):
    """The weaker gains only until it has caught up with the other."""
    frame = a_trifle_apart(how)
    step = 0.01
    before = first_order_beta(frame)
    for members, slope in slopes(la.analyze(frame, cov=0.01)).items():
        after = first_order_beta(strengthened(frame, members, step))
        assert slope == approx((after - before) / step, rel=0.1, abs=0.05), members


def test_a_group_gains_what_its_members_do_together():
    frame = tied_frames.bars_in_series()
    for name in frame.members:
        frame.update_member(name, group="hanger")
    result = la.analyze(frame, cov=0.01)
    assert [gain.slope for gain in result.member_gains.values()] == [0, 0, 0]
    assert result.group_gains["hanger"].slope == approx(first_order_slope(frame, frame.members), rel=0.1)


def test_members_with_their_own_variables_need_no_partner():
    frame = tied_frames.corners()
    for name in frame.members:
        frame.update_member(name, mp=tied_frames.strength())
    result = la.analyze(frame)
    assert not result.joint_gains
    assert all(gain.slope > 0 for gain in result.member_gains.values())


@pytest.mark.slow
def test_the_like_bays_of_an_office_must_both_grow():
    """Its outer bays have one span, one section and one load. The middle bay is shorter."""
    sets = la.analyze(example("office")).joint_gains
    assert ("beam_AB1", "beam_CD1") in sets
    assert not any("beam_BC1" in members for members in sets)


def gain_table(result):
    return next(table for table in summarise(result).tables if table.title == "What to strengthen")


def test_the_sets_are_named_in_the_table_the_json_and_the_report(tmp_path):
    frame = fault("twins.json")
    result = la.analyze(frame)
    rows = {(row["name"], row["is_a"]) for row in gain_table(result).records()}
    assert rows == {("left + beam", "set"), ("beam + right", "set"), ("left", "member"), ("right", "member")}

    gains = json.loads(dumps(as_data(result)))["gains"]
    assert sorted(gain["members"] for gain in gains["together"]) == [["beam", "right"], ["left", "beam"]]
    assert set(gains["members"]["left"]) == {"slope", "weight", "per_weight"}
    assert gains["unchecked"] == 0

    la.report(frame, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "left + beam" in page and "must grow together" in page


def test_a_spent_budget_shows(monkeypatch):
    """The outer spans tie in one mode of failure. The middle one fails in another, which there is no LP left for."""
    frame = tied_frames.spans()
    frame.update_member("m2", mp=tied_frames.strength(80))
    assert la.analyze(frame).gains_unchecked < 0.02
    monkeypatch.setattr(tie_finder, "MAX_LPS", 2)
    result = la.analyze(frame)
    assert result.gains_unchecked > 0.05
    assert any("may be too high" in warning for warning in result.warnings)
    assert "may be too high" in gain_table(result).footnote
