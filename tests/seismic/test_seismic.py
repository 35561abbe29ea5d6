import joblib
import numpy as np
import pytest
from collapse_cases import example
from pytest import approx
from speed import slow

import frames
import limitanalysis as la
from benchmarks.reference import DATA
from frames import ModelError, cof_frame, lateral_forces
from limitanalysis import seismic
from limitanalysis.seismic import CofStudy
from reliability import cornell_index, form


def test_load_patterns():
    levels = [4, 8, 12]
    shears = np.cumsum(lateral_forces("ai", levels)[::-1])[::-1]
    assert shears[2] == approx((1 + (np.sqrt(3) - 1 / 3) * 0.72 / 2.08) / 3)
    assert lateral_forces("ubc94", levels) == approx([1 / 6, 2 / 6, 3 / 6])
    assert lateral_forces("ubc94", levels, period=1)[2] == approx(0.07 + 0.93 / 2)
    assert lateral_forces("ibc2006", levels, [1, 2, 1], period=3) == approx(np.array([1, 8, 9]) / 18)
    assert frames.fundamental_period("ibc2006", 30.48) == approx(0.028 * 100**0.8)
    assert frames.ai_base_shear(100, 0.9) == approx(19)
    assert frames.ubc94_base_shear(100, 1, z=0.4, s=1.2, r=12) == approx(5)
    assert frames.ibc2006_base_shear(100, 2, sds=1, sd1=0.6, r=8) == approx(3.75)


def test_floor_loads_may_correlate_or_move_as_one():
    betas = [
        la.find_mechanisms(cof_frame(3, 1, 2, load_correlation=rho), top=1).mechanisms[0].beta for rho in (0, 0.6, 1)
    ]
    assert betas[0] > betas[1] > betas[2]
    assert [n for n in cof_frame(3, 1, load_correlation=1).variables if n[0] == "P"] == ["P"]


def test_storeys_and_cofs():
    assert list(frames.node_cofs(cof_frame(3, 2, 1.3)).values()) == approx([1.3] * 9)
    assert frames.floor_cofs(cof_frame(2, 2, 1, column_factors=[1.2, 1])) == approx({1: 1.1, 2: 1})
    storeys = frames.find_storeys(frames.load(DATA / "tower-91.json"))
    assert (len(storeys), len(storeys.columns) + len(storeys.beams)) == (10, 91)
    frame = example("setback")
    frame.floors = [8, 18.5]
    assert frames.find_storeys(frame).levels == (8, 18.5)


@pytest.mark.parametrize("first", [1, 1.4])
def test_storey_mechanisms_match_the_closed_forms(first):
    """Zhao, Pu and Ono, Eqs. 3, 8 and 12; Sharfuddin, Eqs. 3.8 to 3.10."""
    n, m = 5, 2
    frame = cof_frame(n, m, 1.3, first_storey=first)
    x, level = frame.variables, np.append(0, 4 * (first + np.arange(n)))
    found = seismic.storey_mechanisms(frame)
    assert len(found) == n * (n + 1) // 2 + n
    for s in found:
        g = sum(x[f"Mc{s.low}_{j}"] + s.band * x[f"Mc{s.high}_{j}"] for j in range(m + 1))
        g += sum(2 * x[f"Mb{k}_{j}"] for k in range(s.low, s.high + 1 - s.band) for j in range(m))
        g -= sum((level[min(k, s.high)] - level[s.low - 1]) * x[f"P{k}"] for k in range(s.low, n + 1))
        assert s.mechanism.limit_state.terms == approx(g.terms)
    assert {"beam-hinging", "upper storeys 2-5", "middle storeys 2-3", "lower storey 1"} < {s.name for s in found}


@pytest.mark.parametrize("index", [lambda g: form(g).beta, cornell_index])
def test_ordering_rules(index):
    found = seismic.storey_mechanisms(CofStudy(cof_frame(7, 2), 2).frame_at(1.5))
    beta = {(s.low, s.high, s.band): index(s.mechanism.limit_state) for s in found}
    upper = [beta[low, 7, False] for low in range(2, 8)]
    assert (np.diff(upper) > 0).all()  # the more storeys take part, the likelier
    for size in (1, 2, 3):
        bands = [beta[low, low + size - 1, True] for low in range(1, 8 - size)]
        assert (np.diff(bands) > 0).all()  # the lower, the likelier


