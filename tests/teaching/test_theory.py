import numpy as np
import pytest
from collapse_cases import beam, chain, example, portal
from pytest import approx
from speed import sweep

import frames
import limitanalysis as la
from benchmarks.random_frames import irregular_frame
from benchmarks.reference import DATA


@pytest.mark.parametrize(
    ("frame", "redundancy", "sections", "independent"),
    [(portal(100, 100), 3, 5, 2), (portal(), 3, 7, 4), (example("gable"), 3, 8, 5), (example("beam"), 1, 4, 3)],
)
def test_counts(frame, redundancy, sections, independent):
    assert vars(la.counts(frame)) == {
        "redundancy": redundancy,
        "sections": sections,
        "independent_mechanisms": independent,
    }


def test_all_mechanisms_of_a_portal():
    mechanisms = la.all_mechanisms(portal(100, 100, h=40, v=30))
    # Combined, sway, beam, and the combination that lifts the load; each also in reverse.
    assert [m.load_factor for m in mechanisms] == approx([600 / 280, 2.5, 400 / 120, 15] + [np.inf] * 4)


@pytest.mark.parametrize("seed", sweep(range(8), quick=[0, 1]))
def test_the_first_of_all_mechanisms_is_the_collapse(seed):
    frame = irregular_frame(seed, 1, 2, spread=seed % 2)
    assert la.all_mechanisms(frame)[0].load_factor == approx(la.collapse(frame).load_factor, rel=1e-8)


def test_long_lists_are_refused():
    for frame, limit in ((frames.load(DATA / "tower-91.json"), 100_000), (frames.load(DATA / "irregular-9.json"), 500)):
        with pytest.raises(la.TooManyMechanisms):
            la.all_mechanisms(frame, limit)


def test_proposed_mechanisms():
    frame = portal(100, 100, h=40, v=30)
    sway = [("m0", "start"), ("m1", 0), ("m3", "start"), ("m3", 4)]
    checked = la.check_mechanism(frame, sway)
    assert checked.is_mechanism
    assert (checked.load_factor, checked.true_load_factor, checked.excess) == approx((2.5, 15 / 7, 1 / 6))
    rigid = la.check_mechanism(frame, sway[:3])
    assert not rigid.is_mechanism and "Not a mechanism" in rigid.verdict
    loose = la.check_mechanism(frame, [*sway, ("m1", "end")])
    assert (loose.is_mechanism, loose.degrees_of_freedom, loose.excess) == (False, 2, approx(0))
    spare = la.check_mechanism(frame, [("m1", 0), ("m1", 4), ("m2", 4), ("m0", 0)])
    assert spare.idle == (("m0", 0),) and not spare.is_mechanism


def test_a_guessed_span_hinge_overestimates():
    frame = beam(right="roller")
    frame.add_member_load("m0", qy=-1)
    assert la.check_mechanism(frame, [("m0", 0), ("m0", 5)]).load_factor == approx(12)


def test_the_polygon_of_a_portal():
    polygon = la.collapse_polygon(portal(100, 100, h=25, v=25), "H", "V")
    corners = {(x * a, y * b) for x, y in ((4, 2), (2, 4)) for a in (1, -1) for b in (1, -1)}
    assert {tuple(p) for p in polygon.vertices.round(8)} == corners
    assert sorted(len(side.mechanism.hinges) for side in polygon.sides) == [3, 3, 4, 4, 4, 4, 4, 4]


@pytest.mark.slow
def test_the_polygon_under_a_spread_load_is_curved():
    frame = example("portal")
    polygon = la.collapse_polygon(frame, "wind", "roof")
    curved = [p for side in polygon.sides for p in side.points[1:-1:9] if (p > 0).all()]
    assert len(curved) > 3
    for wind, roof in curved:
        assert la.collapse(frame.at({"q": 15 * roof})).load_factor == approx(wind, rel=1e-4)


def test_an_open_polygon():
    frame = beam(right=None)
    frame.add_load(1, fy=-1, group="across")
    frame.add_load(1, fx=1, group="along")
    polygon = la.collapse_polygon(frame, "across", "along")
    assert sorted(side.points[0, 0] for side in polygon.sides if side.mechanism) == approx([-10, 10])
    assert sum(side.mechanism is None for side in polygon.sides) == 2


def test_minimum_weight_against_a_scan():
    groups = {"columns": ["m0", "m3"], "beam": ["m1", "m2"]}
    cases = [{"V": 1.6}, {"H": 1.5, "V": 1.0}, {"H": -1.5}]
    design = la.minimum_weight(portal(), groups, cases)

    def needed(columns, girder):
        loads = [(40 * case.get("H", 0), 60 * case.get("V", 0)) for case in cases]
        return 1 / min(la.collapse(portal(columns, girder, h, v)).load_factor for h, v in loads)

    assert needed(*design.strengths.values()) == approx(1)
    scanned = [8 * (ratio + 1) * needed(ratio, 1) for ratio in np.linspace(0.2, 2, 19)]
    assert 0.98 * min(scanned) <= design.weight <= min(scanned) * (1 + 1e-9)
    assert design.frame.members["m1"].mp.mean == approx(design.strengths["beam"])


def test_minimum_weight_under_a_spread_load_is_safe():
    frame = chain([(0, 0), (10, 0)], {0: "fixed", 1: "roller"}, mp=1)
    frame.add_member_load("m0", qy=-1)
    design = la.minimum_weight(frame, {"beam": ["m0"]})
    assert 1 <= la.collapse(design.frame).load_factor < 1.0002
