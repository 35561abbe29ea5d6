import re
from collections import Counter

import numpy as np
import pytest
from collapse_cases import example, fault, five_section_portal, portal
from pytest import approx
from speed import sweep

import frames
import limitanalysis as la
from benchmarks import reliability_cases
from benchmarks.random_frames import irregular_frame
from benchmarks.reference import REAL, real
from limitanalysis.criteria.collapse.plastic_collapse import PlasticCollapse
from limitanalysis.criteria.indicator import Indicator
from limitanalysis.output import summarise
from limitanalysis.plastic.naming.describe import describe
from reliability import Gumbel, LogNormal, Normal, monte_carlo

LIKELIEST = {
    "office-6.json": ("storeys 1-3 sway to the right", "lower storeys 1-3"),
    "office-12.json": ("storeys 1-9 sway to the right", "lower storeys 1-9"),
    "office-12-aisc.json": ("storeys 1-9 sway to the right", "lower storeys 1-9"),
    "office-12-gravity.json": ("beam mechanism in a", "local beam"),
    "braced-3.json": ("storeys 1-2 sway to the right as the braces yield", "lower storeys 1-2"),
    "pinned-braced-3.json": ("as the braces yield", "brace yielding"),
    "arch-60.json": ("the arch hinges", "other"),
    "truss-8.json": ("diagonals yield", "other"),
    "many-loads.json": ("beam", "local beam"),
    "crane-portal.json": ("gable mechanism", None),
}


def names(result):
    return [family.name for family in result.families]


@pytest.mark.parametrize("name", sweep(REAL, quick=["truss-8.json", "pinned-braced-3.json", "arch-60.json"]))
def test_realistic_frames(name):
    frame, expected, (words, kind) = real(name), REAL[name], LIKELIEST[name]
    result = la.analyze(frame)
    system, shares = result.system, [family.share for family in result.families]
    assert la.collapse(frame).load_factor == approx(expected["load_factor"], rel=2e-4)
    assert abs(system.pf - expected["pf"]) < 3.3 * np.hypot(system.cov * system.pf, expected["pf_standard_error"])
    assert result.mechanisms[0].beta <= expected["beta_at_most"] + 5e-4
    assert shares == sorted(shares, reverse=True) and sum(shares) == approx(1)
    beams = [family.share for family in result.families if family.name.startswith("beam mechanism")]
    others = [family.share for family in result.families if not family.name.startswith("beam mechanism")]
    assert sum(beams) + sum(others[:8]) >= 0.85  # each beam is a family, but the other failures are not scattered
    assert words in result.families[0].name and kind in (None, str(result.mechanisms[0].kind))
    assert all(f.share * system.pf <= f.pf * (1 + 1e-9) and f.pf <= system.pf for f in result.families)
    places = {frozenset((h.member, h.node) for h in m.hinges) for m in result.mechanisms}
    assert len(places) == len(result.mechanisms) or "braced" in name  # there, mirror images share their hinges
    classes = summarise(result).tables[-1]
    assert not classes.rows or name not in ("arch-60.json", "truss-8.json")
    assert any("times too low" in warning for warning in result.warnings) or name != "many-loads.json"


def test_the_textbook_portal():
    m, h, v, modes, pairs = reliability_cases.classic_portal()
    frame = five_section_portal(m, h, v, pairs)
    result = la.analyze(frame, cov=0.01)
    assert names(result) == ["combined", "sway", "beam"]
    for family, mode in zip(result.families, (modes[1], modes[0], modes[2])):
        assert family.pf == approx(monte_carlo(mode, correlations=pairs, samples=400_000).pf, rel=0.12)


