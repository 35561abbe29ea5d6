"""The motions of a frame: how many are independent, and every mechanism among them."""

from dataclasses import dataclass

import numpy as np
import scipy

from frames import Frame, ModelError
from limitanalysis.plastic.collapse import one_combination
from limitanalysis.plastic.conditions.rules import NONE
from limitanalysis.plastic.lp.first_collapse import first_collapse
from limitanalysis.plastic.lp.program import Aim, Program
from limitanalysis.plastic.lp.standard_form import StandardForm
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array

from .circuits import circuits, forecast
from .motions import Kinematics

MAX_SECTIONS = 80
MAX_DENSE = 6000
LIMIT = 100_000
EFFORT = 400  # for each mechanism of the limit, in the units of `circuits`
LEEWAY = 2  # a forecast can be off by this factor
PLACING_COST = 50  # to place a mechanism's span hinges takes as long as to list this many


class TooManyMechanisms(ModelError):
    """The list would be too long to make."""


@dataclass(frozen=True)
class Counts:
    """``sections`` are the places that can yield; a span under load counts once per stretch of load."""

    redundancy: int
    sections: int
    independent_mechanisms: int


def motions(form: StandardForm, checks: Array) -> tuple[Array, Array]:
    """A basis, as rows, of the motions in which only these checks flow, and their flows in it.

    Motions that need no hinge at all are left out.
    """
    if form.rows > MAX_DENSE:
        raise ModelError(f"this takes frames of up to {MAX_DENSE} equations; this one has {form.rows}")
    d = form.deformations(np.eye(form.rows))
    basis = scipy.linalg.null_space(np.delete(d, form.column[checks], axis=1).T, rcond=1e-10).T
    left, values, _ = np.linalg.svd(basis @ d[:, form.column[checks]], full_matrices=False)
    basis = left[:, values > 1e-10].T @ basis
    return basis, basis @ d[:, form.column[checks]]


def counts(frame: Frame) -> Counts:
    """The degree of static redundancy, and the number of independent mechanisms, joint rotations included.

    Args:
        frame: Any frame. Two ends that meet at a node are one section only if their strengths are the same.

    Returns:
        The ``redundancy``, the ``sections`` and the ``independent_mechanisms``.
    """
    form = StandardForm(Statics(frame, stations=1))
    checks = form.statics.checks
    if form.statics.sites.interacts.any():  # the sides of one yield polygon are no separate hinges
        independent = len(Kinematics(form).independent)
    else:
        independent = len(motions(form, np.arange(len(checks)))[0])
    rank = np.linalg.matrix_rank(form.A[: form.equations].toarray(), rtol=1e-10) if form.equations else 0
    sections = set(zip(checks.member, checks.t, checks.beyond))
    return Counts(form.stresses - int(rank), len(sections), independent)


def all_mechanisms(frame: Frame, limit: int = LIMIT) -> list[Mechanism]:
    """Every mechanism on which the loads can do work, each in both senses, by rising load factor.

    A hinge under a spread load sits where the load factor at the means is least.

    Args:
        frame: A small frame. Of load combinations, the one with the least load factor is taken.
        limit: The most mechanisms to list. One whose span hinges need placing counts fifty times.

    Returns:
        The mechanisms. Those that move against the loads have an infinite load factor, and come last.

    Raises:
        TooManyMechanisms: Past the limit. A forecast from a random part of the work tells that within seconds.
    """
    form = StandardForm(Statics(one_combination(frame), stations=1))
    statics = form.statics
    mechanisms = every_mechanism(form, limit)
    if len(statics.spans):
        program = Program(form)
        worst_first = sorted(mechanisms, key=lambda m: -m.load_factor)
        distinct = {m.pattern: m for m in worst_first}.values()
        if PLACING_COST * (count := sum(map(_needs_placing, distinct))) > max(limit, LIMIT):
            raise TooManyMechanisms(
                f"{count} mechanisms have hinges to place under spread loads, which needs a limit of "
                f"{PLACING_COST * count}; analyze finds the likely ones"
            )
        mechanisms = [_placed(program, m) if _needs_placing(m) else m for m in distinct]
    return sorted(mechanisms, key=lambda m: m.load_factor)


def every_mechanism(form: StandardForm, limit: int) -> list[Mechanism]:
    """With hinges under spread loads at the form's stations, each of which gives a mechanism of its own."""
    checks = form.statics.checks
    if len(checks) > MAX_SECTIONS:
        raise TooManyMechanisms(
            f"the frame has {len(checks)} ways to yield, and its mechanisms are listed only up to {MAX_SECTIONS}; "
            "analyze finds the likely ones"
        )
    basis, flows = motions(form, np.arange(len(checks)))
    loads = basis @ form.B

    def driven(rays: Array) -> Array:
        """Each in the senses that the sections allow, if a load works on it."""
        work = np.abs(rays @ loads) > 1e-9 * np.abs(loads).max(axis=0).clip(1e-9 * abs(form.B).max())
        rays = np.vstack([rays[work.any(axis=1)], -rays[work.any(axis=1)]])
        flow = rays @ flows
        return rays[~(((flow > 1e-9) & (checks.upper == NONE)) | ((flow < -1e-9) & (checks.lower == NONE))).any(axis=1)]

    by_section = flows.T[_neighbours_together(form.statics)]
    count = effort = 0.0
    for rays, spent, weight in forecast(by_section):
        count = count + weight * len(driven(rays))
        effort = effort + weight * spent
        _refuse_past(limit, count / LEEWAY, effort)
    found: list[Array] = []
    effort = 0.0
    for rays, spent in circuits(by_section):
        found += list(driven(rays) @ basis)
        effort += spent
        _refuse_past(limit, len(found), effort / LEEWAY)
    return [form.mechanism(u, form.deformations(u)) for u in found]


def _neighbours_together(statics: Statics) -> Array:
    """The checks in order along the frame's longest side: hinges that rule each other out then meet early."""
    checks = statics.checks
    points = statics.geometry.points
    start, end = points[statics.geometry.ends[checks.member].T]
    places = start + checks.t[:, None] * (end - start)
    return np.lexsort(places.T[np.argsort(np.ptp(points, axis=0))])


def _refuse_past(limit: int, count: float, effort: float) -> None:
    if count > limit:
        raise TooManyMechanisms(f"the frame has more than {limit} mechanisms; analyze finds the likely ones")
    if effort > EFFORT * max(limit, LIMIT):
        raise TooManyMechanisms(
            f"the frame is too intricate to list within the limit of {limit} mechanisms; analyze finds the likely ones"
        )


def _needs_placing(mechanism: Mechanism) -> bool:
    return mechanism.is_movable and 0 < mechanism.load_factor < np.inf


def _placed(program: Program, mechanism: Mechanism) -> Mechanism:
    statics = program.statics
    scaled, permanent = statics.split(statics.mean_loads)
    locked = ~statics.sites.locks(mechanism.hinge_numbers)
    if program.solve(statics.mean_strengths, permanent, locked=locked, aim=Aim.EXACT) < 1:
        return mechanism
    if first_collapse(program, statics.mean_strengths, scaled, permanent, locked) == np.inf:
        return mechanism
    best = program.vertex().mechanism
    return best if best.pattern == mechanism.pattern else mechanism  # else a hinge closed
