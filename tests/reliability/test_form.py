import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

import reliability as rel
from benchmarks import reliability_cases as cases
from reliability import Gumbel, LogNormal, Normal, Uniform, form


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_units_do_not_matter(unit):
    r, s = LogNormal(200 * unit, cov=0.1), Gumbel(100 * unit, cov=0.2)
    assert form(r - s).beta == approx(2.895214, abs=1e-6)
    assert form(lambda a, b: a - b, [r, s]).beta == approx(2.895214, abs=1e-6)


@pytest.mark.parametrize(
    ("r", "s", "beta"),
    [
        (LogNormal(1000, std=100), Gumbel(50, std=15), 10.704082),
        (Normal(5, std=1), Normal(8, std=1), -2.121320),
        (Normal(5, std=1), Normal(5, std=1), 0),
        (rel.Distribution(stats.norm(9, 1)), Normal(5, std=1), 2.828427),
    ],
)
def test_awkward_indices(r, s, beta):
    for result in form(r - s), form(lambda a, b, unused: a - b, [r, s, Gumbel(1, std=1)]):
        assert result.converged
        assert result.beta == approx(beta, abs=2e-6)
        assert result.design_point[r] == approx(result.design_point[s], rel=1e-5)


def test_impossible_failure():
    r, s = Uniform.between(2, 3), Uniform.between(0, 1)
    assert (form(r - s).beta, form(r - s).pf, form(s - r).pf) == (np.inf, 0, 1)
    assert not form(lambda a, b: a - b, [r, s]).converged


def test_an_iteration_limit_is_not_convergence():
    result = form(cases.rp8(), max_iterations=2)
    assert not result.converged and "NOT CONVERGED" in repr(result)


@pytest.mark.parametrize("rho", [0.999, 1])
def test_strong_correlation(rho):
    a, b = Normal(10, std=2), Normal(7, std=1)
    assert form(a - b, correlations=[(a, b, rho)]).beta == approx(3 / np.sqrt(5 - 4 * rho))
    c, d = Gumbel(10, cov=0.2), Gumbel(10, cov=0.2)
    assert form(40 - c - d, correlations=[(c, d, rho)]).beta == approx(form(20 - c).beta, abs=2e-3)


def test_variables_that_cancel():
    c, d = LogNormal(10, cov=0.2), LogNormal(5, cov=0.2)
    assert form(c - d, correlations=[(c, d, 1)]).beta == np.inf


def test_published_indices():
    *_, modes, pairs = cases.classic_portal()
    assert form(modes, correlations=pairs).beta == approx(cases.PORTAL_BETAS, abs=1e-3)
    assert [rel.sorm(g, correlations=pairs).beta for g in modes] == approx(cases.PORTAL_SORM, abs=1e-3)
    assert sorted(form(cases.six_modes()).beta) == approx([3.247, 3.551, 3.562, 3.562, 3.784, 3.848], abs=5e-3)
    assert form(cases.rp8()).beta == approx(3.21164, abs=1e-5)
    assert form(cases.rp54()).beta == approx(1.593, abs=1e-3)


def test_the_nearest_of_several_design_points():
    a, b = LogNormal(1, cov=0.8), LogNormal(1, cov=0.8)
    result = form(15 - a - b)
    share = np.linspace(0.01, 14.99, 20001)
    assert result.beta == approx(np.hypot(a.to_normal(share), b.to_normal(15 - share)).min(), abs=1e-5)
    assert min(np.linalg.norm(result.further_points - result.u[::-1], axis=1)) < 1e-3  # its mirror image
    branches = form(cases.four_branch, cases.normals(2))
    assert branches.beta == approx(3) and len(branches.further_points) == 3
    assert form(lambda x, y: 3 - x * y, cases.normals(2)).beta == approx(np.sqrt(6), abs=1e-5)


@pytest.mark.slow
@given(st.integers(0, 10**6), st.booleans())
def test_no_general_optimiser_finds_a_nearer_point(seed, correlated):
    rng = np.random.default_rng(seed)
    strengths = [rng.choice([LogNormal, rel.Weibull, rel.Gamma, Uniform])(10, cov=0.15) for _ in range(3)]
    loads = [rng.choice([LogNormal, Gumbel, rel.Frechet, Normal])(1, cov=rng.uniform(0.2, 0.9)) for _ in range(3)]
    g = sum(strengths) - sum(rng.uniform(1, 4) * s for s in loads)
    result = form(g, correlations=rel.correlate(loads, 0.2) if correlated else ())
    assert result.converged and result.limit_state(result.space.physical(result.u[None])) == approx(0, abs=1e-6)
    surface = {"type": "eq", "fun": lambda u: result.limit_state(result.space.physical(u[None]))}
    starts = 3 * np.eye(6)[3:]
    others = [optimize.minimize(lambda u: u @ u, u, constraints=surface, bounds=[(-20, 20)] * 6) for u in starts]
    # It often runs out of iterations at the design point, so any point that lies on the surface counts.
    distances = [np.sqrt(other.fun) for other in others if abs(surface["fun"](other.x)) < 3e-4]
    assert distances and abs(result.beta) <= min(distances) + 1e-4


@pytest.mark.parametrize("rho", [0, 0.4])
def test_sensitivities_match_reanalysis(rho):
    def solve(mean=100.0, std=20.0):
        r, s = LogNormal(200, std=20, name="R"), Gumbel(mean, std=std, name="S")
        return form(r - s, correlations=[(r, s, rho)])

    rates = solve().sensitivities()
    assert rates["mean"]["S"] == approx((solve(mean=100.01).beta - solve(mean=99.99).beta) / 0.02, rel=1e-4)
    assert rates["std"]["S"] == approx((solve(std=20.01).beta - solve(std=19.99).beta) / 0.02, rel=1e-4)


def test_importance_and_cornell():
    r, s = Normal(10, std=3, name="R"), Normal(2, std=4, name="S")
    assert form(r - s).importance == approx({"R": 0.36, "S": 0.64})
    assert rel.cornell_index(r - s, correlations=[(r, s, 0.5)]) == approx(8 / np.sqrt(13))
    assert rel.cornell_index(lambda a, b: a * b, [r, s]) == approx(20 / np.hypot(6, 40))


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_inverse_form(unit):
    r, s = LogNormal(200 * unit, cov=0.1), LogNormal(1, cov=0.5)
    (mr, sr), (ms, ss) = r.parameters, s.parameters
    assert rel.inverse_form(lambda k: r - k * s, 3).scale == approx(np.exp(mr - ms - 3 * np.hypot(sr, ss)))


def test_inverse_form_out_of_reach():
    r, s = Normal(10, std=5), LogNormal(1, cov=0.1)
    with pytest.raises(ValueError, match="no scale"):
        rel.inverse_form(lambda k: r - k * s, 3)


def test_sorm_on_a_paraboloid():
    result = rel.sorm(lambda a, b: 3 - a + 0.1 * b**2, cases.normals(2))
    exact = stats.norm.expect(lambda b: stats.norm.sf(3 + 0.1 * b**2))
    assert result.curvatures == approx([0.2], abs=1e-5)
    assert result.breitung == approx(stats.norm.sf(3) / np.sqrt(1.6), rel=1e-5)
    assert (result.hohenbichler, result.tvedt) == approx((exact, exact), rel=0.01)
    assert result.pf == approx(exact, rel=1e-5)
    concave = rel.sorm(lambda a, b: 3 - a - 0.16 * b**2, cases.normals(2))
    assert np.isnan(concave.tvedt) and "too much for Tvedt's formula" in concave.warnings[-1]
