"""Yield checks: the places and ways in which a member can yield, and the table of them that a frame needs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from frames import Frame
from frames.model.members import Member
from frames.quantities import same
from limitanalysis.assembly.cubics import TERMS, powers
from limitanalysis.assembly.dofs import AXIAL, END, MAJOR, START, TORSION, Dofs
from limitanalysis.assembly.geometry import Geometry
from limitanalysis.assembly.loading import CLOSE, NO_SEGMENT, Loading
from reliability.arrays import Array

from .rigid import Rigid, typical
from .rules import NONE, Rule, YieldRules
from .sites import INSIDE, Site, Sites, opposite, upper_side

MOST_STATIONS = 9  # under one stretch of spread load, where their number is chosen here
STATION_GAP = 0.02  # of the strength: how far a peak may rise between stations before there are more of them
ENDS = {START: "start", END: "end"}


class Check(NamedTuple):
    """``-strength[lower] <= normal @ resultants(t) <= strength[upper]``, at the fraction t of a member's length.

    In a haunch each limit is a blend of that strength and the end's own.
    """

    member: int
    t: float
    normal: tuple[float, ...]
    upper: int = NONE
    lower: int = NONE
    segment: int = NO_SEGMENT  # whose free resultants add to those of the end forces
    side: int = NONE  # of its upper limit: see `sites`
    station: bool = False  # it lies under a spread load, and stands for the stretch around it
    haunch: int = NONE  # the end's strength
    blend: float = 0.0  # that strength's part in the limits
    blend_slope: float = 0.0  # how the blend changes with t
    axial_slope: float = 0.0  # how the normal's axial part does
    beyond: bool = False  # a point load makes its value jump at t, and it lies on the far side
    piece: int = 0  # how many such jumps lie before it, of those that a hinge cannot slide across


@dataclass(frozen=True, eq=False)
class Checks:
    """The fields of many a `Check`, as arrays."""

    member: Array
    t: Array
    normal: Array
    upper: Array
    lower: Array
    segment: Array
    side: Array
    station: Array
    haunch: Array
    blend: Array
    blend_slope: Array
    axial_slope: Array
    beyond: Array
    piece: Array

    @classmethod
    def of(cls, checks: Sequence[Check], dofs: Dofs) -> Checks:
        pattern = Check(0, 0.0, (0.0,) * dofs.resultants)  # gives each column its type, even with no checks
        return cls(*(np.array(column)[1:] for column in zip(pattern, *checks)))

    def __len__(self) -> int:
        return len(self.t)

    def __getitem__(self, rows: Any) -> Checks:
        return Checks(*[column[rows] for column in vars(self).values()])

    def __add__(self, other: Checks) -> Checks:
        return Checks(*map(np.concatenate, zip(vars(self).values(), vars(other).values())))

    @property
    def axial(self) -> Array:
        return self.normal[:, AXIAL]

    @property
    def bending(self) -> Array:
        """The normal's part about local z."""
        return self.normal[:, MAJOR]

    @property
    def turns(self) -> Array:
        """The rotation, about any axis, in a unit of each check's flow."""
        return np.abs(self.normal[:, MAJOR:]).max(axis=1)

    @property
    def at_end(self) -> Array:
        return self.t % 1 == 0

    def at(self, t: Array) -> Checks:
        """The same checks, slid along their segments."""
        normal = self.normal.copy()
        shift = t - self.t
        normal[:, AXIAL] += self.axial_slope * shift
        return replace(self, t=t, normal=normal, blend=self.blend + self.blend_slope * shift)

    def facing(self, sign: Array) -> Checks:
        """The same conditions, written so that where the sign is negative the lower limit is the upper one."""
        flip = sign < 0
        return replace(
            self,
            normal=np.where(flip[:, None], 0.0 - self.normal, self.normal),
            upper=np.where(flip, self.lower, self.upper),
            lower=np.where(flip, self.upper, self.lower),
            side=np.where(flip, opposite(self.side), self.side),
            axial_slope=np.where(flip, -self.axial_slope, self.axial_slope),
        )

    def limits(self, strengths: Array) -> Array:
        """The upper limits in one row and the lower in another, all positive; infinite where there is none."""
        limits = np.append(strengths, np.inf)[[self.upper, self.lower]]
        if (rows := np.flatnonzero(self.haunch != NONE)).size:
            span = limits[:, rows]
            blend = self.blend[rows]
            limits[:, rows] = span + blend * (strengths[self.haunch[rows]] - np.where(np.isinf(span), 0, span))
        return limits

    def on_strengths(self, count: int) -> sparse.csr_array:
        """The upper limits as a matrix; a row is empty where there is none."""
        columns = np.column_stack([self.upper, self.haunch])
        values = np.column_stack([1 - self.blend, self.blend]) * (columns != NONE) * (self.upper != NONE)[:, None]
        return _rows_of(np.maximum(columns, 0), values, count)

    def stress_entries(self, dofs: Dofs) -> tuple[Array, Array]:
        """The stresses that each check reads, and their coefficients."""
        return dofs.stresses_of(self.member), dofs.reading(self.normal, self.t)

    def on_stresses(self, dofs: Dofs) -> sparse.csr_array:
        return _rows_of(*self.stress_entries(dofs), dofs.stress_count)

    def on_loads(self, loading: Loading) -> sparse.csr_array:
        """What each load amplitude adds to each check through the free resultants."""
        if not len(loading.segments):
            return sparse.csr_array((len(self), len(loading.sources)))
        return self._on_free(loading, self.free_weights()) @ loading.free

    def free_weights(self) -> Array:
        """Each check's share of its segment's free coefficients, by resultant and power."""
        return self.normal[:, :, None] * powers(self.t)[:, None, :]

    def load_cubics(self, loading: Loading) -> list[sparse.csr_array]:
        """`on_loads` for every t at once: a matrix for each power of t."""
        origin = self.at(0 * self.t)
        matrices = []
        for power in range(TERMS):
            weights = np.zeros((*self.normal.shape, TERMS))
            weights[:, :, power] = origin.normal
            if power:  # the free axial force is quadratic at most, so the product is still a cubic
                weights[:, AXIAL, power - 1] = self.axial_slope
            matrices.append(self._on_free(loading, weights) @ loading.free)
        return matrices

    def _on_free(self, loading: Loading, weights: Array) -> sparse.csr_array:
        columns = loading.rows(np.maximum(self.segment, 0)[:, None], np.arange(self.normal.shape[1]))
        return _rows_of(columns, weights * (self.segment != NO_SEGMENT)[:, None, None], loading.free.shape[0])

    def values(self, dofs: Dofs, free: Array, stresses: Array | None = None) -> Array:
        """Under the free resultants of `Loading.cubics`, and under these stresses too if there are any."""
        values = np.zeros(len(self))
        loaded = self.segment != NO_SEGMENT
        values[loaded] = (self.free_weights()[loaded] * free[self.segment[loaded]]).sum(axis=(1, 2))
        if stresses is not None:
            columns, entries = self.stress_entries(dofs)
            values += np.vecdot(entries, stresses[columns])
        return values


