import math

import pytest
from collapse_cases import EXAMPLES, beam, chain, fault
from pytest import approx
from speed import slow

import frames
import limitanalysis as la
from benchmarks.reference import DATA
from frames import ModelError, Section
from frames.diagnostics.model import model_warnings


@pytest.mark.parametrize(
    ("name", "words", "right"),
    [
        ("node-on-member.toml", "'M' lies on the member 'beam'", 3.238),
        ("overlap.toml", "'old' overlaps 'left', 'right'", 4 / 3),
        ("gap.toml", "'B' and 'B2' nearly coincide", 5),
    ],
)
def test_a_fault_is_named_and_connect_mends_it(name, words, right):
    frame = fault(name)
    (warning,) = la.collapse(frame).warnings
    assert words in warning and frame.connect()
    result = la.collapse(frame)
    assert result.load_factor == approx(right, abs=1e-3) and not result.warnings and not frame.connect()


SOUND = [*EXAMPLES.glob("*.toml"), *(path for path in DATA.rglob("*.json") if path.name != "expected.json")]


@pytest.mark.parametrize("path", SOUND, ids=lambda path: path.name)
def test_sound_models_give_no_warning(path):
    found = model_warnings(frames.load(path))
    # The space frames are skewed at random, which leaves a few columns between 1 in 100 and 5 degrees.
    assert [warning[:9] for warning in found] == ["A lean of"] * (path.parent.name == "space")


@pytest.mark.parametrize("storeys", [1, slow(60)])
def test_rounded_coordinates_and_repeats_in_frames_of_any_size(storeys):
    frame = frames.regular_frame([3] * storeys, [7] * storeys, column_mp=1, beam_mp=1)
    frame.add_member("brace", "n0_0", "n1_1", mp=1)
    frame.add_node("P", 2.3333, 1.0)
    frame.add_member("prop", "P", "n1_0", mp=1)
    frame.add_member("again", "n1_1", "n1_0", mp=2)
    on, repeat = model_warnings(frame)
    assert "'P' lies on the member 'brace'" in on and "'b1_0', 'again' repeat" in repeat
    assert "differ" in frame.connect()[-1] and "again" in frame.members


def test_splitting_carries_the_loads_and_the_ends():
    def model():
        frame = beam(mp_start=180, haunch_start=1.5, releases="end")
        frame.add_member_load("m0", qy=-1, qy_end=-3, start=1, end=9)
        frame.add_member_load("m0", at=4, fy=-5)
        frame.add_member_load("m0", at=7, mz=6)
        return frame

    frame = model()
    for x in (4, 6.5):
        frame.add_node(f"at {x}", x, 0)
    frame.connect()
    whole, split = la.collapse(model()), la.collapse(frame)
    assert len(frame.members) == 3 and split.load_factor == approx(whole.load_factor)
    assert split.reactions["0"][1:] == approx(whole.reactions["0"][1:])


def test_a_long_tail_that_points_to_zero():
    frame = fault("negative-gumbel.toml")
    assert all("'q' has a negative mean" in method(frame).warnings[0] for method in (la.collapse, la.analyze))


@pytest.mark.parametrize(
    ("length", "unit", "warns"), [(6, "m", 0), (6, "mm", 1), (6, "cm", 1), (6000, "m", 1), (6000, "mm", 0)]
)
def test_a_section_in_another_unit(length, unit, warns):
    frame = beam(length=length, mp=None, section=Section.named("IPE300", unit), fy=1)
    assert ["'m0'" in warning for warning in model_warnings(frame)] == [True] * warns


def test_everyday_spellings():
    frame = chain([(0, 0), (3, 3)], {0: "fixed"}, mp=9)
    frame.add_member_load("m0", at=4.242641, fy=-1)
    assert la.collapse(frame).load_factor == approx(3)
    assert beam(releases="both").members["m0"].releases == ("start", "end")
    with pytest.raises(ModelError, match="off the member"):
        frame.add_member_load("m0", at=4.25, fy=-1)


def test_steel_profiles():
    us, metric = Section.named("W14x90", "in"), Section.named("W360x370x134", "in")
    assert (us.plastic_modulus, us.area) == approx((157, 26.5))
    assert (metric.plastic_modulus, metric.area) == approx((157, 26.5), rel=0.01)
    assert Section.named("W460x190x67#", "m") == Section.named("w460x190x67", "m")
    masses = {"UB 457x191x67": 67, "UC254x254x89": 89, "HD260x93": 93, "HP200x43": 43, "IPN200": 26.2, "UPN200": 25.3}
    assert all(math.isclose(7850 * Section.named(n, "m").area, kg, rel_tol=0.02) for n, kg in masses.items())
    for name in ("W14x91", "IPE310", "X12"):
        with pytest.raises(ModelError, match="unknown section") as caught:
            Section.named(name, "m")
        assert "did you mean" not in str(caught.value)


@pytest.mark.parametrize(("name", "warns"), [("UC254x254x73", True), ("UC254x254x89", False), ("W14x90", False)])
def test_a_profile_whose_table_contradicts_its_name_is_pointed_out(name, warns):
    frame = frames.Frame()
    frame.add_node("A", 0, 0, "fixed")
    frame.add_node("B", 5, 0)
    frame.add_member("m", "A", "B", section=Section.named(name, "m"), fy=275e3)
    frame.add_load("B", fy=-1)
    assert any("74.8 kg/m" in warning for warning in la.collapse(frame).warnings) == warns
