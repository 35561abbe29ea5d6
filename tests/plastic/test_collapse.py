import numpy as np
import pytest
from collapse_cases import beam, chain, example, portal
from pytest import approx

import frames
import limitanalysis as la
from benchmarks.reference import DATA, EXPECTED
from frames import Frame, ModelError, Section, Support


def factor(frame):
    result = la.collapse(frame)
    assert (result.lower_bound, result.upper_bound) == approx((result.load_factor,) * 2, rel=1e-8)
    return result.load_factor


def loaded(frame, member="m0", **load):
    frame.add_member_load(member, **load)
    return frame


@pytest.mark.parametrize("name", EXPECTED)
def test_reference_frames(name):
    assert factor(frames.load(DATA / name)) == approx(EXPECTED[name]["load_factor"], rel=1e-6)


def test_gable():
    """hpgavin/epframe README, commit d9f587f."""
    result = la.collapse(example("gable"))
    assert result.load_factor == approx(40.297, abs=1e-3)
    assert {h.node for h in result.mechanism.hinges} == {"n2", "n4", "n7", "n8"}


def test_vierendeel_girder():
    assert factor(example("vierendeel")) == approx(20 / 9)


def test_two_spans():
    """ccaprani/pycba tests."""

    def spans():
        return chain([(0, 0), (12, 0), (24, 0)], {0: "pinned", 1: "roller", 2: "roller"}, mp=432)

    assert factor(loaded(spans(), at=6, fy=-100)) == approx(2.16)
    assert factor(loaded(loaded(spans(), at=4, fy=-100), at=8, fy=-75)) == approx(1.571, abs=5e-4)
    spread = la.collapse(loaded(spans(), qy=-20))
    assert spread.load_factor == approx(1.749, abs=5e-4)
    assert spread.mechanism.hinges[0].position == approx(4.97, abs=5e-3)


def test_propped_cantilever():
    result = la.collapse(loaded(beam(right="roller"), qy=-1))
    assert result.load_factor == approx(6 + 4 * np.sqrt(2), rel=1e-10)
    assert [h.position for h in result.mechanism.hinges] == approx([0, 10 * (2 - np.sqrt(2))], abs=1e-7)


def test_permanent_loads_are_not_scaled():
    frame = example("portal")
    assert factor(frame) == approx(2.4941, abs=5e-5)
    frame.loads.pop()
    assert factor(loaded(frame, "beam", qy=-15)) == approx(1.7689, abs=5e-5)


@pytest.mark.parametrize(
    ("frame", "load", "expected"),
    [
        (beam(), {"qy": -1}, 16),
        (beam(), {"qy": 1}, 16),
        (beam("pinned", "roller"), {"qy": 0, "qy_end": -1}, 9 * np.sqrt(3)),
        (beam("pinned", "roller"), {"qy": -1, "end": 5}, 128 / 9),
        (beam("pinned", "roller"), {"qy": -1, "start": 2.5, "end": 7.5}, 32 / 3),
        (beam("pinned", "roller"), {"at": 3, "mz": 1}, 1000 / 7),
        (beam(), {"at": 3, "mz": 1}, 200),
        (beam(right=None), {"at": 10, "fy": -1}, 10),
        (beam(right=["rz"]), {"qy": -1}, 4),
        (beam(mp_hogging=50), {"qy": -1}, 12),
        (beam(mp_start=50, mp_end=50), {"qy": -1}, 12),
        (beam(mp_start=200, mp_end=200), {"qy": -1}, 24),
        (beam(releases=["end"]), {"at": 5, "fy": -1}, 60),
        (beam(right=None, np=30), {"qx": 1}, 3),
        (beam(np=30, np_compression=10), {"qx": 1}, 4),
    ],
)
def test_closed_forms(frame, load, expected):
    assert factor(loaded(frame, **load)) == approx(expected, rel=1e-9)


def test_a_stronger_end_is_flagged():
    assert "m0" in la.collapse(loaded(beam(mp_start=200), qy=-1)).warnings[0]


@pytest.mark.parametrize(("axes", "expected"), [("global", 40), ("projected", 50), ("local", 32)])
def test_axes_on_a_rafter(axes, expected):
    rafter = chain([(0, 0), (4, 3)], {0: "pinned", 1: "roller"}, mp=100)
    assert factor(loaded(loaded(rafter, qy=-0.25, axes=axes), qy=-0.75, axes=axes)) == approx(expected)


