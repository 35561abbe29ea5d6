"""From the correlations given to the correlation of the underlying normal variables."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations

import numpy as np

from reliability.arrays import Array, density, is_number

from .distributions import LogNormal, Normal
from .leaps import Leaps
from .ranks import Coefficient, Rank, size_of
from .variable import Variable

Correlation = tuple[Variable, Variable, Coefficient]
Pairs = dict[tuple[int, int], Coefficient]  # by the places of two variables, the lower first
TERMS = 40


def correlate(variables: Iterable[Variable], rho: Coefficient) -> list[Correlation]:
    """Give every pair of a group one correlation.

    Args:
        variables: The group.
        rho: A Pearson coefficient, or a `Spearman` or `Kendall` one.

    Returns:
        The triples that ``correlations=`` takes.
    """
    return [(a, b, rho) for a, b in combinations(variables, 2)]


def given_pairs(variables: Sequence[Variable], names: Sequence[str], correlations: Iterable[Correlation]) -> Pairs:
    """Those among these variables that are not zero. A variable without scatter varies with nothing."""
    place = {v: i for i, v in enumerate(variables)}
    given: Pairs = {}
    for a, b, rho in correlations:
        if not (isinstance(a, Variable) and isinstance(b, Variable)):
            raise TypeError(f"a correlation joins two variables, not {a!r} and {b!r}")
        size = size_of(rho)
        if a is b or not (is_number(size) and -1 <= size <= 1):
            problem = "needs two different variables" if a is b else f"must lie in [-1, 1], not {size!r}"
            raise ValueError(f"the correlation of {a.name or a!r} and {b.name or b!r} {problem}")
        if a in place and b in place:
            i, j = sorted((place[a], place[b]))
            if given.setdefault((i, j), rho) != rho:
                raise ValueError(f"{names[i]!r} and {names[j]!r} are given two different correlations")
    scattered = [variable.has_scatter for variable in variables]
    return {(i, j): rho for (i, j), rho in given.items() if size_of(rho) and scattered[i] and scattered[j]}


def as_pearson(a: Variable, b: Variable, rho: Coefficient) -> float:
    """The Pearson coefficient that these two variables then have."""
    if not isinstance(rho, Rank):
        return float(rho)
    if not (a.has_scatter and b.has_scatter):
        return 0.0
    series = _hermite_series(a) * _hermite_series(b)
    return float(np.clip(series @ rho.normal() ** np.arange(1, TERMS + 1), -1, 1))


def pearson_matrix(variables: Sequence[Variable], pairs: Pairs) -> Array:
    matrix = np.eye(len(variables))
    for (i, j), rho in pairs.items():
        matrix[i, j] = matrix[j, i] = as_pearson(variables[i], variables[j], rho)
    return matrix


def normal_factor(variables: Sequence[Variable], names: Sequence[str], pairs: Pairs) -> Array:
    """L such that z = L u has the correlation that gives the variables their coefficients."""
    i, j = np.array(list(pairs)).T
    rho = np.array([rho.normal() if isinstance(rho, Rank) else rho for rho in pairs.values()], float)
    if (plain := np.array([not isinstance(rho, Rank) for rho in pairs.values()])).any():
        rho[plain] = _normal_coefficients(variables, names, i[plain], j[plain], rho[plain])
    normal = np.eye(len(variables))
    normal[i, j] = normal[j, i] = rho
    linked = np.union1d(i, j)
    block = np.ix_(linked, linked)
    values, vectors = np.linalg.eigh(normal[block])
    if values[0] < -1e-9 * len(linked):
        worst = np.argsort(-np.abs(vectors[:, 0]))[:6]
        culprits = ", ".join(repr(names[linked[k]]) for k in sorted(worst) if abs(vectors[k, 0]) > 1e-6)
        raise ValueError(
            f"the correlations among {culprits} cannot hold together: "
            f"their Nataf matrix has the negative eigenvalue {values[0]:.3g}"
        )
    factor = np.eye(len(variables))
    factor[block] = _cholesky(normal[block]) if values[0] < 1e-9 else np.linalg.cholesky(normal[block])
    return factor


def _cholesky(matrix: Array) -> Array:
    """Cholesky factor of a singular matrix: a variable that the earlier ones fix gets a zero column."""
    factor = np.zeros_like(matrix)
    for k in range(len(matrix)):
        column = matrix[k:, k] - factor[k:, :k] @ factor[k, :k]
        if column[0] > 1e-10:
            factor[k:, k] = column / np.sqrt(column[0])
    return factor


def _hermite_basis(z: Array) -> Array:
    """The orthonormal polynomials from the first degree up, with a row for each z."""
    norms = np.sqrt(np.cumprod(np.arange(1.0, TERMS + 1)))
    return np.polynomial.hermite_e.hermevander(z, TERMS)[:, 1:] / norms


@cache
def _hermite_rule() -> tuple[Array, Array]:
    nodes, weights = np.polynomial.hermite_e.hermegauss(96)
    basis = _hermite_basis(nodes)
    keep = np.abs(nodes) < 14  # the weights beyond are below 1e-43
    return nodes[keep], (weights[:, None] * basis)[keep]


def _hermite_series(variable: Variable) -> Array:
    if variable.leaps:
        return _series_with_leaps(variable.leaps)
    nodes, rule = _hermite_rule()
    x = variable.from_normal(nodes)
    series = np.where(np.isfinite(x), x - variable.mean, 0.0) @ rule
    return series / np.linalg.norm(series)


def _series_with_leaps(leaps: Leaps) -> Array:
    """Gauss's nodes are too far apart to place a leap, so this integrates over the variable's own table."""
    z = leaps.z
    weights = density(z)
    centred = leaps.x - np.trapezoid(weights * leaps.x, z)
    std = np.sqrt(np.trapezoid(weights * centred**2, z))
    series = np.trapezoid((weights * centred / std)[:, None] * _hermite_basis(z), z, axis=0)
    # The series of a jump dies away slowly. Its last term stands for all the rest, so that the variance is whole.
    series[-1] = np.sqrt(max(1 - series[:-1] @ series[:-1], 0.0))
    return series / np.linalg.norm(series)


def _normal_coefficients(variables: Sequence[Variable], names: Sequence[str], i: Array, j: Array, rho: Array) -> Array:
    # By Mehler's formula the Pearson coefficient is a power series in the normal one.
    series = np.zeros((len(variables), TERMS))
    for k in np.union1d(i, j):
        variables[k].require_variance("a Pearson coefficient; use Spearman or Kendall", names[k])
        series[k] = _hermite_series(variables[k])
    products = (series[i] * series[j]).T

    def pearson(r: Array | float, pairs: Array | slice = slice(None)) -> Array:
        return r * np.polynomial.polynomial.polyval(r, products[:, pairs], tensor=False)

    least = pearson(-1.0)
    most = pearson(1.0)
    for k in np.flatnonzero((rho < least - 1e-9) | (rho > most + 1e-9))[:1]:
        side, limit = ("least", least[k]) if rho[k] < 0 else ("greatest", most[k])
        raise ValueError(
            f"{names[int(i[k])]!r} and {names[int(j[k])]!r} cannot have the correlation {rho[k]:g}: "
            f"the {side} possible for their distributions is {limit:.6g}"
        )

    # A normal variable is the limit of a lognormal one as its COV vanishes, so one closed form serves both.
    cov = np.array([v.cov if type(v) is LogNormal else 1e-30 if type(v) is Normal else np.nan for v in variables])
    log_std = np.sqrt(np.log1p(cov**2))
    normal = np.log1p(rho * cov[i] * cov[j]) / (log_std[i] * log_std[j])
    rest = np.flatnonzero(np.isnan(normal))
    if rest.size:
        grid = np.linspace(-1, 1, 129)
        table = products[:, rest].T @ grid ** np.arange(1, TERMS + 1)[:, None]
        r = grid[np.abs(table - rho[rest, None]).argmin(axis=1)]
        derivative = products[:, rest] * np.arange(1, TERMS + 1)[:, None]
        for _ in range(5):
            slope = np.polynomial.polynomial.polyval(r, derivative, tensor=False)
            r = np.clip(r - (pearson(r, rest) - rho[rest]) / np.maximum(slope, 1e-12), -1, 1)
        normal[rest] = r
    return np.where(rho >= most - 1e-12, 1.0, np.where(rho <= least + 1e-12, -1.0, normal))
