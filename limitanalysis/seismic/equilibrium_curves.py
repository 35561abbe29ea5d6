"""Mechanism equilibrium curves: the lateral load that a mechanism carries as it sways under gravity."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from frames import ModelError
from limitanalysis.assembly.diagrams import GaussPoints
from limitanalysis.assembly.dofs import AXIAL
from limitanalysis.elastic.flexibility import GAUSS_POINTS
from limitanalysis.elastic.solver import ElasticSolver
from limitanalysis.plastic.mechanisms.hinges import sag_influence
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.statics import Statics
from limitanalysis.presentation import Presentable
from reliability.arrays import Array

from .storey_mechanisms import lateral_loads

# Flexibilities, beside one for bending: of a member along its axis, and of a brace that yields.
STIFF = 1e-6
SOFT = 1e6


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
    geometry = statics.geometry
    lateral = lateral_loads(statics)
    lateral_work = mechanism.load_work @ (statics.mean_loads * lateral)
    gravity_work = mechanism.load_work @ (statics.mean_loads * ~lateral)
    displacements = geometry.displacements(mechanism.motion)
    sway = np.abs(displacements[:, 0]).max()
    if not (lateral_work > 0 and sway > 0):
        raise ModelError("the lateral loads do no work on this mechanism, so it has no equilibrium curve")

    # Each straight piece shortens by half its rotation squared; kinks inside a span add to the chord's.
    squares = geometry.chord_rotations(displacements) ** 2
    member = mechanism.yields.member
    t = mechanism.yields.t
    kinks = mechanism.rates * mechanism.yields.bending
    influence = (member[:, None] == member) * sag_influence(t, t)
    np.add.at(squares, member, kinks * (influence @ kinks))
    braces = tuple(np.unique(member[statics.framing.is_bar[member]]).tolist())
    second_order = -(_gravity_forces(statics, braces) * geometry.lengths) @ squares
    multiplier = (mechanism.dissipation @ statics.mean_strengths - gravity_work) / lateral_work
    return EquilibriumCurve(str(mechanism.kind), float(multiplier), float(second_order / (lateral_work * sway)))


@lru_cache(maxsize=1)
def _gravity_forces(statics: Statics, braces: tuple[int, ...]) -> Array:
    """Each member's mean axial force when gravity is carried with the least bending.

    The ``braces`` yield or are slack, so they can take no share of it.
    """
    gravity = statics.mean_loads * ~lateral_loads(statics)
    axial = statics.dofs.every(AXIAL)
    flexibility = np.ones(statics.dofs.stress_count)
    flexibility[axial] = STIFF * statics.geometry.size**2
    flexibility[axial[list(braces)]] = SOFT * statics.geometry.size**2
    solver = ElasticSolver(statics, sparse.diags_array(flexibility))
    stresses = solver.solve(statics.P @ gravity, np.zeros(len(flexibility))).stresses
    points = GaussPoints(statics, GAUSS_POINTS)
    along = points.integrate(points.free_resultants(gravity))[:, AXIAL]
    return stresses[axial] + along / statics.geometry.lengths
