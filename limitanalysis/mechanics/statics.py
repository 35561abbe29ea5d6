"""A frame compiled to sparse matrices: all that the solvers know of it."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from frames import Frame, ModelError
from frames.errors import find
from frames.quantities import proportional
from frames.storeys import Storeys, find_storeys
from reliability.arrays import Array
from reliability.expressions import Expression
from reliability.nataf import correlate
from reliability.space import Space

from ..errors import UnstableError
from .checks import Checks, CheckTable, curvature, peaks
from .geometry import Geometry
from .loading import Loading

STATIONS = 8


class Statics:
    """Equilibrium reads ``H @ stresses == P @ amplitudes``, and ``checks`` bound the stresses.

    ``spans`` holds one row for each stretch of spread load on which a check can peak between stations.
    With ``twins``, both of two equal ends at a node keep their check.
    """

    def __init__(self, frame: Frame, stations: int = STATIONS, twins: bool = False) -> None:
        if not isinstance(frame, Frame):
            raise TypeError(f"expected a Frame, not {frame!r}; read a model file with frames.load")
        frame.validate()
        if not any(node.support for node in frame.nodes.values()):
            raise UnstableError(list(frame.nodes), "; it has no supports")
        self.frame, self.stations = frame.copy(), stations
        self.geometry = Geometry(frame)
        self.loading = Loading(frame, self.geometry)
        table = CheckTable(frame, self.geometry, self.loading, stations, twins)
        self.checks, self.spans, self.strengths, self.sites = (table.checks, table.spans, table.strengths, table.sites)
        self.movable = np.bincount(self.checks.site, minlength=self.sites) > 1  # sites with a choice of position
        self.movable[self.spans.site] = True
        self.H, self.P = self.geometry.equilibrium, self.loading.vector
        self.mean_strengths = np.array([s.value.mean for s in self.strengths])
        self.mean_loads = np.array([a.mean for a in self.loading.amplitudes])

    @cached_property
    def G(self) -> sparse.csr_array:
        """The checks' values are ``G @ stresses + F @ amplitudes``."""
        return self.checks.on_stresses(len(self.geometry.members))

    @cached_property
    def F(self) -> sparse.csr_array:
        return self.checks.on_loads(self.loading)

    @cached_property
    def storeys(self) -> Storeys:
        return find_storeys(self.frame)

    def locate(self, member: str, position: Any) -> tuple[int, Array]:
        """A member's number, and distances along it as fractions of its length."""
        k = find(member, "member", self.geometry.member_index)
        length = self.geometry.lengths[k]
        t = np.asarray(position, float) / length
        if not ((t >= -1e-6) & (t <= 1 + 1e-6)).all():
            raise ModelError(f"the position {position} is off member {member!r}, whose length is {length:.10g}")
        return k, np.clip(t, 0, 1)

    def split(self, amplitudes: Array) -> tuple[Array, Array]:
        """The scaled loads and the permanent ones."""
        return amplitudes * ~self.loading.permanent, amplitudes * self.loading.permanent

    @cached_property
    def hinge_of_side(self) -> Array:
        """For each side of each site, 2 * site and 2 * site + 1, the side that stands for its hinge.

        A hinge under a spread load can slide right up to an equally strong end, and is the same hinge there.
        """
        hinge, checks, spans = np.arange(2 * self.sites), self.checks, self.spans
        ends = checks[(checks.t % 1 == 0) & ~checks.station]
        for side, bulge in enumerate(self.bulges(spans, self.loading.cubics(self.mean_loads))):
            inside = spans[bulge > 0]
            sites = dict(
                zip(zip(inside.member, inside.bending, inside.axial, (inside.upper, inside.lower)[side]), inside.site)
            )
            for site, key in zip(ends.site, zip(ends.member, ends.bending, ends.axial, (ends.upper, ends.lower)[side])):
                hinge[2 * site + side] = 2 * sites.get(key, site) + side
        return hinge

    def locks(self, hinges: Iterable[int]) -> Array:
        """The locks for `Program.solve` that make these hinges unbreakable; their inverse leaves only these."""
        chosen = np.zeros(2 * self.sites, bool)
        chosen[list(hinges)] = True
        return chosen[self.hinge_of_side]

    def bulges(self, checks: Checks, free: tuple[Array, Array]) -> tuple[Array, Array]:
        """How strongly the load curves each station's diagram towards its upper and its lower limit."""
        bend = curvature(checks.cubics(free), self.loading.segments[checks.segment])
        return np.maximum(-bend.min(axis=1), 0), np.maximum(bend.max(axis=1), 0)

    def limits(self, strengths: Array, amplitudes: Array) -> tuple[Array, Array]:
        """The upper and lower limit of each check, both as positive numbers.

        A station counts only on the side towards which its load bulges: on the other the ends govern.
        """
        padded = np.append(strengths, np.inf)
        upper, lower = padded[self.checks.upper], padded[self.checks.lower]
        if len(self.spans):
            rows = np.flatnonzero(self.checks.station)
            up, down = self.bulges(self.checks[rows], self.loading.cubics(amplitudes))
            upper[rows[up == 0]] = lower[rows[down == 0]] = np.inf
        return upper, lower

    def peaks(self, strengths: Array, amplitudes: Array, stresses: Array) -> tuple[Array, Array, Array]:
        """Position, value and limit of each span's two peaks: the upper in row 0, the lower (negated) in row 1."""
        free, ranges = self.loading.cubics(amplitudes), self.loading.segments[self.spans.segment]
        cubic, padded = self.spans.cubics(free, stresses), np.append(strengths, np.inf)
        t, value = peaks(np.vstack([cubic, -cubic]), np.vstack([ranges, ranges]))
        limit = np.where(
            np.array(self.bulges(self.spans, free)) > 0, padded[[self.spans.upper, self.spans.lower]], np.inf
        )
        return t.reshape(2, -1), value.reshape(2, -1), limit

    def utilisation(self, strengths: Array, amplitudes: Array, stresses: Array) -> float:
        """The greatest ratio of stress to strength anywhere along any member."""
        value = self.G @ stresses + self.F @ amplitudes
        value, limit = np.append(value, -value), np.concatenate(self.limits(strengths, amplitudes))
        if len(self.spans):
            _, peak, most = self.peaks(strengths, amplitudes, stresses)
            value, limit = np.append(value, peak), np.append(limit, most)
        if (value[limit == 0] > 1e-9 * np.abs(value).max(initial=0)).any():
            return np.inf
        return float((value[limit > 0] / limit[limit > 0]).max(initial=0))

    def station_margins(self) -> sparse.csr_array:
        """Two rows per check, whose larger value over the amplitudes bounds how far a peak between stations
        can exceed the nearest one: the curvature times an eighth of the spacing squared."""
        rows = np.flatnonzero(self.checks.station)
        checks = self.checks[rows]
        ranges = self.loading.segments[checks.segment]
        reach = ((ranges[:, 1] - ranges[:, 0]) / self.stations) ** 2 / 8
        shape, blocks = (len(self.checks), 4 * len(self.loading.segments)), []
        place = (np.tile(rows, 2), np.concatenate([4 * checks.segment + 2, 4 * checks.segment + 3]))
        for t in ranges.T:
            moment, axial = (
                sparse.csr_array((np.concatenate([-2 * c * reach, -6 * t * c * reach]), place), shape)
                for c in (checks.bending, checks.axial)
            )
            blocks.append(moment @ self.loading.free_moment + axial @ self.loading.free_axial)
        return sparse.vstack(blocks, format="csr")


