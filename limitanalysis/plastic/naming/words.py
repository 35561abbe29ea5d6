"""What a description is, and the phrases that several types of frame share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from limitanalysis.assembly.framing import UP
from limitanalysis.plastic.mechanisms.movement import NEGLIGIBLE, Movement
from reliability.arrays import Array

MIDDLE = 0.08  # of the span: what lies nearer than this to midspan is in the middle
CENTRED = 1e-6  # of the span: what lies nearer than this to midspan is exactly there
COINCIDENT = 1e-9  # of a member's length: a smaller distance or movement is rounding
SLIM = 0.2  # of a frame's greatest extent: along an axis on which it extends less, it has no sides to name
FURTHEST = 0.999  # of the greatest movement: points that move this far share the first place


class Description(NamedTuple):
    """``brief`` is a textbook's name, which serves as long as no other family of the frame shares it."""

    name: str
    brief: str | None = None


def joined(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def numbered(noun: str, numbers: Sequence[int]) -> str:
    """``storey 2``, or ``storeys 1-3 and 5``."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    texts = [str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs]
    return f"{noun}{'s' * (len(numbers) > 1)} {joined(texts)}"


def along(value: float, values: Array) -> float:
    """Where a coordinate lies among others, from -0.5 to 0.5."""
    return float((value - values.min()) / np.ptp(values) - 0.5) if np.ptp(values) else 0.0


def heading(move: Array) -> str:
    """The direction of a displacement, by its largest part."""
    axis = int(np.abs(move).argmax())
    if axis == UP:
        return "up" if move[axis] > 0 else "down"
    if len(move) == 2:
        return "to the right" if move[axis] > 0 else "to the left"
    return f"along {'+' if move[axis] > 0 else '-'}{'xyz'[axis]}"


def region(point: Array, points: Array) -> str:
    """``the upper left part``, ``the middle``."""
    sides = {UP: ("lower", "upper")}
    sides |= {0: ("left", "right")} if len(point) == 2 else {0: ("-x", "+x"), 2: ("-z", "+z")}
    extent = np.ptp(points, axis=0)
    words = []
    for axis, (low, high) in sides.items():
        offset = along(point[axis], points[:, axis])
        if extent[axis] > SLIM * extent.max() and abs(offset) > MIDDLE:
            words.append(high if offset > 0 else low)
    return f"the {' '.join(words)} part" if words else "the middle"


def plainly(movement: Movement) -> Description:
    """For a motion with no name of its own: where it is greatest, and which way it goes."""
    points = movement.geometry.points
    extensions = movement.sections.extensions
    if movement.reach <= COINCIDENT * movement.turns.max() * movement.geometry.size:
        return Description(f"a joint turns, in {region(movement.hinge_points.mean(axis=0), points)}")
    if not movement.turning(NEGLIGIBLE).any():
        sense = "tension" if extensions[np.abs(extensions).argmax()] > 0 else "compression"
        return Description(f"axial yield in {sense}, in {region(movement.hinge_points.mean(axis=0), points)}")
    distance = np.linalg.norm(movement.all_moves, axis=1)
    furthest = distance > FURTHEST * distance.max()
    where = region(movement.all_points[furthest].mean(axis=0), points)
    way = heading(movement.all_moves[distance.argmax()])
    return Description(f"hinges let {where} move {way}")
