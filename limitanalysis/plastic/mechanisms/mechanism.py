"""A collapse mechanism: its hinges, its motion and its limit state.

By virtual work a mechanism forms when the work of the loads reaches that of the hinges:

    load_work @ amplitudes == dissipation @ strengths

The two vectors depend on the motion alone, so the equation holds for any loads and strengths. By the kinematic
theorem, the load factor that it gives is never less than the one at which the frame collapses.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from limitanalysis.assembly.dofs import MAJOR
from limitanalysis.assembly.loading import NO_SEGMENT
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.conditions.rules import NONE
from limitanalysis.plastic.conditions.sites import about_axis
from limitanalysis.plastic.statics import Statics
from limitanalysis.presentation import Presentable, output
from reliability.arrays import Array
from reliability.variables.expressions import Expression
from reliability.variables.variable import Variable

from .classification import Kind, classify
from .driving import Driving, driving_loads
from .hinges import Hinge, Sections, hinges_of, join_stations, sections_of
from .movement import Movement
from .yielding import Yielding

UNWIELDY = 0.0999  # of the largest rotation: a smaller one is not taken as the unit
PRINCIPAL = 0.15  # of the largest flow: under an interaction rule, a smaller hinge turns either way to make room
DIGITS = 9  # to which rotations and places are compared, so that rounding does not break a tie
IDLE = 1e-4  # of the internal work: such a hinge with a smaller part does not tell mechanisms apart
NO_WORK = 1e-10  # of the work that a load would do in the motion's largest rotation: less is rounding
HINGES_SHOWN = 8  # in a mechanism's repr


class Pattern(NamedTuple):
    """What tells one mechanism from another: its hinges, whatever their positions along the spans."""

    signed: frozenset[int]  # hinges with their senses
    minor: frozenset[int]  # hinges under an interaction rule that hardly turn, without their senses


@dataclass(frozen=True, eq=False, repr=False)
class Mechanism(Presentable):
    """A motion with one degree of freedom: ``yields`` are the checks that flow at their upper limits, at ``rates``.

    Two mechanisms of a frame are equal if they have the same hinges in the same senses, under the same load
    combination. Where a hinge sits under a spread load does not matter, nor does the side of a yield polygon.
    """

    statics: Statics
    motion: Array
    yields: Checks
    rates: Array

    @classmethod
    def of(cls, statics: Statics, motion: Array, yields: Checks, rates: Array) -> Mechanism:
        """Join the parts of a hinge that an LP spread over neighbouring stations, and scale the motion.

        Args:
            statics: The compiled frame.
            motion: Of its freedoms.
            yields: The checks that flow.
            rates: How fast each does.

        Returns:
            The mechanism.
        """
        yields = yields.facing(rates)
        rates = np.abs(rates)
        if yields.station.any():
            yields, rates = join_stations(yields, rates)
        turns = rates * yields.turns
        sizes = turns[turns > 0] if turns.any() else np.abs(rates * yields.axial)
        if sizes.size:  # as on a blackboard, the smallest rotation is one
            unit = sizes.min() if sizes.min() > UNWIELDY * sizes.max() else sizes.max()
            motion = motion / unit
            rates = rates / unit
        return Mechanism(statics, motion, yields, rates)

    @property
    def combination(self) -> str | None:
        """The load combination under which it was found."""
        return self.statics.combination

    @cached_property
    def dissipation(self) -> Array:
        """The internal work per unit of each strength."""
        yields = self.yields
        count = len(self.statics.strengths)
        work = np.bincount(yields.upper, self.rates * (1 - yields.blend), count)
        if (tapered := yields.haunch != NONE).any():
            work += np.bincount(yields.haunch[tapered], (self.rates * yields.blend)[tapered], count)
        return work

    @property
    def strength_of_yield(self) -> Array:
        """The number of the strength that each of the ``yields`` has reached."""
        return self.yields.upper

    def strength_at(self, k: int) -> Expression:
        """The strength at one of the ``yields``.

        Args:
            k: Its place among them.

        Returns:
            The strength; in a haunch, a blend of the span's and the end's.
        """
        yields = self.yields
        strengths = self.statics.strengths
        strength = strengths[yields.upper[k]].value
        if yields.haunch[k] == NONE:
            return strength
        return (1 - yields.blend[k]) * strength + yields.blend[k] * strengths[yields.haunch[k]].value

    @cached_property
    def load_work(self) -> Array:
        """The external work per unit of each load amplitude."""
        geometry = self.statics.geometry
        yields = self.yields
        loaded = np.flatnonzero(yields.segment != NO_SEGMENT)
        flows = (self.rates[:, None, None] * yields.free_weights())[loaded] if loaded.size else np.empty(0)
        work = self.statics.loading.work(self.motion, yields.segment[loaded], flows)
        angles = np.abs(self.motion) / np.where(geometry.is_translation, geometry.size, 1.0)
        largest = max(angles.max(initial=0), (self.rates * yields.turns).max(initial=0))
        return np.where(np.abs(work) > NO_WORK * largest * self.statics.loading.work_scales, work, 0.0)

    @cached_property
    def sections(self) -> Sections:
        """The `hinges` as arrays."""
        return sections_of(self.yields, self.rates)

    @cached_property
    def hinges(self) -> tuple[Hinge, ...]:
        """The sections that yield, with their rotations and extensions."""
        return hinges_of(self.sections, self.statics.geometry)

    @property
    def hinge_work(self) -> Array:
        """The internal work of each of the `hinges`, at the mean strengths."""
        return np.bincount(self.sections.of_yield, self._yield_work)

    @property
    def _yield_work(self) -> Array:
        upper, _ = self.yields.limits(self.statics.mean_strengths)
        return self.rates * upper

    @cached_property
    def displacements(self) -> dict[str, tuple[float, ...]]:
        """(ux, uy, rz) of each node; in space (ux, uy, uz, rx, ry, rz)."""
        geometry = self.statics.geometry
        return dict(zip(geometry.nodes, map(tuple, geometry.displacements(self.motion).tolist())))

    @cached_property
    def internal_work(self) -> Expression:
        """The work of the hinges, as a linear expression of the strengths' variables."""
        return _weighted_sum([strength.value for strength in self.statics.strengths], self.dissipation)

    @cached_property
    def external_work(self) -> Expression:
        """The work of the loads, as a linear expression of their variables."""
        return _weighted_sum(self.statics.amplitudes, self.load_work)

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
    def conditions(self) -> Array:
        """The conditional spans that it hinges in: it is admissible only while the loads make them all bulge."""
        spans = self.statics.spans
        if not spans.conditional.any():
            return np.empty(0, int)
        rows = spans.row_of(self.yields[self.yields.station])
        return rows[spans.conditional[rows]]

    @cached_property
    def movement(self) -> Movement:
        """Its motion as an engineer reads it: what moves, and which way."""
        return Movement(self.statics, self.motion, self.sections)

    @cached_property
    def yielding(self) -> Yielding:
        """Which members yield in it, and how."""
        return Yielding(self.movement, self.yields, self._yield_work, self.driving)

    @cached_property
    def driving(self) -> Driving:
        """Which loads do its work."""
        return driving_loads(self.statics, self.load_work)

    @cached_property
    def kind(self) -> Kind:
        """Its kind as a building's mechanism, such as beam-hinging, with its class."""
        return classify(self.movement, self.yielding, self.driving)

    @property
    def sides(self) -> Array:
        """The sides that flow, numbered as in `sites`."""
        return self.yields.side

    @cached_property
    def hinge_numbers(self) -> Array:
        """The hinge of each side that flows."""
        return self.statics.sites.hinge_of_side[self.sides]

    @cached_property
    def hinge_labels(self) -> Array:
        """As `hinge_numbers`, but a hinge on the far side of a couple is another hinge."""
        return self.statics.sites.labels(self.sides, self.yields.piece)

    @cached_property
    def pattern(self) -> Pattern:
        """What tells it from other mechanisms: its hinges and their senses."""
        interacts = self.statics.sites.interacts[self.hinge_numbers]
        if not interacts.any():
            return Pattern(frozenset(self.hinge_labels.tolist()), frozenset())
        sections = self.sections
        least = PRINCIPAL * max(sections.turns.max(), np.abs(sections.extensions).max() / self.statics.geometry.size)
        # Of the planes that flow at a section, those that turn the way the section does give its sense.
        turn = sections.flow[sections.of_yield, MAJOR]
        principal = np.abs(turn) > least
        signed = ~interacts | (principal & (turn * self.yields.bending > 0))
        work = self.hinge_work
        does_work = (work > IDLE * work.sum())[sections.of_yield]
        minor = interacts & ~principal & does_work
        about_other_axes = self._about_other_axes(interacts, least)
        if not signed.any() and not about_other_axes:  # it only stretches or shortens
            signed = minor & (sections.extensions[sections.of_yield] > 0)
        places = self.statics.sites.place_of_side[self.sides[minor]]
        return Pattern(frozenset(self.hinge_labels[signed].tolist()) | about_other_axes, frozenset(places.tolist()))

    def _about_other_axes(self, interacts: Array, least: float) -> frozenset[int]:
        """The hinges under an interaction rule that turn mostly about their minor axis, or mostly twist."""
        rotations = self.sections.flow[self.sections.of_yield, MAJOR:]
        axis = np.abs(rotations).round(DIGITS).argmax(axis=1)
        turn = rotations[np.arange(len(axis)), axis]
        chosen = interacts & (axis > 0) & (np.abs(turn) > least)
        return frozenset(about_axis(self.hinge_labels, MAJOR + axis, turn < 0)[chosen].tolist())

    @property
    def is_movable(self) -> bool:
        """Whether any hinge could sit elsewhere along its span."""
        return bool(self.statics.sites.movable[self.hinge_numbers].any())

    @cached_property
    def _identity(self) -> tuple[Pattern, frozenset[tuple[int, float, bool]]]:
        """Between point loads a hinge cannot slide, so there its position counts too."""
        yields = self.yields
        stays = (yields.segment != NO_SEGMENT) & ~yields.at_end & ~self.statics.spans.on_member[yields.member]
        t = yields.t[stays].round(DIGITS)
        places = zip(yields.member[stays].tolist(), t.tolist(), yields.beyond[stays].tolist())
        return self.pattern, frozenset(places)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mechanism):
            return NotImplemented
        return (
            self.combination == other.combination
            and self._identity == other._identity
            and self.statics.geometry.members == other.statics.geometry.members
        )

    def __hash__(self) -> int:
        return hash(self._identity)  # of numbers alone, which every process hashes alike

    def equation(self, latex: bool = False, *, symbols: bool | Mapping[str, float] = False) -> str:
        """The virtual-work equation, term by term.

        Args:
            latex: Write it as a LaTeX ``aligned`` block.
            symbols: Write it as a textbook does, at the means. A mapping sets what symbols stand for, as in `formula`.

        Returns:
            The lines of the equation.
        """
        if symbols is False:
            return output().Printable(output().virtual_work(self, latex))
        return output().Printable(output().Symbols(self, {} if symbols is True else symbols, latex).equation())

    def formula(self, latex: bool = False, **symbols: float) -> str:
        """The collapse load in symbols, as in ``W = 8 Mp / L``.

        Args:
            latex: Write it for LaTeX.
            **symbols: What a symbol stands for, as ``L=8``. By default ``Mp`` is the frame's least plastic moment,
                ``Np`` its least axial strength, and ``L`` its shortest column or span. ``W`` is the least
                point load that is scaled and ``G`` the least permanent one; ``w`` and ``g``, where all are spread.

        Returns:
            One line. `equation` with ``symbols=True`` also says what each symbol stands for.
        """
        return output().Printable(output().Symbols(self, symbols, latex).formula())

    def __repr__(self) -> str:
        places = [f"{hinge.member}@{hinge.position:.4g}" for hinge in self.hinges[:HINGES_SHOWN]]
        if len(self.hinges) > HINGES_SHOWN:
            places.append(f"... {len(self.hinges)} in all")
        return f"Mechanism(hinges=[{', '.join(places)}], load_factor={self.load_factor:.6g})"


@dataclass(frozen=True, eq=False)
class Vertex:
    """A mechanism, with the basis of the LP that gives it, if there is one."""

    mechanism: Mechanism
    basis: Array | None


def _weighted_sum(expressions: list[Expression], weights: Array) -> Expression:
    """Term by term, which is quicker than adding the expressions one to another."""
    constant = 0.0
    terms: dict[Variable, float] = {}
    for k in np.flatnonzero(weights):
        constant += weights[k] * expressions[k].constant
        for variable, coefficient in expressions[k].terms.items():
            terms[variable] = terms.get(variable, 0.0) + weights[k] * coefficient
    return Expression(constant, terms)