@pytest.mark.slow
def test_mirror_images_ranges_of_storeys_and_beams_stay_apart():
    mp = LogNormal(100, cov=0.1)
    both = la.analyze(portal(mp, 3 * mp, h=Normal(0, std=35), v=1))
    assert set(names(both)) == {"sway to the left", "sway to the right"}
    assert [family.share for family in both.families] == approx([0.5, 0.5], abs=0.04)
    arch = la.analyze(real("arch-60"))
    assert {"the arch hinges and sinks on the left", "the arch hinges and sinks on the right"} == set(names(arch)[:2])
    office = la.analyze(real("office-6"))
    assert {"storeys 1-3 sway to the right", "storeys 1-2 sway to the right"} < set(names(office))
    beams = [family for family in office.families if family.name.startswith("beam mechanism in a floor beam")]
    assert len(beams) > 3
    for family in beams:
        beam, floor, bay = re.fullmatch(r".*: (\w+) \(floor (\d), bay (\d)\)", family.name).groups()
        assert beam == f"b{floor}_{int(bay) - 1}" and beam in family.members


def equal_spans(count, strengths):
    frame = frames.Frame()
    weight = Gumbel(10, cov=0.2)
    frame.add_node(0, 0, 0, support="fixed")
    for k in range(1, count + 1):
        frame.add_node(k, 6 * k, 0, support="fixed")
        frame.add_member(f"s{k}", k - 1, k, mp=strengths(k))
        frame.add_member_load(f"s{k}", qy=-weight)
    return frame


def test_places_with_one_limit_state_are_one_family_that_lists_them():
    shared = LogNormal(40, cov=0.1)
    result = la.analyze(equal_spans(4, lambda k: shared if k != 3 else 3 * shared))
    assert names(result) == ["beam mechanism: s1, s2 or s4"] and set(result.families[0].members) == {"s1", "s2", "s4"}
    (many,) = names(la.analyze(equal_spans(15, lambda k: shared)))
    assert many.endswith("; or others") and len(re.findall(r"s\d+", many)) == 12


def test_equal_places_with_their_own_variables_are_families_of_their_own():
    result = la.analyze(equal_spans(3, lambda k: LogNormal(40, cov=0.1, name=f"M{k}")))
    assert sorted(names(result)) == [f"beam mechanism: s{k} (span {k})" for k in (1, 2, 3)]
    assert [family.share for family in result.families] == approx([1 / 3] * 3, abs=0.04)


def test_names_of_other_structures():
    def name(frame):
        return describe(la.collapse(frame).mechanism).name

    assert name(example("vierendeel")).startswith("the girder shears in panel")
    assert name(example("beam")) == "beam mechanism: first (span 1)"
    assert name(fault("truss.toml")).startswith("end diagonal yields in compression, in the")
    assert name(example("warehouse")).startswith("gable mechanism")
    squat = frames.regular_frame([3, 3], [6], column_mp=500, beam_mp=500)
    for line in (0, 1):
        squat.update_member(f"c1_{line}", np=100)
        squat.add_load(f"n2_{line}", fy=-50)
    assert "columns crush in storey 1" in name(squat) and la.collapse(squat).mechanism.kind.name == "other"


def test_the_braced_example_has_its_soft_storey():
    result = la.analyze(example("braced"))
    assert 0.3 < result.system.classes["unallowable"] < 0.75
    assert any(name.startswith("storey 1 sways") for name in names(result))


