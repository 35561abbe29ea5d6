"""A variable without scatter acts as the number that is its mean."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reliability as rel

FAMILIES = [rel.Normal, rel.LogNormal, rel.Gumbel, rel.Gamma, rel.Weibull, rel.Frechet, rel.Uniform, rel.Exponential]
PF = stats.norm.sf(2)  # of R - 4 * 25, for R normal (120, 10)


def margin(r, p):
    return r - 4 * p


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("spread", [{"std": 0}, {"cov": 0}])
@pytest.mark.parametrize("unit", [1, 1e-9, 1e9])
def test_every_family_gives_the_index_of_its_mean(family, spread, unit):
    strength = rel.Normal(120 * unit, std=10 * unit)
    load = family(25 * unit, **spread)
    for g in (margin(strength, load), margin):
        result = rel.form(g, [strength, load])
        assert result.converged and not result.warnings
        assert result.beta == approx(2)
        assert result.design_point[load] == 25 * unit
        assert result.importance[load] == 0
        assert result.sensitivities()["mean"][load] == approx(-0.4 / unit)
        assert rel.cornell_index(g, [strength, load]) == approx(2)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("spread", [{"std": 0}, {"cov": 0}])
def test_every_fractile_is_the_mean(family, spread):
    load = family.from_characteristic(25, 0.95, **spread)
    assert (load.mean, load.std, load.cov, load.support) == (25, 0, 0, (25, 25))
    assert load.ppf([0, 0.3, 1]).tolist() == [25, 25, 25]
    assert load.cdf([24.9, 25.1]).tolist() == [0, 1]


@pytest.mark.parametrize("as_function", [False, True])
@pytest.mark.parametrize("rho", [0, 0.6, 1, rel.Spearman(-0.5)])
def test_every_method_with_any_correlation(as_function, rho):
    load = rel.Gamma(25, std=0)
    strength = rel.Normal(120, std=10)
    g = (lambda p, r: margin(r, p)) if as_function else margin(strength, load)
    given = {"variables": [load, strength], "correlations": [(load, strength, rho)]}
    for method in (rel.form, rel.sorm, rel.point_estimates, rel.dimension_reduction):
        assert method(g, **given).pf == approx(PF, rel=1e-5)
    for method in (rel.series_system, rel.parallel_system):
        assert method([g, g], **given).pf == approx(PF, rel=1e-5)
    for method in (rel.monte_carlo, rel.importance_sampling, rel.subset_simulation):
        estimate = method(g, **given)
        assert estimate.pf == approx(PF, rel=4 * estimate.cov)
    assert rel.cornell_index(g, **given) == approx(2)


@pytest.mark.parametrize("family", [rel.Normal, rel.Gumbel, rel.Weibull])
@pytest.mark.parametrize("rho", [0, 0.5])
def test_the_sensitivity_to_a_first_small_scatter(family, rho):
    strength = rel.LogNormal(120, std=10)

    def solved(std):
        load = family(25, std=std, name="P")
        return rel.form(margin(strength, load), [load, strength], correlations=[(load, strength, rho)])

    small = 2e-3
    rate = (solved(small).beta - solved(0).beta) / small
    assert solved(0).sensitivities()["std"]["P"] == approx(rate, abs=2e-3)


def test_a_mode_without_scatter_is_certain():
    strength = rel.Normal(120, std=10)
    load = rel.LogNormal(25, std=0)
    modes = [margin(strength, load), 26 - load, 25 - load, 24 - load]
    assert rel.form(modes).beta == approx([2, np.inf, np.inf, -np.inf])
    assert rel.cornell_index(modes) == approx([2, np.inf, np.inf, -np.inf])
    assert rel.series_system(modes[:3]).pf == approx(PF)
    assert rel.series_system(modes).pf == 1


@pytest.mark.parametrize(
    "method",
    [rel.form, rel.sorm, rel.cornell_index, rel.monte_carlo, rel.importance_sampling, rel.point_estimates],
)
def test_no_scatter_at_all_is_explained(method):
    with pytest.raises(ValueError, match="no variable has any scatter"):
        method(margin, [rel.Normal(120, std=0), rel.Gumbel(25, cov=0)])


def test_a_negative_spread_is_still_refused():
    with pytest.raises(ValueError, match="std must be positive"):
        rel.Normal(25, std=-1)
