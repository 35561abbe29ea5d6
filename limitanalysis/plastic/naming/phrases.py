"""The pieces of English that several descriptions share."""

from collections.abc import Sequence

import numpy as np

from limitanalysis.assembly.framing import Framing
from limitanalysis.assembly.geometry import UP, Geometry
from limitanalysis.assembly.parts.runs import Run
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.mechanisms.yielding import Mode
from reliability.arrays import Array

from .description import MOST_LISTED, Names, joined

DIAGONAL = 0.45  # a motion whose smaller part in plan is more than this of the larger runs diagonally
CENTRED = 1e-6  # of the width: what lies nearer than this to the middle is exactly there
RANK_DIGITS = 6  # members whose measures agree to so many digits of the largest are ranked by their names
Words = tuple[str | Names, ...]
YIELD_VERBS = {  # for one member and for several
    Mode.TENSION: ("yields in tension", "yield in tension"),
    Mode.COMPRESSION: ("yields in compression", "yield in compression"),
    Mode.TORSION: ("yields in torsion", "yield in torsion"),
    Mode.BENDING: ("hinges", "hinge"),
    Mode.SLACK: ("goes slack", "go slack"),
}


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
    """The direction of a displacement: up or down if that is its largest part, and else sideways."""
    if np.abs(move).argmax() == UP:
        return "up" if move[UP] > 0 else "down"
    return sideways(move[::2])


def sideways(in_plan: Array) -> str:
    """The direction of a displacement in plan, which in space may be diagonal: ``along +x -z``."""
    if len(in_plan) == 1:
        return "to the right" if in_plan[0] > 0 else "to the left"
    least = DIAGONAL * np.abs(in_plan).max()
    return "along " + " ".join(f"{'+' if d > 0 else '-'}{axis}" for d, axis in zip(in_plan, "xz") if abs(d) > least)


def turning_in_plan(twist: float) -> str:
    """The sense of a rotation about y, seen from above."""
    return "anticlockwise" if twist > 0 else "clockwise"


def named(geometry: Geometry, members: Sequence[int] | Array, measures: Array | None = None) -> Names:
    return ranked([geometry.members[member] for member in members], measures)


def ranked(names: list[str], measures: Array | None) -> Names:
    """By falling measure, whatever their order in the model."""
    if measures is None or len(names) < 2:
        return tuple(sorted(names))
    ranks = (-measures / (measures.max() or 1.0)).round(RANK_DIGITS)
    return tuple(name for _, name in sorted(zip(ranks.tolist(), names)))


def by_work(mechanism: Mechanism, members: list[int]) -> Names:
    """The names of members that yield, by falling work."""
    return named(mechanism.statics.geometry, members, mechanism.yielding.work_of(members))


def how_they_yield(mechanism: Mechanism, members: list[int]) -> Words:
    """``a and b yield in tension, c hinges``."""
    yielding = mechanism.yielding
    modes = dict(zip(yielding.members.tolist(), yielding.modes.tolist()))
    words: list[str | Names] = []
    for mode, verbs in YIELD_VERBS.items():
        if alike := [member for member in members if modes[member] == mode]:
            words += [", ", by_work(mechanism, alike), f" {verbs[len(alike) > 1]}"]
    return tuple(words[1:])


def gist_of(words: Words) -> tuple[str | frozenset[str], ...]:
    """The same words, whatever the order in their lists."""
    return tuple(part if isinstance(part, str) else frozenset(part) for part in words)


def members_of(framing: Framing, run: Run) -> Names:
    """All of them, or ``b1 to b8``."""
    names = [framing.geometry.members[member] for member in run.members]
    return tuple(names) if len(names) <= MOST_LISTED else (f"{names[0]} to {names[-1]}",)


def whereabouts(framing: Framing, run: Run) -> str:
    """``floor 2, bay 1`` in a building, and else ``span 2``. What the frame has only one of is left out."""
    points = framing.geometry.points[run.nodes]
    floor = int(framing.floor[run.nodes].min())
    words = []
    if framing.is_building and len(framing.storeys) > 1 and floor > 0:
        words.append(f"floor {floor}")
    noun, grid = ("bay", framing.bays) if framing.is_building and not framing.is_bridge else ("span", framing.spans)
    if len(grid) > 1 and (spaces := grid.spaces(points)):
        words.append(numbered(noun, spaces))
    return ", ".join(words)
