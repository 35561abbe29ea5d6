"""Yield checks: the sections at which a member can yield, and the table of them that a frame needs.

A *check* is one yield rule at one section, such as -Mp <= M <= Mp. Between loads the moment is straight, so checks at
a member's ends and under its point loads suffice. Under a spread load the peak can lie anywhere: a few checks, the
*stations*, stand for that stretch, and `spans` finds the true peak.

`Check` is one check, `Checks` holds many as arrays, and `CheckTable` decides which a frame needs.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from frames.model.members import Member
from frames.quantities import same
from limitanalysis.assembly.assembly import Assembly
from limitanalysis.assembly.cubics import TERMS, powers
from limitanalysis.assembly.dofs import AXIAL, END, MAJOR, START, TORSION, Dofs
from limitanalysis.assembly.loading import NO_SEGMENT, Loading
from reliability.arrays import Array

from .rigid import Rigid
from .rules import NONE, Rule, YieldRules
from .sites import INSIDE, Site, Sites, opposite, upper_side

MAX_STATIONS = 9  # under one stretch of spread load, where their number is chosen here
STATION_GAP = 0.02  # of the strength: how far a peak may rise between stations before there are more of them
LEAST_JUMP = 1e-12  # of a resultant: a smaller step from one segment to the next is rounding
ENDS = {START: "start", END: "end"}


class Check(NamedTuple):
    """``-strengths[lower] <= normal @ resultants(t) <= strengths[upper]``, at the fraction t of a member's length.

    The middle term is the check's *value*. Where it reaches a limit, the section can flow along the ``normal``.
    In a haunch each limit is a blend of that strength and the end's.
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
    """The fields of `Check` as arrays, with one entry for each check. Indexing selects checks, and ``+`` joins them."""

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
        blank = Check(0, 0.0, (0.0,) * dofs.resultants)  # gives each column its type, even with no checks
        return cls(*(np.array(column)[1:] for column in zip(blank, *checks)))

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

    @property
    def section(self) -> Array:
        """A number that checks at one place share, and that rises along each member and from one to the next."""
        return self.member + self.t / 2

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

    def opposites(self) -> Checks:
        """The same conditions, written so that their lower limits are the upper ones."""
        return self.facing(-np.ones(len(self)))

    def both_ways(self) -> Checks:
        """These checks and then their opposites, so that the upper limits alone state every condition."""
        return self + self.opposites()

    def limits(self, strengths: Array) -> Array:
        """The upper limits in one row and the lower in another, all positive; infinite where there is none."""
        limits = np.append(strengths, np.inf)[[self.upper, self.lower]]  # NONE picks the last entry
        tapered = np.flatnonzero(self.haunch != NONE)
        if tapered.size:
            of_span = limits[:, tapered]
            gain = strengths[self.haunch[tapered]] - np.where(np.isinf(of_span), 0, of_span)
            limits[:, tapered] = of_span + self.blend[tapered] * gain
        return limits

    def on_strengths(self, count: int) -> sparse.csr_array:
        """The upper limits as a matrix on so many strengths; a row is empty where there is no limit."""
        columns = np.column_stack([self.upper, self.haunch])
        limited = (columns != NONE) & (self.upper != NONE)[:, None]
        shares = np.column_stack([1 - self.blend, self.blend])
        return _sparse_rows(np.maximum(columns, 0), shares * limited, count)

    def stress_entries(self, dofs: Dofs) -> tuple[Array, Array]:
        """The stresses that each check reads, and their coefficients."""
        return dofs.stresses_of(self.member), dofs.reading(self.normal, self.t)

    def on_stresses(self, dofs: Dofs) -> sparse.csr_array:
        """What each stress adds to each check's value."""
        return _sparse_rows(*self.stress_entries(dofs), dofs.stress_count)

    def on_loads(self, loading: Loading) -> sparse.csr_array:
        """What each load amplitude adds to each check's value, through the free resultants."""
        if not len(loading.segments):
            return sparse.csr_array((len(self), len(loading.sources)))
        return self._weighted_free(loading, self.free_weights())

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
            matrices.append(self._weighted_free(loading, weights))
        return matrices

    def _weighted_free(self, loading: Loading, weights: Array) -> sparse.csr_array:
        """For each check, a weighted sum of its segment's free coefficients, as a matrix on the amplitudes."""
        columns = loading.rows(np.maximum(self.segment, 0)[:, None], np.arange(self.normal.shape[1]))
        loaded = self.segment != NO_SEGMENT
        return _sparse_rows(columns, weights * loaded[:, None, None], loading.free.shape[0]) @ loading.free

    def values(self, dofs: Dofs, free: Array, stresses: Array | None = None) -> Array:
        """The values under the free resultants of `Loading.cubics`, and under these stresses too if any are given."""
        values = np.zeros(len(self))
        loaded = self.segment != NO_SEGMENT
        values[loaded] = (self.free_weights()[loaded] * free[self.segment[loaded]]).sum(axis=(1, 2))
        if stresses is not None:
            columns, entries = self.stress_entries(dofs)
            values += np.vecdot(entries, stresses[columns])
        return values


