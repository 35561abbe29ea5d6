"""The words for a failure of one span, one cantilever or one length of column."""

import numpy as np

from limitanalysis.assembly.framing import Framing
from limitanalysis.assembly.geometry import UP
from limitanalysis.assembly.parts.grid import ON_LINE
from limitanalysis.assembly.parts.runs import Run
from limitanalysis.plastic.mechanisms.local import lone_run
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.mechanisms.movement import SUBSTANTIAL
from limitanalysis.plastic.mechanisms.yielding import Mode
from reliability.arrays import Array, row_lengths

from .description import Description
from .phrases import by_work, heading, members_of, named, sideways, whereabouts
from .spanning import is_girder

ACROSS = 0.9  # of a span's displacement: if less of it is level than this, the span sags or rises


def single_span(mechanism: Mechanism) -> Description | None:
    movement = mechanism.movement
    framing = movement.framing
    number = lone_run(movement, mechanism.yielding)
    if number is None:
        return None
    run = framing.runs[number]
    moves = movement.member_moves[run.members]
    move = moves[row_lengths(moves).argmax()]
    if framing.is_steep[run.members].any():
        if framing.is_overhang[number]:
            return None
        moving = [member for member in run.members if movement.displaced[member]]
        place = named(movement.geometry, moving)
        return Description.of(f"a column bends {heading(move)} between its ends", place)
    how = _how(mechanism, move)
    if how is None:
        return None
    if not framing.is_overhang[number]:
        return _beam(framing, run, how)
    hinging = [member for member in mechanism.yielding.chief(Mode.BENDING) if member in run.members]
    place = by_work(mechanism, hinging) if len(framing.is_bar) > 1 else ()
    return Description.of(f"a cantilever hinges{how}", place) if hinging else None


def _how(mechanism: Mechanism, move: Array) -> str | None:
    """Nothing for a span that sags. One that rises is under uplift only if vertical loads do the work."""
    if np.linalg.norm(move[::2]) > ACROSS * np.linalg.norm(move):
        return f", bent sideways {sideways(move[::2])}"
    if move[UP] < 0:
        return ""
    return " under uplift" if mechanism.driving.vertical > SUBSTANTIAL else None


def _beam(framing: Framing, run: Run, how: str) -> Description:
    if framing.beam_count == 1:
        return Description.of(f"beam{how}" if framing.is_building else f"beam mechanism{how}")
    floor = int(framing.floor[run.nodes].min())
    sort = ""
    if is_girder(framing):
        sort = " in a chord"
    elif framing.is_building and not framing.is_bridge and floor > 0 and framing.is_beam[run.members].all():
        sort = _floor_or_roof(framing, run, floor)
    return Description.of(f"beam mechanism{sort}{how}", members_of(framing, run), whereabouts(framing, run))


def _floor_or_roof(framing: Framing, run: Run, floor: int) -> str:
    """A floor beam has another beam above it, and a roof beam has no floor above it. One beside a floor is neither."""
    geometry = framing.geometry
    near = ON_LINE * geometry.size
    middle = geometry.plan[run.ends].mean(axis=0)
    higher = geometry.ends[framing.is_beam & (framing.floor[geometry.ends[:, 0]] > floor)]
    starts, ends = geometry.plan[higher.T]
    to_ends = row_lengths(starts - middle) + row_lengths(ends - middle)
    if (to_ends < row_lengths(ends - starts) + near).any():
        return " in a floor beam"
    if not higher.size or (middle < geometry.plan[higher].min(axis=(0, 1))).any():
        return " in a roof beam"
    is_beside = (middle > geometry.plan[higher].max(axis=(0, 1))).any() or len(middle) == 1
    return " in a roof beam" if is_beside else ""
