"""Hinges as users name them, and the checks that they stand for."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from frames import Frame, ModelError
from frames.errors import clean_name, find
from frames.model.nodes import Node
from limitanalysis.assembly.assembly import OFF_END
from limitanalysis.plastic.lp.program import Program
from limitanalysis.plastic.mechanisms.hinges import Hinge
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array

# A node or its name; (member, distance from its start); (member, "start" or "end"); a bar's name; or a Hinge.
Place = tuple[str, float | str] | str | int | Node | Hinge


class Located(NamedTuple):
    """A hinge at the fraction t of a member's length."""

    member: int
    t: float
    whole: bool  # the member yields axially, wherever that is
    beyond: bool | None = None  # on which side of a couple it lies; None for either


def snapped(t: float) -> float:
    """The same fraction of a length, or the end that it all but reaches."""
    return float(round(t)) if min(t, 1 - t) < OFF_END else t


def is_node(statics: Statics, hinge: Place) -> bool:
    """Whether it names a node. A name that a member shares means the member, if that can yield axially."""
    if isinstance(hinge, Node | Hinge | tuple | list):
        return isinstance(hinge, Node)
    name = clean_name(hinge, "node or member")
    frame = statics.frame
    member = find(name, "node or member", dict.fromkeys(frame.nodes) | frame.members)
    return name in frame.nodes and (member is None or member.np is None)


def node_name(hinge: Place) -> str:
    return hinge.name if isinstance(hinge, Node) else str(hinge)


def located(statics: Statics, hinge: Place) -> list[Located]:
    """The section that a hinge names; for a node, the end of each member that is joined rigidly there."""
    geometry = statics.geometry
    if is_node(statics, hinge):
        rigid = (geometry.ends == find(node_name(hinge), "node", geometry.node_index)) & ~geometry.released
        return [Located(k, float(end), whole=False) for k, end in np.argwhere(rigid).tolist()]
    if isinstance(hinge, Hinge):
        return [_on_member(statics, hinge.member, hinge.position, whole=not hinge.turn)]
    if not isinstance(hinge, tuple | list):
        return [_on_member(statics, str(hinge), 0.0, whole=True)]
    if len(hinge) != 2:
        raise ModelError(f"a hinge on a member is given as (member, position), not {hinge!r}")
    return [_on_member(statics, *hinge, whole=False)]


def _on_member(statics: Statics, name: str, position: float | str, whole: bool) -> Located:
    if isinstance(position, str) and position not in ("start", "end"):
        raise ModelError(f"a hinge's place on member {name!r} is a distance, 'start' or 'end', not {position!r}")
    k, t = statics.locate(name, 0.0 if isinstance(position, str) else position)
    member = statics.frame.members[statics.geometry.members[k]]
    if whole and member.np is None:
        raise ModelError(f"member {name!r} has no axial limit; give the hinge as (member, position)")
    if whole or member.is_bar:
        return Located(k, 0.5, whole=True)
    return Located(k, 1.0 if position == "end" else snapped(float(t)), whole=False)


def marked(frame: Frame, sections: Iterable[tuple[str, float]]) -> Statics:
    """The frame compiled with a check at every member's end, and at these distances along members."""
    frame = frame.copy()
    for member, position in dict.fromkeys(sections):
        if not frame.members[member].is_bar and 0 < snapped(position / frame.length(member)) < 1:
            frame.add_member_load(member, at=position, fy=0, axes="local")  # a load of zero puts a check there
    return Statics(frame, stations=1, both_ends=True, every_strength=True)


def _checks_at(statics: Statics, hinges: Iterable[Place]) -> Array:
    """Which checks can flow at these hinges. One inside a span may sit anywhere in it."""
    checks = statics.checks
    ends = statics.geometry.ends
    chosen = np.zeros(len(checks), bool)
    for k, t, whole, _ in {place for hinge in hinges for place in located(statics, hinge)}:
        on_member = checks.member == k
        if whole:
            chosen |= on_member & (checks.axial != 0)
        elif t in (0, 1):
            at_node = checks.at_end & (ends[checks.member, checks.t.astype(int)] == ends[k, int(t)])
            at_this_end = at_node & on_member
            chosen |= at_this_end if at_this_end.any() else at_node  # an equal end's check may stand for it
        else:
            movable = statics.sites.movable[statics.sites.hinge_of_side[checks.side]]
            chosen |= on_member & (movable | ~checks.at_end) & (checks.turns != 0)
    return chosen


def locks_on(statics: Statics, hinges: Iterable[Place]) -> Array:
    """The sides that cannot yield if these hinges are unbreakable: a `Hinge` in its own sense, others in both."""
    numbers = []
    others = []
    for hinge in hinges:
        if isinstance(hinge, Hinge):
            k = statics.geometry.member_index[hinge.member]
            numbers += statics.sites.numbers(k, snapped(hinge.position / statics.geometry.lengths[k]), hinge.flow)
        else:
            others.append(hinge)
    locked = statics.sites.locks(numbers)
    if others:
        locked |= ~statics.sites.locks_all_but(statics.checks.side[_checks_at(statics, others)])
    return locked


def mechanism_with_hinges(program: Program, start: Mechanism | Sequence[Place]) -> Mechanism:
    """The mechanism of this program's frame that has these hinges, or those of another analysis's mechanism."""
    statics = program.statics
    hinges = start.hinges if isinstance(start, Mechanism) else start
    boost = np.where(_checks_at(statics, hinges), 1, np.inf)  # no other check can yield
    # The mean loads may do no work on it, where loads of random sizes still do.
    drives = [statics.mean_loads, np.random.default_rng(0).uniform(0.5, 1, len(statics.mean_loads))]
    if isinstance(start, Mechanism) and len(start.load_work) == len(statics.mean_loads):
        drives.insert(0, start.load_work)  # keeps its sense
    for loads in drives:
        if program.solve(statics.mean_strengths, loads, boost=boost) < np.inf:
            return program.vertex().mechanism
    raise ModelError(f"the starting hinges {list(hinges)!r} do not make a mechanism on which the loads do work")
