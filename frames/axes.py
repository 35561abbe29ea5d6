"""The local axes of members."""

import numpy as np

from reliability.arrays import Array

ROUNDING = 1e-12  # a direction cosine below this is noise in the coordinates, not a slope
PLUMB = 1e-9  # a member that leans less than this is vertical


def local_axes(tangents: Array, rolls: list[float]) -> Array:
    """Each member's local x, y and z, as rows."""
    count, dimensions = tangents.shape
    x, z = np.zeros((count, 3)), np.tile([0.0, 0.0, 1.0], (count, 1))
    x[:, :dimensions] = tangents
    if dimensions == 3:
        level = np.cross(x, [0.0, 1.0, 0.0])
        lean = np.linalg.norm(level, axis=1)
        z[lean > PLUMB] = level[lean > PLUMB] / lean[lean > PLUMB, None]
    y, angle = np.cross(z, x), np.radians(rolls)[:, None]
    axes = np.stack([x, np.cos(angle) * y + np.sin(angle) * z, np.cos(angle) * z - np.sin(angle) * y], axis=1)
    axes[np.abs(axes) < ROUNDING] = 0.0
    return axes
