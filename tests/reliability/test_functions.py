"""Limit-state functions as people write them: rounded, clipped, undefined in places, or kinked."""

import math

import joblib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from speed import slow, sweep

import reliability as rel
from benchmarks.reliability_cases import normals

R, S = rel.LogNormal(200, std=20, name="R"), rel.Gumbel(100, std=20, name="S")
BETA, PF = 2.895214, 1.909e-3
SAMPLERS = [rel.monte_carlo, rel.importance_sampling, rel.subset_simulation]
MOMENTS = [rel.point_estimates, rel.dimension_reduction]
EVERY_METHOD = [rel.form, rel.sorm, rel.cornell_index, *SAMPLERS, *MOMENTS]

ROUNDED = {
    "three decimals": (lambda r, s: round(r - s, 3), 1e-4),
    "six decimals": (lambda r, s: round(r - s, 6), 1e-5),
    "one decimal": (lambda r, s: round(r - s, 1), 4e-3),
    "whole numbers": (lambda r, s: round(r - s), 4e-2),
    "four figures": (lambda r, s: float(f"{r - s:.4g}"), 1e-4),
    "single precision": (lambda r, s: np.float32(r) - np.float32(s), 1e-5),
    "one input rounded": (lambda r, s: round(r, 2) - s, 1e-3),
    "a solver's scatter": (lambda r, s: r - s + 1e-3 * math.sin(1e12 * r * s), 2e-4),
}


@pytest.mark.parametrize("name", sweep(ROUNDED, quick=["three decimals", "a solver's scatter"]))
def test_rounded_output(name):
    g, tolerance = ROUNDED[name]
    result, exact = rel.form(g, [R, S]), rel.form(R - S)
    assert result.converged and result.beta == approx(BETA, abs=tolerance) and not len(result.further_points)
    assert result.importance == approx(exact.importance, abs=0.03)
    assert result.sensitivities()["mean"] == approx(exact.sensitivities()["mean"], rel=0.1)
    assert rel.cornell_index(g, [R, S]) == approx(100 / math.hypot(20, 20), abs=10 * tolerance)
    assert rel.sorm(g, [R, S]).beta == approx(rel.sorm(R - S).beta, abs=max(2 * tolerance, 1e-3))


@pytest.mark.slow
def test_the_published_values_for_three_decimals():
    g = ROUNDED["three decimals"][0]
    assert rel.cornell_index(g, [R, S]) == approx(3.5355, abs=1e-4)
    assert "rounded or noisy" in rel.form(g, [R, S]).warnings[0]
    found = rel.inverse_form(lambda k: lambda r, s: round(r - k * s, 3), 3.8, [R, S])
    assert found.form.converged and found.scale == approx(rel.inverse_form(lambda k: R - k * S, 3.8).scale, rel=1e-4)


@pytest.mark.slow
@given(st.integers(0, 10**6), st.integers(2, 7))
def test_rounding_moves_beta_by_about_its_own_size(seed, decimals):
    rng = np.random.default_rng(seed)
    variables = [rng.choice([rel.LogNormal, rel.Gumbel, rel.Normal, rel.Weibull])(1, cov=0.15) for _ in range(5)]
    powers = rng.uniform(0.5, 1.5, 5) * [1, 1, 1, -1, -1]

    def g(*x):
        return 2.5 * math.prod(map(math.pow, x[:3], powers[:3])) - math.prod(map(math.pow, x[3:], -powers[3:]))

    exact, rounded = rel.form(g, variables), rel.form(lambda *x: round(g(*x), decimals), variables)
    assert exact.converged and exact.noise == 0 and rounded.converged
    assert rounded.beta == approx(exact.beta, abs=1e-5 + 30 * 10.0**-decimals)


@pytest.mark.slow
def test_inverse_form_does_not_pass_off_a_failed_search():
    with pytest.raises(ValueError, match="did not converge"):
        rel.inverse_form(lambda k: lambda r, s: math.copysign(1, r - k * s), 0.0, [R, S])


@pytest.mark.parametrize("method", EVERY_METHOD)
@pytest.mark.parametrize("g", [lambda r, s: r > s, lambda r, s: np.array([r < s])])
def test_a_truth_value_is_explained(method, g):
    with pytest.raises(ValueError, match=r"truth value.*R - S"):
        method(g, [R, S])


@pytest.mark.parametrize("method", SAMPLERS)
@pytest.mark.parametrize(
    "g",
    [
        lambda r, s: max(r - s, 0),
        lambda r, s: np.maximum(r - s, 0),
        lambda r, s: int(r > s),
        lambda r, s: 1.0 * (r < s),
    ],
)
def test_a_clipped_function_never_gives_zero(method, g):
    with pytest.raises(ValueError, match="stays at zero"):
        method(g, [R, S])


def test_the_other_methods_on_a_clipped_function():
    for method in MOMENTS:
        assert "clipped" in method(lambda r, s: max(r - s, 0), [R, S]).warnings[0]
    with pytest.raises(ValueError, match="stays at zero"):
        rel.form(lambda r, s: float(r < s), [R, S])
    assert "NOT CONVERGED" in repr(rel.form(lambda r, s: float(r > s), [R, S]))
    with pytest.raises(ValueError, match="flat at the means"):
        rel.cornell_index(lambda r, s: float(r > s), [R, S])


def test_signs_and_ties_can_be_sampled():
    signs = rel.monte_carlo(lambda r, s: np.sign(r - s), [R, S], samples=1e6)
    assert signs == rel.monte_carlo(R - S, samples=1e6) and signs.pf == approx(PF, rel=3 * signs.cov)
    assert "exactly zero" in rel.monte_carlo(lambda r, s: np.round(r - s, -1), [R, S]).warnings[0]
    assert not rel.monte_carlo(lambda r, s: np.round(r - s, 3), [R, S]).warnings


