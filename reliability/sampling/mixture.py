"""The sampling density of importance sampling: unit normals around many centres."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy

from reliability.arrays import Array, row_lengths, standard_normals
from reliability.variables.landings import rare_landings
from reliability.variables.space import Space

MAX_CENTRES = 600
FLANKED = 40  # of the nearest centres get flanks
MAX_LANDINGS = 1000
LANDINGS_BEYOND = 1.5  # in beta, past the nearest design point: rarer sets of leaps add next to nothing
LANDINGS_SHARE = 0.5  # of all the other centres' shares
SIGNIFICANT = 2.5  # standard errors: a smaller mean coordinate of the failures is taken as noise
ORIGIN_SHARE = 0.06  # bounds every weight by its inverse
TAIL_SHARE = 0.08  # reaches failures far from every centre, where the origin's samples never get


@dataclass(frozen=True, eq=False)
class Mixture:
    """Normals around the design points, their flanks and the leaps; the origin; each variable's tails at ``reach``."""

    space: Space
    centres: Array
    shares: Array  # of the centres and, last, of the origin
    reach: float
    tail_share: float = TAIL_SHARE
    has_every_leap: bool = True  # false where the sets of leaps that may matter were too many

    @classmethod
    def around(cls, space: Space, points: Array) -> Self:
        """Give each cluster of design points one centre, weighted by its first-order probability."""
        points = points[np.isfinite(points).all(axis=1)]
        distance = row_lengths(points)
        order = np.argsort(distance, kind="stable")
        order = order[distance[order] < distance.min(initial=np.inf) + 3]
        if not order.size:
            return cls(space, centres=points[:0], shares=np.ones(1), reach=3.5)
        centres = _spaced(points[order], MAX_CENTRES)
        logs = scipy.special.log_ndtr(-row_lengths(centres))
        shares = np.exp(logs - logs.max())
        flanks = _spaced(_flanks(space, centres[:FLANKED]), MAX_CENTRES // 6)
        shares = np.append(shares, np.full(len(flanks), 0.3 * shares[:FLANKED].sum() / max(len(flanks), 1)))
        leapt, is_whole = _beyond_leaps(space, centres[0])
        shares = np.append(shares, np.full(len(leapt), LANDINGS_SHARE * shares.sum() / max(len(leapt), 1)))
        reach = max(float(distance.min()), 1.0) + 0.5
        every = np.vstack([centres, flanks, leapt])
        return cls(space, every, np.append(shares / shares.sum(), 0.0), reach, has_every_leap=is_whole)

    @classmethod
    def plain(cls, space: Space) -> Self:
        """Return the variables' own density."""
        return cls(space, centres=np.empty((0, space.size)), shares=np.ones(1), reach=0.0, tail_share=0.0)

    def refit(self, responsibility: Array) -> Self:
        """Move the shares most of the way to each centre's part in the failures seen."""
        if not responsibility.sum() > 0:
            return self
        return replace(self, shares=0.3 * self.shares + 0.7 * responsibility / responsibility.sum())

    def following(self, failures: Array, weights: Array) -> Self:
        """Add centres where these weighted failures lie: at their mean, and from there along each one's extreme.

        Many variables that each add a little bring the failures far nearer than any design point shows.
        """
        weights = weights / weights.sum()
        mean = weights @ failures
        mean[np.abs(mean) < SIGNIFICANT * np.linalg.norm(weights)] = 0
        extreme = np.abs(failures - mean).argmax(axis=1)
        excess = failures[np.arange(len(failures)), extreme] - mean[extreme]
        rays, ray_of = np.unique(np.column_stack([extreme, np.sign(excess)]).astype(int), axis=0, return_inverse=True)
        centres = np.tile(mean, (len(rays), 1))
        parts = np.bincount(ray_of.ravel(), weights) ** 0.5  # evened out, as few were seen
        columns, sides = rays.T
        centres[np.arange(len(rays)), columns] += sides * (weights @ np.abs(excess))
        shares = np.concatenate([[0.1], 0.6 * parts / parts.sum(), 0.3 * self.shares])
        return replace(self, centres=np.vstack([mean, centres, self.centres]), shares=shares)

    def _weights(self) -> Array:
        weights = (1 - ORIGIN_SHARE - self.tail_share) * self.shares
        weights[-1] += ORIGIN_SHARE
        return np.append(weights, np.full(2 * self.space.size, self.tail_share / (2 * self.space.size)))

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        weights = self._weights()
        centres = len(self.centres)
        picks = rng.choice(len(weights), count, p=weights / weights.sum())
        u = standard_normals(rng, (count, self.space.size)).astype(float)
        u[picks < centres] += self.centres[picks[picks < centres]]
        side, variable = np.divmod(picks[picks > centres] - centres - 1, self.space.size)
        u[picks > centres] += (self.reach * (1 - 2 * side))[:, None] * self.space.axes(variable)
        return u

    def ratios_and_parts(self, u: Array) -> tuple[Array, Array]:
        """Return each row's likelihood ratio, and the part that each centre has in its density."""
        single = u.astype(np.float32)
        centres = self.centres.astype(np.float32)
        z = np.float32(self.reach) * self.space.correlated(single).astype(np.float32)
        lift = np.float32(self.reach**2 / 2)
        near = single @ centres.T - np.vecdot(centres, centres) / 2
        logs = np.hstack([near, np.zeros((len(u), 1), np.float32), z - lift, -z - lift])
        top = logs.max(axis=1, keepdims=True)
        logs -= top
        parts = np.exp(np.maximum(logs, -60, out=logs), out=logs)  # smaller ones would underflow, which is slow
        parts *= self._weights().astype(np.float32)
        total = parts.sum(axis=1, dtype=float)
        return np.exp(-top[:, 0].astype(float)) / total, parts[:, : len(self.shares)] / total[:, None]

    def ratios(self, u: Array) -> Array:
        return self.ratios_and_parts(u)[0]


def _spaced(points: Array, most: int) -> Array:
    """Keep the points in order, but leave out each that is close to an earlier one."""
    kept = np.empty((most, points.shape[1]))
    squares = np.empty(most)
    count = 0
    for point, square in zip(points, np.vecdot(points, points)):
        if count < most and (squares[:count] + square - 2 * kept[:count] @ point).min(initial=np.inf) > 0.5**2:
            kept[count] = point
            squares[count] = square
            count += 1
    return kept[:count]


def _flanks(space: Space, centres: Array) -> Array:
    """Turn each centre towards its heavy-tailed variables, one at a time.

    Where several such loads share a limit state, its surface hugs the sphere through the design point, and
    the failures spread much further along it than unit normals reach.
    """
    z = space.correlated(centres)
    radius = row_lengths(centres)[:, None]
    _, slope, bend = space.slopes(z)
    heavy = (np.sign(z) * bend > 0.1 * slope) & (np.abs(z) > 0.12 * radius) & (np.abs(z) < 0.8 * radius)
    rows, columns = np.nonzero(heavy)
    turned = centres[rows] + (0.7 * radius[rows, 0] * np.sign(z[rows, columns]))[:, None] * space.axes(columns)
    return turned * (radius[rows] + 0.1) / np.linalg.norm(turned, axis=1, keepdims=True)


def _beyond_leaps(space: Space, nearest: Array) -> tuple[Array, bool]:
    """Place a centre beyond each set of rare leaps that may matter, and say whether none was left out.

    Where any two of ten rare loads break a frame there are 45 design points, and FORM reports only a few. In each
    centre the other variables are as bad as at the ``nearest`` design point, as far as the distance allows.
    """
    radius = float(np.linalg.norm(nearest))
    landings, is_whole = rare_landings(space, radius + LANDINGS_BEYOND, MAX_LANDINGS)
    if not len(landings):
        return landings, is_whole
    others = space.holding(np.array(list(space.leaps)), nearest)
    room = np.sqrt(np.maximum((radius + LANDINGS_BEYOND) ** 2 - np.vecdot(landings, landings), 0))
    parts = np.minimum(room / (np.linalg.norm(others) or 1.0), 1.0)
    return landings + np.outer(parts, others), is_whole
