"""A set of variables with their correlations, and its map from standard normal space."""

import itertools
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from reliability.arrays import Array, standard_normals

from .leaps import Leaps
from .nataf import Correlation, given_pairs, normal_factor, pearson_matrix
from .variable import Slopes, Variable

CACHED_NUMBERS = 16_000  # that are drawn at a time: so many stay in the processor's cache


class ByVariable(dict[str, float]):
    """A number for each variable, looked up by its name or by the variable itself."""

    def __init__(self, space: "Space", values: Array) -> None:
        super().__init__(zip(space.names, values.tolist()))
        self._space = space

    def __missing__(self, key: Any) -> float:
        if key in self._space.variables:
            return self[self._space.names[self._space.variables.index(key)]]
        raise KeyError(key)


class Space:
    """The Nataf model: independent normals u, correlated normals z = L u, and the variables x(z).

    Arrays hold one point per row. A variable without scatter keeps its coordinate, on which nothing depends.
    """

    def __init__(
        self,
        variables: Iterable[Variable],
        correlations: Iterable[Correlation] = (),
        names: Sequence[str] | None = None,
    ) -> None:
        self.variables = tuple(variables)
        self.size = len(self.variables)
        self.names = tuple(names) if names is not None else names_of(self.variables, {})
        self.correlations = tuple(correlations)
        self.pairs = given_pairs(self.variables, self.names, self.correlations) if self.correlations else {}
        self.factor = normal_factor(self.variables, self.names, self.pairs) if self.pairs else None
        laws = [variable.law for variable in self.variables]
        families: dict[Any, list[int]] = {}
        for k, law in enumerate(laws):
            families.setdefault(law.family, []).append(k)
        self._families = []  # one variable of each, the columns of them all, and a row for each parameter
        for columns in families.values():
            parameters = np.array(list(zip(*[laws[k].parameters for k in columns])))
            self._families.append((laws[columns[0]], columns, parameters))

    @cached_property
    def pearson(self) -> Array | None:
        """The matrix of Pearson coefficients, or None if the variables are independent."""
        return pearson_matrix(self.variables, self.pairs) if self.pairs else None

    def require_variances(self, purpose: str) -> None:
        for variable, name in zip(self.variables, self.names):
            variable.require_variance(purpose, name)

    @cached_property
    def means(self) -> Array:
        return np.array([v.mean for v in self.variables])

    @cached_property
    def stds(self) -> Array:
        return np.array([v.std for v in self.variables])

    @cached_property
    def scattered(self) -> Array:
        """Which variables have scatter."""
        return np.array([v.has_scatter for v in self.variables], bool)

    @cached_property
    def is_driver(self) -> Array:
        """Which coordinates of u move anything: those of variables with scatter, unless the earlier ones fix them."""
        return self.scattered if self.factor is None else self.scattered & (np.diag(self.factor) != 0)

    @cached_property
    def scales(self) -> Array:
        """A positive size for each variable, in its own units, to take differences over."""
        low, high = self.slopes(np.outer([-1.0, 1.0], np.ones(self.size)))[0]
        spreads = np.where(np.isfinite(self.stds), self.stds, (high - low) / 2)
        sizes = np.where(self.means != 0, np.abs(self.means), 1.0)
        return np.where(spreads > 0, spreads, sizes)

    @cached_property
    def supports(self) -> Array:
        """The least values in the first row, the greatest in the second."""
        return np.array([v.support for v in self.variables]).reshape(-1, 2).T

    @cached_property
    def leaps(self) -> dict[int, Leaps]:
        """The leaps of the variables that have any, by column."""
        return {k: leaps for k, variable in enumerate(self.variables) if (leaps := variable.leaps)}

    @cached_property
    def _order(self) -> Array:
        """What puts the families' columns back into the order of the variables."""
        return np.argsort([k for _, columns, _ in self._families for k in columns])

    def correlated(self, u: Array) -> Array:
        return u if self.factor is None else u @ self.factor.T

    def pull_back(self, gradient: Array) -> Array:
        """Turn a gradient with respect to z into one with respect to u."""
        return gradient if self.factor is None else gradient @ self.factor

    def axes(self, columns: Array) -> Array:
        """Return unit vectors in u that raise these variables, with the others following as they correlate."""
        if self.factor is not None:
            return self.factor[columns]
        axes = np.zeros((len(columns), self.size))
        axes[np.arange(len(columns)), columns] = 1.0
        return axes

    def holding(self, columns: Array, move: Array) -> Array:
        """Return the part of a move in u that leaves these variables as they are."""
        axes = self.axes(columns).T
        return move - axes @ np.linalg.lstsq(axes, move, rcond=None)[0]

    def physical(self, u: Array) -> Array:
        return self.at_normals(self.correlated(u))

    def at_normals(self, z: Array, roughly: bool = False) -> Array:
        """Return x at the correlated normals z. ``roughly`` reads variables with leaps from their quick tables."""
        x = np.empty(z.shape)
        for variable, columns, parameters in self._families:
            part = _as_slice(columns)
            if roughly and variable.leaps:
                x[..., part] = variable.leaps.roughly(z[..., part])
            else:
                x[..., part] = variable.transform(z[..., part], *parameters)
        return x

    def at_gaps(self, u: Array) -> list[int]:
        """List the variables that stand at the edge of a gap in their density, at one point u."""
        return [k for k, leaps in self.leaps.items() if leaps.is_at_gap(self.correlated(u)[k])]

    def standard(self, x: Array) -> Array:
        """Return the point u of one point x: the nearest, where correlations of one leave a choice."""
        z = np.array([v.to_normal(value) if v.has_scatter else 0.0 for v, value in zip(self.variables, x)])
        return z if self.factor is None else np.linalg.lstsq(self.factor, z, rcond=None)[0]

    def slopes(self, z: Array) -> Slopes:
        """Return x and its first two derivatives with respect to z."""
        if len(self._families) == 1:
            variable, _, parameters = self._families[0]
            return variable.slopes(z, *parameters)
        parts = [law.slopes(z.take(columns, axis=-1), *parameters) for law, columns, parameters in self._families]
        x, first, second = (np.concatenate(blocks, axis=-1).take(self._order, axis=-1) for blocks in zip(*parts))
        return x, first, second

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        if self.factor is not None:
            return self.physical(standard_normals(rng, (count, self.size)).astype(float))
        x = np.empty((self.size, count))
        rows = max(1, CACHED_NUMBERS // count)
        for variable, columns, parameters in self._families:
            for k in range(0, len(columns), rows):
                part = columns[k : k + rows]
                x[part] = variable.draw(rng, (len(part), count), *(row[k : k + rows, None] for row in parameters))
        return x.T


def _as_slice(columns: list[int]) -> slice | list[int]:
    """Make a slice of columns that are neighbours, since that needs no copy."""
    return slice(columns[0], columns[-1] + 1) if columns[-1] - columns[0] == len(columns) - 1 else columns


def names_of(variables: Sequence[Variable], called: Mapping[Variable, str]) -> tuple[str, ...]:
    """Name the variables: by what they are ``called``, or else by their own names, or else X1, X2 and so on."""
    names = [called.get(v, v.name) for v in variables]
    given = [name for name in names if name]
    taken = set(given)
    if len(taken) < len(given):
        raise ValueError(f"two different variables are both named {Counter(given).most_common(1)[0][0]!r}")
    spare = (f"X{k}" for k in itertools.count(1) if f"X{k}" not in taken)
    return tuple(name or next(spare) for name in names)
