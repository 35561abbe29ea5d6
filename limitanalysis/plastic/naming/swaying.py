"""The words for a building whose storeys sway or twist, or whose roof spreads."""

from dataclasses import replace

import numpy as np

from limitanalysis.assembly.geometry import UP
from limitanalysis.assembly.parts.runs import IN_LINE
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.mechanisms.movement import NEGLIGIBLE, SUBSTANTIAL, Movement
from limitanalysis.plastic.mechanisms.sway import Spread, Sway, spreading_roofs
from reliability.arrays import row_lengths

from .description import Description, Names, joined
from .phrases import gist_of, how_they_yield, named, numbered, sideways, turning_in_plan

NEAR_JOINT = 0.125  # of the span: a hinge nearer than this to a column leaves the beam all but straight
WARPED = 0.35  # of the columns' drifts: what a rigid floor may leave unexplained before only a part of it sways
DRAGS_ROOF = 0.5  # of the columns' lean: a pitched roof that sinks further, with no push, is what moves its eaves
DRAGS_STOREY = 2.0  # of that lean: a beam that sinks further, with no push, is the failure, and no storey sways
LEANING = "the columns that lean"


def storeys_sway(mechanism: Mechanism) -> Description | None:
    movement = mechanism.movement
    if not movement.framing.is_building or _overhang_falls(mechanism):
        return None
    sway = Sway(movement, NEGLIGIBLE)
    description = _roof_spreads(mechanism, sway) if movement.framing.roofs else None
    if description is None and sway.storeys and not _is_dragged(mechanism, DRAGS_STOREY):
        in_space = movement.geometry.dofs.dimensions == 3
        description = _sway_in_space(movement, sway) if in_space else _sway_in_plane(mechanism, sway)
    return description and _with_cause(mechanism, sway, description)


def _is_dragged(mechanism: Mechanism, least: float) -> bool:
    """Whether nothing pushes the columns, and what they carry sinks or rises ``least`` times as far as they lean."""
    if mechanism.driving.pushes:
        return False
    movement = mechanism.movement
    lean = np.abs(movement.plan_moves[movement.framing.columns.head]).max()
    return abs(movement.vertical) > least * lean


def _overhang_falls(mechanism: Mechanism) -> bool:
    """Whether the weight of what juts out past the columns drags them over. Their lean is then not the failure."""
    movement = mechanism.movement
    if mechanism.driving.weight <= SUBSTANTIAL:
        return False
    lowest = movement.all_moves[:, UP].argmin()
    if -movement.all_moves[lowest, UP] < SUBSTANTIAL * np.abs(movement.plan_moves[movement.framing.columns.head]).max():
        return False
    held = movement.geometry.plan[movement.framing.columns.head]
    place = movement.all_points[lowest, ::2]
    juts_out = (place < held.min(axis=0)).any() or (place > held.max(axis=0)).any()
    is_propped = (movement.framing.bears & (movement.framing.floor > 0)).any()
    return bool(juts_out and not is_propped)


def _with_cause(mechanism: Mechanism, sway: Sway, description: Description) -> Description:
    """Adds what yields along its length: the braces of the storeys that sway, or else a tie or a link by its name."""
    framing = mechanism.statics.framing
    geometry = framing.geometry
    axial = [member for member in mechanism.yielding.axial if not framing.is_column[member]]
    if not axial:
        return description
    heights = geometry.points[geometry.ends[axial], UP].mean(axis=1)
    storeys = 1 + np.searchsorted(framing.storeys.levels, heights)
    if set(storeys[framing.is_brace[axial]].tolist()) & set(sway.storeys):
        return description.followed_by(" as the braces yield")
    cause = how_they_yield(mechanism, axial)
    # A list of columns must follow the words that it belongs to.
    words = (*cause, ", and ", *description.words) if description.place else (*description.words, " as ", *cause)
    return replace(description, words=words, brief=None, gist=gist_of(words))


def _sway_in_plane(mechanism: Mechanism, sway: Sway) -> Description | None:
    movement = mechanism.movement
    by_way: dict[str, list[int]] = {}  # the way of the lowest storey comes first
    eaves = {node for spread in sway.spreads for node in spread.roof.ends}
    is_free = np.array([head not in eaves for head in sway.columns.head.tolist()])  # a spreading roof holds one back
    drifts = movement.drifts[:, 0]
    in_part = False
    for storey in sway.storeys:
        within = sway.within(storey)
        chief = max(drifts[within], key=abs)
        leans_back = drifts / chief < -NEGLIGIBLE
        stands = np.abs(drifts / chief) < NEGLIGIBLE
        if (leans_back & is_free)[within].any():
            return None
        if (stands & is_free)[sway.passing(storey)].any():
            in_part = True
        by_way.setdefault(sideways(np.array([chief])), []).append(storey)
    part = " in part" * in_part
    place = _leaning_columns(movement, sway, in_part)
    if len(movement.framing.storeys) > 1:
        ways = [f"{numbered('storey', group)} sway{'s' * (len(group) == 1)} {way}" for way, group in by_way.items()]
        return Description.of("; ".join(ways) + part, place, LEANING)
    (way,) = by_way
    if mechanism.driving.vertical and _hinges_in_span(movement):
        return Description.of(f"combined, swaying {way}{part}", place, LEANING, brief=f"combined{part}")
    return Description.of(f"sway {way}{part}", place, LEANING, brief=f"sway{part}")


