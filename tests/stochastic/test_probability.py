from collections import Counter

import joblib
import numpy as np
import pytest
from collapse_cases import beam, chain, example, portal
from oracles import subdivided_factor
from pytest import approx
from scipy import stats
from speed import slow, sweep

import frames
import limitanalysis as la
from benchmarks.random_frames import irregular_frame, loaded_frame
from benchmarks.reference import DATA, EXPECTED, SMALL
from limitanalysis.criteria.collapse.plastic_collapse import PlasticCollapse
from limitanalysis.criteria.indicator import Indicator
from limitanalysis.output import as_data
from limitanalysis.output.json_output import dumps
from limitanalysis.plastic.lp.program import Aim
from reliability import Gumbel, LogNormal, Normal, Uniform, form


def agrees(system, pf, error=0.0):
    return abs(system.pf - pf) <= 3.3 * np.hypot(system.cov * system.pf, error)


@pytest.mark.parametrize("name", sweep(SMALL, quick=["irregular-2.json"]))
def test_reference_probabilities(name):
    frame, expected = frames.load(DATA / name), EXPECTED[name]
    result = la.analyze(frame)
    system, (low, high) = result.system, result.system.first_order.ditlevsen
    assert agrees(system, expected["pf"], expected["pf_standard_error"])
    assert agrees(la.simulate(frame, 200_000), expected["pf"], expected["pf_standard_error"])
    assert system.cov <= 0.02 and system.missed_share < 0.02 and not result.warnings
    assert result.mechanisms[0].pf <= low <= system.first_order.pf <= high
    assert [sum(t.values()) for t in (system.variables, system.kinds, system.classes)] == approx([1, 1, 1])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["tower-91.json", "tower-320.json"])
def test_hundreds_of_variables(name):
    frame = frames.load(DATA / name)
    plain = la.simulate(frame, 60_000)
    assert agrees(la.analyze(frame).system, plain.pf, plain.cov * plain.pf)


@pytest.mark.parametrize("beta", sweep([-3, -0.5, 2, 6.3], quick=[-3, 6.3]))
def test_from_near_certainty_to_one_in_a_billion(beta):
    """Five independent cantilevers on one fixed node."""
    frame = frames.Frame()
    frame.add_node("hub", 0, 0, "fixed")
    for k in range(5):
        frame.add_node(k, np.cos(k), np.sin(k))
        frame.add_member(f"arm{k}", "hub", k, mp=Normal(100 + 5 * beta, std=3))
        frame.add_load(k, mz=Normal(100, std=4))
    exact, system = -np.expm1(5 * stats.norm.logcdf(beta)), la.analyze(frame).system
    assert system.cov <= 0.02 and agrees(system, exact, 1e-14 * exact)  # where every sample fails, the cov is zero


@pytest.mark.slow
def test_heavy_tails_where_form_is_low():
    frame = la.seismic.CofStudy(frames.cof_frame(3, 2), beta=2).frame_at(1.3)
    result, plain = la.analyze(frame), la.simulate(frame, 200_000)
    assert agrees(result.system, plain.pf, plain.cov * plain.pf)
    assert plain.pf > 1.5 * result.mechanisms[0].pf


def test_sampling_recovers_what_a_starved_search_misses():
    result = la.analyze(frames.load(DATA / "irregular-9.json"), budget=1)
    assert agrees(result.system, EXPECTED["irregular-9.json"]["pf"])
    assert result.mechanisms[0].beta == approx(2.8409, abs=1e-4)
    assert result.trace[result.mechanisms[0].number].source == "sampling"
    ohi = la.analyze(frames.load(DATA / "irregular-9.json"), method="ohi", budget=1, delta=0)
    assert agrees(ohi.system, EXPECTED["irregular-9.json"]["pf"])


def test_what_ohi_misses_is_said():
    result = la.analyze(frames.load(DATA / "irregular-2.json"), method="ohi", top=2)
    second = EXPECTED["irregular-2.json"]["smallest_betas"][1]
    assert [m.beta for m in result.mechanisms] == approx(EXPECTED["irregular-2.json"]["smallest_betas"][:3:2], abs=1e-4)
    assert any(f"belongs in this ranking, with beta {second:.3f}" in warning for warning in result.warnings)


def test_a_missed_mechanism_is_quoted_with_its_span_hinges_in_place():
    frame = irregular_frame(0, spread=True)
    (warning,) = la.analyze(frame, method="ohi").warnings
    assert any(f"with beta {m.beta:.3f}" in warning for m in la.find_mechanisms(frame).mechanisms)


def randomised(seed):
    """Every feature of the model, with strengths that are sometimes sampled below zero."""
    frame = loaded_frame(seed)
    for name, m in list(frame.members.items()):
        scatter = Normal(1, std=0.3)
        frame.update_member(name, **{k: v * scatter for k, v in m.given.items() if k[:2] in ("mp", "np")})
    frame.add_load("n1_0", fx=Normal(0, std=40))
    frame.add_member_load("c1_0", qx=Normal(0, std=20))
    return frame