class CheckTable:
    """The ``checks`` of a frame, with the ``strengths`` that they use and their ``sites``.

    Each stretch of spread load gets so many ``stations``, or by default as many as its bulge calls for.
    ``stretches`` has one of those for each such stretch and rule. Two equal ends that meet at a node share one check,
    unless ``both_ends`` is set. The ``rigid`` strengths get none. Throughout, k is the number of the member.
    """

    def __init__(self, assembly: Assembly, stations: int | None, both_ends: bool, rigid: Rigid) -> None:
        self._rules = YieldRules(assembly.geometry, rigid)
        self._dofs = dofs = assembly.dofs
        self._lengths = assembly.geometry.lengths
        self._loading = loading = assembly.loading
        self._stations = stations
        self._checks: list[Check] = []
        self._stretches: list[Check] = []
        self._sites: list[Site] = []
        # These two are by segment, resultant and power of t.
        self._has_term = loading.bounds(np.ones(len(loading.sources))) > 0
        self._typical_term = loading.bounds(loading.typical_sizes)
        self._jumps = _jumps(dofs, loading)
        self._spare = set() if both_ends or dofs.dimensions == 3 else _spare_ends(assembly)
        self.strengths = self._rules.strengths
        for k, member in enumerate(assembly.frame.members.values()):
            if not member.is_bar:
                self._add_bending(k, member)
            if member.np is not None and member.polygon is None:
                self._add_whole_member(k, member, self._rules.plain(k, AXIAL, *member.axial_limits()))
            if member.tp is not None and not member.torsion_joins:
                self._add_whole_member(k, member, self._rules.plain(k, TORSION, member.tp, member.tp))
        self.checks = Checks.of(self._checks, dofs)
        self.stretches = Checks.of(self._stretches, dofs)
        self.sites = Sites(self._sites, dofs)

    def _add_bending(self, k: int, member: Member) -> None:
        for end, where in ENDS.items():
            is_pin = where in member.releases and member.polygon is None  # under a polygon it can still yield axially
            if not is_pin and (k, end) not in self._spare:
                for rule in self._rules.bending(k, member, where):
                    self._add_site(rule, end, [self._end_check(k, end, rule)])
        if k in self._loading.segments_of:
            for rule in self._rules.bending(k, member, "span"):
                self._add_site(rule, INSIDE, self._inner_checks(k, member, rule))

    def _add_whole_member(self, k: int, member: Member, rules: list[Rule]) -> None:
        """An axial force or a torque is the same all along, unless a load on the member changes it."""
        segments = self._loading.segments_of.get(k)
        for rule in rules:
            if segments and self._has_term[segments][:, np.flatnonzero(rule.normal)].any():
                checks = [self._end_check(k, end, rule) for end in ENDS] + self._inner_checks(k, member, rule)
            else:
                checks = [self._check(k, rule, 0.5)]
            self._add_site(rule, INSIDE, checks)

    def _add_site(self, rule: Rule, where: int, checks: list[Check]) -> None:
        if not checks:
            return
        stretches = {check.segment: check for check in checks if check.station}
        self._checks += checks
        self._stretches += stretches.values()
        movable = len(checks) > 1 or bool(stretches)
        self._sites.append(Site(checks[0].member, where, rule.normal, rule.interacts, movable))

    def _check(self, k: int, rule: Rule, t: float, segment: int = NO_SEGMENT, piece: int = 0) -> Check:
        """A check of the site that is added next."""
        return Check(k, t, rule.normal, rule.upper, rule.lower, segment, upper_side(len(self._sites)), piece=piece)

    def _end_check(self, k: int, end: int, rule: Rule) -> Check:
        segments = self._loading.segments_of.get(k)
        if not segments:
            return self._check(k, rule, float(end))
        nearest = segments[0] if end == START else segments[-1]
        # The free moments are zero at an end, but the other resultants are not.
        only_bends = not rule.interacts and any(rule.normal[bending] for bending in self._dofs.bendings)
        return self._check(k, rule, float(end), NO_SEGMENT if only_bends else nearest, self._piece(k, rule, nearest))

    def _inner_checks(self, k: int, member: Member, rule: Rule) -> list[Check]:
        """The checks where segments meet, and the stations within those segments in which the value is curved."""
        checks = []
        segments = self._loading.segments_of[k]
        resultants = np.flatnonzero(rule.normal)
        for segment in segments:
            first, last = self._loading.segments[segment].tolist()
            if segment != segments[-1]:
                checks.append(self._inner_check(k, member, rule, segment, last))
                if self._jumps[segment, resultants].any():
                    checks.append(self._inner_check(k, member, rule, segment + 1, last)._replace(beyond=True))
            # In a haunch the weight of the axial force changes with t, so a sloping force curves the value too.
            axial_slope = self._inner_check(k, member, rule, segment, first).axial_slope
            if self._has_term[segment, resultants, 2:].any() or (axial_slope and self._has_term[segment, AXIAL, 1]):
                count = self._stations or self._station_count(rule, segment)
                places = [first + (last - first) * (n + 0.5) / count for n in range(count)]
                if rule.normal[MAJOR]:
                    places += [float(end) for end in ENDS if end in (first, last) and _is_abrupt(member, end)]
                checks += [self._inner_check(k, member, rule, segment, t)._replace(station=True) for t in places]
        return checks

    def _inner_check(self, k: int, member: Member, rule: Rule, segment: int, t: float) -> Check:
        """One check inside a member. Within a haunch, its strength tapers."""
        check = self._check(k, rule, t, segment, self._piece(k, rule, segment))
        for end, where in ENDS.items():
            reach = member.given.get(f"haunch_{where}", 0) / self._lengths[k]
            if not (reach and rule.normal[MAJOR] and abs(self._loading.segments[segment].mean() - end) < reach):
                continue
            end_strength = self._rules.finite(member.given[f"mp_{where}"])
            blend = 1 - abs(t - end) / reach
            slope = (-1 if end == START else 1) / reach
            # The rule is written in moments, so the axial force weighs in proportion to the plastic moment.
            gain = rule.normal[AXIAL] * (end_strength.mean / self.strengths[rule.upper].value.mean - 1)
            normal = (rule.normal[AXIAL] + gain * blend, *rule.normal[MAJOR:])
            haunch = self._rules.strength(k, end_strength)
            return check._replace(
                normal=normal, haunch=haunch, blend=blend, blend_slope=slope, axial_slope=gain * slope
            )
        return check

    def _station_count(self, rule: Rule, segment: int) -> int:
        first, last = self._loading.segments[segment]
        quadratic, cubic = (np.abs(rule.normal) @ self._typical_term[segment])[2:]
        rise = (2 * quadratic + 6 * cubic * last) * (last - first) ** 2 / 8  # of the diagram, above its chord
        wanted = math.sqrt(rise / (STATION_GAP * self.strengths[rule.upper].value.mean))
        return min(math.ceil(wanted) | 1, MAX_STATIONS)  # odd, so that one is in the middle

    def _piece(self, k: int, rule: Rule, segment: int) -> int:
        """How often the rule's resultant jumps before this segment. Under an interaction, only couples count."""
        first = self._loading.segments_of[k][0]
        if segment == first:
            return 0
        resultants = list(self._dofs.bendings) if rule.interacts else np.flatnonzero(rule.normal)
        return int(self._jumps[first:segment, resultants].any(axis=1).sum())


