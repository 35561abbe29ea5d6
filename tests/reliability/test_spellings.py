"""The usual ways to write variables, correlations and counts."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import reliability as rel
from reliability.variables.space import Space

R, S = rel.Normal(10, std=2, name="R"), rel.Normal(4, std=1, name="S")
MATRIX = [[1, 0.3], [0.3, 1]]
BETA = 6 / math.sqrt(5 - 4 * 0.3)


def margin(r, s):
    return r - s


@pytest.mark.parametrize(
    "correlations",
    [
        MATRIX,
        np.array(MATRIX),
        pd.DataFrame(MATRIX),
        pd.DataFrame(MATRIX, index=["S", "R"], columns=["S", "R"]),
        (R, S, 0.3),
        [("R", "S", 0.3)],
        {(R, S): 0.3},
        np.array([(R, S, 0.3)], object),
        rel.Spearman(np.array([[1, 6 / math.pi * math.asin(0.15)], [6 / math.pi * math.asin(0.15), 1]])),
        [(R, S, rel.Kendall(2 / math.pi * math.asin(0.3)))],
    ],
)
def test_correlations(correlations):
    assert rel.form(margin, [R, S], correlations=correlations).beta == approx(BETA)
    assert rel.cornell_index(R - S, [R, S], correlations=correlations) == approx(BETA)
    assert rel.point_estimates(margin, [R, S], correlations=correlations).beta == approx(BETA)
    assert rel.inverse_form(lambda k: R - k * S, BETA, [R, S], correlations=correlations).scale == approx(1)


@pytest.mark.parametrize(
    "variables",
    [
        lambda: np.array([R, S]),
        lambda: iter([R, S]),
        lambda: {"s": S, "r": R},
        lambda: {"strength": R, "load": S},
        lambda: pd.Series([R, S]),
        lambda: [stats.norm(10, 2), stats.Normal(mu=4, sigma=1)],
    ],
)
def test_variables(variables):
    assert rel.form(margin, variables(), correlations=MATRIX).beta == approx(BETA)
    assert rel.form(margin, variables(), correlations=None).beta == approx(6 / math.sqrt(5))


def test_one_variable_and_names_from_keys():
    assert rel.form(lambda r: r - 4, R).beta == approx(3)
    assert list(rel.form(margin, {"r": R, "s": S}).design_point) == ["r", "s"]


@pytest.mark.parametrize(("rank", "measure"), [(rel.Spearman, stats.spearmanr), (rel.Kendall, stats.kendalltau)])
def test_samples_have_their_rank_correlation(rank, measure):
    a, b = rel.LogNormal(1, cov=2), rel.Distribution(stats.cauchy())
    x = Space([a, b], rel.correlate([a, b], rank(-0.7))).sample(np.random.default_rng(0), 40_000)
    assert measure(*x.T).statistic == approx(-0.7, abs=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"correlations": np.eye(3)}, "2 by 2"),
        ({"correlations": [[4, 0.6], [0.6, 1]]}, "covariance"),
        ({"correlations": [[1, 0.3], [0, 1]]}, "symmetric"),
        ({"correlations": [[1, np.nan], [np.nan, 1]]}, "'R' and 'S' must lie"),
        ({"correlations": [(0, 1, 0.3)]}, "triples"),
        ({"correlations": [(R, S)]}, "triples"),
        ({"correlations": 0.3}, "triples"),
        ({"correlations": [(R, "T", 0.3)]}, "names 'T'"),
        ({"correlations": [(R, S, "high")]}, "'R' and 'S' must lie"),
        ({"correlations": MATRIX, "variables": None}, "order of its rows"),
        ({"variables": {R, S}}, "no order"),
        ({"variables": np.array([10.0, 4.0])}, "not a random variable"),
        ({"variables": [stats.norm, stats.poisson(3)]}, "not a random variable"),
    ],
)
def test_what_cannot_be_taken(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        rel.form(R - S, **{"variables": [R, S], **arguments})


@pytest.mark.parametrize(
    ("method", "counts"),
    [
        (rel.monte_carlo, {"samples": 1e4, "seed": 1.0}),
        (rel.subset_simulation, {"samples": 1e3, "runs": 4.0, "max_levels": 1e1}),
        (rel.importance_sampling, {"max_samples": 1e3}),
        (rel.point_estimates, {"points": 5.0}),
        (rel.dimension_reduction, {"points": 5.0}),
        (rel.form, {"max_iterations": 1e2, "restarts": 2.0}),
    ],
)
def test_counts_may_be_floats(method, counts):
    assert (
        method(margin, [R, S], **counts).beta == method(margin, [R, S], **{k: int(n) for k, n in counts.items()}).beta
    )
    for key in counts:
        for bad in (10.5, "many", math.inf):
            with pytest.raises(ValueError, match=r"whole number|odd number"):
                method(margin, [R, S], **{key: bad})


def test_numpy_meets_variables():
    assert rel.form(np.array([1.0, 2.0]) * R - S).beta == approx([6 / math.sqrt(5), 16 / math.sqrt(17)])
    assert rel.form(np.array([1, -1]) @ np.array([R, S])).beta == approx(6 / math.sqrt(5))
    assert repr(np.float64(2) * R + np.int64(1) - np.array([np.float64(3)], object)[0] * S) == "2*R - 3*S + 1"
    assert rel.form(lambda x: x[0] - 4, [R]).beta == approx(3)
    for mistake in (lambda: R > S, lambda: R**2, lambda: np.sqrt(R), lambda: np.maximum(R - S, 0)):
        with pytest.raises(TypeError, match="use a Python function"):
            mistake()
