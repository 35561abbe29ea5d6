"""The first factor at which rising loads collapse a frame, where the spans that count change on the way."""

from itertools import pairwise

import numpy as np

from reliability.arrays import Array

from .program import Aim, Program

JUST_PAST = 1 + 1e-9


def first_collapse(
    program: Program, strengths: Array, scaled: Array, fixed: Array, locked: Array | None = None
) -> float:
    """As an exact `Program.solve`, but a conditional span counts only while all the loads together make it bulge.

    Where a span starts to count and is too weak at once, the frame collapses at that very factor.
    """
    statics = program.statics
    spans = program.statics.spans
    if not (spans.conditional.any() and fixed.any()):
        return program.solve(strengths, scaled, fixed, aim=Aim.EXACT, locked=locked)
    either = statics.bulging(scaled, fixed)
    factor = np.inf
    for first, last in pairwise([0.0, *_reversals(program, scaled, fixed), np.inf]):
        between = fixed + (2 * first + 1 if last == np.inf else (first + last) / 2) * scaled
        bulging = np.where(spans.conditional, statics.bulging(between), either)
        options = {"aim": Aim.EXACT, "locked": locked, "bulging": bulging}
        if first and program.solve(strengths, fixed + first * JUST_PAST * scaled, **options) < 1:  # type: ignore[arg-type]
            return first
        if (factor := program.solve(strengths, scaled, fixed, **options)) <= last:  # type: ignore[arg-type]
            break
    return factor


def _reversals(program: Program, scaled: Array, fixed: Array) -> list[float]:
    """The factors at which the curvature at an end of a conditional span changes its sign."""
    spans = program.statics.spans
    held, rising = (
        np.concatenate([(c @ part)[spans.conditional] for c in spans.curvatures()]) for part in (fixed, scaled)
    )
    opposed = held * rising < 0
    return sorted({float(f"{factor:.12g}") for factor in -held[opposed] / rising[opposed]})
