"""With P-delta, a storey whose braces are all slack falls sideways until one of them catches it.

That is no collapse. The path jumps, at a constant load, to where that bar is taut.
"""

from itertools import product

import numpy as np
from scipy.linalg import lapack

from reliability.arrays import Array

from .rates import find_rates
from .state import AT_YIELD, CONVERGED, NEWTON_STEPS, State


def snap_through(state: State, slackened: list[int]) -> bool:
    """Move the state to where one of the slack bars holds the frame; False if none does."""
    faces = state.faces
    start = state.saved()
    least_flows = np.where(faces.one_way, 0.0, faces.flow)  # slack can be taken up, but yielding cannot be undone
    flowing = list(dict.fromkeys(state.active + slackened))
    slack_only = [face for face in flowing if faces.one_way[face]]  # for a fall that unloads the hinges
    for bar, free in product(np.flatnonzero(faces.slack).tolist(), (flowing, slack_only)):
        _take_up_slack(state, bar, free)
        if _balance(state) and _is_stable(state, least_flows):
            return True
        state.restore(start)
    return False


def _take_up_slack(state: State, bar: int, flowing: list[int]) -> None:
    state.activate([bar])
    change = np.zeros(state.basis.shape[1])
    change[1] = -state.faces.flow[bar]
    state.move(change)
    state.activate([face for face in flowing if face != bar])


def _balance(state: State) -> bool:
    """Newton's method at a constant load; False if it finds no equilibrium."""
    for _ in range(NEWTON_STEPS):
        residual = state.residual()
        if np.abs(residual).max() < CONVERGED:
            return True
        matrix = state.jacobian()
        matrix[0, 0] = 1  # the load factor stays
        _, _, change, singular = lapack.dgesv(matrix, residual)
        if singular:
            break
        state.move(change)
    return False


def _is_stable(state: State, least_flows: Array) -> bool:
    """Whether the state breaks no limit, and the load can rise from it."""
    if state.gaps.min() < -AT_YIELD or (state.faces.flow - least_flows).min() < -state.faces.no_slack:
        return False
    rates = find_rates(state, [])
    return rates is not None and rates.stable