@pytest.mark.parametrize(
    "frame", [example("braced"), slow(example("portal")), randomised(1), *(slow(randomised(k)) for k in range(2, 7))]
)
def test_every_sample_is_decided_as_the_lp_decides_it(frame):
    (case,) = PlasticCollapse.cases(frame)
    program, randomness = case.new_program(), case.randomness
    space, indicator = randomness.space, Indicator([case])
    x = space.physical(1.7 * np.random.default_rng(0).standard_normal((300, space.size)))
    by_lp = np.array([program.solve(*randomness.at(point), aim=Aim.EXACT) < 1 for point in x])
    assert 10 < by_lp.sum() < 290
    for _ in range(2):  # the second time with the mechanisms learnt
        assert (indicator.fails(x) == by_lp).all()


def test_decisions_against_an_independent_lp():
    frame = frames.load(DATA / "irregular-6.json")
    (case,) = PlasticCollapse.cases(frame)
    space = case.randomness.space
    x = space.physical(2 * np.random.default_rng(1).standard_normal((120, space.size)))
    by_oracle = [subdivided_factor(frame.at(dict(zip(space.names, point))), 1) < 1 for point in x]
    assert Indicator([case]).fails(x).tolist() == by_oracle and sum(by_oracle) > 10


@pytest.mark.slow
def test_a_negative_strength_counts_as_zero():
    frame = chain([(0, 0), (1, 0), (2, 0)], {0: "fixed", 2: "fixed"}, mp=100)
    frame.update_member("m0", mp_start=Normal(1, std=400))
    frame.add_load(1, fy=-290)  # carried with no strength at all at the left end
    assert la.simulate(frame, 2000).failures == 0
    assert la.analyze(frame).system.pf == 0


@pytest.mark.slow
def test_shares_follow_the_governing_mechanism():
    frame = frames.load(DATA / "irregular-2.json")
    result, (case,) = la.analyze(frame, cov=0.01), PlasticCollapse.cases(frame)
    program, randomness = case.new_program(), case.randomness
    x = randomness.space.sample(np.random.default_rng(0), 50_000)
    governing = Counter()
    for point in x[Indicator([case]).fails(x)]:
        program.solve(*randomness.at(point))
        governing[program.vertex().mechanism.pattern] += 1
    assert [m.share for m in result.mechanisms] == approx(
        [governing[m.pattern] / governing.total() for m in result.mechanisms], abs=0.04
    )


def test_impossible_failure_is_said():
    frame = beam(mp=Uniform.between(90, 110))
    frame.add_member_load("m0", qy=-Uniform.between(1, 2))
    result = la.analyze(frame)
    assert result.system.pf == 0 and result.mechanisms[0].beta == np.inf and "cannot fail" in result.warnings[0]
    assert '"beta": null' in dumps(as_data(result))


def test_correlation_from_the_model():
    mp, q = LogNormal(100, cov=0.2), LogNormal(9, cov=0.3)
    frame = beam(mp=mp)
    frame.add_member_load("m0", qy=-q)
    frame.correlate([mp, q], 0.5)
    assert agrees(la.analyze(frame).system, form(16 * mp - 100 * q, correlations=[(mp, q, 0.5)]).pf)


@pytest.mark.slow
def test_the_seed_alone_fixes_the_result():
    frame = irregular_frame(3, 2, 2, "correlated", spread=True)
    one, two = (dumps(as_data(la.analyze(frame, seed=7, n_jobs=n))) for n in (1, 2))
    assert one == two != dumps(as_data(la.analyze(frame, seed=8)))
    assert la.simulate(frame, 120_000, n_jobs=2) == la.simulate(frame, 120_000)


@pytest.mark.slow
def test_on_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    frame = example("portal")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        with distributed.get_task_stream(client) as stream, joblib.parallel_config(backend="dask"):
            sampled, analysed = la.simulate(frame, 200_000), la.analyze(frame)
        assert stream.data
    assert sampled == la.simulate(frame, 200_000)
    assert analysed.system.pf == la.analyze(frame).system.pf


def test_moment_methods_on_a_frame():
    mp, h = LogNormal(100, cov=0.1), LogNormal(50, cov=0.25)
    frame = portal(mp, mp, h=h, v=1e-9)
    moments, result = la.load_factor_moments(frame, "dimension reduction"), la.analyze(frame)
    assert (moments.mean, moments.std / moments.mean) == approx((2 * 1.0625, np.sqrt(1.01 * 1.0625 - 1)), rel=1e-4)
    assert la.margin_moments(result.mechanisms).beta == approx(form(mp - h).beta, abs=0.03)
    values = la.compare_methods(la.analyze(portal(mp, mp, h=h, v=Gumbel(50, cov=0.2)))).values
    assert len(values) == 11
    of_the_system = [v.ratio for v in values if "Ditlevsen" in v.method or "multinormal" in v.method]
    assert len(of_the_system) == 3 and all(0.8 < ratio < 1.25 for ratio in of_the_system)
