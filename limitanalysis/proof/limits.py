"""A frame's equilibrium and strength as linear conditions on its stresses s and on X = [1, x]."""

from itertools import pairwise
from math import comb
from typing import NamedTuple

import numpy as np
from scipy import sparse

from frames import ModelError
from limitanalysis.assembly.dofs import AXIAL
from limitanalysis.criteria.randomness import Randomness
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.conditions.rules import NONE
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array
from reliability.variables.space import Space

MAX_STRESSES = 3000  # the algebra of a proof is dense
PIECES = 16  # into which a whole span is cut; more pieces give limits that follow its moment more closely


class Limits(NamedTuple):
    """``H s = P X`` is equilibrium, and each row of ``G s + C X <= 0`` a limit, which ``names`` describes.

    The ``levers`` turn each stress and each limit into a moment, so that they compare alike in any units.
    """

    H: Array
    P: Array
    G: sparse.csr_array
    C: Array
    names: list[str]
    stress_levers: Array
    limit_levers: Array


class _Rows(NamedTuple):
    """Limits that read ``on_stresses @ s + on_loads @ loads <= on_strengths @ strengths``, and their ``checks``."""

    on_stresses: sparse.csr_array
    on_loads: sparse.csr_array
    on_strengths: sparse.csr_array
    checks: Checks


def limits_of(statics: Statics, randomness: Randomness, reach: float) -> Limits:
    """Limits that keep the frame within strength everywhere, while no variable is beyond ``reach`` deviations."""
    if statics.dofs.stress_count > MAX_STRESSES:
        raise ModelError(f"a proof takes up to {MAX_STRESSES} stresses; this frame has {statics.dofs.stress_count}")
    randomness = randomness.scaled(loads=statics.factors)  # those of the load combination
    parts = [_at_sections(statics)]
    if len(statics.spans):
        parts.append(_along_spans(statics, _can_bulge(statics, randomness, reach)))
    on_loads = sparse.vstack([part.on_loads for part in parts], format="csr")
    on_strengths = sparse.vstack([part.on_strengths for part in parts], format="csr")
    geometry = statics.geometry
    places = [place for part in parts for place in zip(part.checks.member, part.checks.t)]
    is_axial = np.concatenate([part.checks.turns == 0 for part in parts])
    stress_levers = np.ones(statics.dofs.stress_count)
    stress_levers[statics.dofs.every(AXIAL)] = geometry.size
    return Limits(
        H=statics.H.toarray(),
        P=(statics.P @ randomness.loads).toarray(),
        G=sparse.vstack([part.on_stresses for part in parts], format="csr"),
        C=(on_loads @ randomness.loads - on_strengths @ randomness.strengths).toarray(),
        names=[f"member {geometry.members[k]!r} at {t * geometry.lengths[k]:.4g}" for k, t in places],
        stress_levers=stress_levers,
        limit_levers=np.where(is_axial, geometry.size, 1.0),
    )


def _at_sections(statics: Statics) -> _Rows:
    """The limits of the checks that have a fixed place: one for each sense in which there is a strength."""
    checks = statics.checks[~statics.checks.station].both_ways()
    checks = checks[checks.upper != NONE]
    on_strengths = checks.on_strengths(len(statics.strengths))
    return _Rows(checks.on_stresses(statics.dofs), checks.on_loads(statics.loading), on_strengths, checks)


def _can_bulge(statics: Statics, randomness: Randomness, reach: float) -> Array:
    """Which spans can curve towards their limit. Any other is greatest at its ends, which have checks already."""
    lowest, highest = np.column_stack([np.ones(2), values_at(randomness.space, np.array([-reach, reach]))])
    curvatures = [(curvature @ randomness.loads).toarray() for curvature in statics.spans.curvatures()]
    greatest = [np.maximum(curvature * lowest, curvature * highest).sum(axis=1) for curvature in curvatures]
    return np.any(np.array(greatest) > 0, axis=0)


def _along_spans(statics: Statics, chosen: Array) -> _Rows:
    """Limits that leave no gap along the chosen spans.

    Along a span, the value less its limit is a cubic in t. On each piece of the span, a cubic is below the largest of
    its four Bernstein coefficients. So each of these is made a limit.
    """
    spans = statics.spans
    points = [(span, weights) for span in np.flatnonzero(chosen) for weights in _control_points(*spans.ranges[span])]
    rows = np.array([span for span, _ in points], int)
    on_powers = np.array([weights for _, weights in points]).reshape(-1, 4)
    t = on_powers[:, 1]
    on_ends = np.column_stack([1 - t, t])  # what is linear in t is given by its values at t = 0 and at t = 1

    def blend(blocks: sparse.csr_array, weights: Array) -> sparse.csr_array:
        return sum(sparse.diags_array(weight) @ blocks[k * len(spans) + rows] for k, weight in enumerate(weights.T))

    on_loads = blend(spans.on_loads, on_powers)
    checks = spans.checks[rows].at(t)
    return _Rows(blend(spans.on_stresses, on_ends), on_loads, blend(spans.on_strengths, on_ends), checks)


def _control_points(start: float, end: float) -> list[list[float]]:
    """The Bernstein coefficients of a span's pieces, each as its weights on 1, t, t^2 and t^3.

    Where two pieces meet, the coefficient is the mean of its two neighbours, so it needs no limit.
    """
    pieces = list(pairwise(np.linspace(start, end, int(np.ceil(PIECES * (end - start))) + 1)))
    inner = [(k, piece) for piece in pieces for k in (1, 2)]
    needed = [(0, pieces[0]), *inner, (3, pieces[-1])]
    return [[_bernstein(k, power, *piece) for power in range(4)] for k, piece in needed]


def _bernstein(k: int, power: int, a: float, b: float) -> float:
    """Coefficient k of ``t**power``, written as a cubic in Bernstein form between a and b."""
    return sum(comb(k, j) * comb(3 - k, power - j) * b**j * a ** (power - j) for j in range(power + 1)) / comb(3, power)


def values_at(space: Space, z: Array) -> Array:
    """The value of each variable, in a row for each number of standard deviations in z."""
    x, _, _ = space.slopes(np.outer(z, np.ones(space.size)))
    return x