def test_releases_on_both_sides_of_a_node():
    frame = chain([(0, 0), (5, 0), (10, 0)], {0: "fixed", 2: "fixed"}, mp=225)
    frame.update_member("m0", releases=["end"])
    frame.update_member("m1", releases=["start"])
    result = la.collapse(loaded(loaded(frame, qy=-9), "m1", qy=-9))
    assert result.load_factor == approx(2)
    assert result.reactions["0"][1] == approx(result.reactions["2"][1])


@pytest.mark.parametrize("keys", [{"np": 50}, {"np": 50, "mp": 10, "releases": ["start", "end"]}])
def test_a_truss(keys):
    frame = chain([(0, 0), (4, 3), (8, 0)], {0: "pinned", 2: "roller"}, **keys)
    frame.add_member("tie", 0, 2, **keys)
    frame.add_load(1, fy=-10)
    result = la.collapse(frame)
    assert result.load_factor == approx(6)
    assert result.axial_force("tie") == approx(40)
    assert [(h.rotation, h.extension < 0) for h in result.mechanism.hinges] == [(0, True)]


@pytest.mark.parametrize(("compression", "expected"), [(0, 8), (40, 11.2), (100, 16)])
def test_crossed_braces(compression, expected):
    frame = chain([(0, 0), (0, 3), (4, 3), (4, 0)], {0: "pinned", 3: "pinned"}, np=1000)
    for name, ends in {"up": (0, 2), "down": (1, 3)}.items():
        frame.add_member(name, *ends, np=100, np_compression=compression)
    frame.add_load(1, fx=10)
    assert factor(frame) == approx(expected)


def test_an_inclined_roller():
    frame = loaded(beam("pinned", Support("roller", angle=30)), at=5, fy=-1)
    frame.add_load(1, fx=1, fy=-1)
    result = la.collapse(frame)
    fx, fy, _ = result.reactions["1"]
    assert (result.load_factor, fy, fx) == approx((40, 60, -60 * np.tan(np.pi / 6)))
    assert result.reactions["0"] == approx((-40 - fx, 20, 0))


@pytest.mark.parametrize(
    ("keys", "n", "m"),
    [
        ({"interaction": "linear"}, 0.4, 0.6),
        ({"interaction": "aisc"}, 0.1, 0.95),
        ({"interaction": "aisc"}, 0.6, 0.45),
        ({"interaction": "ec3", "web_fraction": 0.4}, 0.15, 1),
        ({"interaction": "ec3", "web_fraction": 0.4}, 0.6, 0.5),
        ({"interaction": [(1, 0), (0.5, 0.8), (0, 1)]}, 0.75, 0.4),
        ({"interaction": [(1, 0), (0, 1), (-0.4, 1.2), (-1, 0)]}, 0.2, 1.1),
        ({"interaction": "linear", "np_compression": 2000}, 0.4, 0.8),
    ],
)
def test_interaction_on_a_column(keys, n, m):
    frame = chain([(0, 0), (0, 4)], {0: "fixed"}, mp=100, np=1000, **keys)
    frame.add_load(1, fy=-1000 * n, permanent=True)
    frame.add_load(1, fx=25)
    assert factor(frame) == approx(m)
    if keys == {"interaction": "linear"}:
        (hinge,) = la.collapse(frame).mechanism.hinges
        assert hinge.extension / abs(hinge.rotation) == approx(-0.1)  # normal to the yield line


def test_sections():
    ipe = Section.named("ipe 330", unit="m")
    assert (ipe.plastic_modulus * 275e3, ipe.area) == approx((221.2, 62.6e-4), rel=1e-3)
    assert Section.named("HE 200 B", "cm").plastic_modulus == approx(642.5, rel=1e-3)
    assert Section.named("W690x250x192", "mm").area == approx(24500, rel=0.01)
    assert Section.tube(d=2, t=1).plastic_modulus == approx(4 / 3)
    assert Section.box(h=4, b=3, t=1).plastic_modulus == Section.i_section(h=4, b=3, tw=2, tf=1).plastic_modulus == 11
    assert factor(loaded(beam(mp=None, section=Section.rectangle(2, 6), fy=10), qy=-1)) == approx(28.8)


def test_tied_mechanisms_are_not_blended():
    frame = frames.regular_frame([4, 4], [6] * 3, column_mp=500, beam_mp=90, gravity=None)
    for name in list(frame.members):
        if name[0] == "b":
            frame.add_member_load(name, qy=-10)
    assert len(la.collapse(frame).mechanism.hinges) == 3
    tie = portal(100, 100, h=50, v=100)  # the beam and the combined mechanism tie
    assert la.check_mechanism(tie, la.collapse(tie).mechanism.hinges).is_mechanism


