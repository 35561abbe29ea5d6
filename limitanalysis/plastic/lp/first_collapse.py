"""The first factor at which rising loads collapse a frame, where the spans that count change on the way."""

from functools import partial
from itertools import pairwise

import numpy as np

from limitanalysis.plastic.conditions.spans import Spans
from reliability.arrays import Array

from .program import Aim, Program

JUST_PAST = 1 + 1e-9  # times the factor at which a span starts to count: far enough to be clear of rounding
DIGITS = 12  # factors that agree to so many figures are one


def first_collapse(
    program: Program, strengths: Array, scaled: Array, fixed: Array, locked: Array | None = None
) -> float:
    """As an exact `Program.solve`, but a conditional span counts only while all the loads together make it bulge.

    Where a span starts to count and is too weak at once, the frame collapses at that very factor.
    """
    statics = program.statics
    solve = partial(program.solve, strengths, aim=Aim.EXACT, locked=locked)
    if not (statics.spans.conditional.any() and fixed.any()):
        return solve(scaled, fixed)
    under_either = statics.bulging(scaled, fixed)
    for first, last in pairwise([0.0, *_reversals(statics.spans, scaled, fixed), np.inf]):
        between = 2 * first + 1 if last == np.inf else (first + last) / 2  # any factor in this range will do
        bulging = np.where(statics.spans.conditional, statics.bulging(fixed + between * scaled), under_either)
        if first and solve(fixed + first * JUST_PAST * scaled, bulging=bulging) < 1:
            return first
        factor = solve(scaled, fixed, bulging=bulging)
        if factor <= last:
            break
    return factor


def _reversals(spans: Spans, scaled: Array, fixed: Array) -> list[float]:
    """The factors at which the curvature at an end of a conditional span changes its sign."""
    curvatures = spans.curvatures()
    held = np.concatenate([(at_end @ fixed)[spans.conditional] for at_end in curvatures])
    rising = np.concatenate([(at_end @ scaled)[spans.conditional] for at_end in curvatures])
    opposed = held * rising < 0
    return sorted({float(f"{factor:.{DIGITS}g}") for factor in -held[opposed] / rising[opposed]})
