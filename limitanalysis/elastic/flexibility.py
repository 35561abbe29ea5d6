"""The complementary energy of a stress field, as a quadratic in the members' stresses."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse

from frames.model.members import Member
from limitanalysis.assembly.cubics import powers
from limitanalysis.assembly.diagrams import diagrams
from limitanalysis.assembly.dofs import END, START
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array

SLENDERNESS = 300  # a typical member's length over its radius of gyration, where ea is not given: it hardly stretches
GAUSS_POINTS = 3  # exact for a cubic times a straight line


class Energy(NamedTuple):
    """``stresses @ flexibility @ stresses / 2 + of_loads @ stresses``, and a constant."""

    flexibility: sparse.csr_array
    of_loads: Array


def complementary_energy(statics: Statics, amplitudes: Array) -> Energy:
    """Half the integral of each resultant squared over its stiffness."""
    dofs = statics.dofs
    stretches = diagrams(statics, np.zeros(dofs.stress_count), amplitudes)
    nodes, weights = legendre.leggauss(GAUSS_POINTS)
    first = stretches.ranges[:, :1]
    width = np.diff(stretches.ranges, axis=1)
    t = first + width * (nodes + 1) / 2
    lengths = width * weights / 2 * statics.geometry.lengths[stretches.member, None]

    # Each array from here on is by stretch, resultant and Gauss point.
    free = np.einsum("srp,sgp->srg", stretches.cubics, powers(t))
    compliance = lengths[:, None] / _stiffnesses(statics)[stretches.member, :, None]
    member = stretches.member[:, None, None]
    resultant = np.arange(dofs.resultants)[:, None]
    member, resultant, t = np.broadcast_arrays(member, resultant, t[:, None])
    shares = np.append(1 - t, t)
    columns = np.append(dofs.stress(member, resultant, START), dofs.stress(member, resultant, END))
    reading = sparse.csr_array((shares, (np.tile(np.arange(t.size), 2), columns)), (t.size, dofs.stress_count))

    weighted = reading.T @ sparse.diags_array(compliance.ravel())
    return Energy((weighted @ reading).tocsr(), weighted @ free.ravel())


def _stiffnesses(statics: Statics) -> Array:
    """By member and resultant. Unless every member's is known they are all alike, which gives the least squares."""
    members = statics.frame.members.values()
    known = all((member.ea if member.is_bar else member.ei) is not None for member in members)
    radius = statics.geometry.size / SLENDERNESS
    rows = []
    for member in members:
        ei = member.ei.mean if known and member.ei is not None else 1.0
        ea = member.ea.mean if known and member.ea is not None else ei / radius**2
        if member.is_bar:  # it has no moments, so any stiffness of the right size will do
            ei = ea * statics.geometry.size**2
        rows.append([ea, ei, *(ei * share for share in _minor_and_torsion(member))])
    return np.array(rows)[:, : statics.dofs.resultants]


def _minor_and_torsion(member: Member) -> list[float]:
    """These stiffnesses over ei. No key gives them, but in real sections they go roughly as the strengths squared."""
    if member.mp is None:
        return [1.0, 1.0]
    return [(strength.mean / member.mp.mean) ** 2 if strength else 1.0 for strength in (member.mp_minor, member.tp)]
