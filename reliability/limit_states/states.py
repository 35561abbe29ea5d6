"""Limit states as the methods see them: linear rows and Python functions over one space."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from reliability.arrays import Array
from reliability.variables.arguments import Correlations, Listed, Variables
from reliability.variables.expressions import Expression, as_expression
from reliability.variables.nataf import substituted
from reliability.variables.space import Space, names_of
from reliability.variables.variable import Variable

from .functions import MARGIN, Function

LimitState = Expression | Callable[..., Any]
Modes = LimitState | Sequence[LimitState]  # one limit state, or a list of them


class Undefined(ValueError):
    """A function has no value at a point that a method cannot do without."""


class OverSpace:
    """Limit states that bring their ``variables``, with their ``names`` and ``correlations``."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.names = space.names
        self.variables = space.variables
        self.correlations = space.correlations


class LinearStates(OverSpace, Sequence[Expression]):
    """Limit states ``constants + coefficients @ x``, with a column for each of the variables' ``names``.

    It is also a list of expressions, which every method takes; the variables' correlations come along.
    """

    def __init__(self, space: Space, constants: Array, coefficients: Array) -> None:
        super().__init__(space)
        self.constants = constants
        self.coefficients = coefficients

    def __len__(self) -> int:
        return len(self.constants)

    def __getitem__(self, k: Any) -> Any:
        if isinstance(k, slice):
            return LinearStates(self.space, self.constants[k], self.coefficients[k])
        return Expression(self.constants[k], dict(zip(self.variables, self.coefficients[k].tolist())))

    def __repr__(self) -> str:
        return f"LinearStates({len(self)} limit states in {len(self.names)} variables)"


class BoundFunction(OverSpace):
    """A limit-state function that brings its ``variables`` with their ``names`` and ``correlations``."""

    def __call__(self, *values: Any) -> Any:
        """Evaluate it at one value of each variable, given singly or as one sequence. Arrays give an array."""
        count = self.space.size
        if len(values) == 1 and count > 1 and np.iterable(values[0]):
            values = tuple(values[0])
        if len(values) != count:
            raise TypeError(f"expected {count} values, of {', '.join(self.names[:20])}; not {len(values)}")
        x = np.stack(np.broadcast_arrays(*values), axis=-1).astype(float)
        return np.reshape([self._at(row) for row in x.reshape(-1, count)], x.shape[:-1])[()]

    def in_normal_space(self, u: Any) -> Any:
        """Evaluate it in standard normal space, so that another program needs no distributions.

        Args:
            u: Independent standard normal values, one for each variable; or rows of them.

        Returns:
            The value at each point.
        """
        points = np.asarray(u, float)
        if points.shape[-1:] != (self.space.size,):
            raise TypeError(f"expected {self.space.size} standard normal values for each point")
        return self(*np.moveaxis(self.space.physical(points), -1, 0))

    def _at(self, x: Array) -> float:
        raise NotImplementedError