def test_the_fishbone_keeps_the_limit_states():
    frame = cof_frame(4, 3, 1.2)
    for whole, bone in zip(
        seismic.storey_mechanisms(frame), seismic.storey_mechanisms(frames.fishbone(frame)), strict=True
    ):
        assert bone.mechanism.limit_state.terms == approx(whole.mechanism.limit_state.terms)


def test_the_four_likeliest_of_ono_zhao_and_ito():
    found = la.find_mechanisms(CofStudy(cof_frame(3, 2), 2).frame_at(1.3)).mechanisms
    distinct = {round(m.beta, 4): m.kind for m in found}
    assert list(distinct)[:4] == approx([2.000, 2.020, 2.035, 2.039], abs=1e-3)
    assert [k.seismic_class for k in distinct.values()][:3] == ["preferable", "allowable", "unallowable"]
    assert {"entire collapse", "nearly beam-hinging"} < {m.kind.name for m in found}


@pytest.mark.parametrize(
    ("storeys", "bays", "beta", "gamma", "published"),
    [slow(3, 2, 2, 0.8, 2.83), slow(2, 3, 3, 0.8, 2.57), (4, 1, 2, 0.9, 1.52), (5, 2, 3, 0.9, 1.85)],
)
def test_ono_tables(storeys, bays, beta, gamma, published):
    assert CofStudy(cof_frame(storeys, bays), beta).target(gamma, "any").target_cof == approx(published, rel=0.02)


@pytest.mark.parametrize(
    ("storeys", "beta", "options", "published"),
    [
        (3, 2, {}, 1.22),
        (7, 4, {}, 1.19),
        (5, 2, {"first_storey": 1.3}, 1.62),
        (4, 3, {"mass_ratio": 2}, 1.24),
        (6, 3, {"mass_ratio": 1.6, "first_storey": 1.2}, 1.48),
        (6, 2, {"pattern": "ubc94"}, 1.63),
        (7, 3, {"pattern": "ibc2006"}, 1.48),
    ],
)
def test_sharfuddin_tables(storeys, beta, options, published):
    result = CofStudy(cof_frame(storeys, 2, **{"pattern": "ai", **options}), beta).target()
    assert result.target_cof == approx(published, abs=0.03)
    assert min(result.node_cofs.values()) == approx(result.target_cof)


def test_a_union_asks_for_more_than_its_likeliest_event():
    study = CofStudy(cof_frame(3, 2, pattern="ai"), 2)
    sampled, by_moments = (study.target(against="system", measure=m) for m in ("sampling", "moments"))
    assert study.target().target_cof + 0.1 < sampled.target_cof == approx(by_moments.target_cof, abs=0.1)
    optimum = study.optimum()
    assert optimum > study.target().target_cof
    for cof, is_band in [(0.99 * optimum, True), (1.01 * optimum, False)]:
        _, *unwanted = seismic.storey_mechanisms(study.frame_at(cof))
        unwanted = [s for s in unwanted if (s.low, s.high) != (1, 3)]  # over the whole height it is allowed
        likeliest = min(unwanted, key=lambda s: form(s.mechanism.limit_state).beta)
        assert likeliest.band == is_band


def test_a_model_is_scaled_and_an_unreachable_target_is_said():
    study = CofStudy(example("setback"), 2)
    result = study.target()
    found = seismic.storey_mechanisms(result.frame)
    betas = form([s.mechanism.limit_state for s in found if not s.band or (s.low, s.high) != (1, 5)]).beta
    assert (betas[0], betas[1:].min()) == approx((2, 2), abs=1e-3)
    assert result.frame.members["A01"].mp.mean == approx(380 * result.factor)
    missed = CofStudy(cof_frame(5, 2), 2).target(gamma=1e-4)
    assert missed.target_cof is None and "No COF" in missed.warnings[0]


def test_uneven_bases_get_the_nearest_mechanism():
    result = CofStudy(frames.load(DATA / "irregular-9.json"), 2).target()
    assert any("no pure beam-hinging" in warning for warning in result.warnings)
    with pytest.raises(ModelError, match="no lateral load"):
        CofStudy(example("vierendeel"), 2)


