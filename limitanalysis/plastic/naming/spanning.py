"""The words for an arch, a Vierendeel girder and a truss."""

import numpy as np

from limitanalysis.assembly.framing import Framing
from limitanalysis.assembly.geometry import UP
from limitanalysis.assembly.parts.grid import ON_LINE
from limitanalysis.assembly.parts.runs import Run
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.mechanisms.movement import NEGLIGIBLE, SUBSTANTIAL
from limitanalysis.plastic.mechanisms.yielding import Mode
from reliability.arrays import Array

from .description import Description, joined
from .phrases import CENTRED, along, by_work, heading, members_of, numbered, whereabouts

MIDDLE = 0.08  # of the span: what lies nearer than this to the crown of an arch is at the crown
STEEP = 0.5  # the sine of a slope: a steeper outer bar at a support is an end diagonal, not a chord
UPRIGHT = 0.98  # the sine of a slope: a steeper bar of a truss is a post
OFF_CENTRE = 0.37  # of a bar's length: where to look above and below it, clear of the middle, where diagonals cross


def arch_hinges(mechanism: Mechanism) -> Description | None:
    """One arch hinges, and nothing else moves but its deck and the bars that it holds."""
    movement = mechanism.movement
    framing = movement.framing
    moving = np.flatnonzero(movement.displaced & ~framing.is_bar)
    arch = next((arch for arch in framing.arches if _is_arch_and_deck(framing, arch, moving)), None)
    if arch is None or not set(mechanism.yielding.chief(Mode.BENDING)) & set(arch.members):
        return None
    axial = mechanism.yielding.axial
    are_ties = all(framing.is_level[k] and set(movement.geometry.ends[k]) <= set(arch.nodes) for k in axial)
    if not are_ties or abs(movement.vertical) < NEGLIGIBLE * movement.reach:
        return None
    words = f"the arch hinges and {_how_it_moves(mechanism, arch)}"
    words += " with its deck" * bool(set(moving.tolist()) - set(arch.members)) + " as its tie yields" * bool(axial)
    if len(framing.arches) == 1:
        return Description.of(words)
    return Description.of(words, members_of(framing, arch), whereabouts(framing, arch))


def _is_arch_and_deck(framing: Framing, arch: Run, members: Array) -> bool:
    """Whether some are of the arch, and the others lie level between its springings."""
    geometry = framing.geometry
    others = sorted(set(members.tolist()) - set(arch.members))
    if not others:
        return bool(members.size)
    left, right = geometry.points[arch.ends, 0]
    x = geometry.points[geometry.ends[others], 0].mean(axis=1)
    return len(others) < len(members) and bool((framing.is_level[others] & (left < x) & (x < right)).all())


def _how_it_moves(mechanism: Mechanism, arch: Run) -> str:
    """``sinks on the left``, ``rises at the crown``. It names the part that follows the loads."""
    movement = mechanism.movement
    hinges = [member in arch.members for member in movement.sections.member.tolist()]
    x = np.append(movement.geometry.points[arch.nodes, 0], movement.hinge_points[hinges, 0])
    rise = np.append(movement.moves[arch.nodes, UP], movement.hinge_moves[hinges, UP])
    if mechanism.driving.lifts:
        follows, where = _furthest_place(x, rise)
        return f"{'rises' if follows else 'sinks'} {where} under uplift"
    follows, where = _furthest_place(x, -rise)
    return f"{'sinks' if follows else 'rises'} {where}"


def _furthest_place(x: Array, moves: Array) -> tuple[bool, str]:
    """Whether the arch follows the loads, and where. The ``moves`` of its points are positive in the loads' way."""
    follows = bool(moves.max() > -NEGLIGIBLE * moves.min())
    offset = along(x[moves.argmax() if follows else moves.argmin()], x)
    if abs(offset) <= MIDDLE:
        return follows, "at the crown"
    middle = (x.min() + x.max()) / 2
    crown = moves[np.abs(x - middle).argmin()]
    halves = [moves[x < middle].max(), moves[x > middle].max()]
    both_follow = follows and min(halves) > SUBSTANTIAL * max(halves)
    if both_follow and crown < 0:  # the two halves lever the crown back
        return False, "at the crown"
    return follows, f"on the {'left' if offset < 0 else 'right'}"