def _leaning_columns(movement: Movement, sway: Sway, in_part: bool) -> Names:
    """Each by its lowest member that leans; or none, where the storeys say it all."""
    runs = [sway.columns.runs[k].members for k in np.flatnonzero(sway.leaning)]
    lowest = [_lowest_leaning(movement, run) for run in runs]
    only_upper_lengths = all(member != run[0] for member, run in zip(lowest, runs))  # as of stepped columns
    if in_part or only_upper_lengths or movement.framing.is_split_level:
        return named(movement.geometry, sorted(set(lowest)))
    return ()


def _lowest_leaning(movement: Movement, members: list[int]) -> int:
    """The members are those of one column, from its foot up."""
    turns = movement.chord_turns[members]
    leans = turns >= NEGLIGIBLE * turns.max()
    return members[leans.argmax()]


def _hinges_in_span(movement: Movement) -> bool:
    framing = movement.framing
    in_beams = movement.turning(NEGLIGIBLE) & framing.is_beam[movement.sections.member]
    joints = np.unique(movement.geometry.points[(framing.floor > 0) & framing.bears, 0])
    joints = np.union1d(joints, movement.geometry.points[framing.columns.head, 0])
    fraction = np.interp(movement.hinge_points[in_beams, 0], joints, np.arange(len(joints))) % 1
    return bool((np.minimum(fraction, 1 - fraction) > NEAR_JOINT).any())


def _sway_in_space(movement: Movement, sway: Sway) -> Description | None:
    """Fits a slide and a turn about y to the drifts of the columns, in each storey that sways."""
    slide = np.zeros(2)
    twist = 0.0
    misfit = 0.0
    total = 0.0
    for storey in sway.storeys:
        columns = sway.within(storey)
        drifts = movement.drifts[columns]
        arms = movement.geometry.plan[sway.columns.head[columns]]
        arms = arms - arms.mean(axis=0)
        turned = arms[:, ::-1] * [1, -1] / (row_lengths(arms).max() or 1.0)  # anticlockwise from above
        turn = (turned * drifts).sum() / ((turned**2).sum() or 1.0)
        slide += drifts.mean(axis=0)
        twist += turn
        misfit += ((drifts - drifts.mean(axis=0) - turn * turned) ** 2).sum()
        total += (drifts**2).sum()
    furthest = np.abs(slide).max()
    size = max(furthest, abs(twist))
    in_part = bool(misfit > WARPED**2 * total)
    plural = "s" * (len(sway.storeys) == 1)
    verbs = []
    if furthest > NEGLIGIBLE * max(size, row_lengths(movement.drifts).max() * in_part):
        verbs.append(f"sway{plural} {sideways(slide)}" + " in part" * in_part)
    if abs(twist) > NEGLIGIBLE * size and not in_part:
        verbs.append(f"twist{plural} {turning_in_plan(twist)}")
    elif not verbs and misfit < SUBSTANTIAL * total:
        verbs.append(f"twist{plural} {turning_in_plan(twist)} in part")
    if not verbs:
        return None
    place = _leaning_columns(movement, sway, in_part)
    return Description.of(f"{numbered('storey', sway.storeys)} {joined(verbs)}", place, LEANING)


def _roof_spreads(mechanism: Mechanism, sway: Sway) -> Description | None:
    """A pitched roof that sinks pushes its eaves apart, where a sway would carry them along together."""
    movement = mechanism.movement
    framing = movement.framing
    roofs = spreading_roofs(movement, least=0) if _is_dragged(mechanism, DRAGS_ROOF) else sway.spreads
    sinking = [spread for spread in roofs if spread.rise < 0]
    rising = [spread for spread in roofs if spread.rise > 0]
    spreads = sinking if sinking and (not rising or mechanism.driving.weight > SUBSTANTIAL) else rising
    spreads = [s for s in spreads if not s.is_carried or abs(s.rise) > SUBSTANTIAL * np.abs(s.shifts).max()]
    if not spreads:
        return None
    eaves = [node for spread in spreads for node in spread.roof.ends]
    under = np.isin(sway.columns.head, eaves)
    if not set(sway.storeys) <= set(sway.columns.high[under].tolist() + sway.columns.low[under].tolist()):
        return None
    has_one_ridge = all((spread.roof.kinks(movement.geometry) > IN_LINE).sum() == 1 for spread in spreads)
    name = ("gable mechanism" if has_one_ridge else "roof mechanism") + " with a rising roof" * (spreads[0].rise > 0)
    sways = mechanism.driving.pushes and all(spread.is_carried for spread in spreads)
    way = _way_of_eaves(spreads)
    if sways:
        name += f", swaying {way}"
    if len(sway.columns) == 2:  # its only roof needs no place
        return Description.of(name) if sways else Description.of(f"{name}, the eaves moving {way}", brief=name)
    rafters = [member for spread in spreads for member in spread.roof.members]
    place = named(movement.geometry, rafters, row_lengths(movement.member_moves[rafters]))
    spans = sorted({span for s in spreads for span in framing.bays.spaces(movement.geometry.points[s.roof.ends])})
    return Description.of(name, place, numbered("span", spans) if spans and len(framing.bays) > 1 else "")


def _way_of_eaves(spreads: list[Spread]) -> str:
    moves = np.vstack([np.outer(spread.shifts, spread.course) for spread in spreads])
    distances = row_lengths(moves)
    ways = {sideways(move) for move in moves[distances > NEGLIGIBLE * distances.max()]}
    return ways.pop() if len(ways) == 1 else "both ways"
