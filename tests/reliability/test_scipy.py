"""Every continuous distribution of scipy's, frozen or of its newer classes."""

import copy
import pickle
import warnings

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats
from scipy.stats._distr_params import distcont  # the parameters that scipy itself tests with
from speed import sweep

import reliability as rel
from reliability.variables.space import Space

SLOW = {"studentized_range", "levy_stable", "ksone", "kstwo"}  # each density is itself an integral or a long sum
LAWS = {name: shapes for name, shapes in reversed(distcont) if name not in SLOW}


def tail_area(law, x, side):
    """By quadrature of the density, since several of scipy's own tail functions lose their digits."""
    low, high = law.support() if law.dist.name != "vonmises" else (-np.pi, np.pi)
    bound = high if side > 0 else low
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        if np.isfinite(bound):
            return abs(integrate.quad(law.pdf, x, bound, epsabs=0, epsrel=1e-6)[0])
        reach = x - law.median()
        return abs(integrate.quad(lambda t: reach * law.pdf(x + reach * t), 0, np.inf, epsabs=0, epsrel=1e-6)[0])


@pytest.mark.parametrize("name", sweep(sorted(LAWS), quick=["beta", "gumbel_r", "pareto"]))
def test_round_trip_and_exact_tail(name):
    law = getattr(stats, name)(*LAWS[name])
    variable, z = rel.Distribution(law), np.linspace(-37, 37, 149)
    x = variable.from_normal(z)
    assert np.isfinite(x).all() and (np.diff(x) >= 0).all()
    middle = np.array([-3.5, -0.5, 0.3, 2, 3.5])
    assert variable.to_normal(variable.from_normal(middle)) == approx(middle, abs=1e-5)
    for side in (-1, 1):
        for beta in (2.0, 6.0):
            limit = float(variable.from_normal(side * beta))
            if beta == 6 and np.isclose(limit, law.support(), rtol=1e-7, atol=0).any():
                continue  # floats cannot tell it from the bound
            result = rel.form(side * (limit - variable))
            assert result.converged and result.beta == approx(beta, abs=1e-4)
            area = tail_area(law, limit, side)
            assert area == approx(stats.norm.sf(beta), rel=1e-4, abs=0)
            assert result.pf == approx(area, rel=1e-3, abs=0)  # 1e-4 in a beta of 6 is 6e-4 of the probability


def test_a_normal_cut_off_on_one_side():
    for law in stats.truncnorm(-5, np.inf, 100, 10), stats.truncate(stats.Normal(mu=100, sigma=10), lb=50):
        x = rel.Distribution(law)
        assert rel.form(200 - x).beta == approx(10, abs=1e-5)
        assert rel.form(lambda value: 200 - value, [x]).beta == approx(10, abs=1e-5)


def test_the_inverse_gaussian():
    law = stats.invgauss(0.05, 0, 2000)
    a, b = rel.Distribution(law), rel.Gumbel(50, cov=0.3)
    assert a.cdf(law.ppf(0.3)) == approx(0.3)
    x = Space([a, b], [(a, b, 0.6)]).sample(np.random.default_rng(0), 20_000)
    assert np.corrcoef(x.T)[0, 1] == approx(0.6, abs=0.015)


def test_the_newer_classes():
    normal = rel.Distribution(stats.Normal(mu=10, sigma=2))
    assert rel.form(normal + 30).beta == approx(20, abs=1e-6)
    assert rel.form(normal - 4).sensitivities()["mean"][normal] == approx(0.5, rel=1e-4)
    lognormal = rel.Distribution(stats.exp(stats.Normal(mu=1, sigma=0.5)))
    assert rel.form(np.exp(4.0) - lognormal).beta == approx(6, abs=1e-6)
    mixed = stats.Mixture([stats.Normal(mu=0, sigma=1), stats.Normal(mu=3, sigma=2)], weights=[0.7, 0.3])
    assert rel.form(15 - rel.Distribution(mixed)).pf == approx(0.3 * stats.norm.sf(6), rel=1e-5)


@pytest.mark.slow
def test_the_newer_classes_reach_workers_whole():
    normal = stats.Normal(mu=10, sigma=2)
    laws = [normal, stats.Uniform(a=1, b=3), stats.Mixture([normal, stats.Normal(mu=3, sigma=1)])]
    laws += [stats.truncate(normal, lb=5), stats.exp(normal / 10), stats.make_distribution(stats.gamma)(a=2.0)]
    variables = [rel.Distribution(law) for law in laws]
    for variable in variables:
        expected = variable.ppf([0.3, 1e-6])
        for twin in pickle.loads(pickle.dumps(variable)), copy.deepcopy(variable):
            assert (twin.ppf([0.3, 1e-6]) == expected).all()
    estimates = [rel.monte_carlo(40 - sum(variables), samples=500, n_jobs=jobs) for jobs in (1, 2)]
    assert estimates[0] == estimates[1] and estimates[0].failures > 10


def test_a_newer_normal_is_pickled_with_its_parameters():
    variable = pickle.loads(pickle.dumps(rel.Distribution(stats.Normal(mu=10, sigma=2))))
    assert variable.from_normal(1) == approx(12)


def test_without_a_variance():
    x = rel.Distribution(stats.pareto(1.5), name="flood")
    result = rel.form(1e4 - x)
    assert result.pf == approx(1e-6, rel=1e-6) and result.importance["flood"] == approx(1)
    for method in (rel.cornell_index, rel.point_estimates, rel.dimension_reduction):
        with pytest.raises(ValueError, match="'flood' has no finite variance"):
            method(1e4 - x)


def test_past_the_end_of_a_tail_is_not_a_result():
    """A tail that scipy's density cannot follow any further stops there."""
    x = rel.Distribution(stats.jf_skew_t(8, 4))
    assert not rel.form(10 * float(x.from_normal(37)) - x).converged
