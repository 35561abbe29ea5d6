"""The seismic studies do not depend on the units, nor on how the frame is drawn and numbered."""

import numpy as np
import pytest
from collapse_cases import chain
from pytest import approx
from speed import sweep
from transforms import DESCRIPTIONS, KIP_INCH, N_MM

from benchmarks.random_frames import irregular_frame
from frames import ModelError, cof_frame
from frames.buildings.load_patterns import replace_lateral_loads
from limitanalysis import seismic
from reliability import LogNormal

SCALES = {"N and mm": N_MM, "kip and inch": KIP_INCH}


def check_cof(frame):
    expected = seismic.CofStudy(frame, 2).target()
    for name, describe in DESCRIPTIONS.items():
        found = seismic.CofStudy(describe(frame), 2).target()
        assert found.target_cof == approx(expected.target_cof, abs=1e-4), name
        assert found.point.load_level == approx(expected.point.load_level, rel=1e-4), name
        assert found.point.probabilities == approx(expected.point.probabilities, rel=1e-3), name


def check_tpmc(frame, **options):
    expected = seismic.tpmc(frame, samples=0, **options)
    for name, describe in DESCRIPTIONS.items():
        moment = np.prod(SCALES.get(name, 1))
        found = seismic.tpmc(describe(frame), samples=0, **options)
        assert found.betas == approx(expected.betas, abs=1e-4), name
        assert found.ditlevsen == approx(expected.ditlevsen, rel=1e-4), name
        assert found.column_moments == approx(moment * np.array(expected.column_moments), rel=1e-5), name
    return expected


@pytest.mark.parametrize(
    ("seed", "style"), sweep([(0, "plain"), (1, "reversing"), (2, "braced"), (3, "correlated")], quick=[(0, "plain")])
)
def test_the_target_cof(seed, style):
    check_cof(irregular_frame(seed, 2, 1, style, spread=seed % 2))


@pytest.mark.parametrize("overstrength", [None, 1.2])
@pytest.mark.parametrize("seed", sweep([0, 1, 2, 6, 12], quick=[0]))
def test_mechanism_control(seed, overstrength):
    check_tpmc(irregular_frame(seed, spread=seed % 2), overstrength=overstrength)


def test_a_hinge_between_two_members_of_one_strength():
    frame = chain([(0, 0), (0, 4), (4, 4), (8, 4), (8, 0)], {0: "fixed", 4: "fixed"}, mp=1)
    for name in frame.members:
        frame.update_member(name, mp=LogNormal(100, cov=0.1, name=name))
    frame.add_load(1, fx=LogNormal(30, cov=0.5, name="H"))
    frame.add_load(2, fy=-70, permanent=True)
    hinges = seismic.storey_mechanisms(frame)[0].mechanism.hinges
    assert {hinge.node: hinge.member for hinge in hinges} == {"0": "m0", "2": "m2", "3": "m2", "4": "m3"}
    check_cof(frame)
    check_tpmc(frame)


@pytest.mark.slow
@pytest.mark.parametrize("on_column", [False, True])
def test_a_pattern_pushes_the_way_that_the_model_did(on_column):
    frame = cof_frame(2, 1)
    frame.add_member("rod", "n0_0", "n1_1", np=30, np_compression=0)
    if on_column:
        frame.loads = []
        frame.add_member_load("c1_0", qy=-2, qy_end=1, axes="local")

    def target(twin):
        replace_lateral_loads(twin, "ai")
        return seismic.CofStudy(twin, 2).target().target_cof

    twins = [describe(frame) for describe in DESCRIPTIONS.values()]
    assert [target(twin) for twin in twins] == approx([target(frame)] * len(twins), abs=1e-4)
    assert all(load.components["fx"].mean > 0 for load in frame.loads)


def test_columns_that_are_stronger_one_way():
    frame = seismic.tpmc_frame(2, 1)
    frame.update_member("c1_0", mp=500, mp_hogging=700)
    assert check_tpmc(frame).column_moments[0] == approx(700 + 4 * 221.2)
    check_tpmc(frame, overstrength=1.2)


def test_a_column_in_two_pieces_counts_once():
    frame = seismic.tpmc_frame(2, 1)
    whole = seismic.tpmc(frame, overstrength=1.2, samples=0)
    frame.remove_member("c2_0")
    frame.add_node("splice", 0, 5)
    frame.add_member("below", "n1_0", "splice", mp=4 * 221.2)
    frame.add_member("above", "splice", "n2_0", mp=4 * 221.2)
    assert seismic.tpmc(frame, overstrength=1.2, samples=0).column_moments == approx(whole.column_moments)


def test_lateral_loads_with_a_mean_of_zero_are_refused_by_that_name():
    with pytest.raises(ModelError, match="mean of zero"):
        seismic.tpmc(irregular_frame(4, style="symmetric"))
