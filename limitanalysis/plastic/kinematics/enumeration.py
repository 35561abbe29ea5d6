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

from .circuits import TINY, circuits, forecast
from .motions import SINGULAR, Kinematics, with_hinges

MAX_CHECKS = 80  # the number of mechanisms grows exponentially with them
MAX_DENSE = 6000  # rows of the LP: the algebra here is dense
LIMIT = 100_000  # mechanisms, by default
EFFORT = 400  # for each mechanism of the limit, in the units of `circuits`
LEEWAY = 2  # a forecast can be off by this factor
PLACING_COST = 50  # to place a mechanism's span hinges takes as long as to list this many
NO_WORK = 1e-9  # of the most that a load does in any motion: less is rounding


class TooManyMechanisms(ModelError):
    """The list would be too long to make."""


@dataclass(frozen=True)
class Counts:
    """The counts of a hand analysis, as `counts` gives them.

    ``sections`` are the places that can yield; a span under load counts once per stretch of load.
    """

    redundancy: int
    sections: int
    independent_mechanisms: int


def motions(form: StandardForm) -> tuple[Array, Array]:
    """A basis, as rows, of the motions in which nothing deforms but the checks, and the checks' flows in each.

    Motions that need no hinge at all are left out.
    """
    if form.rows > MAX_DENSE:
        raise ModelError(f"this takes frames of up to {MAX_DENSE} equations; this one has {form.rows}")
    deformations = form.deformations(np.eye(form.rows))
    flows = deformations[:, form.column]
    rigid = np.delete(deformations, form.column, axis=1)
    basis = scipy.linalg.null_space(rigid.T, rcond=SINGULAR).T
    basis = with_hinges(basis, basis @ flows)
    return basis, basis @ flows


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
        independent = Kinematics(form).independent
    else:
        independent, _ = motions(form)
    rank = np.linalg.matrix_rank(form.A[: form.equations].toarray(), rtol=SINGULAR) if form.equations else 0
    sections = set(zip(checks.member, checks.t, checks.beyond))
    return Counts(form.stresses - int(rank), len(sections), len(independent))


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
    mechanisms = every_mechanism(form, limit)
    if len(form.statics.spans):
        program = Program(form)
        strongest_first = sorted(mechanisms, key=lambda m: -m.load_factor)
        distinct = {m.pattern: m for m in strongest_first}.values()  # the weakest of each pattern stays
        count = sum(map(_needs_placing, distinct))
        if PLACING_COST * count > max(limit, LIMIT):
            raise TooManyMechanisms(
                f"{count} mechanisms have hinges to place under spread loads, which needs a limit of "
                f"{PLACING_COST * count}; analyze finds the likely ones"
            )
        mechanisms = [_placed(program, m) if _needs_placing(m) else m for m in distinct]
    return sorted(mechanisms, key=lambda m: m.load_factor)


def every_mechanism(form: StandardForm, limit: int) -> list[Mechanism]:
    """Every mechanism whose hinges under spread loads are at the form's stations. Each station gives its own."""
    checks = form.statics.checks
    if len(checks) > MAX_CHECKS:
        raise TooManyMechanisms(
            f"the frame has {len(checks)} ways to yield, and its mechanisms are listed only up to {MAX_CHECKS}; "
            "analyze finds the likely ones"
        )
    basis, flows = motions(form)
    if not len(basis):
        return []
    work = basis @ form.B
    least_work = NO_WORK * np.abs(work).max(axis=0).clip(NO_WORK * abs(form.B).max())

    def driven(directions: Array) -> Array:
        """Those on which a load does work, each in the senses that its sections allow."""
        directions = directions[(np.abs(directions @ work) > least_work).any(axis=1)]
        directions = np.vstack([directions, -directions])
        flow = directions @ flows
        has_no_limit = np.where(flow > 0, checks.upper, checks.lower) == NONE
        return directions[~(has_no_limit & (np.abs(flow) > TINY)).any(axis=1)]

    by_section = flows.T[_neighbours_together(form.statics)]
    count = effort = 0.0
    for directions, spent, weight in forecast(by_section):
        count += weight * len(driven(directions))
        effort += weight * spent
        _refuse_past(limit, count / LEEWAY, effort)
    listed: list[Array] = []
    effort = 0.0
    for directions, spent in circuits(by_section):
        listed += list(driven(directions) @ basis)
        effort += spent
        _refuse_past(limit, len(listed), effort / LEEWAY)
    return [form.mechanism(motion) for motion in listed]


def _neighbours_together(statics: Statics) -> Array:
    """The checks in order along the frame's longest side: hinges that rule each other out then meet early."""
    points = statics.geometry.points
    places = statics.geometry.interpolate(points, statics.checks.member, statics.checks.t)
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
    """The mechanism with its span hinges moved to where its load factor is least."""
    statics = program.statics
    scaled, permanent = statics.split(statics.mean_loads)
    locked = ~statics.sites.locks(mechanism.hinge_numbers)
    if program.solve(statics.mean_strengths, permanent, locked=locked, aim=Aim.EXACT) < 1:
        return mechanism
    if first_collapse(program, statics.mean_strengths, scaled, permanent, locked) == np.inf:
        return mechanism
    best = program.vertex().mechanism
    return best if best.pattern == mechanism.pattern else mechanism  # else a hinge closed
