"""The proof that a frame with bounded variables cannot fail."""

from itertools import product

import numpy as np

from limitanalysis.criteria.randomness import Randomness
from limitanalysis.plastic.lp.program import Aim, Program

MAX_CORNERS = 8  # loads whose every corner is solved


def carries_all(program: Program, randomness: Randomness) -> bool:
    """Whether the least strengths carry every load that the variables allow.

    The loads that given strengths carry form a convex set, so the corners of the loads' range decide.
    """
    low, high = randomness.space.supports
    acting = np.flatnonzero(randomness.acting)
    if not np.isfinite([low[acting], high[acting]]).all():
        return False
    terms = randomness.strengths.tocoo()
    worst = np.where(terms.data > 0, np.append(1, low)[terms.col], np.append(1, high)[terms.col]) * terms.data
    strengths = np.maximum(np.bincount(terms.row, worst, terms.shape[0]), 0)
    loads = randomness.loads[:, np.append(0, 1 + acting)].toarray()
    centre = loads @ np.append(1, (low[acting] + high[acting]) / 2)
    swings = loads[:, 1:] * (high[acting] - low[acting]) / 2

    # A span beside a strong end counts here on each side that it could ever bulge to, which keeps the set convex.
    spans = program.statics.spans
    reach = [c @ centre + np.abs(c @ swings).sum(axis=1) > 0 for c in spans.curvatures()] if len(spans) else []
    bulging = np.any(reach, axis=0) if reach else None

    def usage(amplitudes: np.ndarray) -> float:
        factor = program.solve(strengths, amplitudes, aim=Aim.EXACT, bulging=bulging)
        return 1 / factor if factor else np.inf

    if len(acting) <= MAX_CORNERS:
        return all(usage(centre + swings @ signs) <= 1 for signs in product((-1, 1), repeat=len(acting)))
    # With too many corners, add up stress fields: one for the centre, and one for each variable's swing.
    return usage(centre) + sum(max(usage(swing), usage(-swing)) for swing in swings.T) <= 1