def is_girder(framing: Framing) -> bool:
    """Whether it is two planar chords with a row of posts between them, and nothing else."""
    columns = framing.columns
    if framing.is_building or len(columns) < 2 or framing.geometry.dofs.dimensions != 2:
        return False
    has_two_chords = len(set(columns.deck[columns.foot])) == len(set(columns.deck[columns.head])) == 1
    return has_two_chords and bool((framing.is_column | (framing.is_beam & framing.is_level)).all())


def girder_shears(mechanism: Mechanism) -> Description | None:
    """A panel shears where its chords turn against its posts. Panels are counted from the left."""
    movement = mechanism.movement
    if not is_girder(movement.framing) or mechanism.yielding.axial:
        return None
    posts = movement.framing.columns
    order = np.argsort(movement.geometry.points[posts.head, 0])
    x = movement.geometry.points[posts.head[order], 0]
    rise = movement.moves[posts.head[order], UP]
    post_turn = ((movement.moves[posts.foot, 0] - movement.moves[posts.head, 0]) / posts.height)[order]
    shear = np.abs(np.diff(rise) / np.diff(x) - (post_turn[1:] + post_turn[:-1]) / 2)
    if shear.max() < NEGLIGIBLE * movement.turns.max() / 2:
        return None
    if abs(movement.vertical) < SUBSTANTIAL * movement.reach:
        move = movement.moves[posts.head].mean(axis=0)
        sways = abs(move[0]) > SUBSTANTIAL * movement.reach
        return Description.of(f"the upper chord sways {heading(move)}") if sways else None
    panels = numbered("panel", (1 + np.flatnonzero(shear > NEGLIGIBLE * shear.max())).tolist())
    is_lifted = movement.vertical > 0 and mechanism.driving.vertical > SUBSTANTIAL
    return Description.of(f"the girder shears in {panels}" + " under uplift" * is_lifted)


def truss_yields(mechanism: Mechanism) -> Description | None:
    """Bars yield in one half of a pin-jointed planar truss, which spans between a support at each end."""
    movement = mechanism.movement
    geometry = movement.geometry
    bars = mechanism.yielding.axial
    if not bars or not _is_simple_truss(movement.framing) or abs(movement.vertical) < SUBSTANTIAL * movement.reach:
        return None
    x = geometry.points[:, 0]
    halves = {_half(along(x[geometry.ends[bar]].mean(), x)) for bar in bars}
    if len(halves) > 1:
        halves.discard(_half(0))
    if len(halves) > 1:
        return None
    pulled = mechanism.yielding.chief(Mode.TENSION)
    roles = sorted({(_role(movement.framing, bar), bar in pulled) for bar in bars})
    parts = [f"{role} in {'tension' if is_pulled else 'compression'}" for role, is_pulled in roles]
    if len(parts) == 2 and roles[0][0] == roles[1][0]:
        words = f"{roles[0][0]}s yield in tension and compression"
    elif len(parts) == 1:
        words = parts[0].replace(" in ", " yields in " if len(bars) == 1 else "s yield in ")
    else:
        words = f"{joined(parts)} yield"
    return Description.of(f"{words}, {halves.pop()}", by_work(mechanism, bars))


def _half(offset: float) -> str:
    return "at midspan" if abs(offset) < CENTRED else f"in the {'left' if offset < 0 else 'right'} half"


def _is_simple_truss(framing: Framing) -> bool:
    geometry = framing.geometry
    if geometry.dofs.dimensions != 2 or not geometry.released.all() or len(framing.spans) != 1:
        return False
    width, height = np.ptp(geometry.points, axis=0)
    return bool(width > height and width < framing.spans.width(1) + ON_LINE * geometry.size)


def _role(framing: Framing, member: int) -> str:
    geometry = framing.geometry
    slope = abs(geometry.tangents[member, UP])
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
        return "diagonal" if above and not framing.is_level[member] else "bar"
    if slope > STEEP and framing.bears[geometry.ends[member]].any():
        return "end diagonal"
    return "bottom chord" if above else "top chord"