def test_a_rigid_member_does_not_spoil_the_scale():
    assert factor(portal(columns=1e12, h=0)) == approx(100 / 60)
    assert factor(portal(columns=1e-6, v=0)) == approx(4e-6 / 160)


def test_unstable_frames_name_their_nodes():
    line = chain([(0, 0), (5, 0), (10, 0)], {0: "pinned", 2: "roller"}, mp=10)
    line.update_member("m0", releases=["end"])
    line.add_load(1, fy=-1)
    floating = loaded(beam(None, None), qy=-1)
    sliding = loaded(beam("roller", "roller"), at=5, fx=1, fy=-1)
    hanging = chain([(0, 0), (0, 3)], {0: "pinned", 1: ["x"]}, np=10, np_compression=0)
    hanging.add_load(1, fy=-1)
    for frame, nodes in ((line, ("1",)), (floating, ("0", "1")), (sliding, ("0", "1")), (hanging, ("1",))):
        with pytest.raises(la.UnstableError, match="unstable") as error:
            la.collapse(frame)
        assert error.value.nodes == nodes


def test_a_free_motion_that_no_load_drives_is_harmless():
    assert factor(loaded(beam("roller", "roller"), qy=-1)) == approx(8)


def test_frames_without_a_collapse_load():
    with pytest.raises(la.NoCollapseError, match="no axial limit"):
        la.collapse(loaded(beam(right=None), qx=1))
    with pytest.raises(la.PermanentCollapseError, match=r"0\.8 times"):
        la.collapse(loaded(loaded(beam(), qy=-20, permanent=True), qy=1))  # though the scaled load relieves it
    with pytest.raises(ModelError, match="every load is permanent"):
        la.collapse(loaded(beam(), qy=-1, permanent=True))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda f: f.add_member("x", 0, "Q", mp=1), "member 'x': unknown node 'Q'"),
        (lambda f: f.add_member_load("m9", qy=1), "unknown member 'm9'"),
        (lambda f: f.add_node(1, 5, 5), "node name '1' is repeated"),
        (lambda f: f.add_member("m0", 0, 2, mp=1), "'m0' is repeated"),
        (lambda f: f.add_member("x", 1, 1, mp=1), "'x'.*zero length"),
        (lambda f: f.add_node("X", 4, 4 + 1e-12), "'2', 'X' are at the same place"),
        (lambda f: f.add_node("X", 9, 9), "disconnected.*'X'"),
        (lambda f: f.update_member("m1", mp=0), "'m1': mp must be positive"),
        (lambda f: f.update_member("m1", mp=None), "'m1': it needs a strength"),
        (lambda f: f.update_member("m1", mpp=3), "unknown key 'mpp'.*'mp'"),
        (lambda f: f.update_member("m1", interaction="aisc"), "interaction needs np"),
        (lambda f: f.update_member("m1", np=1, interaction="ec3"), "web_fraction"),
        (lambda f: f.update_member("m1", np=1, interaction=[(1, 0), (0.3, 0.3), (0, 1)]), "not convex"),
        (lambda f: f.add_load(1, fx=float("nan")), "node 1: fx .* NaN"),
        (lambda f: f.add_node("X", float("inf"), 0), "'X': x must be a finite"),
        (lambda f: f.add_member_load("m1", at=5, fy=1), "'m1'.*off the member"),
        (lambda f: f.add_member_load("m1", fy=1), "needs 'at'"),
        (lambda f: f.set_support(0, "fixd"), "did you mean 'fixed'"),
        (lambda f: f.loads.clear(), "no load"),
    ],
)
def test_bad_input_names_the_culprit(spoil, message):
    frame = portal()
    with pytest.raises(ModelError, match=message):
        spoil(frame)
        la.collapse(frame)


def test_misspelt_arguments_and_empty_frames():
    with pytest.raises(TypeError, match="fxx"):
        portal().add_load(1, fxx=1)
    with pytest.raises(ModelError, match="no members"):
        la.collapse(Frame())


def test_a_built_frame_can_be_edited_and_results_keep_their_own():
    frame = frames.regular_frame([4, 4], [6, 6], column_mp=100, beam_mp=1000, lateral=[0, 10])
    before = la.collapse(frame)
    frame.remove_node("n2_2")
    assert (before.load_factor, factor(frame)) == approx((15, 10))
    assert len(before.reactions) == 3 and "c2_2" in before.statics.frame.members
    assert frame.graph.number_of_edges() == 8