FC, LOAD = rel.Normal(30, std=4.5, name="fc"), rel.Gumbel(50, std=10, name="S")
ROOTS = [lambda fc, s: 20 * math.sqrt(fc) - s, lambda fc, s: 20 * np.sqrt(fc) - s, lambda fc, s: 20 * fc**0.5 - s]


@pytest.mark.parametrize("g", sweep(ROOTS, quick=ROOTS[:1]))
def test_undefined_far_away(g):
    result = rel.form(g, [FC, LOAD])
    assert result.converged and result.beta == approx(3.30653, abs=1e-5) and not result.warnings
    exact = stats.norm(30, 4.5).expect(lambda fc: 1 - LOAD.cdf(20 * math.sqrt(fc)), lb=0, ub=70)
    assert rel.sorm(g, [FC, LOAD]).pf == approx(exact, rel=0.02)
    assert rel.importance_sampling(g, [FC, LOAD]).pf == approx(exact, rel=0.06)
    assert rel.series_system([g, 200 - LOAD], [FC, LOAD]).beta == approx(3.30653, abs=1e-3)
    assert rel.inverse_form(lambda k: lambda fc, s: g(fc, k * s), 3.30653, [FC, LOAD]).scale == approx(1, abs=1e-5)


@pytest.mark.parametrize("method", SAMPLERS)
def test_samples_without_a_value(method):
    rare = method(lambda a, b: 2 - a + 0 * np.sqrt(b + 3.3), normals(2))
    assert rare.pf == approx(stats.norm.sf(2), rel=0.15) and "NaN at X1" in rare.warnings[0]
    with pytest.raises(ValueError, match=r"undefined at X1 = .*math domain error.*of the failures"):
        method(lambda a, b: 2 - a + 0 * math.sqrt(b + 2), normals(2))


def test_undefined_nearby_or_at_the_start():
    assert "undefined at" in rel.form(lambda a, b: 3 - a + 0 * math.sqrt(b + 2), normals(2)).warnings[0]
    with pytest.raises(ValueError, match="undefined at X1 = 0, X2 = 0"):
        rel.form(lambda a, b: math.log(a) - b, normals(2))
    with pytest.raises(ValueError, match="fewer points"):
        rel.point_estimates(ROOTS[0], [FC, LOAD], points=21)
    with pytest.raises(KeyError):
        rel.form(lambda a, b: {}[a], normals(2))


@pytest.mark.parametrize(("p", "q"), sweep([(3, 3), (3, 2), (3, 0.2), (1, 4)], quick=[(3, 0.2)]))
def test_a_kink_at_the_design_point(p, q):
    def g(a, b):
        return max(p - a, 2 * (q - b))

    first, second = rel.form(g, normals(2)), rel.sorm(g, normals(2))
    assert first.converged and first.beta == approx(math.hypot(p, q), abs=1e-4) and "kink" in first.warnings[0]
    assert math.isnan(second.pf) and "kink" in second.warnings[0]
    assert rel.importance_sampling(g, normals(2)).pf == approx(stats.norm.sf(p) * stats.norm.sf(q), rel=0.06)


@pytest.mark.slow
def test_other_kinks():
    assert math.isnan(rel.sorm(lambda a, b: max(3 - a, 3 - b), normals(2)).pf)
    assert math.isnan(rel.sorm(lambda a, b: round(max(3 - a, 3 - b), 4), normals(2)).pf)
    assert math.isnan(rel.sorm(lambda a, b: 3 - a + abs(b), normals(2)).pf)
    assert "kink" in rel.sorm(lambda a, b: max(3 - a, -0.1 - b), normals(2)).warnings[0]
    assert "kink" in repr(rel.series_system([lambda a, b: max(3 - a, 3 - b)], normals(2)))
    assert not rel.sorm(lambda r, s: r / s - 1, [R, S]).warnings
    corner = rel.form(lambda a, b, c: max(2 - a, 1 - b, math.exp(1.5) - math.exp(c)), normals(3))
    assert corner.converged and corner.beta == approx(math.hypot(2, 1, 1.5), abs=1e-4)


@pytest.mark.parametrize("method", EVERY_METHOD)
@pytest.mark.parametrize("g", [lambda r, s: np.array([r - s]), lambda r, s: [r - s], lambda x: x[0] - x[1]])
def test_one_element_results_and_one_array_of_arguments(method, g):
    found, expected = method(g, [R, S]), method(lambda r, s: r - s, [R, S])
    assert getattr(found, "beta", found) == getattr(expected, "beta", expected)


@pytest.mark.parametrize(
    ("g", "message"),
    [
        (lambda r, s: None, "must return a number, not None"),
        (lambda r, s: [r, s], "2 values for one point"),
        (lambda r, s, t: r, r"takes \(r, s, t\), but there are 2 variables"),
    ],
)
def test_what_cannot_be_taken(g, message):
    for method in EVERY_METHOD:
        with pytest.raises((TypeError, ValueError), match=message):
            method(g, [R, S])


@pytest.mark.parametrize("method", [rel.monte_carlo, slow(rel.importance_sampling)])
def test_a_lambda_reaches_the_multiprocessing_backend(method):
    with joblib.parallel_config("multiprocessing", n_jobs=2):
        spread = method(lambda r, s: r - s, [R, S])
    assert spread == method(lambda r, s: r - s, [R, S])