def test_equilibrium_curves_match_piluso():
    """Eqs. 3 to 6."""
    frame = seismic.tpmc_frame(4, 2, beam_mp=200, gravity=15)
    forces, h = np.array([w.components["fx"].mean for w in frame.loads if w.node]), 3.5 * np.arange(5)
    for s in seismic.storey_mechanisms(frame):
        lever = np.clip(h[1:], h[s.low - 1], h[s.high]) - h[s.low - 1]
        curve = seismic.equilibrium_curve(s.mechanism)
        resisting = 2400 * (1 + s.band) + 800 * (s.high - s.low + 1 - s.band)
        assert curve.multiplier == approx(resisting / (forces @ lever))
        assert curve.slope == approx(180 * lever.sum() / (lever[-1] * forces @ lever), rel=1e-6)


def test_an_equilibrium_curve_is_the_falling_branch_of_a_pushover():
    frame = frames.regular_frame([4], [8], column_mp=150, beam_mp=120, lateral=[50], ei=1e6, ea=1e9)
    for node in ("n1_0", "n1_1"):
        frame.add_load(node, fy=-300, permanent=True)
    curve, pushed = seismic.equilibrium_curve(la.collapse(frame).mechanism), la.pushover(frame, p_delta=True)
    assert pushed.load_factors[-1] == approx(curve(pushed.displacements[-1]), rel=1e-4)


@pytest.mark.parametrize(
    ("overstrength", "published", "consistent"), [slow(1, 0.5142, 0.70), slow(1.1, 0.1453, 0.21), (1.2, 0.0229, 0.029)]
)
def test_piluso_table_2(overstrength, published, consistent):
    frame = seismic.tpmc_frame(10, 2)
    assert seismic.tpmc(frame, overstrength=overstrength, first_order_margins=True).ditlevsen[1] == approx(
        published, abs=0.02
    )
    result = seismic.tpmc(frame, overstrength=overstrength)
    assert result.ditlevsen[0] <= result.sampled.interval[1] and result.sampled.interval[0] <= result.ditlevsen[1]
    assert result.sampled.pf == approx(consistent, rel=0.04)


@pytest.mark.parametrize(("storeys", "bays", "published"), [(4, 2, 1.170), slow(8, 4, 1.121), slow(6, 6, 1.090)])
def test_piluso_table_3(storeys, bays, published):
    found = seismic.tpmc(seismic.tpmc_frame(storeys, bays), target_pf=0.05, first_order_margins=True, samples=0)
    assert found.overstrength == approx(published, abs=0.015)
    assert seismic.empirical_overstrength(storeys, bays).value == approx(found.overstrength, abs=0.015)


def test_a_tpmc_design_makes_the_global_mechanism_the_lowest():
    result = seismic.tpmc(example("setback"), overstrength=1.0, samples=0)
    at_sway = [curve(result.ultimate_sway) for curve in result.curves]
    assert min(at_sway[1:]) == approx(at_sway[0])
    assert list(result.column_moments) == sorted(result.column_moments, reverse=True)
    assert seismic.tpmc(result.frame, samples=0).ditlevsen == approx(result.ditlevsen)


def test_the_empirical_cof():
    assert [seismic.empirical_cof(n, 2).value for n in (3, 5, 7)] == approx([1.20, 1.45, 1.73], abs=0.015)
    assert not seismic.empirical_cof(12, 2).within_range


def test_the_floor_of_supplement_2():
    site = {"sds": 1, "sd1": 0.5, "r": 8, "s1": 0.5}
    assert frames.ibc2006_base_shear(1000, 3.0, **site) == approx(20.83, abs=0.01)
    assert frames.ibc2006_base_shear(1000, 3.0, **site, supplement_2=True) == approx(44.0)
    assert frames.ibc2006_base_shear(1000, 0.5, **site, supplement_2=True) == approx(125)


def test_a_sweep_under_the_multiprocessing_backend():
    with joblib.parallel_config("multiprocessing", n_jobs=2):
        rows = la.seismic.sweep(lambda a, b: {"sum": a + b}, {"a": [1, 2], "b": [10]}).rows
    assert [row["sum"] for row in rows] == [11, 12]
