"""Bows: the shapes in which a member can bend while its ends neither move nor turn.

A bow's curvature is built of Legendre polynomials. Each has a mean square of one and is orthogonal to the others, so
its stiffness is EI / L, and it is coupled to no other.
"""

from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse

from limitanalysis.assembly.diagrams import GaussPoints
from reliability.arrays import Array

DEGREE = 6  # of the last bow's curvature; the end rotations give those of degree 0 and 1
PIECE_DEGREE = 3  # of the further bows, on each piece between two jumps in a member's axial force
MAX_JUMPS = 8  # the largest of a member; with more, the force is nearly smooth
GAUSS_POINTS = DEGREE + 2  # exact for the square of the last bow's slope
REPEATED = 1e-6  # of a bow: a smaller part that the others lack is rounding


def bow_slopes(points: GaussPoints, axial: Array) -> tuple[sparse.csr_array, Array]:
    """Each bow's slope at the Gauss points, as a column, and its member. ``axial`` is the loads' free force there."""
    smooth = _polynomials(points.t, 0, 1, DEGREE)[1][:, 2:]
    slopes = [sparse.bsr_array((smooth[:, None], points.member, np.arange(len(smooth) + 1))).tocsr()]
    members = [np.unique(points.member).repeat(smooth.shape[1])]

    # Where a load makes the axial force jump, a short piece may buckle alone, which no smooth bow can follow.
    member_of_stretch = points.member[::GAUSS_POINTS]
    jumps = np.abs(np.diff(axial.reshape(-1, GAUSS_POINTS).mean(axis=1))) * (np.diff(member_of_stretch) == 0)
    for member in np.unique(member_of_stretch[1:][jumps > 0]):
        within = np.flatnonzero((member_of_stretch[1:] == member) & (jumps > 0))
        largest = within[np.argsort(-jumps[within], kind="stable")[:MAX_JUMPS]]
        rows = np.flatnonzero(points.member == member)
        further = _piecewise(points.t[rows], points.length[rows], np.sort(points.ranges[largest, 1]))
        slopes.append(sparse.eye_array(len(smooth), format="csc")[:, rows] @ sparse.csr_array(further))
        members.append(np.full(further.shape[1], member))
    return sparse.hstack(slopes, format="csr"), np.concatenate(members)


def _polynomials(t: Array, first: float, last: float, degree: int) -> tuple[Array, Array]:
    """Curvatures that are zero outside this range of t, and their integrals from t = 0: a column for each degree."""
    x = np.clip((2 * t - first - last) / (last - first), -1, 1)
    size = np.sqrt((2 * np.arange(degree + 1) + 1) / (last - first))
    curvatures = legendre.legvander(x, degree) * (np.abs(x) < 1)[:, None]
    integrals = legendre.legvander(x, degree + 1) @ _integrals(degree) * (last - first) / 2
    return curvatures * size, integrals * size


@cache
def _integrals(degree: int) -> Array:
    return legendre.legint(np.eye(degree + 1), lbnd=-1)


def _piecewise(t: Array, lengths: Array, breaks: Array) -> Array:
    """The slopes of the further bows of one member: polynomials on each piece, less what the smooth ones hold."""
    weights = lengths[:, None] / lengths.sum()
    pieces = [_polynomials(t, first, last, PIECE_DEGREE) for first, last in pairwise([0, *breaks, 1])]
    curvatures, slopes = map(np.hstack, zip(*pieces))
    smooth_curvatures, smooth_slopes = _polynomials(t, 0, 1, DEGREE)
    shared = smooth_curvatures.T @ (weights * curvatures)
    _, sizes, mixes = np.linalg.svd(np.sqrt(weights) * (curvatures - smooth_curvatures @ shared), full_matrices=False)
    kept = sizes > REPEATED
    return (slopes - smooth_slopes @ shared) @ mixes[kept].T / sizes[kept]
