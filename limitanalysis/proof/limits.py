"""A frame's equilibrium and strength as linear conditions on its stresses s and on X = [1, x]."""

from math import comb
from typing import NamedTuple

import numpy as np
from scipy import sparse

from frames import ModelError
from limitanalysis.assembly.dofs import AXIAL
from limitanalysis.criteria.randomness import Randomness
from limitanalysis.plastic.conditions.rules import NONE
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array

MAX_STRESSES = 3000  # the algebra of a proof is dense
PIECES = 16  # of a whole span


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


def limits_of(statics: Statics, randomness: Randomness, reach: float) -> Limits:
    """They imply that the frame is within strength everywhere, while no variable is beyond ``reach`` deviations."""
    if statics.dofs.stress_count > MAX_STRESSES:
        raise ModelError(f"a proof takes up to {MAX_STRESSES} stresses; this frame has {statics.dofs.stress_count}")
    fixed = statics.checks[~statics.checks.station]
    count = len(statics.strengths)
    fixed += fixed.facing(-np.ones(len(fixed)))
    fixed = fixed[fixed.upper != NONE]
    parts = [(fixed.on_stresses(statics.dofs), fixed.on_loads(statics.loading), fixed.on_strengths(count))]
    member = fixed.member
    t = fixed.t
    turns = fixed.turns
    if len(statics.spans):
        rows, places, controls = _control_points(statics, randomness, reach)
        parts.append(controls)
        member = np.append(member, statics.spans.checks.member[rows])
        t = np.append(t, places)
        turns = np.append(turns, statics.spans.checks.turns[rows])
    G, on_loads, on_strengths = (sparse.vstack(blocks, format="csr") for blocks in zip(*parts))
    C = (on_loads @ randomness.loads - on_strengths @ randomness.strengths).toarray()
    geometry = statics.geometry
    names = [f"member {geometry.members[k]!r} at {s * geometry.lengths[k]:.4g}" for k, s in zip(member, t)]
    stress_levers = np.ones(statics.dofs.stress_count)
    stress_levers[statics.dofs.every(AXIAL)] = geometry.size
    limit_levers = np.where(turns == 0, geometry.size, 1.0)
    P = (statics.P @ randomness.loads).toarray()
    return Limits(statics.H.toarray(), P, G, C, names, stress_levers, limit_levers)


def _control_points(statics: Statics, randomness: Randomness, reach: float) -> tuple[Array, Array, tuple]:
    """Along a span, value less limit is a cubic in t. On each piece it is below the largest of its four
    Bernstein coefficients, so these are limits that leave no gap between stations."""
    spans = statics.spans
    space = randomness.space
    # A span that cannot bulge towards its limit is greatest at its ends, which have their own checks.
    ends = np.column_stack([np.ones(2), space.slopes(np.outer([-reach, reach], np.ones(space.size)))[0]])
    curvatures = [(c @ randomness.loads).toarray() for c in spans.curvatures()]
    bulges = np.any([np.maximum(c * ends[0], c * ends[1]).sum(axis=1) > 0 for c in curvatures], axis=0)

    owners, weights = [], []  # of each control point: its span, and its weight on each power of t
    for row in np.flatnonzero(bulges):
        first, last = spans.ranges[row]
        pieces = int(np.ceil(PIECES * (last - first)))
        cuts = np.linspace(first, last, pieces + 1)
        # Where two pieces meet, the coefficient is the mean of its two neighbours, and needs no limit of its own.
        for k, a, b in [(0, *cuts[:2]), *((k, a, b) for a, b in zip(cuts, cuts[1:]) for k in (1, 2)), (3, *cuts[-2:])]:
            owners.append(row)
            weights.append(
                [
                    sum(comb(k, j) * comb(3 - k, p - j) * b**j * a ** (p - j) for j in range(p + 1)) / comb(3, p)
                    for p in range(4)
                ]
            )
    rows = np.array(owners, int)
    powers = np.array(weights).reshape(-1, 4)

    def blend(blocks: sparse.csr_array, shares: Array) -> sparse.csr_array:
        return sum(sparse.diags_array(w) @ blocks[k * len(spans) + rows] for k, w in enumerate(shares.T))

    line = np.column_stack([1 - powers[:, 1], powers[:, 1]])  # on the values at t = 0 and at t = 1
    return (
        rows,
        powers[:, 1],
        (blend(spans.on_stresses, line), blend(spans.on_loads, powers), blend(spans.on_strengths, line)),
    )
