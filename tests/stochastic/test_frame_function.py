"""The frame as a limit-state function."""

import pickle

import numpy as np
import pytest
from collapse_cases import example
from pytest import approx
from scipy import stats

import frames
import limitanalysis as la
import reliability as rel
from benchmarks.reference import DATA


def cantilever(length, mp, load, permanent=0.0):
    frame = frames.Frame()
    frame.add_node("A", 0, 0, support="fixed")
    frame.add_node("B", length, 0)
    frame.add_member("arm", "A", "B", mp=mp)
    frame.add_load("B", fy=-load)
    frame.add_load("B", fy=-permanent, permanent=True)
    return frame


def test_it_is_the_collapse_factor_less_one():
    frame = frames.load(DATA / "irregular-3.json")
    g = la.limit_state(frame)
    x = g.space.sample(np.random.default_rng(0), 5)
    expected = [la.collapse(frame.at(dict(zip(g.names, point)))).load_factor - 1 for point in x]
    assert g(*x.T) == approx(expected) and g(x[0]) == g(*x[0]) == approx(expected[0])
    assert pickle.loads(pickle.dumps(g))(x[1]) == approx(expected[1])
    assert g.in_normal_space(g.space.standard(x[2])) == approx(expected[2])


@pytest.mark.slow
def test_every_method_takes_it_with_its_correlations():
    frame = example("portal")
    g, analysis = la.limit_state(frame), la.analyze(frame)
    assert g.correlations
    copies = [v.with_moments(v.mean, v.std) for v in g.variables]
    for result in rel.form(g), rel.form(g, copies), rel.form(g, g.variables[::-1]):
        assert result.beta == approx(analysis.mechanisms[0].beta, abs=1e-5)
    assert rel.cornell_index(g, correlations=np.eye(4)) == rel.cornell_index(lambda *x: g(*x), g.variables)
    assert rel.point_estimates(g).mean == approx(la.load_factor_moments(frame).mean - 1)
    assert rel.importance_sampling(g, cov=0.1).pf == approx(analysis.system.pf, rel=0.2)
    assert rel.monte_carlo(g, samples=1e3, seed=3).failures == la.simulate(frame, 1e3, seed=3).failures


def test_permanent_loads_and_combinations():
    assert la.limit_state(cantilever(2, rel.Normal(120, std=5), 30, permanent=20))(150) == approx(150 / 100 - 1)
    frame = example("warehouse")
    means = [v.mean for v in la.limit_state(frame).variables]
    each = [la.limit_state(frame, combination=name)(means) for name in frame.combinations]
    assert la.limit_state(frame)(means) == approx(min(each)) and max(each) > min(each)


@pytest.mark.slow
def test_random_geometry():
    length, mp, load = rel.LogNormal(2, cov=0.05), rel.LogNormal(100, cov=0.1), rel.LogNormal(30, cov=0.2)
    (a, s), (b, t), (c, u) = length.parameters, mp.parameters, load.parameters
    beta = (b - a - c) / np.sqrt(s * s + t * t + u * u)
    g = la.limit_state(cantilever, {"load": load, "length": length, "mp": mp})
    assert rel.form(g).beta == approx(beta, abs=1e-6) and g.names == ("load", "length", "mp")
    assert rel.sorm(g).pf == approx(stats.norm.sf(beta), rel=1e-4)
    tied = la.limit_state(cantilever, [length, mp, load], correlations=[(length, mp, rel.Kendall(1 / 3))])
    assert rel.form(tied).beta == approx((b - a - c) / np.sqrt(s * s + t * t + u * u - s * t), abs=1e-6)
    assert rel.monte_carlo(g, samples=600, n_jobs=2) == rel.monte_carlo(g, samples=600)


def test_an_interaction_that_the_search_cannot_take():
    frame = cantilever(2, 100, 20)
    frame.update_member("arm", mp=rel.Normal(100, std=9), np=rel.Normal(500, std=40), interaction="linear")
    frame.add_load("B", fx=-100)
    assert la.limit_state(frame)(80, 400) == approx(1 / (40 / 80 + 100 / 400) - 1)


def test_it_carries_the_warnings_of_the_model():
    def skewed(length):
        frame = cantilever(length, 100, 10)
        frame.add_load("B", fy=rel.Gumbel(-5, cov=0.3, name="snow"))
        return frame

    g = la.limit_state(skewed(2))
    assert "snow" in g.warnings[0] and "snow" in repr(g)
    assert la.limit_state(lambda x: cantilever(x, 100, 10), [rel.Normal(2, std=0.1)]).warnings == ()


def test_what_is_refused():
    length = rel.Normal(2, std=0.1)
    with pytest.raises(TypeError, match="still has the random variables 'Mp'"):
        la.limit_state(lambda x: cantilever(x, rel.Normal(100, std=5, name="Mp"), 10), [length])
    with pytest.raises(TypeError, match="must return a Frame"):
        la.limit_state(lambda x: x, [length])
    with pytest.raises(frames.ModelError, match="brings its own"):
        la.limit_state(example("portal"), [length])
    with pytest.raises(TypeError, match="expected 4 values"):
        la.limit_state(example("portal"))(1, 2)

    def loose(x):
        frame = cantilever(x, 100, 10)
        frame.set_support("A", "pinned")
        return frame

    with pytest.raises(la.UnstableError):
        la.limit_state(loose, [length])


def test_frames_take_rank_correlations_and_open_ended_distributions(tmp_path):
    mp = rel.Distribution(stats.truncnorm(-5, np.inf, 100, 10), name="Mp")
    load = rel.Distribution(stats.Normal(mu=30, sigma=4), name="P")
    frame = cantilever(2, mp, load)
    frame.correlate([mp, load], rel.Kendall(1 / 3))
    beta = 40 / np.sqrt(100 + 64 - 80)
    for name in ("model.toml", "model.json", "model.xlsx", "tables"):
        frame.save(tmp_path / name)
        again = frames.load(tmp_path / name)
        assert again.variables["Mp"].support == (50, np.inf)
        assert la.find_mechanisms(again).mechanisms[0].beta == approx(beta, abs=1e-3)
    text = (tmp_path / "model.toml").read_text()
    (tmp_path / "bare.toml").write_text(text.replace('"inf"', "inf"))
    assert frames.load(tmp_path / "bare.toml").variables["Mp"].support == (50, np.inf)
    with pytest.raises(frames.ModelError, match="'flood' has no finite variance"):
        cantilever(2, 100, rel.Distribution(stats.pareto(1.5), name="flood"))
