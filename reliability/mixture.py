"""The sampling density of importance sampling: unit normals around many centres."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy

from .arrays import Array, row_dot
from .space import Space

MAX_CENTRES = 600
FLANKED = 40
ORIGIN_SHARE = 0.06  # bounds every weight by its inverse
TAIL_SHARE = 0.08  # reaches failures far from every centre, where the origin's samples never get


@dataclass(frozen=True, eq=False)
class Mixture:
    """The design points and their flanks, then the origin, then each variable's two tails at distance ``reach``."""

    space: Space
    centres: Array
    shares: Array  # of the centres and, last, of the origin
    reach: float
    tail_share: float = TAIL_SHARE

    @classmethod
    def around(cls, space: Space, points: Array) -> Self:
        """One centre for each cluster of design points, weighted by its first-order probability."""
        points = points[np.isfinite(points).all(axis=1)]
        distance = np.sqrt(row_dot(points, points))
        order = np.argsort(distance, kind="stable")
        order = order[distance[order] < distance.min(initial=np.inf) + 3]
        if not order.size:
            return cls(space, points[:0], np.ones(1), 3.5)
        centres = _spaced(points[order], MAX_CENTRES)
        logs = scipy.special.log_ndtr(-np.sqrt(row_dot(centres, centres)))
        shares = np.exp(logs - logs.max())
        flanks = _spaced(_flanks(space, centres[:FLANKED]), MAX_CENTRES // 6)
        shares = np.append(shares, np.full(len(flanks), 0.3 * shares[:FLANKED].sum() / max(len(flanks), 1)))
        reach = max(float(distance.min()), 1.0) + 0.5
        return cls(space, np.vstack([centres, flanks]), np.append(shares / shares.sum(), 0.0), reach)

    @classmethod
    def plain(cls, space: Space) -> Self:
        """The variables' own density."""
        return cls(space, np.empty((0, space.size)), np.ones(1), 0.0, 0.0)

    def refit(self, responsibility: Array) -> Self:
        """Move the shares most of the way to each centre's part in the failures seen."""
        if not responsibility.sum() > 0:
            return self
        return replace(self, shares=0.3 * self.shares + 0.7 * responsibility / responsibility.sum())

    def _weights(self) -> Array:
        weights = (1 - ORIGIN_SHARE - self.tail_share) * self.shares
        weights[-1] += ORIGIN_SHARE
        return np.append(weights, np.full(2 * self.space.size, self.tail_share / (2 * self.space.size)))

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        weights, centres = self._weights(), len(self.centres)
        picks = rng.choice(len(weights), count, p=weights / weights.sum())
        u = rng.standard_normal((count, self.space.size))
        u[picks < centres] += self.centres[picks[picks < centres]]
        side, variable = np.divmod(picks[picks > centres] - centres - 1, self.space.size)
        u[picks > centres] += (self.reach * (1 - 2 * side))[:, None] * self.space.axes(variable)
        return u

    def weigh(self, u: Array) -> tuple[Array, Array]:
        """The likelihood ratio of each row, and the weighted part of each share in these rows."""
        z, lift = self.reach * self.space.correlated(u), self.reach**2 / 2
        near = u @ self.centres.T - row_dot(self.centres, self.centres) / 2
        logs = np.hstack([near, np.zeros((len(u), 1)), z - lift, -z - lift])
        top = logs.max(axis=1, keepdims=True)
        parts = np.exp(logs - top) * self._weights()
        total = parts.sum(axis=1)
        ratio = np.exp(-top[:, 0]) / total
        return ratio, (parts[:, : len(self.shares)] * (ratio / total)[:, None]).sum(axis=0)


def _spaced(points: Array, most: int) -> Array:
    """The points in order, leaving out each that is close to an earlier one."""
    kept, squares, count = np.empty((most, points.shape[1])), np.empty(most), 0
    for point, square in zip(points, row_dot(points, points)):
        if count < most and (squares[:count] + square - 2 * kept[:count] @ point).min(initial=np.inf) > 0.5**2:
            kept[count], squares[count] = point, square
            count += 1
    return kept[:count]


def _flanks(space: Space, centres: Array) -> Array:
    """Each centre turned towards its heavy-tailed variables, one at a time.

    Where several such loads share a limit state, its surface hugs the sphere through the design point, and
    the failures spread much further along it than unit normals reach.
    """
    z, radius = space.correlated(centres), np.sqrt(row_dot(centres, centres))[:, None]
    _, slope, bend = space.slopes(z)
    heavy = (np.sign(z) * bend > 0.1 * slope) & (np.abs(z) > 0.12 * radius) & (np.abs(z) < 0.8 * radius)
    rows, columns = np.nonzero(heavy)
    turned = centres[rows] + (0.7 * radius[rows, 0] * np.sign(z[rows, columns]))[:, None] * space.axes(columns)
    return turned * (radius[rows] + 0.1) / np.linalg.norm(turned, axis=1, keepdims=True)
