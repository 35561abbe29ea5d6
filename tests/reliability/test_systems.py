import numpy as np
import pytest
from pytest import approx
from scipy import integrate, special, stats
from speed import sweep

import reliability as rel
from benchmarks import reliability_cases as cases
from reliability.approximation.multinormal import joint_tail


@pytest.mark.parametrize("rho", [-0.9, -0.3, 0, 0.5, 0.95, 0.99999])
@pytest.mark.parametrize(("a", "b"), [(-1, 0.5), (2, 2), (3, 3.01), (8, 6), (9, -2)])
def test_bivariate_tail(a, b, rho):
    def conditional(x):
        return stats.norm.pdf(x) * special.ndtr((rho * x - b) / np.sqrt(1 - rho**2))

    points = [a + 0.01, a + 0.1, a + 1, a + 1.5]
    exact = integrate.quad(conditional, a, a + 12, epsabs=0, epsrel=1e-10, points=points, limit=200)[0]
    assert joint_tail(a, b, rho) == approx(exact, rel=1e-6, abs=0)


def test_bivariate_limits():
    assert joint_tail(2, 3, 1) == approx(stats.norm.sf(3))
    assert joint_tail(-1, -2, -1) == approx(stats.norm.cdf(2) - stats.norm.cdf(-1))


def test_six_modes_with_a_singular_matrix():
    system = rel.series_system(cases.six_modes())
    assert np.linalg.matrix_rank(system.correlation) < 6
    u = cases.normals(5)
    planes = [beta - sum(a * v for a, v in zip(alpha, u)) for beta, alpha in zip(system.betas, system.alphas)]
    assert system.pf == approx(rel.importance_sampling(planes, cov=0.003).pf, rel=0.01)
    low, high = system.simple_bounds
    assert low <= system.ditlevsen[0] <= system.pf <= system.ditlevsen[1] <= high
    assert low <= system.pnet() <= high


@pytest.mark.parametrize(
    ("modes", "beta", "rho"), sweep([(5, 3, 0.5), (200, 4, 0.7), (10, 7, 0.9)], quick=[(5, 3, 0.5)])
)
def test_equicorrelated_systems(modes, beta, rho):
    t = np.linspace(-15, 15, 6001)
    level = (beta - np.sqrt(rho) * t) / np.sqrt(1 - rho)
    matrix = np.full((modes, modes), rho) + (1 - rho) * np.eye(modes)
    any_fails = np.trapezoid(stats.norm.pdf(t) * -np.expm1(modes * special.log_ndtr(level)), t)
    assert rel.SeriesSystem.from_correlation([beta] * modes, matrix).pf == approx(any_fails, rel=0.01, abs=0)
    if modes <= 10:
        all_fail = np.trapezoid(stats.norm.pdf(t) * special.ndtr(-level) ** modes, t)
        assert rel.ParallelSystem.from_correlation([beta] * modes, matrix).pf == approx(all_fail, rel=0.01, abs=0)


def test_linear_normal_systems_are_exact():
    assert rel.series_system(cases.rp33()).pf == approx(2.5756e-3, rel=1e-4)
    x, y = cases.normals(2)
    p = stats.norm.sf(2)
    assert rel.series_system([2 - x, 2 + x, 2 - x]).pf == approx(2 * p)
    assert rel.series_system([2 - x, 2 - y, 3 - x]).pnet() == approx(2 * p - p * p)
    assert rel.parallel_system([2 - x, 2 - y, 1 - x]).pf == approx(p * p, rel=2e-3)
    assert rel.parallel_system([2 - x, 2 + x, 1 - y]).pf == 0


@pytest.mark.parametrize("name", sweep(cases.SAMPLED, quick=["six modes", "four-branch"]))
def test_samplers_meet_the_benchmarks(name):
    g, variables, pf = cases.SAMPLED[name]
    for estimate in (
        rel.monte_carlo(g, variables, samples=400_000),
        rel.importance_sampling(g, variables),
        rel.subset_simulation(g, variables),
    ):
        assert estimate.cov < 0.15
        assert estimate.pf == approx(pf, rel=3.5 * estimate.cov)