@pytest.mark.slow
def test_the_share_of_soft_storeys_against_plain_sampling():
    frame = example("braced")
    (case,) = PlasticCollapse.cases(frame)
    program = case.new_program()
    x = case.randomness.space.sample(np.random.default_rng(0), 400_000)
    classes = Counter()
    for point in x[Indicator([case]).fails(x)]:
        program.solve(*case.randomness.at(point))
        classes[program.vertex().mechanism.kind.seismic_class] += 1
    share = classes["unallowable"] / classes.total()  # of some 800 failures, so its standard error is 0.017
    assert la.analyze(frame).system.classes["unallowable"] == approx(share, abs=0.06)


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["linear", "aisc"])
@pytest.mark.parametrize("seed", [0, 1, 5, 6])
def test_a_very_large_np_changes_no_kind(seed, rule):
    plain, stout = (irregular_frame(seed, 3, 1, spread=seed == 5) for _ in range(2))
    for name, member in stout.members.items():
        if not member.is_bar:
            stout.update_member(name, np=1e6 * member.mp, interaction=rule)
    expected, found = la.analyze(plain), la.analyze(stout)
    assert not found.ended_by_budget and found.mechanisms[0].kind == expected.mechanisms[0].kind
    assert found.mechanisms[0].beta == approx(expected.mechanisms[0].beta, abs=1e-3)
    for kind, share in expected.system.kinds.items():
        assert found.system.kinds.get(kind, 0) == approx(share, abs=0.05)
    assert la.collapse(stout).mechanism.kind == la.collapse(plain).mechanism.kind


def test_storey_mechanisms_under_an_interaction_rule():
    found = la.seismic.storey_mechanisms(real("office-6"))
    assert {(m.low, m.high) for m in found} == {(low, high) for low in range(1, 7) for high in range(low, 7)}


@pytest.mark.slow
def test_a_frame_that_cannot_fail_says_so():
    frame = fault("cannot-fail.json")
    for result in (la.analyze(frame), la.simulate(frame, 1000)):
        estimate = getattr(result, "system", result)
        assert estimate.interval == (0, 0) and "cannot fail" in result.warnings[0]
    assert la.analyze(frame).system.missed_share == 0


def corner_probability(frame):
    """Of Ml + Mr + 16 sqrt(Mb q) - 32 q < 4 H, the combined mechanism with its span hinge in the worst place.

    All five are uniform. Given Mb and q, the other three fail in a tetrahedron at a corner of their box.
    """
    ends = {name: variable.support for name, variable in frame.variables.items()}
    middles = np.arange(0.5, 2000) / 2000
    mb, q = np.meshgrid(np.interp(middles, [0, 1], ends["Mb"]), np.interp(middles, [0, 1], ends["q"]))
    depth = 4 * ends["H"][1] - ends["Ml"][0] - ends["Mr"][0] - 16 * np.sqrt(mb * q) + 32 * q
    box = np.ptp(ends["Ml"]) * np.ptp(ends["Mr"]) * 4 * np.ptp(ends["H"])
    return np.mean(np.maximum(depth, 0) ** 3 / 6) / box


@pytest.mark.slow
def test_a_frame_that_barely_fails():
    frame = fault("barely-fails.json")
    result = la.analyze(frame)
    assert result.system.pf == approx(corner_probability(frame), rel=0.066, abs=0)  # 3.3 times its cov
    assert result.lp_count < 3000 and names(result) == ["combined"]


@pytest.mark.slow
def test_moment_methods_say_when_they_are_far_off():
    mp = LogNormal(100, cov=0.1)
    values = la.compare_methods(la.analyze(example("setback"))).values
    values += la.compare_methods(la.analyze(portal(mp, mp, h=Gumbel(50, cov=0.2), v=1))).values
    assert all(("too" in v.note) == (not 0.5 <= v.ratio <= 2) for v in values if v.ratio == v.ratio)
    assert any("times too" in v.note for v in values)


def test_a_roof_that_the_wind_squeezes_up_is_not_said_to_be_under_uplift():
    frame = frames.Frame()
    for name, x, y in [("A", 0, 0), ("B", 0, 4), ("C", 4, 7), ("D", 8, 4), ("E", 8, 0)]:
        frame.add_node(name, x, y, support="fixed" if y == 0 else None)
    for name in ("AB", "BC", "CD", "DE"):
        frame.add_member(name, *name, mp=1000 if name == "DE" else 100)
    frame.add_load("B", fx=Gumbel(70, cov=0.3))
    assert la.analyze(frame).families[0].name == "gable mechanism with a rising roof"
