"""A mechanism's motion as an engineer reads it: what sways, what sags, and what is only a side effect."""

from functools import cached_property

import numpy as np

from limitanalysis.assembly.framing import UP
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
        self.frame = statics.frame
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
        inner = np.flatnonzero(self.sections.t % 1 != 0)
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
    def crushes(self) -> bool:
        """Whether it is the members' change of length, not their bending, that lets the frame move."""
        of_members = np.bincount(self.sections.member, self.length_changes)
        return bool(of_members.max() > SUBSTANTIAL * abs(self.vertical) > 0)

    @cached_property
    def working_bars(self) -> Array:
        """The hinges that are bars which yield under force, and do not just go slack."""
        sections = self.sections
        size = np.abs(sections.extensions)
        is_pinned = self.geometry.released[sections.member].all(axis=1)
        working = []
        for row in np.flatnonzero(is_pinned & (size > NEGLIGIBLE * size.max())):
            member = self.frame.members[self.geometry.members[sections.member[row]]]
            if member.np is not None:
                tension, compression = member.axial_limits()
                if (compression if sections.extensions[row] < 0 else tension).mean > 0:
                    working.append(row)
        return np.array(working, int)

    @cached_property
    def leans(self) -> Array:
        """Each column's sway in plan, per unit height, less what it owes to the tilt of the floor under it."""
        framing = self.framing
        in_plan = np.delete(self.moves, UP, axis=1)
        lean = (in_plan[framing.head] - in_plan[framing.foot]) / framing.height[:, None]
        most = LEVERAGE * self.length_changes.sum() / self.geometry.size
        racking = lean + np.clip(framing.tilts(self.moves[:, UP]), -most, most)
        is_less = np.vecdot(racking, racking) < np.vecdot(lean, lean)
        return np.where(is_less[:, None], racking, lean)

    def swaying(self, least: float) -> Array:
        """Which columns lean by more than that part of the largest lean; none, if that is small beside the sag."""
        framing = self.framing
        lean = row_lengths(self.leans)
        if not lean.size or (framing.in_storey @ (lean * framing.height)).max() <= ROUNDING * self.reach:
            return np.zeros(len(lean), bool)
        storey_height = (framing.storeys.levels[-1] - framing.storeys.base) / len(framing.storeys)
        return (lean > least * lean.max()) & (lean.max() * storey_height > least * abs(self.vertical))

    def storeys_of(self, columns: Array) -> list[int]:
        """The storeys, counted from one, in which these columns stand."""
        return (1 + np.flatnonzero(self.framing.in_storey[:, columns].any(axis=1))).tolist()
