"""The ways in which people write ``variables`` and ``correlations``, brought to one."""

import reprlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from reliability.arrays import is_number

from .distributions import Distribution
from .nataf import Correlation
from .quantiles import is_continuous
from .ranks import Rank
from .space import Space, names_of
from .variable import Variable

Variables = Iterable[Any] | None  # in order, or by name
Correlations = Iterable[Any] | Rank | None  # triples, a mapping of pairs, or a matrix
SPELLINGS = "correlations are triples (variable, variable, coefficient), or a matrix with a row for each of variables"
FULL_CORRELATION = 1e-12  # a coefficient this close to 1 or -1 differs from it by rounding alone


class Listed:
    """The ``variables`` in order, and the ``names`` of those that came in a mapping."""

    def __init__(self, given: Variables) -> None:
        self._given = _in_order(given)
        self.variables = [_as_variable(item) for item in self._given]
        if len(set(self.variables)) < len(self.variables):
            raise ValueError("a variable is listed twice; one object is one variable, so make one for each argument")
        self.names = dict(zip(self.variables, map(str, given))) if isinstance(given, Mapping) else {}

    def pairs(self, given: Any, others: Mapping[Variable, str | None]) -> list[Correlation]:
        """Return the correlations as triples. They may also name the ``others``, which were not listed."""
        if given is None:
            return []
        named = {name: v for v, name in others.items()} | {self.names.get(v, v.name): v for v in self.variables}
        measure: type = float  # a plain number is a Pearson coefficient
        if isinstance(given, Rank):
            measure = type(given)
            given = given.value
        if hasattr(given, "columns"):  # a pandas table
            return _from_matrix(given.to_numpy(), self._labelled(given, named), measure)
        if isinstance(given, Mapping):
            given = [(*pair, rho) if isinstance(pair, tuple) else (pair, rho) for pair, rho in given.items()]
        if _is_single(given):
            raise TypeError(f"{SPELLINGS}, not {given!r}")
        rows = list(np.asarray(given) if isinstance(given, np.ndarray) else given)  # an np.matrix has no flat rows
        if rows and _is_single(rows[0]):
            rows = [rows]
        if rows and all(np.iterable(row) and all(map(is_number, row)) for row in rows):
            return _from_matrix(rows, self.variables, measure)
        for row in rows:
            if isinstance(row, str) or not hasattr(row, "__len__") or len(row) != 3:
                raise TypeError(f"{SPELLINGS}, not {reprlib.repr(row)}")
        if measure is not float:
            rows = [(a, b, measure(rho)) for a, b, rho in rows]
        return [(self._look_up(a, named), self._look_up(b, named), rho) for a, b, rho in rows]

    def _look_up(self, key: Any, named: Mapping[str | None, Variable]) -> Variable:
        if isinstance(key, Variable):
            return key
        if isinstance(key, str):
            if key not in named:
                raise ValueError(f"a correlation names {key!r}, but no variable is called that")
            return named[key]
        matches = [variable for variable, given in zip(self.variables, self._given) if given is key]
        if len(matches) != 1:
            raise TypeError(f"a correlation joins two variables or their names, and {key!r} does not stand for one")
        return matches[0]

    def _labelled(self, table: Any, named: Mapping[str | None, Variable]) -> list[Variable]:
        labels = list(table.columns)
        unlabelled = list(range(len(labels)))
        if list(table.index) not in (labels, unlabelled):
            raise ValueError("a table of correlations has the same labels on its rows as on its columns")
        return self.variables if labels == unlabelled else [self._look_up(label, named) for label in labels]


def space_of(variables: Variables, correlations: Correlations) -> Space:
    listed = Listed(variables)
    return Space(listed.variables, listed.pairs(correlations, {}), names_of(listed.variables, listed.names))


def _is_single(given: Any) -> bool:
    return isinstance(given, str) or not np.iterable(given)


def _in_order(given: Any) -> list[Any]:
    if given is None:
        return []
    if isinstance(given, Mapping):
        return list(given.values())
    if isinstance(given, np.ndarray):
        return given.ravel().tolist()
    if isinstance(given, set | frozenset) and len(given) > 1:
        raise TypeError("variables must come in the order of the function's arguments, and a set has no order")
    return [given] if _is_single(given) else list(given)


def _as_variable(law: Any) -> Variable:
    if isinstance(law, Variable):
        return law
    if not is_continuous(law):
        raise TypeError(f"{law!r} is not a random variable, nor a continuous scipy distribution with its parameters")
    return Distribution(law)


def _from_matrix(rows: Any, variables: list[Variable], measure: type) -> list[Correlation]:
    count = len(variables)
    if not count:
        raise ValueError("a correlation matrix needs variables=[...], which gives the order of its rows")
    if len(rows) != count or any(len(row) != count or not all(map(is_number, row)) for row in rows):
        raise ValueError(f"{SPELLINGS}: here {count} by {count} numbers")
    matrix = np.array(rows, float)
    for k in np.flatnonzero(~np.isclose(np.diag(matrix), 1)):
        raise ValueError(
            f"a correlation matrix has ones on its diagonal, but row {k + 1} has {matrix[k, k]:g}; is it a covariance?"
        )
    for i, j in np.argwhere(~np.isclose(matrix, matrix.T, equal_nan=True)):
        raise ValueError(
            f"a correlation matrix is symmetric, but row {i + 1}, column {j + 1} has {matrix[i, j]:g} "
            f"and its mirror image {matrix[j, i]:g}"
        )
    matrix = np.where(np.isclose(np.abs(matrix), 1, rtol=0, atol=FULL_CORRELATION), np.sign(matrix), matrix)
    # The identity gives one pair of zero: that says "independent", where no pair at all would say nothing.
    places = np.argwhere(np.triu(matrix, 1)).tolist()
    if not places and count > 1:
        places = [[0, 1]]
    return [(variables[i], variables[j], measure(float(matrix[i, j]))) for i, j in places]
