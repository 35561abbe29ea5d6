"""Equilibrium and the yield conditions: all that the static theorem needs to know of a frame.

The theorem says that a frame carries its loads if some stresses are in equilibrium with them and nowhere exceed the
strength. In the matrices of `Statics` that is

    H @ stresses == P @ amplitudes                            one equation for each freedom
    -lower <= G @ stresses + F @ amplitudes <= upper          one row for each check

G gives the part of a section's forces that comes from its member's end forces, and F that from the loads on the member.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from frames import Frame
from limitanalysis.assembly.assembly import Assembly
from reliability.arrays import Array

from .conditions.checks import Checks, CheckTable
from .conditions.rigid import Rigid, find_rigid
from .conditions.rules import NONE
from .conditions.spans import Spans

UNSTRESSED = 1e-9  # of the largest value of any check: a smaller one is rounding, and needs no strength


class Statics(Assembly):
    """An `Assembly` with the ``checks`` and the ``spans`` that bound its stresses.

    ``stations`` is the number of checks under each stretch of spread load. With ``both_ends``, two equal ends that
    meet at a node each keep their check. With ``every_strength``, even rigid ones are checked.
    """

    def __init__(
        self, frame: Frame, stations: int | None = None, both_ends: bool = False, every_strength: bool = False
    ) -> None:
        super().__init__(frame)
        self.stations = stations
        self.rigid = Rigid() if every_strength else find_rigid(self.frame, self.geometry, self.loading)
        table = CheckTable(self, stations, both_ends, self.rigid)
        self.checks = table.checks
        self.strengths = table.strengths
        self.sites = table.sites
        self.spans = Spans(table.stretches, self.checks, self.dofs, self.loading, len(self.strengths))
        self.mean_strengths = np.array([strength.value.mean for strength in self.strengths])
        self._station_rows = np.flatnonzero(self.checks.station)
        if len(self.spans):
            self._spans_of_stations = self.spans.row_of(self.checks[self._station_rows].both_ways()).reshape(2, -1)
            self._merge_end_hinges()

    def _merge_end_hinges(self) -> None:
        """An end's hinge is the span's where the span bulges that way, with the same rule and strength."""

        def rules_and_hinges(checks: Checks) -> list[tuple[tuple, int]]:
            rules = zip(checks.member.tolist(), checks.upper.tolist(), map(tuple, checks.normal.tolist()))
            return list(zip(rules, self.sites.hinge_of_side[checks.side].tolist()))

        spans = self.spans.checks[self.spans.bulges(self.mean_loads) > 0]
        in_span = dict(rules_and_hinges(spans[spans.haunch == NONE]))
        ends = self.checks[self.checks.at_end & ~self.checks.station].both_ways()
        self.sites.merge({hinge: in_span[rule] for rule, hinge in rules_and_hinges(ends) if rule in in_span})

    @cached_property
    def G(self) -> sparse.csr_array:
        return self.checks.on_stresses(self.dofs)

    @cached_property
    def F(self) -> sparse.csr_array:
        return self.checks.on_loads(self.loading)

    def bulging(self, *amplitudes: Array) -> Array:
        """Which spans count: those that any of these loads curve towards their limits."""
        if not len(self.spans):
            return np.zeros(0, bool)
        return np.any([self.spans.bulges(part) > 0 for part in amplitudes], axis=0)

    def limits(self, strengths: Array, bulging: Array) -> Array:
        """The upper limits in one row and the lower in another; a station has none where its span does not count."""
        limits = self.checks.limits(strengths)
        if len(self.spans):
            stations = self._station_rows
            limits[:, stations] = np.where(bulging[self._spans_of_stations], limits[:, stations], np.inf)
        return limits

    def utilisation(self, strengths: Array, amplitudes: Array, stresses: Array) -> Array:
        """For each member, the greatest ratio of stress to strength anywhere along it."""
        bulging = self.bulging(amplitudes)
        value = self.G @ stresses + self.F @ amplitudes
        value = np.append(value, -value)  # against the upper limits, then against the lower
        limit = self.limits(strengths, bulging).ravel()
        member = np.tile(self.checks.member, 2)
        if len(self.spans):
            peaks = self.spans.peaks(strengths, amplitudes, stresses)
            value = np.append(value, (peaks.limit + peaks.excess)[bulging])
            limit = np.append(limit, peaks.limit[bulging])
            member = np.append(member, self.spans.checks.member[bulging])
        greatest = np.zeros(self.dofs.members)
        np.maximum.at(greatest, member, stress_ratios(value, limit))
        return greatest


def stress_ratios(value: Array, limit: Array) -> Array:
    """Each value over its limit. Where there is no strength, it is infinite for a stress and zero for none."""
    is_stressed = value > UNSTRESSED * np.abs(value).max(initial=0)
    without_strength = np.where(is_stressed, np.inf, 0.0)
    return np.divide(value, limit, out=without_strength, where=limit > 0)
