import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reliability as rel
from reliability.variables.space import Space

FAMILIES = [rel.Normal, rel.LogNormal, rel.Gumbel, rel.Gamma, rel.Weibull, rel.Frechet, rel.Uniform, rel.Exponential]


def scipy_twin(v):
    a, b = v.parameters
    return {
        rel.Normal: lambda: stats.norm(a, b),
        rel.LogNormal: lambda: stats.lognorm(b, scale=np.exp(a)),
        rel.Gumbel: lambda: stats.gumbel_r(a, b),
        rel.Gamma: lambda: stats.gamma(a, scale=b),
        rel.Weibull: lambda: stats.weibull_min(1 / b, scale=a),
        rel.Frechet: lambda: stats.invweibull(-1 / b, scale=a),
        rel.Uniform: lambda: stats.uniform(a, b - a),
        rel.Exponential: lambda: stats.expon(a, b),
    }[type(v)]()


@pytest.mark.parametrize("family", FAMILIES)
def test_moments_and_far_tails_match_scipy(family):
    v = family(50, cov=0.3)
    twin = scipy_twin(v)
    assert (twin.mean(), twin.std()) == approx((50, 15))
    for z in (0.5, 3, 8, 12, 15):
        assert v.from_normal(z) == approx(twin.isf(stats.norm.sf(z)), rel=1e-9)
        assert v.from_normal(-z) == approx(twin.ppf(stats.norm.sf(z)), rel=1e-9)
    assert v.cdf(55) == approx(twin.cdf(55))
    drawn = Space([v]).sample(np.random.default_rng(0), 5000)[:, 0]
    assert stats.kstest(drawn, twin.cdf).pvalue > 0.001


@pytest.mark.parametrize("family", FAMILIES)
def test_slopes_are_the_derivatives(family):
    v, z, h = family(50, cov=0.3), np.linspace(-4, 6, 11), 1e-3
    x, first, second = v.slopes(z, *v.parameters)
    assert first == approx((v.from_normal(z + h) - v.from_normal(z - h)) / (2 * h), rel=1e-4)
    assert second == approx((v.from_normal(z + h) - 2 * x + v.from_normal(z - h)) / h**2, rel=1e-4, abs=1e-6)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("spread", [{"cov": 0.1}, {"std": 30}])
def test_characteristic_value(family, spread):
    assert scipy_twin(family.from_characteristic(275, 0.05, **spread)).cdf(275) == approx(0.05)


def test_negative_mean_with_cov():
    assert rel.Normal(-10, cov=0.2).std == 2


@pytest.mark.parametrize(
    "make",
    [
        lambda: rel.Normal(1, name="X"),
        lambda: rel.Normal(1, cov=0.1, std=1, name="X"),
        lambda: rel.Normal(0, cov=0.1, name="X"),
        lambda: rel.Normal(float("nan"), std=1, name="X"),
        lambda: rel.Normal(1, std=-1, name="X"),
        lambda: rel.LogNormal(-1, cov=0.1, name="X"),
        lambda: rel.form(rel.Normal(1, std=1, name="X") - rel.Normal(1, std=1, name="X")),
    ],
)
def test_bad_variables_are_named(make):
    with pytest.raises(ValueError, match="'X'"):
        make()


def test_expressions_stay_linear():
    x = rel.Normal(1, std=1, name="x")
    assert (np.float64(2) * x - x - x).terms == {}
    with pytest.raises(TypeError, match="not a linear"):
        x * x


@pytest.mark.parametrize("pair", [(0, 1), (1, 1), (2, 4), (6, 6), (3, 7), (5, 1)])
@pytest.mark.parametrize("rho", [-0.5, 0.7])
def test_nataf_gives_the_pearson_coefficient(pair, rho):
    a, b = FAMILIES[pair[0]](10, cov=0.3), FAMILIES[pair[1]](5, cov=0.5)
    nodes, weights = np.polynomial.hermite_e.hermegauss(60)
    x = Space([a, b], [(a, b, rho)]).physical(np.stack(np.meshgrid(nodes, nodes), -1).reshape(-1, 2))
    w = np.outer(weights, weights).ravel() / weights.sum() ** 2
    assert w @ ((x[:, 0] - 10) * (x[:, 1] - 5)) / (a.std * b.std) == approx(rho, abs=1e-6)


def test_impossible_correlations():
    a, b = rel.LogNormal(10, std=10), rel.LogNormal(1, std=1)
    with pytest.raises(ValueError, match=r"least possible.* -0\.5"):
        rel.form(a - b, correlations=[(a, b, -0.9)])
    group = [rel.Normal(1, std=1, name=n) for n in "abc"]
    with pytest.raises(ValueError, match="'a', 'b', 'c' cannot hold together"):
        rel.form(sum(group), correlations=rel.correlate(group, -0.8))


@pytest.mark.slow
def test_a_large_group():
    group = [rel.Normal(1, std=1) for _ in range(300)]
    beta = rel.form(sum(group), correlations=rel.correlate(group, 0.3)).beta
    assert beta == approx(300 / np.sqrt(300 + 300 * 299 * 0.3))
