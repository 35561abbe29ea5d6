"""Rare values beyond a gap or a valley in a density."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from rare_values import scanned_beta, two_kinds
from scipy import integrate, optimize, stats
from speed import slow, sweep

import reliability as rel
from reliability.variables.space import Space


def impact(chance=2e-4):
    return two_kinds((10, 30), (90, 110), chance)


def lognormal(mean, cov):
    """scipy's own, for the oracles."""
    return stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=mean / np.sqrt(1 + cov**2))


def both_ways(strength, load, factor, **options):
    """FORM on the expression, and on the function."""
    yield rel.form(strength - factor * load, [strength, load], **options)
    yield rel.form(lambda r, p: r - factor * p, [strength, load], **options)


def test_a_rare_load_beyond_a_gap():
    law = stats.rv_histogram(([9998, 0, 2], [10, 30, 90, 110]), density=False)
    for result in both_ways(rel.LogNormal(200, std=20), rel.Distribution(law), 2):
        assert result.converged and not result.warnings
        assert result.beta == approx(3.643, abs=5e-4)
        assert result.beta == approx(scanned_beta(lognormal(200, 0.1), law, 2), abs=1e-4)


def test_sampling_agrees_with_the_integral():
    strength = lognormal(200, 0.1)
    exact = 2e-4 * integrate.quad(lambda p: strength.cdf(2 * p) / 20, 90, 110)[0]
    estimate = rel.importance_sampling(rel.LogNormal(200, std=20) - 2 * impact())
    assert estimate.pf == approx(exact, rel=3 * estimate.cov) and not estimate.warnings


@pytest.mark.slow
@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    exponent=st.floats(-8, -1.5),
    start=st.floats(40, 120),
    width=st.floats(2, 60),
    is_weak=st.booleans(),
    rho=st.sampled_from([0, 0, -0.5, 0.4]),
)
def test_no_scan_finds_a_nearer_point(exponent, start, width, is_weak, rho):
    load = two_kinds((10, 30), (start, start + width), 10**exponent)
    law = lognormal(200, 0.2)
    strength = two_kinds((180, 220), (30, 70), 1e-3) if is_weak else rel.Distribution(law)
    rank = rel.Kendall(2 / np.pi * np.arcsin(rho))
    result = rel.form(strength - 2 * load, correlations=[(strength, load, rank)])
    assert result.converged
    assert result.beta == approx(scanned_beta(strength.frozen, load.frozen, 2, rho), abs=5e-4)


@pytest.mark.slow
@pytest.mark.parametrize("chance", [1e-3, 1e-7, 1e-10])
def test_however_rare_the_values_are(chance):
    """Below 4e-7 they are too few to be missed from the integral of the tail."""
    mixture = stats.Mixture([stats.Normal(mu=20, sigma=1), stats.Normal(mu=100, sigma=1)], weights=[1 - chance, chance])
    for load in (impact(chance), rel.Distribution(mixture)):
        result = rel.form(100 - load)
        assert result.converged and result.pf == approx(chance / 2, rel=1e-3)


def test_a_valley_in_a_mixture():
    mixture = stats.Mixture([stats.Normal(mu=20, sigma=8), stats.Normal(mu=80, sigma=12)], weights=[0.9999, 0.0001])
    p = np.linspace(20, 140, 12_001)
    on_surface = np.hypot(stats.norm.isf(mixture.ccdf(p)), stats.norm.ppf(lognormal(200, 0.1).cdf(2 * p)))
    for result in both_ways(rel.LogNormal(200, std=20), rel.Distribution(mixture), 2):
        assert result.converged and result.beta == approx(on_surface.min(), abs=1e-4)


def test_a_histogram_of_measurements():
    law = stats.rv_histogram(np.histogram(np.random.default_rng(1).gumbel(20, 8, 3000), 40), density=False)
    for factor in (1.2, 2, 3):
        result = rel.form(rel.LogNormal(200, cov=0.1) - factor * rel.Distribution(law))
        assert result.converged and result.beta == approx(scanned_beta(lognormal(200, 0.1), law, factor), abs=5e-4)


def test_where_the_medians_fail():
    result = rel.form(2 * impact() - rel.LogNormal(200, std=20))
    assert result.converged and result.beta == approx(-3.643, abs=5e-4)
    assert result.u == approx(result.beta * result.alpha)


def test_the_edge_of_a_gap_is_a_kink():
    strength = rel.Normal(150, std=10)
    load = impact()
    for result in both_ways(strength, load, 2):
        assert result.converged and result.pf == approx(2e-4, rel=1e-3)
        assert result.design_point[load] == approx(90, abs=0.01)
        assert "kink" in result.warnings[0]
        assert result.importance[load] == approx(1)
        assert result.sensitivities()["mean"][strength] == approx(0, abs=1e-5)
    assert np.isnan(rel.sorm(strength - 2 * load).pf)


