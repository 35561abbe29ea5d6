"""A description for any mechanism, in the model's own names: what yields, how, and what moves."""

import numpy as np

from limitanalysis.assembly.geometry import UP
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.mechanisms.movement import NEGLIGIBLE, SUBSTANTIAL, Movement
from limitanalysis.plastic.mechanisms.tipping import tipping
from limitanalysis.plastic.mechanisms.yielding import Mode
from reliability.arrays import Array, row_lengths

from .description import MOST_LISTED, Description
from .phrases import (
    Words,
    by_work,
    gist_of,
    heading,
    how_they_yield,
    named,
    numbered,
    ranked,
    sideways,
    turning_in_plan,
)

HEADROOM = 0.5  # of the tallest storey: a lower one may be the depth of a girder, whose chords are no floors
AT_LEAST_ALIKE = 1e-6  # of the larger: displacements that differ by less are equal but for rounding


def by_members(mechanism: Mechanism) -> Description:
    """The hinges of a family may shift between neighbouring members. What else yields, and what moves, may not."""
    yielding = mechanism.yielding
    unusual = yielding.chief(Mode.TENSION, Mode.COMPRESSION, Mode.TORSION)
    hinging = yielding.chief(Mode.BENDING) if yielding.share(unusual) < SUBSTANTIAL else []
    if _slides(mechanism):
        names = by_work(mechanism, unusual)
        ending = "s" * (len(names) == 1)
        return Description((names, f" yield{ending} in tension and compression, and slide{ending} lengthwise"))
    slack = [] if unusual or hinging else yielding.members[yielding.modes == Mode.SLACK].tolist()
    cause = how_they_yield(mechanism, unusual + hinging + slack)
    effect = _what_moves(mechanism)
    gist = gist_of(how_they_yield(mechanism, unusual + slack) + effect)
    if "the part above" in effect:  # only the hinges say which part that is
        gist = gist_of(cause + effect)
    return Description(_sentence(cause, effect), gist=gist)


def _slides(mechanism: Mechanism) -> bool:
    """A load along a member that is held at both ends stretches one end and shortens the other. No node moves."""
    return bool(mechanism.yielding.axial) and not mechanism.sections.turns.any() and not mechanism.movement.reach


def _sentence(cause: Words, effect: Words) -> Words:
    """``tie yields in tension, and roof comes down``; but ``post hinges and moves to the right``."""
    if not cause:
        return effect
    *others, subject, verb = cause
    if gist_of((subject,)) != gist_of(effect[:1]):
        return *cause, ", and ", *effect
    return *others[:-1], *[", and "] * bool(others), subject, verb, " and", *effect[1:]


def _what_moves(mechanism: Mechanism) -> Words:
    movement = mechanism.movement
    if not movement.displaced.any():
        return _joints_turn(mechanism)
    if words := _tips(mechanism):
        return words
    way = _chief_way(mechanism)
    moves = movement.furthest(lambda moves: moves @ way)
    parts = moves @ way
    chosen = _going(moves, way) & movement.displaced
    if not chosen.any():
        chosen = parts >= parts.max()
    if way[UP] and (words := _floors(mechanism, chosen, way) or _span(movement, chosen, way)):
        return words
    joints = np.flatnonzero(_going(movement.moves, way))
    if movement.framing.is_bar[chosen].all() and joints.size:  # a bar only follows its joints
        names = ranked([movement.geometry.nodes[k] for k in joints], movement.moves[joints] @ way)
        return f"joint{'s' * (len(names) > 1)} ", names, f" {_verb(way, len(names))}"
    names = named(movement.geometry, *_telling(mechanism, chosen, parts))
    return names, f" {_verb(way, len(names))}"


def _going(moves: Array, way: Array) -> Array:
    """Which of these displacements go mainly that way, and by a real part of the furthest."""
    parts = moves @ way
    return (parts > NEGLIGIBLE * parts.max()) & (parts > SUBSTANTIAL * row_lengths(moves))


def _telling(mechanism: Mechanism, chosen: Array, measures: Array) -> tuple[Array, Array]:
    """Of the members that move, those worth naming: not the bars that hold up beams, nor those that yield."""
    is_bar = mechanism.statics.framing.is_bar
    whole = chosen.copy()
    whole[mechanism.yielding.axial] = False
    members = next(np.flatnonzero(these) for these in (whole & ~is_bar, whole, chosen) if these.any())
    return members, measures[members]


def _verb(way: Array, count: int) -> str:
    ending = "s" * (count == 1)
    return {"down": f"come{ending} down", "up": f"rise{ending}"}.get(heading(way), f"move{ending} {heading(way)}")


