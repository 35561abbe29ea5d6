"""The exact strength of closed sections under axial force and bending, from their fully plastic stress blocks.

On one side of the neutral axis the section yields in tension, and on the other in compression. The resultants are
given over their own strengths: n = N / np, mz = Mz / mp and my = My / mp_minor.
"""

import math
from collections.abc import Callable

import numpy as np

from reliability.arrays import Array

HALVINGS = 50  # in the search for the neutral axis, which leave it within rounding
CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2  # of a unit square, anticlockwise


def tube_moments(wall: float, n: Array) -> Array:
    """The moment that a round tube carries beside each axial force. ``wall`` is its thickness over its diameter."""
    bore = 1 - 2 * wall  # the outer radius is one

    def beyond(offset: Array) -> Array:
        return _circle_beyond(1.0, offset) - _circle_beyond(bore, offset)

    return _blocks(beyond, n)[:, 0] / beyond(np.zeros(1))[0, 1]


def box_moments(depth_wall: float, width_wall: float, n: Array, angles: Array) -> Array:
    """Rows (mz, my) for a box, at each pair of an axial force and an angle of the neutral axis.

    The box is stretched to a unit square, so its wall is given over its depth and over its width.
    """
    inner = CORNERS * [1 - 2 * depth_wall, 1 - 2 * width_wall]

    def beyond(offset: Array, angles: Array = angles) -> Array:
        normals = np.column_stack([np.cos(angles), np.sin(angles)])
        return _polygon_beyond(CORNERS, normals, offset) - _polygon_beyond(inner, normals, offset)

    in_bending_alone = beyond(np.zeros(2), np.array([0, math.pi / 2]))[:, 1:].diagonal()
    return _blocks(beyond, n) / in_bending_alone


def _blocks(beyond: Callable[[Array], Array], n: Array) -> Array:
    """The first moments of the part in compression, with the neutral axis placed to give each axial force.

    ``beyond`` gives the area past a line, and its first moments, from the line's distance to the centre.
    """
    low = np.zeros(len(n))
    high = np.ones(len(n))
    compressed = beyond(low)[:, 0] * (1 - n)  # half the section, when there is no axial force
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        too_much = beyond(middle)[:, 0] > compressed
        low = np.where(too_much, middle, low)
        high = np.where(too_much, high, middle)
    return beyond(high)[:, 1:]


def _circle_beyond(radius: float, offset: Array) -> Array:
    """Rows of the area and the first moment of a circle's segment."""
    half_chord = np.sqrt(np.maximum(radius**2 - offset**2, 0))
    area = radius**2 * np.arctan2(half_chord, offset) - offset * half_chord
    return np.column_stack([area, 2 * half_chord**3 / 3])


def _polygon_beyond(corners: Array, normals: Array, offset: Array) -> Array:
    """Rows of the area and both first moments of a convex polygon's part past each line.

    That part is a fan of triangles, from a point on the line to what remains of each side.
    """
    apex = normals * offset[:, None]
    total = np.zeros((len(offset), 3))
    for start, end in zip(corners, np.roll(corners, -1, axis=0)):
        at_start = normals @ start - offset
        at_end = normals @ end - offset
        crosses = (at_start < 0) != (at_end < 0)
        share = np.divide(at_start, at_start - at_end, out=np.zeros(len(offset)), where=crosses)
        crossing = start + share[:, None] * (end - start)
        first = np.where(at_start[:, None] < 0, crossing, start) - apex
        last = np.where(at_end[:, None] < 0, crossing, end) - apex
        area = (first[:, 0] * last[:, 1] - first[:, 1] * last[:, 0]) / 2
        centroid = apex + (first + last) / 3
        total += np.column_stack([area, area[:, None] * centroid])
    return total
