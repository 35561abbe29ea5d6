"""Descriptions of the mechanisms of beams, arches, girders and trusses."""

import numpy as np

from limitanalysis.assembly.framing import UP
from limitanalysis.plastic.mechanisms.movement import NEGLIGIBLE, SUBSTANTIAL, Movement
from reliability.arrays import Array

from .words import CENTRED, COINCIDENT, MIDDLE, Description, along, heading, joined, numbered, plainly, region

# The next four are sines of a bar's slope.
LEVEL = 0.1  # a flatter bar of a tower is level
STEEP = 0.5  # a steeper outer bar at a support is an end diagonal, not a chord
LEG = 0.9  # a steeper bar of a tower is a leg
UPRIGHT = 0.98  # a steeper bar of a truss that spans is a post
TOWER = 1.2  # a truss this much higher than wide stands up, and does not span
OFF_CENTRE = 0.37  # of a bar's length: where to look above and below it, clear of the middle, where diagonals cross


def beam(movement: Movement) -> Description:
    furthest = np.linalg.norm(movement.all_moves, axis=1).argmax()
    way = heading(movement.all_moves[furthest])
    stands_still = movement.reach < COINCIDENT * movement.geometry.size
    if stands_still or way not in ("up", "down") or not movement.turning(NEGLIGIBLE).any():
        return plainly(movement)
    is_tip = (movement.geometry.ends == furthest).sum() == 1
    name = "a cantilever hinges" if is_tip else "beam mechanism"
    return Description(name + " under uplift" * (way == "up"))


def arch(movement: Movement) -> Description:
    x = movement.all_points[:, 0]
    rise = movement.all_moves[:, UP]
    if not movement.turning(NEGLIGIBLE).any() or not rise.any():
        return plainly(movement)
    sinks = -rise.min() > NEGLIGIBLE * rise.max()
    offset = along(x[rise.argmin() if sinks else rise.argmax()], x)
    crown = rise[np.abs(x - (x.min() + x.max()) / 2).argmin()]
    left, right = (rise[half].min() for half in (x < np.median(x), x > np.median(x)))
    tie = " as its tie yields" if movement.working_bars.size else ""
    if sinks and abs(offset) > MIDDLE and max(left, right) < SUBSTANTIAL * min(left, right) and crown > 0:
        return Description(f"the arch hinges and rises at the crown{tie}")
    where = "at the crown" if abs(offset) <= MIDDLE else f"on the {'left' if offset < 0 else 'right'}"
    return Description(f"the arch hinges and {'sinks' if sinks else 'rises'} {where}{tie}")


def girder(movement: Movement) -> Description:
    """A panel shears where its chords turn against its posts. Panels are counted from the left."""
    framing = movement.framing
    if movement.geometry.dofs.dimensions != 2 or movement.crushes:
        return plainly(movement)
    order = np.argsort(framing.plan[framing.head, 0], kind="stable")
    x = framing.plan[framing.head[order], 0]
    rise = movement.moves[framing.head[order], UP]
    post_turn = -movement.leans[order, 0]
    apart = np.diff(x) > COINCIDENT * movement.geometry.size
    shear = np.abs(np.diff(rise)[apart] / np.diff(x)[apart] - (post_turn[1:] + post_turn[:-1])[apart] / 2)
    if shear.max(initial=0) < NEGLIGIBLE * movement.turns.max() / 2:
        sags = abs(movement.vertical) > SUBSTANTIAL * movement.reach
        return Description("beam mechanism in a chord") if sags else plainly(movement)
    if abs(movement.vertical) < SUBSTANTIAL * movement.reach:
        return Description(f"the upper chord sways {heading(movement.moves[framing.head].mean(axis=0))}")
    panels = numbered("panel", (1 + np.flatnonzero(shear > NEGLIGIBLE * shear.max())).tolist())
    return Description(f"the girder shears in {panels}" + " under uplift" * (movement.vertical > 0))


def truss(movement: Movement) -> Description:
    points = movement.geometry.points
    sections = movement.sections
    bars = movement.working_bars
    if not bars.size:
        return plainly(movement)
    roles = sorted({(_role(movement, sections.member[k]), sections.extensions[k] > 0) for k in bars})
    parts = [f"{role} in {'tension' if pulled else 'compression'}" for role, pulled in roles]
    centre = movement.hinge_points[bars].mean(axis=0)
    if _is_tower(points):
        where = f"in {region(centre, points)}"
    else:
        offset = along(centre[0], points[:, 0])
        where = "at midspan" if abs(offset) < CENTRED else f"in the {'left' if offset < 0 else 'right'} half"
    if len(parts) == 2 and roles[0][0] == roles[1][0]:
        return Description(f"{roles[0][0]}s yield in tension and compression, {where}")
    if len(parts) == 1:
        return Description(f"{parts[0].replace(' in ', ' yields in ')}, {where}")
    return Description(f"{joined(parts)} yield, {where}")


def _is_tower(points: Array) -> bool:
    """Every space truss counts as one."""
    extent = np.ptp(points, axis=0)
    return len(extent) == 3 or extent[UP] >= TOWER * extent[0]


def _role(movement: Movement, member: int) -> str:
    geometry = movement.geometry
    slope = abs(geometry.tangents[member, UP])
    if _is_tower(geometry.points):
        return "leg" if slope > LEG else "level bar" if slope < LEVEL else "diagonal"
    if slope > UPRIGHT:
        return "post"
    # A chord has no bar above it, or none below it.
    start, end = geometry.points[geometry.ends.T]
    x, y = start[member] + OFF_CENTRE * (end[member] - start[member])
    crossing = np.flatnonzero((start[:, 0] - x) * (end[:, 0] - x) < 0)
    others = crossing[crossing != member]
    heights = start[others, UP] + (x - start[others, 0]) * (end - start)[others, UP] / (end - start)[others, 0]
    above = (heights > y).any()
    below = (heights < y).any()
    if above == below:
        return "diagonal" if above else "bar"
    if slope > STEEP and movement.framing.is_support[geometry.ends[member]].any():
        return "end diagonal"
    return "bottom chord" if above else "top chord"
