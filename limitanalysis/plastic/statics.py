"""Equilibrium and the yield conditions: all that the static theorem needs to know of a frame."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from frames import Frame
from limitanalysis.assembly.assembly import Assembly
from reliability.arrays import Array

from .conditions.checks import CheckTable
from .conditions.rigid import Rigid, find_rigid
from .conditions.rules import NONE
from .conditions.spans import Spans


class Statics(Assembly):
    """To equilibrium it adds ``checks`` and ``spans``, which bound the stresses.

    ``stations`` and ``twins`` are those of `CheckTable`. With ``every_strength``, even rigid ones are checked.
    """

    def __init__(
        self, frame: Frame, stations: int | None = None, twins: bool = False, every_strength: bool = False
    ) -> None:
        super().__init__(frame)
        self.stations = stations
        self.rigid = Rigid() if every_strength else find_rigid(self.frame, self.geometry, self.loading)
        table = CheckTable(self.frame, self.geometry, self.loading, stations, twins, self.rigid)
        self.checks = table.checks
        self.strengths = table.strengths
        self.sites = table.sites
        self.spans = Spans(table.stretches, self.checks, self.dofs, self.loading, len(self.strengths))
        self.mean_strengths = np.array([s.value.mean for s in self.strengths])
        self._stations = np.flatnonzero(self.checks.station)
        if len(self.spans):
            checks = self.checks[self._stations]
            self._spans_of_stations = np.array(
                [self.spans.row_of(checks.facing(s * np.ones(len(checks)))) for s in (1, -1)]
            )
            self._merge_end_hinges()

    def _merge_end_hinges(self) -> None:
        """An end's hinge is the span's where the span bulges that way, with the same rule and strength."""
        inner = self.spans.checks[self.spans.bulges(self.mean_loads) > 0]
        inner = inner[inner.haunch == NONE]
        ends = self.checks[self.checks.at_end & ~self.checks.station]
        ends += ends.facing(-np.ones(len(ends)))

        def rules(checks: Any) -> dict[tuple[Any, ...], int]:
            keys = zip(checks.member.tolist(), checks.upper.tolist(), map(tuple, checks.normal.tolist()), checks.t)
            return dict(zip(keys, self.sites.hinge_of_side[checks.side].tolist()))

        inside = {key[:-1]: hinge for key, hinge in rules(inner).items()}
        merged = {hinge: inside[key[:-1]] for key, hinge in rules(ends).items() if key[:-1] in inside}
        self.sites.merge(np.array(list(merged), int), np.array(list(merged.values()), int))

    @cached_property
    def G(self) -> sparse.csr_array:
        """The checks' values are ``G @ stresses + F @ amplitudes``."""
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
            limits[:, self._stations] = np.where(bulging[self._spans_of_stations], limits[:, self._stations], np.inf)
        return limits

    def utilisation(self, strengths: Array, amplitudes: Array, stresses: Array) -> Array:
        """For each member, the greatest ratio of stress to strength anywhere along it."""
        bulging = self.bulging(amplitudes)
        value = self.G @ stresses + self.F @ amplitudes
        value = np.append(value, -value)
        limit = self.limits(strengths, bulging).ravel()
        member = np.tile(self.checks.member, 2)
        if len(self.spans):
            _, excess, most = self.spans.peaks(strengths, amplitudes, stresses)
            value = np.append(value, (most + excess)[bulging])
            limit = np.append(limit, most[bulging])
            member = np.append(member, self.spans.checks.member[bulging])
        ratio = np.where(value > 1e-9 * np.abs(value).max(initial=0), np.inf, 0.0)  # where there is no strength
        greatest = np.zeros(self.dofs.members)
        np.maximum.at(greatest, member, np.divide(value, limit, out=ratio, where=limit > 0))
        return greatest