def _rows_of(columns: Array, values: Array, width: int) -> sparse.csr_array:
    """A sparse matrix from the same number of entries for every row."""
    keep = values != 0
    starts = np.append(0, np.cumsum(keep.sum(axis=tuple(range(1, keep.ndim)))))
    return sparse.csr_array((values[keep], columns[keep], starts), (len(values), width))


class CheckTable:
    """``checks`` has ``stations`` under each stretch of spread load, or as many as its bulge calls for.

    ``stretches`` has one check for each such stretch and rule. With ``twins``, both of two equal ends at a
    node keep their check. The ``rigid`` strengths get none.
    """

    def __init__(
        self, frame: Frame, geometry: Geometry, loading: Loading, stations: int | None, twins: bool, rigid: Rigid
    ) -> None:
        self._rules = YieldRules(geometry, rigid)
        self._geometry = geometry
        self._loading = loading
        self._stations = stations
        self.strengths = self._rules.strengths
        self._checks: list[Check] = []
        self._stretches: list[Check] = []
        self._sites: list[Site] = []
        self._present = loading.bounds(np.ones(len(loading.sources))) > 0
        self._typical = loading.bounds(np.array([typical(a) for a in loading.amplitudes]))
        self._jumps = _jumps(geometry, loading)
        self._spare = set() if twins or frame.dimensions == 3 else _spare_ends(frame, geometry, loading)
        for k, member in enumerate(frame.members.values()):
            self._add_member(k, member)
        self.checks, self.stretches = (Checks.of(rows, geometry.dofs) for rows in (self._checks, self._stretches))
        self.sites = Sites(self._sites, len(frame.members), geometry.dofs.resultants)

    def _add_member(self, k: int, member: Member) -> None:
        if not member.is_bar:
            for end, where in ENDS.items():
                if (where in member.releases and member.polygon is None) or (k, end) in self._spare:
                    continue
                for rule in self._rules.bending(k, member, where):
                    self._add_site(rule, end, [self._end_check(k, end, rule)])
            for rule in self._rules.bending(k, member, "span") if k in self._loading.segments_of else ():
                self._add_site(rule, INSIDE, self._inner_checks(k, member, rule))
        if member.np is not None and member.polygon is None:
            for rule in self._rules.plain(k, AXIAL, *member.axial_limits()):
                self._add_whole(k, member, rule)
        if member.tp is not None and not member.torsion_joins:
            for rule in self._rules.plain(k, TORSION, member.tp, member.tp):
                self._add_whole(k, member, rule)

    def _add_whole(self, k: int, member: Member, rule: Rule) -> None:
        """An axial force or a torque is the same all along, unless a load on the member changes it."""
        segments = self._loading.segments_of.get(k, ())
        if segments and self._present[segments][:, np.flatnonzero(rule.normal)].any():
            checks = [self._end_check(k, end, rule) for end in ENDS] + self._inner_checks(k, member, rule)
        else:
            checks = [Check(k, 0.5, rule.normal, rule.upper, rule.lower)]
        self._add_site(rule, INSIDE, checks)

    def _add_site(self, rule: Rule, where: int, checks: list[Check]) -> None:
        if not checks:
            return
        side = upper_side(len(self._sites))
        stretches = {}
        if len(checks) > 1 or checks[0].side != side:  # a lone end, by far the commonest, knows its side
            checks = [check._replace(side=side) for check in checks]
            stretches = {check.segment: check for check in checks if check.station}
        self._checks += checks
        self._stretches += stretches.values()
        self._sites.append(Site(checks[0].member, where, rule.normal, rule.interacts, len(checks) + len(stretches) > 1))

    def _end_check(self, k: int, end: int, rule: Rule) -> Check:
        segments = self._loading.segments_of.get(k)
        reads_free = rule.interacts or not any(rule.normal[bending] for bending in self._geometry.dofs.bendings)
        segment = segments[0 if end == START else -1] if segments and reads_free else NO_SEGMENT
        side = upper_side(len(self._sites))
        piece = self._piece(k, rule, segments[-1]) if segments and end == END else 0
        return Check(k, float(end), rule.normal, rule.upper, rule.lower, segment, side=side, piece=piece)

    def _piece(self, k: int, rule: Rule, segment: int) -> int:
        """How often the rule's resultant jumps before this segment. Under an interaction, only couples count."""
        first = self._loading.segments_of[k][0]
        if segment == first:
            return 0
        read = list(self._geometry.dofs.bendings) if rule.interacts else np.flatnonzero(rule.normal)
        return int(self._jumps[first:segment, read].any(axis=1).sum())

    def _inner_checks(self, k: int, member: Member, rule: Rule) -> list[Check]:
        """Where segments meet, and at stations within those in which the rule's value is curved."""
        checks = []
        segments = self._loading.segments_of[k]
        read = np.flatnonzero(rule.normal)
        for segment in segments:
            first, last = self._loading.segments[segment].tolist()
            if segment != segments[-1]:
                checks.append(self._check(k, member, rule, segment, last))
                if self._jumps[segment, read].any():
                    checks.append(self._check(k, member, rule, segment + 1, last)._replace(beyond=True))
            own = self._check(k, member, rule, segment, first)
            if self._present[segment, read, 2:].any() or (own.axial_slope and self._present[segment, AXIAL, 1]):
                count = self._stations or self._stations_for(rule, segment)
                places = [first + (last - first) * (n + 0.5) / count for n in range(count)]
                # Beside an end of its own strength and no length, the span's strength holds right up to that end.
                places += [float(e) for e in ENDS if e in (first, last) and rule.normal[MAJOR] and _abrupt(member, e)]
                checks += [self._check(k, member, rule, segment, t)._replace(station=True) for t in places]
        return checks

    def _stations_for(self, rule: Rule, segment: int) -> int:
        first, last = self._loading.segments[segment]
        quadratic, cubic = (np.abs(rule.normal) @ self._typical[segment])[2:]
        rise = (2 * quadratic + 6 * cubic * last) * (last - first) ** 2 / 8  # of the diagram, above its chord
        wanted = math.sqrt(rise / (STATION_GAP * self.strengths[rule.upper].value.mean))
        return min(math.ceil(wanted) | 1, MOST_STATIONS)  # odd, so that one is in the middle

    def _check(self, k: int, member: Member, rule: Rule, segment: int, t: float) -> Check:
        """Inside a member; within a haunch, with the taper of its strength."""
        check = Check(k, t, rule.normal, rule.upper, rule.lower, segment, piece=self._piece(k, rule, segment))
        for end, where in ENDS.items():
            reach = member.given.get(f"haunch_{where}", 0) / self._geometry.lengths[k]
            if not (reach and rule.normal[MAJOR] and abs(self._loading.segments[segment].mean() - end) < reach):
                continue
            own = self._rules.finite(member.given[f"mp_{where}"])
            blend = 1 - abs(t - end) / reach
            slope = (-1 if end == START else 1) / reach
            # The rule is written in moments, so the axial force weighs in proportion to the plastic moment.
            gain = rule.normal[AXIAL] * (own.mean / self.strengths[rule.upper].value.mean - 1)
            normal = (rule.normal[AXIAL] + gain * blend, *rule.normal[MAJOR:])
            haunch = self._rules.strength(k, own)
            return check._replace(
                normal=normal, haunch=haunch, blend=blend, blend_slope=slope, axial_slope=gain * slope
            )
        return check


