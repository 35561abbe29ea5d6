"""Yield checks: the places and ways in which a member can yield."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from frames import Frame
from frames.members import Member
from frames.quantities import same
from reliability.arrays import Array
from reliability.expressions import Expression

from .geometry import Geometry
from .loading import Loading

NONE = -1  # as a strength: no limit on that side; as a segment: no free moment or force there


@dataclass(frozen=True, eq=False)
class Checks:
    """Each row says ``-strength[lower] <= bending * M(t) + axial * N(t) <= strength[upper]``.

    Rows of one ``site`` are one hinge at different positions. A ``station`` lies under a spread load.
    """

    member: Array
    t: Array
    bending: Array
    axial: Array
    upper: Array
    lower: Array
    segment: Array
    site: Array
    station: Array

    @classmethod
    def of(cls, rows: list[tuple[Any, ...]]) -> Checks:
        kinds = (int, float, float, float, int, int, int, int, bool)
        return cls(*(column.astype(kind) for column, kind in zip(np.array(rows).reshape(-1, 9).T, kinds)))

    def __len__(self) -> int:
        return len(self.t)

    def __getitem__(self, rows: Any) -> Checks:
        return Checks(*(column[rows] for column in vars(self).values()))

    def __add__(self, other: Checks) -> Checks:
        return Checks(*map(np.concatenate, zip(vars(self).values(), vars(other).values())))

    def at(self, t: Array) -> Checks:
        return replace(self, t=t)

    def stress_entries(self) -> tuple[Array, Array]:
        """The three stresses that each check reads, and their coefficients."""
        values = np.column_stack([self.axial, self.bending * (1 - self.t), self.bending * self.t])
        return 3 * self.member[:, None] + np.arange(3), values

    def on_stresses(self, members: int) -> sparse.csr_array:
        columns, values = self.stress_entries()
        starts = 3 * np.arange(len(self) + 1)
        matrix = sparse.csr_array((values.ravel(), columns.ravel(), starts), (len(self), 3 * members))
        matrix.eliminate_zeros()
        return matrix

    def on_loads(self, loading: Loading) -> sparse.csr_array:
        """What each load amplitude adds to each check through the free moment and force."""
        rows = np.flatnonzero(self.segment != NONE)
        if not rows.size:
            return sparse.csr_array((len(self), len(loading.sources)))
        place = (rows.repeat(4), (4 * self.segment[rows, None] + np.arange(4)).ravel())
        powers, shape = self.t[rows, None] ** np.arange(4), (len(self), 4 * len(loading.segments))
        moment, axial = (
            sparse.csr_array(((powers * c[rows, None]).ravel(), place), shape) for c in (self.bending, self.axial)
        )
        return moment @ loading.free_moment + axial @ loading.free_axial

    def cubics(self, free: tuple[Array, Array], stresses: Array | None = None) -> Array:
        """Each check's value as a cubic in t."""
        cubic, rows = np.zeros((len(self), 4)), self.segment != NONE
        segment = self.segment[rows]
        cubic[rows] = self.bending[rows, None] * free[0][segment] + self.axial[rows, None] * free[1][segment]
        if stresses is not None:
            axial, start, end = stresses.reshape(-1, 3)[self.member].T
            cubic[:, 0] += self.axial * axial + self.bending * start
            cubic[:, 1] += self.bending * (end - start)
        return cubic

    def values(self, free: tuple[Array, Array], stresses: Array | None = None) -> Array:
        return evaluate(self.cubics(free, stresses), self.t)


def evaluate(cubic: Array, t: Array) -> Array:
    return cubic[:, 0] + t * (cubic[:, 1] + t * (cubic[:, 2] + t * cubic[:, 3]))


def curvature(cubic: Array, ranges: Array) -> Array:
    """The second derivative at both ends of each range."""
    return 2 * cubic[:, 2:3] + 6 * cubic[:, 3:] * ranges


def peaks(cubic: Array, ranges: Array) -> tuple[Array, Array]:
    """Where each cubic is greatest within its range, and its value there."""
    c, b, a = cubic[:, 1], cubic[:, 2], 3 * cubic[:, 3]
    with np.errstate(all="ignore"):
        root = np.sqrt(b * b - a * c)
        crest = np.where(b <= 0, c / (root - b), -(b + root) / a)  # two forms, each free of cancellation
    crest = np.clip(np.nan_to_num(crest), ranges[:, 0], ranges[:, 1])
    places = np.stack([crest, ranges[:, 0], ranges[:, 1]])
    values = evaluate(cubic, places)
    best, rows = values.argmax(axis=0), np.arange(len(cubic))
    return places[best, rows], values[best, rows]


class Strength(NamedTuple):
    member: int
    value: Expression


Rule = tuple[float, float, int, int]  # bending, axial, upper, lower


