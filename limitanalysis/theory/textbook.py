"""The two bound theorems as a textbook states them, solved with cvxpy.

They share the frame's matrices with `collapse` and nothing else. Under spread loads the moment is checked
at ``stations`` points per stretch, so the two values bracket the true one, closer with its square.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from frames import Frame, ModelError
from reliability.arrays import Array

from ..errors import NoCollapseError, SolverError
from ..mechanics.checks import NONE
from ..mechanics.collapse import StressField
from ..mechanics.mechanism import Mechanism
from ..mechanics.standard_form import StandardForm
from ..mechanics.statics import Statics

STATIONS = 100


@dataclass(frozen=True, eq=False)
class StaticSolution:
    load_factor: float
    field: StressField


@dataclass(frozen=True, eq=False)
class KinematicSolution:
    """Where mechanisms tie, the motion can be a blend of them."""

    load_factor: float
    mechanism: Mechanism


class Matrices:
    """The frame in dimensionless form: ``H m = P a``, and the yield conditions ``N m + F a <= C strengths``."""

    def __init__(self, statics: Statics, cases: list[Array]) -> None:
        form, checks, diagonal = StandardForm(statics), statics.checks, sparse.diags_array
        self.form, self.statics = form, statics
        self.H, self.P = form.A[: form.equations], form.B[: form.equations]
        limited = np.isfinite([statics.limits(statics.mean_strengths, a) for a in cases]).any(axis=0)
        side, self.check = np.nonzero(limited)
        self.sign = 1 - 2 * side
        strength = np.where(side, checks.lower[self.check], checks.upper[self.check])
        assert (strength != NONE).all()
        scale = form.check_scale[self.check]
        self.N = diagonal(self.sign * scale) @ statics.G[self.check] @ diagonal(form.stress_scale)
        self.F = diagonal(self.sign * scale) @ statics.F[self.check]
        self.C = sparse.csr_array((scale, (np.arange(len(scale)), strength)), (len(scale), len(statics.strengths)))
        margins = statics.station_margins()
        self._between = [diagonal(self.sign * scale) @ margins[self.check + k * len(checks)] for k in (0, 1)]

    def between_stations(self, loads: Any) -> Any:
        """The most by which a moment can exceed its value at the nearest station."""
        import cvxpy as cp

        return cp.maximum(*(bulge @ loads for bulge in self._between), 0) if len(self.statics.spans) else 0


def solved(problem: Any, infeasible: ModelError, unbounded: ModelError) -> float:
    problem.solve(solver="HIGHS")
    if problem.status in ("infeasible", "unbounded", "infeasible_or_unbounded"):
        raise infeasible if problem.status == "infeasible" else unbounded
    if problem.status != "optimal":
        raise SolverError(f"the LP solver ended with the status {problem.status!r}")
    return float(problem.value)


_UNCARRIED = "no load factor gives an admissible state: the permanent loads collapse the frame"


def static_theorem(frame: Frame, stations: int = STATIONS) -> StaticSolution:
    """The greatest load factor that stresses in equilibrium and within strength can carry."""
    import cvxpy as cp

    statics = Statics(frame, stations)
    scaled, permanent = statics.split(statics.mean_loads)
    model = Matrices(statics, [scaled, permanent])
    H, P, N, F, capacity = model.H, model.P, model.N, model.F, model.C @ statics.mean_strengths
    size = np.abs(model.form.B @ scaled).max(initial=0) or 1.0

    m, multiplier = cp.Variable(H.shape[1]), cp.Variable(nonneg=True)
    loads = permanent + multiplier * (scaled / size)
    equilibrium = [H @ m == P @ loads] if H.shape[0] else []
    yield_conditions = [N @ m + F @ loads + model.between_stations(loads) <= capacity]
    problem = cp.Problem(cp.Maximize(multiplier), equilibrium + yield_conditions)

    factor = solved(problem, ModelError(_UNCARRIED), NoCollapseError()) / size
    return StaticSolution(factor, StressField(statics, m.value * model.form.stress_scale, permanent + factor * scaled))


def kinematic_theorem(frame: Frame, stations: int = STATIONS) -> KinematicSolution:
    """The least ratio of dissipation to external work over all compatible motions."""
    import cvxpy as cp

    statics = Statics(frame, stations)
    scaled, permanent = statics.split(statics.mean_loads)
    model = Matrices(statics, [scaled, permanent])
    H, P, N, F, capacity = model.H, model.P, model.N, model.F, model.C @ statics.mean_strengths
    size = np.abs(model.form.B @ scaled).max(initial=0) or 1.0

    flow = cp.Variable(N.shape[0], nonneg=True)
    u = cp.Variable(H.shape[0]) if H.shape[0] else cp.Constant(np.zeros(0))

    def work(loads: Array) -> Any:
        return (F @ loads) @ flow + ((P @ loads) @ u if H.shape[0] else 0)

    compatibility = N.T @ flow == (H.T @ u if H.shape[0] else 0)
    problem = cp.Problem(cp.Minimize(capacity @ flow - work(permanent)), [compatibility, work(scaled / size) == 1])

    factor = solved(problem, NoCollapseError(), ModelError(_UNCARRIED)) / size
    form = model.form
    rates = np.bincount(model.check, model.sign * flow.value, len(statics.checks))
    open_ = np.flatnonzero(np.abs(rates) > 1e-9 * np.abs(rates).max())
    motion = u.value * form.row_scale[: form.equations]
    return KinematicSolution(
        factor, Mechanism.of(statics, motion, statics.checks[open_], (rates * form.check_scale)[open_])
    )
