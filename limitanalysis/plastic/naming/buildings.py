"""Descriptions of the mechanisms of building frames."""

from collections import defaultdict

import numpy as np

from limitanalysis.assembly.framing import UP
from limitanalysis.plastic.mechanisms.classification import only_beams_move
from limitanalysis.plastic.mechanisms.movement import NEGLIGIBLE, SUBSTANTIAL, Movement
from reliability.arrays import Array

from .words import CENTRED, Description, along, heading, joined, numbered, plainly

NEAR_JOINT = 0.125  # of the span: a hinge nearer than this to a column leaves the beam all but straight
SPREADS = 0.3  # of the larger movement of two eaves: a greater difference between them is a spreading roof
DIAGONAL = 0.45  # a sway whose smaller part in plan is more than this of the larger runs diagonally
WARPED = 0.35  # of the columns' leans: what a rigid floor may leave unexplained before only a part of it sways
ON_EDGE = 1e-9  # in the frame's unit of length: a point this near to a line of columns is not outside it


def building(movement: Movement) -> Description:
    swaying = movement.swaying(NEGLIGIBLE)
    if swaying.any():
        return _sway(movement, swaying) if movement.leans.shape[1] == 1 else _sway_in_space(movement, swaying)
    if movement.crushes:
        return _crushing(movement)
    if only_beams_move(movement, NEGLIGIBLE):
        return _beam(movement)
    furthest = np.linalg.norm(movement.hinge_moves, axis=1).argmax()
    in_column = movement.framing.is_column[movement.sections.member[furthest]]
    if in_column and abs(movement.vertical) < SUBSTANTIAL * movement.reach:
        return Description(f"a column bends {heading(movement.hinge_moves[furthest])} between its ends")
    return plainly(movement)


def _with_braces(movement: Movement) -> str:
    return " as the braces yield" if movement.working_bars.size else ""


def _sway(movement: Movement, swaying: Array) -> Description:
    framing = movement.framing
    lean = movement.leans[:, 0]
    storeys = movement.storeys_of(swaying)
    top = len(framing.storeys)
    braces = _with_braces(movement)
    if storeys == [top] and (spread := _spreading_roof(movement)):
        return spread
    drifts = framing.in_storey @ (lean * swaying * framing.height)
    if top == 1:
        way = heading(np.array([drifts[0], 0]))
        name = "combined" if _hinges_in_span(movement) else "sway"
        long_name = "combined, swaying" if name == "combined" else name
        return Description(f"{long_name} {way}{braces}", name + braces)
    by_way = defaultdict(list)  # the way of the lowest storey comes first
    for storey in storeys:
        by_way["to the right" if drifts[storey - 1] >= 0 else "to the left"].append(storey)
    parts = [f"{numbered('storey', group)} sway{'s' * (len(group) == 1)} {way}" for way, group in by_way.items()]
    return Description("; ".join(parts) + braces)


def _spreading_roof(movement: Movement) -> Description | None:
    """A pitched roof that sinks pushes its eaves apart, where a sway would carry them along together."""
    framing = movement.framing
    top = len(framing.storeys)
    eaves = framing.head[framing.floor[framing.head] == top]
    shifts = movement.moves[eaves, 0] - movement.moves[framing.foot[framing.low == top], 0].min() * (top > 1)
    largest = np.abs(shifts).max(initial=0)
    right, left = (sign * shifts > NEGLIGIBLE * largest for sign in (1, -1))
    together = (right.all() or left.all()) and np.ptp(shifts) < SPREADS * largest if largest else True
    if together or abs(movement.vertical) < SUBSTANTIAL * largest or not _hinges_in_span(movement):
        return None
    name = "gable mechanism" + " with a rising roof" * (movement.vertical > 0)  # wind on a wall can do that too
    way = "both ways" if right.any() and left.any() else "to the right" if right.any() else "to the left"
    return Description(f"{name}, the eaves moving {way}", name)


def _hinges_in_span(movement: Movement) -> bool:
    framing = movement.framing
    in_beams = movement.turning(NEGLIGIBLE) & framing.is_beam[movement.sections.member]
    joints = np.unique(framing.plan[framing.head[framing.floor[framing.head] > 0], 0])
    x = movement.hinge_points[in_beams, 0]
    fraction = np.interp(x, joints, np.arange(len(joints))) % 1 if len(joints) else x * 0
    return bool((np.minimum(fraction, 1 - fraction) > NEAR_JOINT).any())


