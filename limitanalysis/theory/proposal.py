"""Mechanisms that the user proposes by their hinges."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from frames import Frame, ModelError

from ..mechanics.collapse import collapse
from ..mechanics.mechanism import Hinge, Mechanism
from ..mechanics.program import Program
from ..mechanics.standard_form import StandardForm
from ..mechanics.statics import Statics
from ..presentation import Presentable
from .enumeration import motions

# (member, distance from its start), (member, "start" or "end"), the name of a bar that yields, or a Hinge.
Place = tuple[str, float | str] | str | Hinge


@dataclass(frozen=True, eq=False)
class Proposal(Presentable):
    """``mechanism`` is the motion of these hinges with the lowest load factor, if the loads can drive one.

    ``excess`` is how far that factor lies above the true one, as a fraction: the kinematic theorem at work.
    """

    is_mechanism: bool
    degrees_of_freedom: int
    idle: tuple[tuple[str, float], ...]  # hinges that do not move in ``mechanism``
    load_factor: float
    true_load_factor: float
    excess: float
    mechanism: Mechanism | None
    verdict: str


def _places(statics: Statics, hinges: Sequence[Place]) -> list[tuple[int, float, bool]]:
    """Each hinge as (member, t, whether the member yields axially as a whole)."""
    places = []
    for hinge in hinges:
        if isinstance(hinge, Hinge):
            hinge = (hinge.member, hinge.position) if hinge.rotation else hinge.member
        name, position = (hinge, 0.0) if isinstance(hinge, str) else hinge
        if isinstance(position, str) and position not in ("start", "end"):
            raise ModelError(f"a hinge's place on member {name!r} is a distance, 'start' or 'end', not {position!r}")
        k, t = statics.locate(name, 0.0 if isinstance(position, str) else position)
        member, place = statics.frame.members[statics.geometry.members[k]], float(position == "end" or t)
        whole = isinstance(hinge, str) or member.is_bar
        if whole and member.np is None:
            raise ModelError(f"member {name!r} has no axial limit; give the hinge as (member, position)")
        places.append((k, 0.5 if whole else round(place) if min(place, 1 - place) < 1e-6 else place, whole))
    return list(dict.fromkeys(places))


def check_mechanism(frame: Frame, hinges: Sequence[Place]) -> Proposal:
    """Whether these hinges make a mechanism, its load factor, and how far that is from the true one."""
    true = collapse(frame)
    places = _places(true.statics, hinges)
    marked = frame.copy()
    for k, t, whole in places:
        if 0 < t < 1 and not whole:  # a load of zero puts a check there
            marked.add_member_load(true.statics.geometry.members[k], at=t * true.statics.geometry.lengths[k], fy=0)
    statics = Statics(marked, stations=1, twins=True)
    checks, form = statics.checks, StandardForm(statics)
    groups = [
        (checks.member == k)
        & (
            ((checks.axial != 0) & ~checks.station)
            if whole
            else (np.abs(checks.t - t) < 1e-8) & (checks.bending != 0) & ~checks.station
        )
        for k, t, whole in places
    ]
    chosen = np.any(groups, axis=0) if groups else np.zeros(len(checks), bool)
    basis = motions(form, np.flatnonzero(chosen))[0]
    # Checks at one section can flow against each other without moving anything; count the motions only.
    rates = form.deformations(basis)[:, form.column]
    turns = [
        rates[:, group] @ part[group]
        for group in groups
        for part in (
            checks.bending * form.check_scale * form.unit,
            checks.axial * form.check_scale * form.unit / statics.geometry.size,
        )
    ]
    freedom = int(np.linalg.matrix_rank(np.array(turns), tol=1e-8)) if len(basis) else 0

    program, mechanism = Program(form), None
    scaled, permanent = statics.split(statics.mean_loads)
    if freedom and program.solve(statics.mean_strengths, scaled, permanent, boost=np.where(chosen, 1, np.inf)) < np.inf:
        mechanism = program.vertex().mechanism
    moved = mechanism.yields if mechanism else checks[:0]
    geometry = statics.geometry
    idle = tuple(
        (geometry.members[k], t * float(geometry.lengths[k]))
        for k, t, whole in places
        if mechanism and not ((moved.member == k) & (whole | (np.abs(moved.t - t) < 1e-8))).any()
    )
    factor = mechanism.load_factor if mechanism else np.inf
    excess = max(factor / true.load_factor - 1, 0.0) if true.load_factor else np.inf
    if not freedom:
        verdict = "Not a mechanism: with these hinges the frame is still rigid."
    elif mechanism is None:
        verdict = "The frame can move, but the scaled loads do no work in that motion."
    else:
        verdict = (
            "A mechanism"
            if freedom == 1
            else f"Too many hinges: they leave {freedom} degrees of freedom; the weakest is a mechanism"
        )
        verdict += f" with the load factor {factor:.6g}"
        verdict += ", the true one." if excess < 1e-7 else f", {excess:.2%} above the true {true.load_factor:.6g}."
        verdict += f" {len(idle)} of the hinges do not move." if idle else ""
    return Proposal(freedom == 1 and not idle, freedom, idle, factor, true.load_factor, excess, mechanism, verdict)


def mechanism_at(program: Program, start: Mechanism | Sequence[Place]) -> Mechanism:
    """A mechanism of another analysis, or a list of hinges, on this program's frame."""
    statics = program.statics
    checks, geometry = statics.checks, statics.geometry
    hinges = start.hinges if isinstance(start, Mechanism) else start
    chosen = np.zeros(len(checks), bool)
    for k, t, whole in _places(statics, hinges):
        own = checks.member == k
        if whole:
            own &= checks.axial != 0
        elif t in (0, 1):
            at_node = (checks.t % 1 == 0) & (
                geometry.ends[checks.member, checks.t.astype(int)] == geometry.ends[k, int(t)]
            )
            own = at_node & own if (at_node & own).any() else at_node  # its twin may stand for it
        else:
            own &= statics.movable[checks.site] & (checks.bending != 0)
        chosen |= own
    drives = [statics.mean_loads, np.random.default_rng(0).uniform(0.5, 1, len(statics.mean_loads))]
    if isinstance(start, Mechanism) and len(start.load_work) == len(statics.mean_loads):
        drives.insert(0, start.load_work)  # keeps its sense
    for loads in drives:
        if program.solve(statics.mean_strengths, loads, boost=np.where(chosen, 1, np.inf)) < np.inf:
            return program.vertex().mechanism
    raise ModelError(f"the starting hinges {list(hinges)!r} do not make a mechanism on which the loads do work")