class Randomness:
    """Strengths and load amplitudes as linear functions of the variables: ``matrix @ [1, x]``."""

    def __init__(self, statics: Statics) -> None:
        frame = statics.frame
        for m in frame.members.values():
            limits = (
                [*m.axial_limits(), *(s for w in ("span", "start", "end") for s in m.moment_limits(w))]
                if m.polygon
                else []
            )
            if not all(proportional(limit, limits[0]) for limit in limits):
                raise ModelError(
                    f"member {m.name!r}: with an interaction, its moment and axial strengths must be multiples of "
                    "one variable (a yield stress), or the limit states are not linear"
                )
        strengths, amplitudes = [s.value for s in statics.strengths], statics.loading.amplitudes
        used = {v for expression in [*strengths, *amplitudes] for v in expression.terms}
        if not used:
            raise ModelError(
                "no strength or load is a random variable, so there is no probability to find: "
                "give one a distribution, or use collapse"
            )
        named = {name: v for name, v in frame.variables.items() if v in used}
        pairs = [pair for group, rho in frame.correlations for pair in correlate(group, rho)]
        try:
            self.space = Space(named.values(), pairs, list(named))
        except ValueError as error:
            raise ModelError(str(error)) from None
        self.strengths, self.loads = self.matrix(strengths), self.matrix(amplitudes)

    def matrix(self, expressions: Sequence[Expression]) -> sparse.csr_array:
        place = {v: k + 1 for k, v in enumerate(self.space.variables)}
        entries = [(row, place[v], c) for row, e in enumerate(expressions) for v, c in e.terms.items()]
        entries += [(row, 0, e.constant) for row, e in enumerate(expressions) if e.constant]
        rows, columns, values = np.array(entries).reshape(-1, 3).T
        return sparse.csr_array((values, (rows.astype(int), columns.astype(int))), (len(expressions), len(place) + 1))

    def at(self, x: Array) -> tuple[Array, Array]:
        """Strengths, none below zero, and amplitudes at a point; for rows of points, one column each."""
        padded = np.concatenate([np.ones((1, *x.shape[:-1])), x.T])
        return np.maximum(self.strengths @ padded, 0), self.loads @ padded
