"""From the correlations given to the correlation of the underlying normal variables."""

from collections.abc import Iterable, Mapping, Sequence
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

TERMS = 40  # of the Hermite series of a variable
DEGREES = np.arange(1, TERMS + 1)
ZERO_EIGENVALUE = 1e-9  # of a correlation matrix: a smaller one is the rounding of a singular matrix
ZERO_PIVOT = 1e-10  # the same for the variance that a variable has beside the earlier ones
INVOLVED = 1e-6  # in a unit eigenvector: a variable with a smaller entry has no part in a contradiction
PAST_LIMIT = 1e-9  # a coefficient may pass the greatest possible by this much, as that limit is itself computed
AT_LIMIT = 1e-12  # a coefficient this close to that limit means that the normals move as one
LEAST_SLOPE = 1e-12  # of the Pearson coefficient over the normal one, so that Newton's step stays finite
NORMAL_COV = 1e-30  # a lognormal variable with this COV is normal to every digit


def correlate(variables: Iterable[Variable], rho: Coefficient) -> list[Correlation]:
    """Give every pair of a group one correlation.

    Args:
        variables: The group.
        rho: A Pearson coefficient, or a `Spearman` or `Kendall` one.

    Returns:
        The triples that ``correlations=`` takes.
    """
    return [(a, b, rho) for a, b in combinations(variables, 2)]


def substituted(correlations: Iterable[Correlation], new: Mapping[Variable, Variable]) -> list[Correlation]:
    """Return the same correlations, with some variables replaced by ``new`` ones."""
    return [(new.get(a, a), new.get(b, b), rho) for a, b, rho in correlations]


def given_pairs(variables: Sequence[Variable], names: Sequence[str], correlations: Iterable[Correlation]) -> Pairs:
    """Check the correlations, and keep those among these variables that are not zero."""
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
    # A variable without scatter varies with nothing.
    scattered = [variable.has_scatter for variable in variables]
    return {(i, j): rho for (i, j), rho in given.items() if size_of(rho) and scattered[i] and scattered[j]}


def as_pearson(a: Variable, b: Variable, rho: Coefficient) -> float:
    """Return the Pearson coefficient that these two variables have under this correlation."""
    if not isinstance(rho, Rank):
        return float(rho)
    if not (a.has_scatter and b.has_scatter):
        return 0.0
    series = _hermite_series(a) * _hermite_series(b)
    return float(np.clip(series @ rho.normal() ** DEGREES, -1, 1))


def pearson_matrix(variables: Sequence[Variable], pairs: Pairs) -> Array:
    matrix = np.eye(len(variables))
    for (i, j), rho in pairs.items():
        matrix[i, j] = matrix[j, i] = as_pearson(variables[i], variables[j], rho)
    return matrix


def normal_factor(variables: Sequence[Variable], names: Sequence[str], pairs: Pairs) -> Array:
    """Find L such that z = L u has the correlation that gives the variables their coefficients."""
    i, j = np.array(list(pairs)).T
    rho = np.array([rho.normal() if isinstance(rho, Rank) else rho for rho in pairs.values()], float)
    is_pearson = np.array([not isinstance(rho, Rank) for rho in pairs.values()])
    if is_pearson.any():
        rho[is_pearson] = _normal_coefficients(variables, names, i[is_pearson], j[is_pearson], rho[is_pearson])
    normal = np.eye(len(variables))
    normal[i, j] = normal[j, i] = rho
    linked = np.union1d(i, j)
    block = np.ix_(linked, linked)
    values, vectors = np.linalg.eigh(normal[block])
    if values[0] < -ZERO_EIGENVALUE * len(linked):
        worst = np.argsort(-np.abs(vectors[:, 0]))[:6]
        culprits = ", ".join(repr(names[linked[k]]) for k in sorted(worst) if abs(vectors[k, 0]) > INVOLVED)
        raise ValueError(
            f"the correlations among {culprits} cannot hold together: "
            f"their Nataf matrix has the negative eigenvalue {values[0]:.3g}"
        )
    factor = np.eye(len(variables))
    factor[block] = _cholesky(normal[block]) if values[0] < ZERO_EIGENVALUE else np.linalg.cholesky(normal[block])
    return factor


def _cholesky(matrix: Array) -> Array:
    """Factorise a singular matrix: a variable that the earlier ones fix gets a zero column."""
    factor = np.zeros_like(matrix)
    for k in range(len(matrix)):
        column = matrix[k:, k] - factor[k:, :k] @ factor[k, :k]
        if column[0] > ZERO_PIVOT:
            factor[k:, k] = column / np.sqrt(column[0])
    return factor