@pytest.mark.slow
def test_intervals_cover():
    g = 6 - sum(cases.normals(100)) / 10
    intervals = [rel.importance_sampling(g, cov=0.05, seed=seed).interval for seed in range(60)]
    assert sum(low <= stats.norm.sf(6) <= high for low, high in intervals) >= 53


def test_scalar_functions_and_misleading_vector_ones():
    x = cases.normals(2)
    plain = rel.monte_carlo(lambda a, b: 1 - (a + b) / 2, x, samples=2000)
    assert rel.monte_carlo(lambda a, b: 1 - a + (a - np.mean([a, b])), x, samples=2000) == plain
    assert rel.monte_carlo(lambda a, b: min(1 - (a + b) / 2, 5), x, samples=2000) == plain
    with pytest.raises(ValueError, match="NaN"):
        rel.monte_carlo(lambda a, b: float("nan"), x, samples=10)


def test_parallel_sampling_and_spent_budgets():
    x, y = cases.normals(2)
    assert rel.monte_carlo([1 - x, 1 - y], parallel=True).pf == approx(stats.norm.sf(1) ** 2, rel=0.07)
    assert "0 of 100 samples failed" in rel.monte_carlo(9 - x, samples=100).warnings[0]
    assert "stopped" in rel.importance_sampling(4 - x, max_samples=500).warnings[0]
    assert "no failure in 2 levels" in rel.subset_simulation(9 - x, max_levels=2).warnings[0]


@pytest.mark.parametrize("method", [rel.point_estimates, rel.dimension_reduction])
def test_moments_of_a_sum(method):
    a, b = rel.Gamma(10, std=2), rel.Gamma(5, std=np.sqrt(2))  # one scale, so their sum is a gamma too
    m, exact = method(a + b), stats.gamma(37.5, scale=0.4)
    assert (m.mean, m.std**2, m.skewness, m.kurtosis - 3) == approx(exact.stats("mvsk"), rel=2e-3)
    assert m.cdf(10) == approx(exact.cdf(10), rel=0.02)
    assert m.pdf(14) == approx(exact.pdf(14), rel=0.01)


def test_dimension_reduction_keeps_interactions():
    a, b = rel.LogNormal(2, cov=0.2), rel.LogNormal(3, cov=0.3)
    cov = np.sqrt(1.04 * 1.09 - 1)
    m = rel.dimension_reduction(lambda x, y: x * y, [a, b])
    assert (m.mean, m.std, m.skewness) == approx((6, 6 * cov, 3 * cov + cov**3), rel=1e-3)


def test_point_estimates_under_nataf():
    a, b = rel.Normal(2, std=3), rel.Normal(1, std=4)
    m = rel.point_estimates(a + b, correlations=[(a, b, 0.5)], points=5)
    assert (m.mean, m.std, m.beta, m.evaluations) == approx((3, np.sqrt(37), 3 / np.sqrt(37), 11))
    assert m.second_moment_index == approx(3 / np.sqrt(37))


def test_fourth_moment_range():
    flat = rel.Moments(3, 1, 0, 1.8)
    assert np.isnan(flat.beta) and "outside the range" in flat.warnings[0]
    assert not rel.Moments(3, 1, -0.5, 3.6).warnings


def test_pnet_does_not_hang_on_the_last_digit():
    for beta in np.linspace(1, 8, 50):
        system = rel.SeriesSystem.from_correlation([beta, beta + 1], [[1, 0.7], [0.7, 1]])
        assert system.simple_bounds[0] <= system.pnet(0.7) == approx(stats.norm.sf(beta), rel=1e-12, abs=0)


def test_the_correlation_of_two_modes_and_the_error_of_their_integral():
    x, y = cases.normals(2)
    modes = [2 - x, 2 - 0.6 * x - 0.8 * y]
    assert rel.form(modes).correlation == approx(np.array([[1, 0.6], [0.6, 1]]))
    system = rel.series_system(modes)
    assert system.error < 0.01 * system.pf
    assert system.pf == approx(2 * stats.norm.sf(2) - joint_tail(2, 2, 0.6), abs=4 * system.error + 1e-12)
