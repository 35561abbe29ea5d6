"""A frame compiled to sparse matrices: all that the solvers know of it."""

import copy
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse

from frames import Frame, ModelError
from frames.buildings.storeys import Storeys, find_storeys
from frames.errors import find
from limitanalysis.assembly.framing import Framing
from limitanalysis.assembly.geometry import Geometry
from limitanalysis.assembly.loading import Loading
from limitanalysis.errors import UnstableError
from reliability.arrays import Array

from .conditions.checks import CheckTable
from .conditions.rigid import Rigid, find_rigid
from .conditions.rules import NONE
from .conditions.spans import Spans

OFF_END = 1e-6  # of its length: a position that passes a member's end by less is that end


class Statics:
    """Equilibrium reads ``H @ stresses == P @ amplitudes``; ``checks`` and ``spans`` bound the stresses.

    ``stations`` and ``twins`` are those of `CheckTable`. With ``every_strength``, even rigid ones are checked.
    """

    def __init__(
        self, frame: Frame, stations: int | None = None, twins: bool = False, every_strength: bool = False
    ) -> None:
        if not isinstance(frame, Frame):
            raise TypeError(f"expected a Frame, not {frame!r}; read a model file with frames.load")
        frame.validate()
        if not any(node.support for node in frame.nodes.values()):
            raise UnstableError(list(frame.nodes), "; it has no supports")
        frame = frame.copy()
        frame.loads = frame.all_loads()  # with the self-weight spelled out
        frame.self_weight = None
        self.frame, self.stations = frame, stations
        self.geometry = Geometry(frame)
        self.dofs, self.loading = self.geometry.dofs, Loading(frame, self.geometry)
        self.rigid = Rigid() if every_strength else find_rigid(frame, self.geometry, self.loading)
        table = CheckTable(frame, self.geometry, self.loading, stations, twins, self.rigid)
        self.checks, self.strengths, self.sites = table.checks, table.strengths, table.sites
        self.spans = Spans(table.stretches, self.checks, self.dofs, self.loading, len(self.strengths))
        self.H, self.P = self.geometry.equilibrium, self.loading.vector
        self.mean_strengths = np.array([s.value.mean for s in self.strengths])
        self.combination: str | None = None
        self.amplitudes, self.factors = self.loading.amplitudes, np.ones(len(self.loading.sources))
        self.mean_loads = np.array([a.mean for a in self.amplitudes])
        self._stations = np.flatnonzero(self.checks.station)
        if len(self.spans):
            checks = self.checks[self._stations]
            self._spans_of_stations = np.array(
                [self.spans.row_of(checks.facing(s * np.ones(len(checks)))) for s in (1, -1)]
            )
            self._merge_end_hinges()

    def under(self, combination: str, factors: Array) -> Self:
        """The same matrices, with these factors on the amplitudes."""
        twin = copy.copy(self)
        twin.combination, twin.factors, twin.mean_loads = combination, factors, factors * self.mean_loads
        twin.amplitudes = [factor * amplitude for factor, amplitude in zip(factors.tolist(), self.amplitudes)]
        return twin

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

    @cached_property
    def storeys(self) -> Storeys:
        return find_storeys(self.frame)

    @cached_property
    def framing(self) -> Framing:
        return Framing(self.frame, self.geometry, self.storeys)

    def locate(self, member: str, position: Any) -> tuple[int, Array]:
        """A member's number, and distances along it as fractions of its length."""
        k = find(member, "member", self.geometry.member_index)
        length = self.geometry.lengths[k]
        t = np.asarray(position, float) / length
        if not ((t >= -OFF_END) & (t <= 1 + OFF_END)).all():
            raise ModelError(f"the position {position} is off member {member!r}, whose length is {length:.10g}")
        return k, np.clip(t, 0, 1)

    def split(self, amplitudes: Array) -> tuple[Array, Array]:
        """The scaled loads and the permanent ones."""
        return amplitudes * ~self.loading.permanent, amplitudes * self.loading.permanent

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
        bulging, value = self.bulging(amplitudes), self.G @ stresses + self.F @ amplitudes
        value, limit = np.append(value, -value), self.limits(strengths, bulging).ravel()
        member = np.tile(self.checks.member, 2)
        if len(self.spans):
            _, excess, most = self.spans.peaks(strengths, amplitudes, stresses)
            value, limit = np.append(value, (most + excess)[bulging]), np.append(limit, most[bulging])
            member = np.append(member, self.spans.checks.member[bulging])
        ratio = np.where(value > 1e-9 * np.abs(value).max(initial=0), np.inf, 0.0)  # where there is no strength
        greatest = np.zeros(self.dofs.members)
        np.maximum.at(greatest, member, np.divide(value, limit, out=ratio, where=limit > 0))
        return greatest
