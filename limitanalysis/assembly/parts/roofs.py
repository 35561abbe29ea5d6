"""Pitched roofs: rafters that rise from the head of one column and fall to the head of the next."""

import numpy as np

from limitanalysis.assembly.geometry import UP, Geometry
from reliability.arrays import Array

from .runs import BENT, Run, in_reading_order, members_at, other_end

PITCHED = 0.02  # the sine of a slope: a flatter rafter is a level beam


def find_roofs(geometry: Geometry, is_beam: Array, heads: Array) -> list[Run]:
    """Each runs from eaves to eaves in a vertical plane. In space, each frame of a hall has its own."""
    meeting = members_at(geometry, is_beam)
    eaves = set(heads.tolist())
    roofs = {}
    for head in eaves:
        for member in meeting[head]:
            if _leaving(geometry, member, head)[UP] > PITCHED:
                run = _followed(geometry, Run([member], [head, other_end(geometry, member, head)]), meeting, eaves)
                if run.nodes[-1] in eaves and run.directions(geometry)[-1, UP] < -PITCHED:
                    roofs[frozenset(run.members)] = in_reading_order(run, geometry)
    return sorted(roofs.values(), key=lambda run: geometry.points[run.nodes[0]].tolist())


def _leaving(geometry: Geometry, member: int, node: int) -> Array:
    """The member's unit vector, away from that end."""
    return geometry.tangents[member] * (1 if geometry.ends[member, 0] == node else -1)


def _in_plan(direction: Array) -> Array:
    level = np.delete(direction, UP)
    return level / np.linalg.norm(level)


def _followed(geometry: Geometry, run: Run, meeting: dict[int, list[int]], eaves: set[int]) -> Run:
    """Go straight on in plan, by the topmost member, until a column or the end of the beams."""
    course = _in_plan(_leaving(geometry, run.members[0], run.nodes[0]))
    while (node := run.nodes[-1]) not in eaves:
        ahead = [m for m in meeting[node] if _in_plan(_leaving(geometry, m, node)) @ course > np.cos(BENT)]
        if not ahead:
            break
        member = max(ahead, key=lambda m: _leaving(geometry, m, node)[UP])
        run.members.append(member)
        run.nodes.append(other_end(geometry, member, node))
    return run
