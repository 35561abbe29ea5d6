"""The local axes of members."""

import math

import numpy as np

from reliability.arrays import Array

ROUNDING = 1e-12  # a direction cosine below this is noise in the coordinates, not a slope
PLUMB = 0.01 * (1 + 1e-6)  # run over rise: a member within 1 in 100 of vertical, give or take rounding, is a column
GLOBAL_Y, GLOBAL_Z = np.eye(3)[1:]


def local_axes(tangents: Array, rolls: list[float]) -> Array:
    """Each member's local x, y and z, as rows."""
    count, dimensions = tangents.shape
    x = np.zeros((count, 3))
    x[:, :dimensions] = tangents
    z = np.tile(GLOBAL_Z, (count, 1))
    if dimensions == 3:
        level = np.cross(x, GLOBAL_Y)
        of_column = z - x[:, 2:] * x  # global z, made square to the member
        z = np.where(is_plumb(x)[:, None], of_column, level)
        z /= np.linalg.norm(z, axis=1, keepdims=True)
    y = np.cross(z, x)
    angle = np.radians(rolls)[:, None]
    axes = np.stack([x, np.cos(angle) * y + np.sin(angle) * z, np.cos(angle) * z - np.sin(angle) * y], axis=1)
    axes[np.abs(axes) < ROUNDING] = 0.0
    return axes


def leans(chords: Array) -> Array:
    """The angle of each chord in space from the vertical, in radians."""
    run = np.hypot(chords[..., 0], chords[..., 2])
    return np.arctan2(run, np.abs(chords[..., 1]))


def is_plumb(chords: Array) -> Array:
    return leans(chords) <= math.atan(PLUMB)


def axes_of(chord: Array, roll: float = 0.0) -> Array:
    """The local axes of one member."""
    return local_axes(chord[None] / np.linalg.norm(chord), [roll])[0]


def roll_toward(chord: Array, direction: Array) -> float:
    """The roll, in degrees, that points a member's local y as near to this direction as it can."""
    _, y, z = axes_of(chord)
    return math.degrees(math.atan2(direction @ z, direction @ y))