def _hermite_basis(z: Array) -> Array:
    """Evaluate the orthonormal polynomials from the first degree up, with a row for each z."""
    norms = np.sqrt(np.cumprod(DEGREES, dtype=float))
    return np.polynomial.hermite_e.hermevander(z, TERMS)[:, 1:] / norms


@cache
def _hermite_rule() -> tuple[Array, Array]:
    nodes, weights = np.polynomial.hermite_e.hermegauss(96)
    basis = _hermite_basis(nodes)
    keep = np.abs(nodes) < 14  # the weights beyond are below 1e-43
    return nodes[keep], (weights[:, None] * basis)[keep]


def _hermite_series(variable: Variable) -> Array:
    """Expand the standardised x(z) in Hermite polynomials."""
    if variable.leaps:
        return _series_with_leaps(variable.leaps)
    nodes, rule = _hermite_rule()
    x = variable.from_normal(nodes)
    series = np.where(np.isfinite(x), x - variable.mean, 0.0) @ rule
    return series / np.linalg.norm(series)


def _series_with_leaps(leaps: Leaps) -> Array:
    """Integrate over the variable's table, since Gauss's nodes are too far apart to place a leap."""
    z = leaps.z
    weights = density(z)
    centred = leaps.x - np.trapezoid(weights * leaps.x, z)
    std = np.sqrt(np.trapezoid(weights * centred**2, z))
    series = np.trapezoid((weights * centred / std)[:, None] * _hermite_basis(z), z, axis=0)
    # The series of a jump dies away slowly. Its last term stands for all the rest, so that the variance is whole.
    series[-1] = np.sqrt(max(1 - series[:-1] @ series[:-1], 0.0))
    return series / np.linalg.norm(series)


def _normal_coefficients(variables: Sequence[Variable], names: Sequence[str], i: Array, j: Array, rho: Array) -> Array:
    """Find the correlation of the normals that gives each pair of variables ``i`` and ``j`` the coefficient ``rho``."""
    # By Mehler's formula the Pearson coefficient is a power series in the normal one.
    series = np.zeros((len(variables), TERMS))
    for k in np.union1d(i, j):
        variables[k].require_variance("a Pearson coefficient; use Spearman or Kendall", names[k])
        series[k] = _hermite_series(variables[k])
    products = (series[i] * series[j]).T
    least = _pearson(-1.0, products)
    most = _pearson(1.0, products)
    for k in np.flatnonzero((rho < least - PAST_LIMIT) | (rho > most + PAST_LIMIT)):
        side, limit = ("least", least[k]) if rho[k] < 0 else ("greatest", most[k])
        raise ValueError(
            f"{names[int(i[k])]!r} and {names[int(j[k])]!r} cannot have the correlation {rho[k]:g}: "
            f"the {side} possible for their distributions is {limit:.6g}"
        )

    # A normal variable is the limit of a lognormal one as its COV vanishes, so one closed form serves both.
    cov = np.array([v.cov if type(v) is LogNormal else np.nan for v in variables])
    cov[[type(v) is Normal for v in variables]] = NORMAL_COV
    log_std = np.sqrt(np.log1p(cov**2))
    normal = np.log1p(rho * cov[i] * cov[j]) / (log_std[i] * log_std[j])
    rest = np.flatnonzero(np.isnan(normal))
    if rest.size:
        normal[rest] = _solve_series(products[:, rest], rho[rest])
    return np.select([rho >= most - AT_LIMIT, rho <= least + AT_LIMIT], [1.0, -1.0], normal)


def _pearson(normal: Array | float, products: Array) -> Array:
    return normal * np.polynomial.polynomial.polyval(normal, products, tensor=False)


def _solve_series(products: Array, rho: Array) -> Array:
    """Invert `_pearson` by Newton's method, from the best point of a grid."""
    grid = np.linspace(-1, 1, 129)
    table = products.T @ grid ** DEGREES[:, None]
    normal = grid[np.abs(table - rho[:, None]).argmin(axis=1)]
    derivative = products * DEGREES[:, None]
    for _ in range(5):
        slope = np.maximum(np.polynomial.polynomial.polyval(normal, derivative, tensor=False), LEAST_SLOPE)
        normal = np.clip(normal - (_pearson(normal, products) - rho) / slope, -1, 1)
    return normal
