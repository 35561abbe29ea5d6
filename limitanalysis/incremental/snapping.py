"""With P-delta, a storey whose braces are all slack falls sideways until one of them catches it.

That is no collapse. The path jumps, at a constant load, to where that bar is taut.
"""

import numpy as np
from scipy.linalg import lapack

from .rates import find_rates
from .state import AT_YIELD, CONVERGED, NEWTON_STEPS, State


def snap_through(state: State, slackened: list[int]) -> bool:
    """Move the state to where one of the slack bars holds the frame; False if none does."""
    start = state.saved()
    flowing = list(dict.fromkeys(state.active + slackened))
    for bar in np.flatnonzero(state.faces.slack).tolist():
        _take_up_slack(state, bar, flowing)
        if _balance(state) and _is_stable(state):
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
        matrix[0, 0] = 1
        change, singular = lapack.dgesv(matrix, residual)[2:]
        if singular:
            break
        state.move(change)
    return False


def _is_stable(state: State) -> bool:
    """Whether the state breaks no limit, and the load can rise from it."""
    if state.gaps.min() < -AT_YIELD or state.faces.flow.min() < -state.faces.no_slack:
        return False
    rates = find_rates(state, [])
    return rates is not None and rates.stable