def _chief_way(mechanism: Mechanism) -> Array:
    """A unit vector along an axis: the way of the loads that do the work, and else that of the furthest motion."""
    movement = mechanism.movement
    moves = movement.all_moves
    axes = np.eye(moves.shape[1])
    if -moves[:, UP].min() > NEGLIGIBLE * movement.reach and mechanism.driving.weight > SUBSTANTIAL:
        return -axes[UP]
    if moves[:, UP].max() > NEGLIGIBLE * movement.reach and mechanism.driving.lifts:
        return axes[UP]
    ways = np.vstack([np.delete(axes, UP, axis=0), -np.delete(axes, UP, axis=0)])
    is_pushed = mechanism.driving.vertical < SUBSTANTIAL < mechanism.driving.sideways
    if not is_pushed or (moves @ ways.T).max() < NEGLIGIBLE * movement.reach:
        ways = np.vstack([-axes[UP], axes[UP], ways])
    furthest = (moves @ ways.T).max(axis=0)
    return ways[np.argmax(furthest > (1 - AT_LEAST_ALIKE) * furthest.max())]


def _joints_turn(mechanism: Mechanism) -> Words:
    geometry = mechanism.statics.geometry
    turns = row_lengths(geometry.displacements(mechanism.motion)[:, geometry.dofs.dimensions :])
    nodes = tuple(sorted(geometry.nodes[k] for k in np.flatnonzero(turns > NEGLIGIBLE * turns.max())))
    if not nodes:  # between ends that are held, a couple on a member can turn a length of it
        return ("no node moves",)
    return ("joint ", nodes, " turns") if len(nodes) == 1 else ("joints ", nodes, " turn")


def _tips(mechanism: Mechanism) -> Words:
    """What stands up may overturn, or in space twist, as one body."""
    movement = mechanism.movement
    tipped = tipping(movement)
    if tipped is None:
        return ()
    moved = row_lengths(movement.plan_moves)
    if tipped.towards is not None:
        moved = moved * _going(movement.plan_moves, tipped.towards / np.linalg.norm(tipped.towards))
    distances = moved[movement.geometry.ends].max(axis=1)
    if not distances.any():
        return ()
    names = named(movement.geometry, *_telling(mechanism, distances > NEGLIGIBLE * distances.max(), distances))
    is_part = len(names) > MOST_LISTED and _is_all_above(mechanism, tipped.nodes)
    ending = "s" * (is_part or len(names) == 1)
    verbs = []
    if tipped.towards is not None:
        verbs.append(f"overturn{ending} {sideways(tipped.towards)}")
    if tipped.twist:
        sense = turning_in_plan(tipped.twist)
        verbs.append(f"twists {sense}" if is_part else f"turn{ending} {sense} in plan")  # a member twists by torsion
    return "the part above" if is_part else names, " " + " and ".join(verbs)


def _is_all_above(mechanism: Mechanism, nodes: Array) -> bool:
    """Whether these nodes take in all that the yielding members hold up."""
    geometry = mechanism.statics.geometry
    chief = mechanism.yielding.chief(*Mode)
    heights = geometry.points[:, UP]
    above = heights >= heights[geometry.ends[chief]].max(initial=-np.inf)
    return bool(nodes[above].all() and not mechanism.statics.framing.is_level[chief].all())


def _floors(mechanism: Mechanism, chosen: Array, way: Array) -> Words:
    """Floors come down together where the columns between them do."""
    movement = mechanism.movement
    framing = movement.framing
    geometry = movement.geometry
    columns = framing.columns
    carried = movement.moves[columns.foot] @ way > NEGLIGIBLE * movement.reach
    if not framing.is_building or not carried.any() or columns.height[carried].min() < HEADROOM * columns.height.max():
        return ()
    nodes = geometry.ends[chosen & framing.is_beam]
    floors = sorted(set(framing.floor[nodes].ravel().tolist()) - {-1, 0})
    if not floors:
        return ()
    words = f"{numbered('floor', floors)} {_verb(way, len(floors))}"
    if bays := framing.bays.spaces(geometry.points[nodes.ravel()]):
        return (f"{words} in {numbered('bay', bays)}",)
    lowest = [
        columns.runs[k].members[0] for k in np.flatnonzero(carried & ~np.isin(columns.foot, columns.head[carried]))
    ]
    return f"{words} around ", named(geometry, lowest or [columns.runs[int(carried.argmax())].members[0]])


def _span(movement: Movement, chosen: Array, way: Array) -> Words:
    """What lies between two lines of supports comes down, as a whole or in part."""
    framing = movement.framing
    geometry = movement.geometry
    spans = framing.spans
    if framing.is_building or not len(spans) or (len(spans) == 1 and chosen.sum() <= MOST_LISTED):
        return ()
    spaces = spans.spaces(geometry.points[geometry.ends[chosen].ravel()])
    if len(spaces) != 1:
        return ()
    middle = spans.middle(spaces[0])
    reaches = geometry.points[geometry.ends, spans.axis]
    at_midspan = (reaches.min(axis=1) <= middle) & (middle < reaches.max(axis=1))
    span = f"span {spaces[0]}" if len(spans) > 1 else "the span"
    if at_midspan.any() and chosen[at_midspan].all():
        return (f"{span} {_verb(way, 1)}",)
    if len(spans) == 1:
        return ()
    members = np.flatnonzero(chosen)
    names = named(geometry, members, movement.member_moves[members] @ way)
    return names, f" {_verb(way, len(names))} in {span}"