def _is_abrupt(member: Member, end: int) -> bool:
    """Whether an end has its own strength but no haunch, so that the span's strength holds right up to it."""
    return f"mp_{ENDS[end]}" in member.given and f"haunch_{ENDS[end]}" not in member.given


def _jumps(dofs: Dofs, loading: Loading) -> Array:
    """Which resultants some load makes jump at the end of each segment."""
    jumps = np.zeros((len(loading.segments), dofs.resultants), bool)
    inner = np.flatnonzero(loading.segments[:, END] < 1)
    if not inner.size:
        return jumps
    for resultant, normal in enumerate(map(tuple, np.eye(dofs.resultants))):
        checks = Checks.of([Check(0, loading.segments[s, END], normal, segment=s) for s in inner.tolist()], dofs)
        before = checks.on_loads(loading)
        after = replace(checks, segment=inner + 1).on_loads(loading)
        step, size = (abs(values).max(axis=1).toarray().ravel() for values in (before - after, before))
        jumps[inner, resultant] = step > LEAST_JUMP * size
    return jumps


def _spare_ends(assembly: Assembly) -> set[tuple[int, int]]:
    """Ends of a planar frame that need no check: a lone end carries no moment, and two equal ends are one hinge."""
    members = list(assembly.frame.members.values())
    nodes = list(assembly.frame.nodes.values())
    ends_at = defaultdict(list)
    for k, end in np.argwhere(~assembly.geometry.released).tolist():
        ends_at[assembly.geometry.ends[k, end]].append((k, end))
    has_couple = assembly.dofs.by_node(np.diff(assembly.loading.nodal.indptr))[:, -1] > 0
    spare = set()
    for node, ends in ends_at.items():
        support = nodes[node].support
        if len(ends) > 2 or has_couple[node] or (support and "rz" in support.restrained):
            continue
        if any(members[k].polygon is not None for k, _ in ends):
            continue
        if len(ends) == 1:
            spare.add(ends[0])
            continue
        first, second = (members[k].moment_limits(ENDS[end]) for k, end in ends)
        (_, first_end), (_, second_end) = ends
        if first_end == second_end:  # the members run opposite ways, so what sags one hogs the other
            second = second[::-1]
        unloaded = [(k, end) for k, end in ends if k not in assembly.loading.segments_of]
        if unloaded and all(map(same, first, second)):
            spare.add(unloaded[-1])
    return spare


def _sparse_rows(columns: Array, values: Array, width: int) -> sparse.csr_array:
    """A sparse matrix from the same number of entries for every row."""
    keep = values != 0
    per_row = keep.sum(axis=tuple(range(1, keep.ndim)))
    starts = np.append(0, np.cumsum(per_row))
    return sparse.csr_array((values[keep], columns[keep], starts), (len(values), width))
