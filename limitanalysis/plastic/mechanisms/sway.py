"""Which storeys sway in a mechanism, and which roofs spread.

A storey sways if its floor moves mainly sideways, on columns that lean against both that floor and the one below. So
a storey that is carried along does not sway, nor does one that tips over as a whole.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from limitanalysis.assembly.geometry import UP
from limitanalysis.assembly.parts.runs import Run
from reliability.arrays import Array, row_lengths

from .movement import NEGLIGIBLE, ROUNDING, SUBSTANTIAL, Movement

SAGS = 0.8  # joints that move this much vertically, for each unit sideways, do not just sway
SPREADS = 0.3  # of the larger movement of two eaves: a greater difference between them is a spreading roof


class Spread(NamedTuple):
    """A pitched roof whose eaves move apart as it sinks, or together as it rises."""

    roof: Run
    course: Array  # the unit vector in plan from its first eaves to its second
    shifts: Array  # of the two eaves along that vector
    rise: float  # of the point that moves furthest up or down

    @property
    def is_carried(self) -> bool:
        """Whether both eaves move the same way, so that the storey also sways."""
        return bool(self.shifts.prod() > 0 and np.abs(self.shifts).min() > NEGLIGIBLE * np.abs(self.shifts).max())


class Sway:
    """The arrays have an entry for each of the frame's `Columns`. A lean below ``least`` of the largest is ignored."""

    def __init__(self, movement: Movement, least: float) -> None:
        self._movement = movement
        self.columns = movement.framing.columns
        self.leaning = self._leaning(least)
        self.storeys = self._storeys()

    def _leaning(self, least: float) -> Array:
        movement = self._movement
        columns = self.columns
        framing = movement.framing
        none = np.zeros(len(columns), bool)
        if not framing.is_building:
            return none
        lean = row_lengths(movement.drifts) / columns.height
        storey_height = (framing.storeys.levels[-1] - framing.storeys.base) / len(framing.storeys)
        if lean.max() * storey_height <= max(least * abs(movement.vertical), ROUNDING * movement.reach):
            return none
        if lean.max() <= least * movement.chord_turns[framing.is_upright].max():  # they tip, or bend between floors
            return none
        furthest = np.abs(movement.plan_moves[columns.head]).max()
        sinking = np.abs(movement.moves[columns.head, UP]).max()
        if sinking > SAGS * furthest or furthest <= least * np.abs(movement.all_moves[:, ::2]).max():
            return none
        return lean > least * lean.max()

    def _storeys(self) -> list[int]:
        """A column that passes a floor leans if any of its storeys sways, so the shorter columns say which do."""
        passed = set(zip(self.columns.low[self.leaning].tolist(), self.columns.high[self.leaning].tolist()))
        storeys: set[int] = set()
        for low, high in sorted(passed, key=lambda pair: (pair[1] - pair[0], pair)):
            if storeys.isdisjoint(range(low, high + 1)):
                storeys.update(range(low, high + 1))
        return sorted(storeys)

    def passing(self, storey: int) -> Array:
        """The columns that stand in that storey, or run through it."""
        return (self.columns.low <= storey) & (storey <= self.columns.high)

    def within(self, storey: int) -> Array:
        """The columns that show that storey's sway: those that lean in it, and those that stand in it alone."""
        return self.passing(storey) & (self.leaning | (self.columns.low == self.columns.high))

    @cached_property
    def spreads(self) -> list[Spread]:
        return spreading_roofs(self._movement, SPREADS)


def spreading_roofs(movement: Movement, least: float) -> list[Spread]:
    """Those whose span changes by more than the ``least`` part of the larger movement of their eaves."""
    plan = movement.geometry.plan
    spreads = []
    for roof in movement.framing.roofs:
        course = np.diff(plan[roof.ends], axis=0)[0]
        course /= np.linalg.norm(course)
        shifts = movement.plan_moves[roof.ends] @ course
        rises = movement.member_moves[roof.members, UP]
        rise = float(rises[np.abs(rises).argmax()])
        widens = shifts[1] - shifts[0]
        folds = np.abs(movement.moves[roof.ends, UP]).max() < SUBSTANTIAL * abs(rise)  # or else its eaves carry it
        is_real = folds and abs(rise) > NEGLIGIBLE * movement.reach and widens * rise < 0
        if is_real and abs(widens) > max(least * np.abs(shifts).max(), ROUNDING * movement.reach):
            spreads.append(Spread(roof, course, shifts, rise))
    return spreads