def _sway_in_space(movement: Movement, swaying: Array) -> Description:
    """Fits a slide and a turn about y to the leans of the columns in the storeys that sway."""
    framing = movement.framing
    storeys = movement.storeys_of(swaying)
    slide = np.zeros(2)
    twist = misfit = total = 0.0
    for storey in storeys:
        columns = framing.in_storey[storey - 1]
        leans = movement.leans[columns]
        arms = framing.plan[framing.head[columns]]
        arms = arms - arms.mean(axis=0)
        turned = arms[:, ::-1] * [1, -1] / (np.linalg.norm(arms, axis=1).max() or 1.0)  # anticlockwise from above
        turn = (turned * leans).sum() / ((turned**2).sum() or 1.0)
        slide += leans.mean(axis=0)
        twist += turn
        misfit += ((leans - leans.mean(axis=0) - turn * turned) ** 2).sum()
        total += (leans**2).sum()
    sway = np.abs(slide).max()
    size = max(sway, abs(twist))
    verbs = []
    partly = bool(misfit > WARPED**2 * total)
    plural = "s" * (len(storeys) == 1)
    if sway > NEGLIGIBLE * size:
        ways = [f"{'+' if part > 0 else '-'}{axis}" for part, axis in zip(slide, "xz") if abs(part) > DIAGONAL * sway]
        verbs.append(f"sway{plural} along {' '.join(ways)}" + " in part" * partly)
    if abs(twist) > NEGLIGIBLE * size and not (partly and verbs):
        verbs.append(f"twist{plural} {'anticlockwise' if twist > 0 else 'clockwise'}")
    if not verbs:
        return plainly(movement)
    return Description(f"{numbered('storey', storeys)} {joined(verbs)}{_with_braces(movement)}")


def _beam(movement: Movement) -> Description:
    framing = movement.framing
    furthest = np.linalg.norm(movement.all_moves, axis=1).argmax()
    point = movement.all_points[furthest]
    way = heading(movement.all_moves[furthest])
    suffix = {"down": "", "up": " under uplift"}.get(way, ", bent sideways")
    if (movement.geometry.ends == furthest).sum() == 1:
        return Description(f"a cantilever hinges{suffix}")
    if len(framing.storeys) == 1 and (framing.floor[framing.head] == 1).sum() <= 2:
        return Description(f"beam{suffix}")
    # A beam is part of a roof if the columns that stand on its floor, if any, do not surround it.
    floor = np.abs(np.array(framing.storeys.levels) - point[UP]).argmin() + 1
    above = framing.plan[framing.foot[framing.floor[framing.foot] == floor]]
    place = np.delete(point, UP)
    covered = len(above) and ((above.min(axis=0) <= place + ON_EDGE) & (place <= above.max(axis=0) + ON_EDGE)).all()
    return Description(f"beam mechanism in a {'floor' if covered else 'roof'} beam{suffix}")


def _crushing(movement: Movement) -> Description:
    framing = movement.framing
    sections = movement.sections
    change = np.bincount(sections.member, sections.extensions, len(framing.is_bar))[framing.columns]
    if np.abs(change).max() < SUBSTANTIAL * movement.length_changes.max():
        return plainly(movement)
    chief = np.abs(change).argmax()
    storey = framing.in_storey[framing.low[chief] - 1]
    yielding = storey & (np.abs(change) > NEGLIGIBLE * abs(change[chief]))
    what = "crush" if change[chief] < 0 else "yield in tension"
    where = numbered("storey", [framing.low[chief]])
    sideways = movement.moves.copy()
    sideways[:, UP] = 0
    distance = np.abs(sideways).max(axis=1)
    if distance.max() > SUBSTANTIAL * abs(change[chief]):
        return Description(f"the frame tilts {heading(sideways[distance.argmax()])} as columns {what} in {where}")
    x = framing.plan[framing.foot, 0]
    offset = along(x[yielding].mean(), x[storey])
    if abs(offset) < CENTRED or framing.plan.shape[1] == 2:
        return Description(f"columns {what} in {where}")
    return Description(f"columns {what} in {where}, on the {'left' if offset < 0 else 'right'}")
