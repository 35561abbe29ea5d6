"""Yield surfaces of a space frame's members, as planes in n = N / np, mz = Mz / mp and my = My / mp_minor."""

from functools import lru_cache
from itertools import product

import numpy as np
import scipy

from reliability.arrays import Array

SIGNS = np.array(list(product((1, -1), repeat=3)))
ADDED = np.array([(1, 1), (1, -1)])  # the two moments add up
SHRINK = 0.996  # on the moments of a corner, each time that it is drawn in
ROUNDING = 1e-12  # of a strength, or of a plane's coefficient: anything smaller is zero
ON_SURFACE = 1e-9  # a usage that passes one by less is rounding
PLANE_DECIMALS = 9  # two planes that agree to these are one
GRID = 60  # divisions of a face's edge, at which it is checked against the code's surface


def biaxial(facets: Array, ratios: Array, sides: Array = ADDED) -> Array:
    """From a polygon's sides (b, a) in b N + a M <= 1, with M made of the major moment and the minor times its ratio.

    M is the greatest of ``sides @ (major, minor)``.
    """
    planes = [
        (b, a * of_major, abs(a) * ratio * of_minor + 0.0)
        for (b, a), ratio in zip(facets, ratios)
        for of_major, of_minor in sides
    ]
    return np.unique(planes, axis=0)


def planes_through(corners: Array) -> Array:
    """Rows with ``row @ (n, mz, my) <= 1`` for the convex solid with these corners and their mirror images."""
    hull = scipy.spatial.ConvexHull((corners[:, None] * SIGNS).reshape(-1, 3))
    return _distinct(hull.equations[:, :3] / -hull.equations[:, 3:])


def _distinct(planes: Array) -> Array:
    planes = np.where(np.abs(planes) < ROUNDING, 0.0, planes)
    _, first_of_each = np.unique(planes.round(PLANE_DECIMALS) + 0.0, axis=0, return_index=True)
    return planes[first_of_each]


def ec3_usage(points: Array, web_fraction: float) -> Array:
    """The left side of EN 1993-1-1 Eq. 6.41 for an I section, at rows (n, mz, my): admissible up to one."""
    n, mz, my = np.abs(points).T
    a = min(web_fraction, 0.5)
    major = np.minimum((1 - n) / (1 - a / 2), 1)  # Eq. 6.36
    minor = 1 - (np.maximum(n - a, 0) / (1 - a)) ** 2  # Eqs. 6.37 and 6.38
    usage = (mz / np.maximum(major, ROUNDING)) ** 2 + (my / np.maximum(minor, ROUNDING)) ** np.maximum(5 * n, 1)
    return np.where(n > 1 + ROUNDING, np.inf, usage)


@lru_cache(maxsize=256)
def ec3_planes(web_fraction: float) -> Array:
    """Rows with ``row @ (n, mz, my) <= 1`` for a convex solid inside Eq. 6.41, whose own surface is not convex.

    It keeps the planar rule's corners. Its other corners lie on the surface, drawn in until no face cuts it.
    """
    a = min(web_fraction, 0.5)
    exact = np.array([(0, 1, 0), (a / 2, 1, 0), (1, 0, 0), (0, 0, 1), (a, 0, 1), ((1 + a) / 2, 0, 0.75)])
    rounded = [(n, mz, 1 - mz**2) for n in (0, min(a / 2, 0.2)) for mz in (0.42, 0.76)]
    for n, mz in ((0.45, 0.6), (0.7, 0.6)):
        major = (1 - n) / (1 - a / 2)
        minor = 1 - (max(n - a, 0) / (1 - a)) ** 2
        rounded.append((n, major * mz, minor * (1 - mz**2) ** (1 / (5 * n))))
    corners = np.array([*exact, *rounded])
    # A convex solid that holds the planar rule's sloping side lies under the surface's tangent plane there.
    tangent = np.array([1, 1 - a / 2, (1 - a / 2) / 2])
    steps = np.array([(i, j, GRID - i - j) for i in range(GRID + 1) for j in range(GRID + 1 - i)]) / GRID
    while True:
        points = (corners[:, None] * SIGNS).reshape(-1, 3)
        hull = scipy.spatial.ConvexHull(points)
        faces = hull.simplices[(hull.equations[:, :3] > -ROUNDING).all(axis=1)]  # the others are their mirror images
        checked = (steps @ points[faces]).reshape(-1, 3)
        outside = (ec3_usage(checked, a) > 1 + ON_SURFACE) & (checked @ tangent <= 1)
        cutting = outside.reshape(len(faces), -1).any(axis=1)
        drawn_in = np.setdiff1d(faces[cutting] // len(SIGNS), np.arange(len(exact)))
        if not drawn_in.size:
            break
        corners[drawn_in, 1:] *= SHRINK
    corners[len(exact) :, 1:] *= SHRINK  # for what lies between the points checked
    return _distinct(np.vstack([planes_through(corners), tangent * SIGNS]))
