"""What yields in a mechanism, and how: in bending, in torsion, in tension or in compression."""

from enum import IntEnum
from functools import cached_property

import numpy as np

from limitanalysis.assembly.dofs import AXIAL, MAJOR, TORSION
from limitanalysis.assembly.geometry import Geometry
from limitanalysis.plastic.conditions.checks import Checks
from reliability.arrays import Array, row_lengths

from .driving import Driving
from .hinges import Sections
from .movement import NEGLIGIBLE, SUBSTANTIAL, Movement


class Mode(IntEnum):
    BENDING = 0
    TORSION = 1
    TENSION = 2
    COMPRESSION = 3
    SLACK = 4  # it changes length under no force, as a rod does that is pushed


class Yielding:
    """``work`` is the internal work of each of the ``yields``, at the mean strengths."""

    def __init__(self, movement: Movement, yields: Checks, work: Array, driving: Driving) -> None:
        geometry = movement.geometry
        sections = movement.sections
        self._geometry = geometry
        self._sections = sections
        self._hinge_work = np.zeros((len(sections.t), len(Mode)))  # by hinge and mode
        modes = _modes(geometry, yields, sections, _is_idle(movement, driving))
        np.add.at(self._hinge_work, (sections.of_yield, modes), work)
        self.members, self._member_of = np.unique(sections.member, return_inverse=True)
        by_mode = np.zeros((len(self.members), len(Mode)))
        np.add.at(by_mode, self._member_of, self._hinge_work)
        self.work = by_mode.sum(axis=1)  # these three have an entry for each of the members
        self.extensions = np.bincount(self._member_of, sections.extensions)
        self.modes = _chief_modes(by_mode, np.bincount(self._member_of, sections.turns) > 0)

    @cached_property
    def hinge_modes(self) -> Array:
        """For each hinge, the mode in which it does most of its work."""
        return _chief_modes(self._hinge_work, self._sections.turns > 0)

    @cached_property
    def is_chief(self) -> Array:
        """Which of the members do a real part of the work, or yield far along their length, however weak they are."""
        lengths = np.abs(self.extensions) * ((self.modes == Mode.TENSION) | (self.modes == Mode.COMPRESSION))
        furthest = max(lengths.max(), NEGLIGIBLE * self._sections.turns.max() * self._geometry.size)
        return (self.work > NEGLIGIBLE * self.work.max()) | (lengths > NEGLIGIBLE * furthest)

    def chief(self, *modes: Mode) -> list[int]:
        """The chief members that yield in these modes."""
        chosen = zip(self.members[self.is_chief].tolist(), self.modes[self.is_chief].tolist())
        return [member for member, mode in chosen if mode in modes]

    @cached_property
    def axial(self) -> list[int]:
        """The chief members that yield along their length."""
        if not self._sections.extensions.any():
            return []
        return self.chief(Mode.TENSION, Mode.COMPRESSION)

    def crushed_columns(self, is_column: Array) -> list[int]:
        """The columns that yield along their length, if they do most of the work in that way."""
        members = [member for member in self.axial if is_column[member]]
        return members if members and self.share(members) > SUBSTANTIAL else []

    def work_of(self, members: list[int]) -> Array:
        return self.work[np.searchsorted(self.members, members)]

    def share(self, members: list[int]) -> float:
        """The part of the internal work that these do."""
        return float(self.work_of(members).sum() / (self.work.sum() or 1.0))


def _is_idle(movement: Movement, driving: Driving) -> Array:
    """Which hinges change length, and turn only because their joint spins. A column that crushes can do so on a pin."""
    changes_length = movement.sections.extensions != 0
    if not changes_length.any() or driving.sideways + driving.vertical < SUBSTANTIAL:  # a couple does turn a joint
        return np.zeros_like(changes_length)
    inner = ~movement.sections.at_end
    members_turn = max(movement.chord_turns.max(), movement.turns[inner].max(initial=0))
    return changes_length & (NEGLIGIBLE * movement.turns > members_turn)


def _modes(geometry: Geometry, yields: Checks, sections: Sections, is_idle: Array) -> Array:
    """The mode of each check that flows.

    Under an interaction rule every hinge changes length a little. It counts as axial only at the tip of the yield
    surface, where the rotations of the planes that meet there cancel, or are small beside that change.
    """
    flow = np.abs(sections.flow)[sections.of_yield] * (yields.normal != 0)
    turn = flow[:, MAJOR:]
    is_kept = turn > SUBSTANTIAL * sections.gross[sections.of_yield, MAJOR:]
    length = np.maximum(geometry.lengths[yields.member], geometry.size)
    turns = is_kept.any(axis=1) & (flow[:, AXIAL] < SUBSTANTIAL * length * row_lengths(turn))
    turns &= ~is_idle[sections.of_yield]
    twists = row_lengths(flow[:, TORSION:]) > row_lengths(flow[:, MAJOR:TORSION])
    axial = np.where(sections.extensions[sections.of_yield] > 0, Mode.TENSION, Mode.COMPRESSION)
    return np.where(turns, np.where(twists, Mode.TORSION, Mode.BENDING), axial)


def _chief_modes(work: Array, turns: Array) -> Array:
    """The mode with the most work, for each row. What does none is a pin if it turns, and else slack."""
    return np.where(work.any(axis=1), work.argmax(axis=1), np.where(turns, Mode.BENDING, Mode.SLACK))
