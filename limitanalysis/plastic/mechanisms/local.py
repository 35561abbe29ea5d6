"""Whether a mechanism stays within one span, one cantilever or one length of column."""

import numpy as np

from limitanalysis.assembly.geometry import UP
from reliability.arrays import row_lengths

from .movement import NEGLIGIBLE, Movement
from .yielding import Mode, Yielding


def lone_run(movement: Movement, yielding: Yielding) -> int | None:
    """The number of the one straight run that bends while the rest of the frame stands still, if there is one.

    A span must have its ends at rest, and may rock the overhangs beside it as it sags.
    """
    framing = movement.framing
    if not framing.is_straight[framing.run_of[yielding.members]].any():
        return None
    moving = np.unique(framing.run_of[movement.active])
    spans = moving[~framing.is_overhang[moving]]
    candidates = spans if spans.size else moving
    if len(candidates) != 1 or not framing.is_straight[candidates[0]] or yielding.axial:
        return None
    number = int(candidates[0])
    run = framing.runs[number]
    moves = movement.member_moves[run.members]
    distances = row_lengths(moves)
    ends_at_rest = (row_lengths(movement.moves[run.ends]) <= NEGLIGIBLE * distances.max()).sum()
    if ends_at_rest < (2 if spans.size else 1):
        return None
    if len(moving) > 1 and moves[distances.argmax(), UP] >= 0:  # an overhang comes down, and levers the span up
        return None
    bends = (framing.run_of[yielding.members] == number) & (yielding.modes == Mode.BENDING)
    return number if bends.any() else None
