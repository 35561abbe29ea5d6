"""A mechanism's motion as an engineer reads it: what moves, which way, and what is only a side effect."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from limitanalysis.assembly.geometry import UP
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array, row_lengths

from .hinges import Sections, sag_influence

NEGLIGIBLE = 0.15  # of the largest such motion; axial yield in columns tilts the storeys above by 2 to 5%
SUBSTANTIAL = 0.5  # of another motion: one that is larger than this is no side effect of it
ROUNDING = 1e-7  # of the largest motion: the LP's solver can leave this much of one that is zero
LEVERAGE = 20  # the most that a frame's geometry is taken to magnify a member's change of length


class Movement:
    """Measures of one motion. ``moves`` are the translations of the nodes, and ``turns`` the hinges' rotations."""

    def __init__(self, statics: Statics, motion: Array, sections: Sections) -> None:
        self.geometry = statics.geometry
        self.sections = sections
        self.framing = statics.framing
        self.moves = statics.geometry.translations(motion)
        self.turns = sections.turns

    @cached_property
    def hinge_points(self) -> Array:
        return self.geometry.interpolate(self.geometry.points, self.sections.member, self.sections.t)

    @cached_property
    def hinge_moves(self) -> Array:
        """The displacement of each hinge: that of its member's chord, and the sag from the kinks in that member."""
        geometry = self.geometry
        moves = geometry.interpolate(self.moves, self.sections.member, self.sections.t)
        inner = np.flatnonzero(~self.sections.at_end)
        k = self.sections.member[inner]
        t = self.sections.t[inner]
        influence = (k[:, None] == k) * sag_influence(t, t) * geometry.lengths[k]
        for bending in geometry.dofs.bendings:
            _, across = geometry.bending_axes(bending)
            sag = influence @ self.sections.flow[inner, bending]
            moves[inner] -= sag[:, None] * across[k, : geometry.dofs.dimensions]
        return moves

    @cached_property
    def all_points(self) -> Array:
        return np.vstack([self.geometry.points, self.hinge_points])

    @cached_property
    def all_moves(self) -> Array:
        """The displacements of the nodes and the hinges: no point of the frame moves further than these."""
        return np.vstack([self.moves, self.hinge_moves])

    @cached_property
    def reach(self) -> float:
        """The furthest that any point moves along any axis."""
        return float(np.abs(self.all_moves).max())

    @cached_property
    def vertical(self) -> float:
        """The greatest rise, or the greatest fall as a negative number, whichever is the larger."""
        rise = self.all_moves[:, UP]
        return float(rise[np.abs(rise).argmax()])

    @cached_property
    def chord_turns(self) -> Array:
        """How far each member's chord turns."""
        geometry = self.geometry
        at_start, at_end = self.moves[geometry.ends.T]
        apart = at_end - at_start
        across = apart - np.vecdot(apart, geometry.tangents)[:, None] * geometry.tangents
        return row_lengths(across) / geometry.lengths

    @cached_property
    def length_changes(self) -> Array:
        """At each hinge, the size of the change of length, unless the member is a bar."""
        return np.abs(self.sections.extensions) * ~self.framing.is_bar[self.sections.member]

    @cached_property
    def blur(self) -> float:
        """The part of a motion that axial yield could account for. Without axial yield, any motion is real."""
        turn = max(self.turns.max(), self.chord_turns.max()) * self.geometry.size
        return min(LEVERAGE * float(self.length_changes.max()) / turn, NEGLIGIBLE) + ROUNDING if turn else NEGLIGIBLE

    def turning(self, least: float) -> Array:
        """Which hinges turn by more than that part of the largest motion."""
        return self.turns > least * max(self.turns.max(), self.length_changes.max() / self.geometry.size)

    @cached_property
    def member_moves(self) -> Array:
        """For each member, the displacement of its point that moves furthest."""
        return self.furthest(row_lengths)

    def furthest(self, measure: Callable[[Array], Array]) -> Array:
        """For each member, the displacement of its point that moves furthest by that measure."""
        ends = self.moves[self.geometry.ends.T]
        at_start, at_end = map(measure, ends)
        moves = np.where((at_start > at_end)[:, None], *ends)
        most = np.maximum(at_start, at_end)
        inner = ~self.sections.at_end
        hinge_moves = self.hinge_moves[inner]
        for member, move, distance in zip(self.sections.member[inner].tolist(), hinge_moves, measure(hinge_moves)):
            if distance > most[member]:
                moves[member] = move
                most[member] = distance
        return moves

    @cached_property
    def displaced(self) -> Array:
        """Which members move by a real part of the most that any does. None do if a joint only turns."""
        distances = row_lengths(self.member_moves)
        return distances > max(NEGLIGIBLE * distances.max(), ROUNDING * self.turns.max() * self.geometry.size)

    @cached_property
    def active(self) -> Array:
        """Which of those turn, kink, rise or sink. The others are only carried sideways."""
        turns = self.chord_turns.copy()
        inner = ~self.sections.at_end
        np.maximum.at(turns, self.sections.member[inner], self.turns[inner] / 2)  # each half turns about so far
        rises = np.abs(self.member_moves[:, UP])
        return self.displaced & ((turns > NEGLIGIBLE * turns.max()) | (rises > NEGLIGIBLE * self.reach))

    @cached_property
    def plan_moves(self) -> Array:
        """The translations of the nodes, seen from above."""
        return self.moves[:, ::2]  # x, and in space z

    @cached_property
    def drifts(self) -> Array:
        """How far each column's head moves sideways from its foot, less what it owes to the tilt of a floor."""
        columns = self.framing.columns
        drifts = self.plan_moves[columns.head] - self.plan_moves[columns.foot]
        heads = self.plan_moves[columns.head]
        slides = self.framing.bears[columns.foot] & (row_lengths(heads) < row_lengths(drifts))
        least = np.where(slides[:, None], heads, drifts)  # a foot that slides on a roller does not sway the floor
        for tilt in columns.tilts(self.moves[:, UP]):
            racking = drifts + tilt * columns.height[:, None]
            least = np.where((row_lengths(racking) < row_lengths(least))[:, None], racking, least)
        return least
