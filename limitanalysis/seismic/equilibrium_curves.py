"""Mechanism equilibrium curves: the lateral load that a mechanism carries as it sways under gravity."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import scipy
from scipy import sparse

from frames import ModelError
from limitanalysis.assembly.dofs import AXIAL
from limitanalysis.plastic.lp.standard_form import StandardForm
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.statics import Statics
from limitanalysis.presentation import Presentable
from reliability.arrays import Array

from .storey_mechanisms import lateral_loads

# Flexibilities, beside one for bending: of a member along its axis, and of a brace that yields.
STIFF = 1e-6
SOFT = 1e6
REGULAR = 1e-14  # on the diagonal, so that equations which depend on the others do not make the system singular


@dataclass(frozen=True)
class EquilibriumCurve(Presentable):
    """The multiplier of the lateral loads is ``multiplier - slope * sway``, for the greatest sway of any node."""

    name: str
    multiplier: float
    slope: float

    def __call__(self, sway: Any) -> Any:
        return self.multiplier - self.slope * sway


def equilibrium_curve(mechanism: Mechanism) -> EquilibriumCurve:
    """Second-order rigid-plastic analysis of any mechanism that the lateral loads drive, at the means.

    Args:
        mechanism: One of a planar building frame.

    Returns:
        The multiplier of the lateral loads, as a straight line in the sway.
    """
    statics = mechanism.statics
    geometry = mechanism.statics.geometry
    y = mechanism.yields
    lateral = lateral_loads(statics)
    driving, gravity = (float(mechanism.load_work @ (statics.mean_loads * part)) for part in (lateral, ~lateral))
    displacements = geometry.displacements(mechanism.motion)
    sway = np.abs(displacements[:, 0]).max()
    if not (driving > 0 and sway > 0):
        raise ModelError("the lateral loads do no work on this mechanism, so it has no equilibrium curve")
    # Each straight piece shortens by half its rotation squared; kinks inside a span add to the chord's.
    squares = geometry.chord_rotations(displacements) ** 2
    kinks = mechanism.rates * y.bending
    pairs = (y.member[:, None] == y.member) * (np.minimum.outer(y.t, y.t) - np.outer(y.t, y.t))
    np.add.at(squares, y.member, kinks * (pairs @ kinks))
    braces = tuple(np.unique(y.member[statics.framing.is_bar[y.member]]).tolist())
    second_order = -(_gravity_forces(statics, braces) * geometry.lengths) @ squares
    multiplier = (mechanism.dissipation @ statics.mean_strengths - gravity) / driving
    return EquilibriumCurve(str(mechanism.kind), float(multiplier), float(second_order / (driving * sway)))


@lru_cache(maxsize=1)
def _gravity_forces(statics: Statics, braces: tuple[int, ...]) -> Array:
    """Each member's mean axial force when gravity is carried with the least bending.

    The ``braces`` yield or are slack, so they can take no share of it.
    """
    form = StandardForm(statics)
    loading = statics.loading
    gravity = statics.mean_loads * ~lateral_loads(statics)
    rows = form.equations
    axial = statics.dofs.every(AXIAL)
    softness = np.ones(form.stresses)
    softness[axial] = STIFF
    softness[axial[list(braces)]] = SOFT
    weights = sparse.diags_array(softness)
    system = sparse.block_array(
        [[weights, form.A[:rows].T], [form.A[:rows], -REGULAR * sparse.eye_array(rows)]], format="csc"
    )
    stresses = scipy.sparse.linalg.spsolve(system, np.append(np.zeros(form.stresses), (form.B @ gravity)[:rows]))
    forces = (stresses[: form.stresses] * form.stress_scale)[axial]
    integrals = np.diff(loading.segments[:, :, None] ** np.arange(1, 5) / np.arange(1, 5), axis=1)[:, 0]
    free = np.vecdot(loading.cubics(gravity)[:, AXIAL], integrals)
    for member, segments in loading.segments_of.items():
        forces[member] += free[segments].sum()
    return forces