def _abrupt(member: Member, end: int) -> bool:
    return f"mp_{ENDS[end]}" in member.given and f"haunch_{ENDS[end]}" not in member.given


def _jumps(geometry: Geometry, loading: Loading) -> Array:
    """Which resultants some load makes jump at the end of each segment."""
    resultants = np.arange(geometry.dofs.resultants)
    jumps = np.zeros((len(loading.segments), len(resultants)), bool)
    inner = np.flatnonzero(loading.segments[:, 1] < 1)
    for resultant in resultants.tolist() if inner.size else ():
        normal = tuple((resultants == resultant).astype(float))
        before, after = (
            Checks.of(
                [Check(0, loading.segments[s, 1], normal, segment=s + step) for s in inner.tolist()], geometry.dofs
            )
            for step in (0, 1)
        )
        values = before.on_loads(loading)
        gap = abs(values - after.on_loads(loading)).max(axis=1).toarray().ravel()
        jumps[inner, resultant] = gap > 1e-3 * CLOSE * abs(values).max(axis=1).toarray().ravel()
    return jumps


def _spare_ends(frame: Frame, geometry: Geometry, loading: Loading) -> set[tuple[int, int]]:
    """Ends of a planar frame that need no check: a lone end carries no moment, and two equal ends are one hinge."""
    members = list(frame.members.values())
    nodes = list(frame.nodes.values())
    meeting: dict[int, list[tuple[int, int]]] = {}
    for k, end in np.argwhere(~geometry.released).tolist():
        meeting.setdefault(geometry.ends[k, end], []).append((k, end))
    turned = geometry.dofs.by_node(np.diff(loading.nodal.indptr))[:, -1] > 0
    spare = set[tuple[int, int]]()
    for node, ends in meeting.items():
        support = nodes[node].support
        if len(ends) > 2 or turned[node] or (support and "rz" in support.restrained):
            continue
        if len(ends) == 1:
            spare.update((k, end) for k, end in ends if members[k].polygon is None)
            continue
        first, second = (members[k].moment_limits(ENDS[end]) for k, end in ends)
        if all(map(same, first, second[::-1] if ends[0][1] == ends[1][1] else second)):
            unloaded = [(k, end) for k, end in ends if k not in loading.segments_of]
            if unloaded and all(members[k].polygon is None for k, _ in ends):
                spare.add(unloaded[-1])
    return spare
