"""A collapse mechanism: its hinges, its motion and its limit state."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from reliability.arrays import Array
from reliability.expressions import Expression
from reliability.variables import Variable

from ..presentation import Presentable
from .checks import NONE, Checks
from .classification import Kind, classify
from .statics import Statics


@dataclass(frozen=True)
class Hinge:
    """A section that yields, ``position`` from the member's start. A sagging rotation is positive."""

    member: str
    position: float
    rotation: float
    extension: float
    node: str | None  # where it is at an end of the member


@dataclass(frozen=True, eq=False, repr=False)
class Mechanism(Presentable):
    """A motion with one degree of freedom: ``yields`` are the checks that flow, at ``rates``."""

    statics: Statics
    motion: Array
    yields: Checks
    rates: Array

    @classmethod
    def of(cls, statics: Statics, motion: Array, yields: Checks, rates: Array) -> Mechanism:
        """Join the parts of a hinge that an LP spread over neighbouring stations, and scale the motion."""
        if statics.movable[yields.site].any():
            yields, rates = _joined(yields, rates)
        turns = np.abs(rates * yields.bending)
        sizes = turns[turns > 0] if turns.any() else np.abs(rates * yields.axial)
        if sizes.size:
            # As on a blackboard the smallest rotation is one, unless that would make the others unwieldy.
            unit = sizes.min() if sizes.min() > 0.0999 * sizes.max() else sizes.max()
            motion, rates = motion / unit, rates / unit
        return cls(statics, motion, yields, rates)

    @cached_property
    def dissipation(self) -> Array:
        """The internal work per unit of each strength."""
        return np.bincount(self.strength_of_yield, np.abs(self.rates), len(self.statics.strengths))

    @property
    def strength_of_yield(self) -> Array:
        return np.where(self.rates > 0, self.yields.upper, self.yields.lower)

    @cached_property
    def load_work(self) -> Array:
        """The external work per unit of each load amplitude."""
        loading, yields = self.statics.loading, self.yields
        work = loading.vector_transposed @ self.motion
        rows = np.flatnonzero(yields.segment != NONE)
        if rows.size:
            powers = self.rates[rows, None] * yields.t[rows, None] ** np.arange(4)
            for share, free in ((yields.bending, loading.free_moment), (yields.axial, loading.free_axial)):
                weights = np.zeros((len(loading.segments), 4))
                np.add.at(weights, yields.segment[rows], share[rows, None] * powers)
                work += weights.ravel() @ free
        return np.where(np.abs(work) > 1e-10 * self._reach * loading.work_scales, work, 0.0)

    @property
    def _reach(self) -> float:
        """The size of the motion, as a rotation."""
        geometry = self.statics.geometry
        angles = np.abs(self.motion) / np.where(geometry.is_translation, geometry.size, 1.0)
        return float(max(angles.max(initial=0), np.abs(self.rates * self.yields.bending).max(initial=0)))

    @cached_property
    def hinges(self) -> tuple[Hinge, ...]:
        geometry, y = self.statics.geometry, self.yields
        sums: dict[tuple[int, float], Any] = {}
        for member, t, flow in zip(y.member.tolist(), y.t.tolist(), (self.rates * [y.bending, y.axial]).T):
            sums[member, t] = sums.get((member, t), 0.0) + flow
        return tuple(
            Hinge(
                geometry.members[member],
                t * float(geometry.lengths[member]),
                float(flow[0]),
                float(flow[1]),
                node=geometry.nodes[geometry.ends[member, int(t)]] if t in (0, 1) else None,
            )
            for (member, t), flow in sorted(sums.items())
        )

    @cached_property
    def displacements(self) -> dict[str, tuple[float, float, float]]:
        """(ux, uy, rz) of each node."""
        rows = self.statics.geometry.displacements(self.motion).tolist()
        return {name: (ux, uy, rz) for name, (ux, uy, rz) in zip(self.statics.geometry.nodes, rows)}

    @cached_property
    def internal_work(self) -> Expression:
        return _weighted([s.value for s in self.statics.strengths], self.dissipation)

    @cached_property
    def external_work(self) -> Expression:
        return _weighted(self.statics.loading.amplitudes, self.load_work)

    @property
    def limit_state(self) -> Expression:
        """Internal minus external work: the mechanism forms where this is negative."""
        return self.internal_work - self.external_work

    @property
    def load_factor(self) -> float:
        """The factor on the scaled loads at which it forms, at the means; infinite if they do no work on it."""
        statics = self.statics
        scaled, permanent = (float(self.load_work @ part) for part in statics.split(statics.mean_loads))
        return (float(self.dissipation @ statics.mean_strengths) - permanent) / scaled if scaled > 0 else np.inf

    @cached_property
    def kind(self) -> Kind:
        return classify(self.statics, self.motion, self.hinges)

    @property
    def sides(self) -> Array:
        """For each yield, twice its site, plus one if it is the lower limit."""
        return 2 * self.yields.site + (self.rates < 0)

    @cached_property
    def pattern(self) -> frozenset[int]:
        """Its hinges with their signs, whatever their positions along the spans."""
        return frozenset(self.statics.hinge_of_side[self.sides].tolist())

    @property
    def is_movable(self) -> bool:
        """Whether any hinge could sit elsewhere along its span."""
        return bool(self.statics.movable[self.statics.hinge_of_side[self.sides] // 2].any())

    def equation(self, latex: bool = False) -> str:
        """The virtual-work equation, term by term."""
        from ..output.equations import virtual_work

        return virtual_work(self, latex)

    def __repr__(self) -> str:
        places = [f"{h.member}@{h.position:.4g}" for h in self.hinges]
        more = f", ... {len(places)} in all" if len(places) > 8 else ""
        return f"Mechanism(hinges=[{', '.join(places[:8])}{more}], load_factor={self.load_factor:.6g})"


def _weighted(expressions: list[Expression], weights: Array) -> Expression:
    constant, terms = 0.0, dict[Variable, float]()
    for k in np.flatnonzero(weights):
        constant += weights[k] * expressions[k].constant
        for variable, coefficient in expressions[k].terms.items():
            terms[variable] = terms.get(variable, 0.0) + weights[k] * coefficient
    return Expression(constant, terms)


def _joined(yields: Checks, rates: Array) -> tuple[Checks, Array]:
    """Two rotations of one sign move the rest of the frame exactly as their sum does at their centroid."""
    order = np.lexsort((yields.segment, rates > 0, yields.site))
    y, rates = yields[order], rates[order]
    together = (np.diff(y.site) == 0) & (np.diff(y.segment) == 0) & ~np.diff(rates > 0)
    together &= y.station[1:] | y.station[:-1]
    if not together.any():
        return y, rates
    group = np.concatenate([[0], np.cumsum(~together)])
    total = np.bincount(group, rates)
    return y[np.flatnonzero(np.append(True, ~together))].at(np.bincount(group, rates * y.t) / total), total
