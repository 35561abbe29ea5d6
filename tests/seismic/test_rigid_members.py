"""A huge strength that stands for "rigid" gives the right answer, or an error that names the member."""

import pytest
from pytest import approx
from speed import sweep

import frames
from frames import ModelError
from limitanalysis import seismic

HUGE = [1e9, 1e15, 1e30]


def frame_with(members, **keys):
    frame = frames.cof_frame(3, 2, 1.3)
    for name in members:
        if name == "brace":
            frame.add_member(name, "n1_0", "n2_1", **keys)
        else:
            frame.update_member(name, **keys)
    return frame


def target(frame):
    return seismic.CofStudy(frame, 2).target().target_cof


def assessed(frame):
    return seismic.tpmc(frame, samples=0).ditlevsen


def designed(frame):
    return seismic.tpmc(frame, overstrength=1.2, samples=0).column_moments


@pytest.mark.parametrize("huge", HUGE)
@pytest.mark.parametrize("study", [target, assessed, designed])
@pytest.mark.parametrize(("member", "key"), [("b3_0", "mp"), ("b1_1", "mp_hogging"), ("c1_1", "mp"), ("brace", "np")])
def test_a_rigid_member_that_would_have_to_yield_is_named(member, key, study, huge):
    with pytest.raises(ModelError, match=f"no beam-hinging mechanism.*rigid.*'{member}'"):
        study(frame_with([member], **{key: huge}))


@pytest.mark.parametrize("huge", sweep(HUGE, quick=[1e15]))
def test_a_rigid_upper_storey_is_one_that_never_fails(huge):
    columns = ["c2_0", "c2_1", "c2_2"]
    rigid, strong = frame_with(columns, mp=huge), frame_with(columns, mp=1e4)
    assert target(rigid) == approx(target(strong), abs=1e-4)
    assert assessed(rigid) == approx(assessed(strong))
    assert designed(rigid) == approx(designed(strong))
    every = [name for name in rigid.members if name.startswith("c")]
    assert designed(frame_with(every, mp=huge)) == approx(designed(frame_with(every, mp=500)))
    with pytest.raises(ModelError, match=r"cannot be designed.*'c2_0'"):
        designed(frame_with(["c2_0"], mp=huge))


@pytest.mark.parametrize("huge", sweep(HUGE, quick=[1e15]))
def test_a_rigid_strength_that_is_never_called_on_changes_nothing(huge):
    plain = frame_with([])
    for frame in (frame_with(plain.members, np=huge), frame_with(["brace"], np=0, np_compression=huge)):
        assert target(frame) == approx(target(plain), abs=1e-4)
        assert designed(frame) == approx(designed(plain))


def test_a_rigid_end_zone_leaves_no_cof():
    frame = frames.cof_frame(2, 1)
    strength = frame.members["b1_0"].mp
    frame.remove_member("b1_0")
    frame.add_node("face", 0.3, 4)
    frame.add_member("zone", "n1_0", "face", mp=1e15)
    frame.add_member("clear", "face", "n1_1", mp=strength)
    with pytest.raises(ModelError, match=r"rigid beam.*'zone'"):
        target(frame)


def test_a_tiny_strength_is_a_pin_and_makes_nothing_rigid():
    assert assessed(frame_with(["b3_0"], mp=1e-6)) == approx(assessed(frame_with(["b3_0"], releases="both")))