def test_the_sensitivities_at_a_corner():
    load = two_kinds((10, 30), (90, 90.1), 2e-4)
    strength = rel.Normal(200, std=10)
    result = rel.form(strength - 2 * load)
    beta = np.hypot(stats.norm.isf(2e-4), 2)  # the load is 90, and the strength two deviations down
    assert result.beta == approx(beta, abs=1e-4)
    assert result.importance[strength] == approx((2 / beta) ** 2, abs=1e-3)
    assert result.sensitivities()["mean"][strength] == approx(2 / 10 / beta, rel=1e-3)
    assert result.sensitivities()["mean"][load] == approx(-4 / 10 / beta, rel=1e-3)


@pytest.mark.parametrize(("count", "needed"), sweep([(2, 2), (10, 2), (6, 3)], quick=[(2, 2)]))
def test_several_rare_loads_at_once(count, needed):
    """Each adds at least 99 where it is rare, and the usual values add up to less than 10."""
    loads = [two_kinds((0, 1), (100, 101), 1e-3) for _ in range(count)]
    g = rel.Normal(100 * needed - 50, std=1) - sum(loads)
    assert rel.form(g).beta == approx(np.sqrt(needed) * stats.norm.isf(1e-3), abs=1e-3)
    estimate = rel.importance_sampling(g, cov=0.05)
    assert estimate.pf == approx(stats.binom.sf(needed - 1, count, 1e-3), rel=3 * estimate.cov)


def test_too_many_sets_of_rare_loads_are_owned_up_to():
    loads = [two_kinds((0, 1), (100, 101), 1e-3) for _ in range(20)]
    estimate = rel.importance_sampling(250 - sum(loads), max_samples=2000)
    assert any("Not every set" in warning for warning in estimate.warnings)


def test_a_function_that_is_not_linear():
    strength = rel.LogNormal(200, std=20)
    result = rel.form(lambda r, p: np.log(r**2 / (4 * p**2)), [strength, impact()])
    assert result.converged and result.beta == approx(3.643, abs=5e-4)


def test_a_function_that_fails_in_a_window_along_one_tail():
    def resonance(a, b):
        return 6 - a - 8 * np.exp(-(((b - 3) / 0.3) ** 2))

    nearest = optimize.minimize_scalar(lambda b: np.hypot(b, resonance(0, b)), bounds=(2.5, 3)).fun
    result = rel.form(resonance, [rel.Normal(0, std=1), rel.Normal(0, std=1)])
    assert result.converged and result.beta == approx(nearest, abs=1e-4)


def test_a_step_in_a_function_is_not_passed_over():
    result = rel.form(lambda a, b: 6 - a - 20 * (2 < b < 4), [rel.Normal(0, std=1), rel.Normal(0, std=1)])
    assert result.beta == approx(2, abs=0.01)


@pytest.mark.parametrize("method", [rel.point_estimates, rel.dimension_reduction, slow(rel.subset_simulation)])
def test_a_method_that_cannot_see_them_says_so(method):
    result = method(rel.LogNormal(200, std=20) - 2 * two_kinds((10, 30), (90, 110), 1e-6, "P"))
    assert any("Rare values of 'P'" in warning for warning in result.warnings)


def test_a_pearson_coefficient_holds():
    load = two_kinds((10, 12), (90, 110), 0.02)
    other = rel.Normal(0, std=1)
    x = Space([load, other], [(load, other, 0.3)]).sample(np.random.default_rng(0), 1_000_000)
    assert np.corrcoef(x.T)[0, 1] == approx(0.3, abs=0.004)


@pytest.mark.parametrize(
    "law", [stats.norm(), stats.lognorm(0.5), stats.uniform(), stats.truncnorm(-2, 3), stats.beta(2, 5), stats.t(3)]
)
def test_an_ordinary_distribution_has_no_leap_to_search_past(law):
    assert rel.Distribution(law).leaps is None


def test_a_variable_s_gaps_are_not_taken_for_noise():
    """Any line from the design point soon crosses one of the gaps, which lie every 0.3 in z."""
    chances = np.diff(stats.norm.cdf(np.arange(-4.05, 4.1, 0.3)))
    weights = np.column_stack([chances, 0 * chances]).ravel()[:-1]
    law = stats.rv_histogram((weights, 10 + np.arange(len(weights) + 1)), density=False)
    result = rel.form(lambda r, p: r - 2 * p, [rel.LogNormal(130, cov=0.1), rel.Distribution(law)])
    assert result.converged and result.noise == 0
    assert result.beta == approx(scanned_beta(lognormal(130, 0.1), law, 2), abs=5e-4)


def test_a_list_gives_what_each_limit_state_gives_alone():
    strength = rel.LogNormal(200, std=20)
    heavy = [rel.Frechet(20, cov=0.4), rel.Frechet(21, cov=0.4)]
    modes = [strength - 2 * impact(), strength - sum(heavy), 500 - impact()]
    together = rel.form(modes)
    assert together.converged.all()
    assert together.beta == approx([3.643, rel.form(modes[1]).beta, np.inf], abs=5e-4)
    assert len(together[1].further_points) == len(rel.form(modes[1]).further_points) > 0
