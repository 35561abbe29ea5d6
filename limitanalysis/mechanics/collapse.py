"""The collapse load factor at the means, with both bounds recomputed from what is returned."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from frames import Frame, ModelError
from frames.errors import listing
from reliability.arrays import Array

from ..errors import NoCollapseError, PermanentCollapseError, UnstableError
from ..presentation import Presentable
from .checks import Checks
from .mechanism import Mechanism
from .program import Program
from .standard_form import StandardForm
from .statics import Statics


@dataclass(frozen=True, eq=False)
class StressField:
    """Axial forces and moments in equilibrium with the load ``amplitudes``."""

    statics: Statics
    stresses: Array
    amplitudes: Array

    @cached_property
    def moments(self) -> dict[str, tuple[float, float]]:
        """At the start and the end of each member, sagging positive."""
        return dict(zip(self.statics.geometry.members, map(tuple, self.stresses.reshape(-1, 3)[:, 1:].tolist())))

    @cached_property
    def reactions(self) -> dict[str, tuple[float, float, float]]:
        """(fx, fy, mz) that each support applies to the frame."""
        statics = self.statics
        forces = statics.geometry.nodal_equilibrium @ self.stresses - statics.loading.nodal @ self.amplitudes
        rows = zip(statics.frame.nodes.values(), forces.reshape(-1, 3).tolist())
        return {node.name: (fx, fy, mz) for node, (fx, fy, mz) in rows if node.support}

    @cached_property
    def _free(self) -> tuple[Array, Array]:
        return self.statics.loading.cubics(self.amplitudes)

    def moment(self, member: str, position: Any) -> Any:
        """The moment at one or more distances from the member's start."""
        return self._along(member, position, 1.0, 0.0)

    def axial_force(self, member: str, position: Any = 0.0) -> Any:
        """Tension is positive."""
        return self._along(member, position, 0.0, 1.0)

    def _along(self, member: str, position: Any, bending: float, axial: float) -> Any:
        k, t = self.statics.locate(member, position)
        rows = [(k, s, bending, axial, 0, 0, self.statics.loading.segment_at(k, s), 0, False) for s in t.ravel()]
        return Checks.of(rows).values(self._free, self.stresses).reshape(t.shape)[()]


@dataclass(frozen=True, eq=False, repr=False)
class Collapse(StressField, Presentable):
    """``lower_bound`` follows from the stress field and ``upper_bound`` from the mechanism.

    Where only part of the frame collapses, the stresses elsewhere are one admissible choice of many.
    """

    load_factor: float
    lower_bound: float
    upper_bound: float
    mechanism: Mechanism
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        warned = f", warnings={self.warnings}" if self.warnings else ""
        return f"Collapse(load_factor={self.load_factor:.8g}, hinges={len(self.mechanism.hinges)}{warned})"


def collapse(frame: Frame) -> Collapse:
    """The factor on the scaled loads at which the frame collapses, with every variable at its mean."""
    return collapse_of(Program(StandardForm(Statics(frame, stations=2))))


def collapse_of(program: Program) -> Collapse:
    statics = program.statics
    strengths, (scaled, permanent) = statics.mean_strengths, statics.split(statics.mean_loads)
    spare = 1.0  # the share of the strength that the permanent loads need not use
    if permanent.any() and (carried := program.solve(strengths, permanent, exact=True)) < np.inf:
        _require_strength(program.vertex().mechanism, strengths)
        if carried < 1 - 1e-9:
            raise PermanentCollapseError(carried)
        spare = max(1 - statics.utilisation(strengths, carried * permanent, program.stresses()) / carried, 0.0)
    if not scaled.any():
        cause = "every load is permanent" if statics.loading.permanent.all() else "the scaled loads have a mean of zero"
        raise ModelError(f"there is no load for the load factor to scale: {cause}")
    factor = program.solve(strengths, scaled, permanent, exact=True)
    if factor == np.inf:
        raise NoCollapseError
    mechanism, stresses, loads = program.vertex().mechanism, program.stresses(), permanent + factor * scaled
    if not permanent.any():
        _require_strength(mechanism, strengths)

    # Blending the field with one for the permanent loads alone brings it within strength everywhere.
    excess = max(statics.utilisation(strengths, loads, stresses) - 1, 0.0)
    lower, upper = factor * spare / (spare + excess) if excess else factor, mechanism.load_factor
    form = program.form
    imbalance = np.abs((statics.H @ stresses - statics.P @ loads) * form.row_scale[: form.equations]).max(initial=0)
    warnings = strong_end_warnings(statics.frame)
    if imbalance > 1e-7 * max(1.0, np.abs(stresses / form.stress_scale).max()):
        warnings.append("The stress field is out of equilibrium, so the lower bound cannot be trusted.")
    if not abs(upper - lower) <= 1e-6 * factor + 1e-12:
        warnings.append(f"The bounds {lower:.8g} and {upper:.8g} did not meet; the load factor lies between them.")
    return Collapse(statics, stresses, loads, factor, lower, upper, mechanism, tuple(warnings))


def _require_strength(mechanism: Mechanism, strengths: Array) -> None:
    if mechanism.dissipation @ strengths == 0:
        moves = {node: np.hypot(ux, uy) for node, (ux, uy, _) in mechanism.displacements.items()}
        slack = listing(dict.fromkeys(h.member for h in mechanism.hinges))
        nodes = [node for node, move in moves.items() if move > 1e-6 * max(moves.values())]
        raise UnstableError(nodes, f", as the tension-only {slack} goes slack")


def strong_end_warnings(frame: Frame) -> list[str]:
    """An end stronger than its member must be so over a length, which the model does not know."""
    relying = [
        m.name
        for m in frame.members.values()
        if any(
            m.given[key].mean > min(s.mean for s in m.moment_limits())
            for key in ("mp_start", "mp_end")
            if key in m.given
        )
    ]
    warning = (
        f"An end is stronger than the span in {listing(relying)}: the result assumes that it reaches as far into "
        "the member as the larger moment does."
    )
    return [warning] if relying else []