class CheckTable:
    """Collects the checks of a frame, with ``stations`` of them under each stretch of spread load."""

    def __init__(self, frame: Frame, geometry: Geometry, loading: Loading, stations: int, twins: bool) -> None:
        self.strengths: list[Strength] = []
        self._rows: list[tuple[Any, ...]] = []
        self._spans: list[tuple[Any, ...]] = []
        self._loading, self._stations, self.sites = loading, stations, 0
        self._moment_terms = np.diff(loading.free_moment.indptr).reshape(-1, 4) > 0
        self._axial_terms = np.diff(loading.free_axial.indptr).reshape(-1, 4) > 0
        skipped = set() if twins else _spare_ends(frame, geometry, loading)
        for k, member in enumerate(frame.members.values()):
            self._own: dict[int, int] = {}
            self._add_member(k, member, skipped)
        self.checks, self.spans = Checks.of(self._rows), Checks.of(self._spans)

    def _strength(self, k: int, value: Expression) -> int:
        if id(value) not in self._own:
            self._own[id(value)] = len(self.strengths)
            self.strengths.append(Strength(k, value))
        return self._own[id(value)]

    def _rules(self, k: int, member: Member, where: str) -> list[Rule]:
        sagging, hogging = member.moment_limits(where)
        if member.polygon is None:
            return [(1.0, 0.0, self._strength(k, sagging), self._strength(k, hogging))]
        strength = self._strength(k, sagging)
        rules: list[Rule] = []
        for a, b in np.array(member.facets(where)) * sagging.mean:
            opposite = [r for r in rules if abs(r[0] + a) < 1e-12 and abs(r[1] + b) <= 1e-12 * abs(b)]
            if opposite:
                rules[rules.index(opposite[0])] = (-a, -b, strength, strength)
            else:
                rules.append((a, b, strength, NONE))
        return rules

    def _add_member(self, k: int, member: Member, skipped: set[tuple[int, int]]) -> None:
        segments = self._loading.segments_of.get(k)
        if not member.is_bar:
            for end, where in enumerate(("start", "end")):
                if (where in member.releases and member.polygon is None) or (k, end) in skipped:
                    continue
                for a, b, upper, lower in self._rules(k, member, where):
                    segment = segments[-end] if segments and b else NONE
                    self._rows.append((k, end, a, b, upper, lower, segment, self.sites, False))
                    self.sites += 1
            for rule in self._rules(k, member, "span") if segments else ():
                self._add_interior(k, rule, [f"mp_{where}" in member.given for where in ("start", "end")])
        if member.np is not None and member.polygon is None:
            tension, compression = (self._strength(k, limit) for limit in member.axial_limits())
            if segments and self._axial_terms[segments].any():
                for end in (0, 1):
                    self._rows.append((k, end, 0, 1, tension, compression, segments[-end], self.sites, False))
                self._add_interior(k, (0.0, 1.0, tension, compression), [False, False])
            else:
                self._rows.append((k, 0.5, 0, 1, tension, compression, NONE, self.sites, False))
                self.sites += 1

    def _add_interior(self, k: int, rule: Rule, own_ends: list[bool]) -> None:
        loading, segments = self._loading, self._loading.segments_of[k]
        for segment in segments:
            first, last = loading.segments[segment]
            if segment != segments[-1]:
                self._rows.append((k, last, *rule, segment, self.sites, False))
                sides = Checks.of([(k, last, *rule, s, 0, False) for s in (segment, segment + 1)]).on_loads(loading)
                if abs(sides[[0]] - sides[[1]]).max() > 1e-12 * abs(sides).max():  # the diagram jumps
                    self._rows.append((k, last, *rule, segment + 1, self.sites, False))
            if (rule[0] and self._moment_terms[segment, 2:].any()) or (rule[1] and self._axial_terms[segment, 2]):
                places = [first + (last - first) * (n + 0.5) / self._stations for n in range(self._stations)]
                places += [t for t, own in zip((0.0, 1.0), own_ends) if own and t in (first, last)]
                self._rows += [(k, t, *rule, segment, self.sites, True) for t in places]
                self._spans.append((k, first, *rule, segment, self.sites, True))
        self.sites += 1


def _spare_ends(frame: Frame, geometry: Geometry, loading: Loading) -> set[tuple[int, int]]:
    """Ends that need no check: a lone end carries no moment, and two equal ends at a node are one hinge."""
    members, nodes = list(frame.members.values()), list(frame.nodes.values())
    meeting: dict[int, list[tuple[int, int]]] = {}
    for k, end in np.argwhere(~geometry.released).tolist():
        meeting.setdefault(geometry.ends[k, end], []).append((k, end))
    turned, skipped = np.diff(loading.nodal.indptr)[2::3] > 0, set[tuple[int, int]]()
    for node, ends in meeting.items():
        support = nodes[node].support
        if len(ends) > 2 or turned[node] or (support and "rz" in support.restrained):
            continue
        if len(ends) == 1:
            skipped.update(e for e in ends if members[e[0]].polygon is None)
            continue
        first, second = (members[k].moment_limits(("start", "end")[end]) for k, end in ends)
        if all(map(same, first, second[::-1] if ends[0][1] == ends[1][1] else second)):
            spare = [e for e in ends if e[0] not in loading.segments_of]
            if spare and all(members[k].polygon is None for k, _ in ends):
                skipped.add(spare[-1])
    return skipped
