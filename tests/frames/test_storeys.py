"""Which members make the floors of a building, and which do not."""

import numpy as np
import pytest
from odd_structures import pin_ended_columns, truss_with_overhang
from weak_places import braced_building, load, skeleton, stayed_roof

import limitanalysis as la
from frames import ModelError, find_storeys


@pytest.mark.parametrize("seed", range(20))
def test_a_brace_is_neither_a_beam_nor_a_column(seed):
    frame = braced_building(np.random.default_rng(seed)).frame
    storeys = find_storeys(frame)
    assert storeys.columns == {name: (int(name[1]),) * 2 for name in frame.members if name[0] == "c"}
    assert storeys.beams == {name: int(name[1]) for name in frame.members if name[0] == "b"}


def test_a_bracket_is_no_floor():
    frame = skeleton([0, 12], [0, 8])
    frame.remove_member("c1_0")
    frame.add_node("seat", 0, 5)
    frame.add_node("rail", 1, 5)
    for name, ends in {"lower": ("n0_0", "seat"), "upper": ("seat", "n1_0"), "bracket": ("seat", "rail")}.items():
        frame.add_member(name, *ends, mp=100)
    assert find_storeys(frame).levels == (8,)


def test_bars_stand_in_for_columns():
    storeys = find_storeys(pin_ended_columns().frame)
    assert storeys.levels == (4, 8, 12) and not storeys.columns
    assert storeys.props == {f"c{k}_{line}": (k, k) for k in (1, 2, 3) for line in range(3)}


def test_the_post_of_a_truss_and_a_tie_do_not():
    roof = stayed_roof(np.random.default_rng(0)).frame
    roof.update_member("tiedown", np_compression=100)
    assert not find_storeys(roof).props and not find_storeys(truss_with_overhang().frame)


def test_columns_that_are_bars_have_no_overdesign_factor():
    with pytest.raises(ModelError):
        la.seismic.CofStudy(pin_ended_columns().frame, 3)


def test_a_leaning_column_changes_no_seismic_result():
    """It carries no load here, and the beams that rest on it are pinned."""
    plain, leaning = (skeleton([0, 6], [0, 4, 8], column_mp=200, beam_mp=100) for _ in range(2))
    leaning.add_node("p0", 12, 0, support="pinned")
    for k in (1, 2):
        leaning.add_node(f"p{k}", 12, 4 * k)
        leaning.add_member(f"prop{k}", f"p{k - 1}", f"p{k}", np=1000)
        leaning.add_member(f"link{k}", f"n{k}_1", f"p{k}", mp=100, releases=["start", "end"])
    wind = load(30)
    for frame in (plain, leaning):
        frame.add_load("n2_0", fx=wind)
    assert len(find_storeys(leaning).props) == 2
    assert la.seismic.tpmc(leaning).ditlevsen == pytest.approx(la.seismic.tpmc(plain).ditlevsen)
