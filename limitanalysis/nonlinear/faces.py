"""The yield conditions of a pushover, one row for each side of each check."""

import numpy as np

from limitanalysis.assembly.cubics import evaluate, peaks
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.conditions.rules import NONE
from reliability.arrays import Array

from .hardening import Hardening, senses
from .responses import Elastic

HOPS = 160  # a travelling hinge moves in steps of this part of its stretch, overshooting by about 1e-4
ONE_HINGE = 1.5 / HOPS  # of a member's length: places that are a hop apart, or less, are one hinge
NO_SLACK = 1e-14  # of the frame's size: a bar with less slack is taut but for rounding
Point = tuple[Array, Array, Array]  # a response, the load factors and the flows; or their rates


class Faces:
    """Face k yields when ``value(k) == capacity[k]``; its flow then grows from zero.

    Faces with one ``hinge`` number are reported as one plastic hinge. A span gets its faces when its peak first yields.
    ``reach`` is a moment of the order that the loads can cause.
    """

    def __init__(
        self, elastic: Elastic, loads: tuple[Array, Array], responses: Array, hardening: float, reach: float
    ) -> None:
        statics = self.statics = elastic.statics
        self._reach = reach
        self._elastic = elastic
        self._ratio = hardening
        self.hardens = hardening > 0
        self._responses = responses
        self._loads = loads
        self._free = [statics.loading.cubics(part) for part in loads]
        self._numbers: dict[tuple[float, ...], int] = {}
        self.checks = statics.checks[:0]
        self.sign = np.empty(0)
        self.flow = np.empty(0)
        self.hinge = np.empty(0, int)
        self.no_slack = NO_SLACK * statics.geometry.size
        self._watched = np.ones(len(statics.spans), bool)
        fixed = statics.checks[~statics.checks.station]
        self._add(fixed + fixed[fixed.lower != NONE], np.repeat([1.0, -1.0], [len(fixed), (fixed.lower != NONE).sum()]))

    def _add(self, checks: Checks, sign: Array) -> None:
        keys = zip(checks.member, np.where(checks.station, -1 - checks.segment, checks.t), checks.bending == 0)
        self.hinge = np.append(self.hinge, [self._numbers.setdefault(key, len(self._numbers)) for key in keys]).astype(
            int
        )
        self.checks = self.checks + checks
        self.sign = np.append(self.sign, sign)
        self.flow = np.append(self.flow, np.zeros(len(sign)))
        checks = self.checks
        elastic = self._elastic
        strengths = self.statics.mean_strengths
        self.columns, entries = checks.stress_entries(self.statics.dofs)
        self.entries = entries * self.sign[:, None]
        self.free = np.array([checks.values(self.statics.dofs, free) for free in self._free]) * self.sign
        self.elastic = self.read(self._responses.T).T + self.free  # per unit of each set of loads
        self.turn = np.abs(checks.bending) + np.abs(checks.axial) / self.statics.geometry.size
        upper, lower = checks.limits(strengths)
        self.capacity = np.where(self.sign > 0, upper, lower)
        # Gaps are parts of this size. A side with next to no strength borrows the other's, unless that one is huge.
        borrowed = np.minimum(np.where(upper > 0, upper, np.inf), self._reach / elastic.form.levers(checks))
        self.size = np.maximum(self.capacity, borrowed)
        self.hardening = Hardening(elastic, self._ratio, checks, self.sign)
        self._sense = senses(checks, self.sign)

    @property
    def one_way(self) -> Array:
        """The faces of no strength, at which a bar goes slack."""
        return self.capacity == 0

    @property
    def slack(self) -> Array:
        """Those of them whose bar has slack to take up."""
        return self.one_way & (self.flow > self.no_slack)

    def join(self, face: int, yielding: list[int]) -> None:
        """Where a face yields beside one of these, in the same sense, that hinge has moved or spread to it."""
        checks = self.checks
        others = np.array(yielding, int)
        axial = checks.bending[face] == 0
        beside = checks.member[others] == checks.member[face]
        beside &= self._sense[others] == self._sense[face]
        beside &= (checks.bending[others] == 0) == axial
        beside &= axial | (np.abs(checks.t[others] - checks.t[face]) <= ONE_HINGE)
        if beside.any():
            own = (self.hinge == self.hinge[face]) & (self._sense == self._sense[face])
            self.hinge[own] = self.hinge[others[beside][0]]

    def read(self, responses: Array, faces: Array | slice = slice(None)) -> Array:
        """What the stresses of a response, or of columns of them, add to each face."""
        return np.einsum("fk,fk...->f...", self.entries[faces], responses[self.columns[faces]])

    def values(self, response: Array, factors: Array, flow: Array) -> Array:
        values = self.read(response) + factors @ self.free
        if self.hardens:
            values -= self.hardening.shifts(flow)
        return values

    def imposed(self, face: int) -> Array:
        deformation = np.zeros(self.statics.dofs.stress_count)
        deformation[self.columns[face]] = self.entries[face]
        return deformation

    def open_span(self, state: Point, rate: Point, within: float) -> bool:
        """If a span's peak yields within this step, give the span its faces, one of them at the peak."""
        span = np.flatnonzero(self._watched)
        if not span.size:
            return False
        statics = self.statics
        spans = self.statics.spans.checks[span]
        ranges = self.statics.spans.ranges[span]
        limit = spans.limits(statics.mean_strengths)[0]
        now = self._excess(span, state, statics.mean_strengths)
        change = self._excess(span, rate, 0 * statics.mean_strengths)
        # The peak is convex in the step, so Newton's method from above falls straight to the crossing.
        step = np.full(len(span), min(within, 1e30))
        t = ranges[:, 0]
        for _ in range(100):
            cubic = now + step[:, None] * change
            place, peak = peaks(cubic, ranges)
            over = (peak > limit * 1e-11) & (cubic[:, 2] + 3 * cubic[:, 3] * place < 0) & (step > 0)
            over &= evaluate(change, place) > 0
            if not over.any():
                break
            t = np.where(over, place, t)
            step[over] = np.maximum(-evaluate(now, place)[over] / evaluate(change, place)[over], 0)
        k = int(step.argmin())
        if step[k] >= min(within, 1e30):
            return False
        t[k] = peaks(now + step[:, None] * change, ranges)[0][k]
        first, last = ranges[k]
        grid = t[k] + (last - first) / HOPS * np.arange(-HOPS, HOPS + 1)
        margin = (last - first) / HOPS / 20
        grid = grid[(grid > first + margin) & (grid < last - margin)]
        # Beside an end of its own strength, the span's strength holds right up to that end.
        own = statics.checks[statics.checks.station & (statics.checks.segment == spans.segment[k])].t
        grid = np.append(grid, np.unique(own[own % 1 == 0]))
        self._watched[span[k]] = False
        self._add(spans[np.full(len(grid), k)].at(grid), np.ones(len(grid)))
        return True

    def _excess(self, span: Array, point: Point, strengths: Array) -> Array:
        """The value less the limit along these spans, as cubics. Hardening is taken at its worst, to open in time."""
        response, factors, flow = point
        spans = self.statics.spans
        cubics = spans.excess(strengths, factors @ self._loads, response[self._elastic.stresses])[span]
        if self.hardens:
            cubics[:, 0] += self.hardening.greatest_falls(spans.checks[span], flow)
        return cubics