class LimitStates:
    """One or more limit states g, each failing where g < 0."""

    def __init__(self, g: Modes, variables: Variables = None, correlations: Correlations = ()) -> None:
        listed = Listed(variables)
        items: list[Any] = list(g) if isinstance(g, Iterable) and not isinstance(g, str) else [g]
        if not items:
            raise ValueError("there is no limit state")
        arguments = {k: _arguments(item, listed.variables) for k, item in enumerate(items) if callable(item)}
        carriers: list[tuple[OverSpace, Sequence[Variable]]]  # each with the variables that stand in its places
        carriers = [(items[k], taken) for k, taken in arguments.items() if isinstance(items[k], BoundFunction)]
        if isinstance(g, LinearStates):
            carriers = [(g, g.variables)]
        called = {v: name for carrier, taken in carriers for v, name in zip(taken, carrier.names)}
        linear = [Expression() if callable(item) else as_expression(item) for item in items]
        terms = [expression.terms for expression in linear]
        place = {v: k for k, v in enumerate(dict.fromkeys(chain(listed.variables, called, *terms)))}
        if not place:
            raise ValueError("the limit state has no random variable")
        if not any(variable.has_scatter for variable in place):
            raise ValueError("no variable has any scatter, so there is no probability to find: give one a std above 0")
        if not listed.variables and len(carriers) == 1:
            listed = Listed(carriers[0][1])  # so that a matrix has an order
        pairs = listed.pairs(correlations, {v: called.get(v, v.name) for v in place})
        if not pairs:
            for carrier, taken in carriers:
                pairs += substituted(carrier.correlations, dict(zip(carrier.variables, taken)))
        self.space = Space(place, pairs, names_of(list(place), called | listed.names))
        self.functions: dict[int, tuple[Function, list[int]]] = {}  # each with the columns of its arguments
        for k, taken in arguments.items():
            columns = [place[v] for v in taken]
            names = [self.space.names[column] for column in columns]
            self.functions[k] = Function(items[k], names, by_name=bool(listed.names)), columns
        self.constants = np.array([expression.constant for expression in linear])
        self.coefficients = _matrix(terms, place)
        if not np.isfinite(self.coefficients.sum() + self.constants.sum()):
            raise ValueError("a limit state has a coefficient that is not finite")

    def __len__(self) -> int:
        return len(self.constants)

    def one(self, k: int, x: Array) -> Array:
        """Evaluate limit state k at each row of x; NaN where it is undefined."""
        if k not in self.functions:
            return self.constants[k] + x @ self.coefficients[k]
        function, columns = self.functions[k]
        return function(x[:, columns])

    def all(self, x: Array) -> Array:
        values = self.constants + x @ self.coefficients.T
        for k in self.functions:
            values[:, k] = self.one(k, x)
        return values

    def defined(self, x: Array, advice: str = "") -> Array:
        """Do as `all` does, but raise where a value is missing."""
        values = self.all(x)
        for row in x[np.isnan(values).any(axis=1)]:
            raise self.undefined(row, advice)
        return values

    def undefined(self, point: Array, advice: str = "") -> Undefined:
        """Make the error for a point at which some limit state has no value."""
        for function, columns in self.functions.values():
            if np.isnan(function(point[None, columns])[0]):
                text, cause = function.why_undefined(point[columns])
                error = Undefined(text + advice)
                error.__cause__ = cause
                return error
        return Undefined(f"the limit state is NaN at {dict(zip(self.space.names, point.tolist()))}{advice}")

    def is_clipped(self, k: int, point: Array) -> bool:
        """Tell whether function k, which is zero at this x, stays zero around it instead of turning negative."""
        u = np.clip(self.space.standard(point), -8, 8)
        axes = np.vstack([np.eye(len(u)), -np.eye(len(u))])
        probes = np.vstack([np.outer([1.01, 1.1, 1.5, 2], u), u + 0.3 * axes, u + 2 * axes])
        values = self.one(k, self.space.physical(probes[(probes != u).any(axis=1)]))
        return bool((values == 0).any() and not (values < 0).any())

    def refuse_clipped(self, k: int, point: Array) -> None:
        if self.is_clipped(k, point):
            raise ValueError(
                "the limit state stays at zero over a whole region, as max(R - S, 0) does, or a function that gives "
                f"0 or 1. Failure is g < 0, so all of that region would count as safe. {MARGIN}"
            )


def _arguments(function: Any, listed: Sequence[Variable]) -> Sequence[Variable]:
    """Return the variables that it is called with. Listed ones may take the places of a bound function's."""
    if not isinstance(function, BoundFunction):
        if not listed:
            raise ValueError("a limit state given as a function needs variables=[...], one per argument")
        return listed
    if not listed or set(function.variables) <= set(listed):
        return function.variables
    if len(listed) != len(function.variables):
        raise ValueError(f"expected no variables, or one for each of {', '.join(function.names[:20])}")
    return listed


def _matrix(terms: Sequence[Mapping[Variable, float]], place: Mapping[Variable, int]) -> Array:
    """Put the coefficients into a row for each limit state, all at once, as there may be thousands."""
    rows = np.arange(len(terms)).repeat([len(row) for row in terms])
    columns = np.fromiter(map(place.__getitem__, chain.from_iterable(terms)), int, len(rows))
    matrix = np.zeros((len(terms), len(place)))
    matrix[rows, columns] = np.fromiter(chain.from_iterable(row.values() for row in terms), float, len(rows))
    return matrix
