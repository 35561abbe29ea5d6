"""The lines of a frame's columns and of its supports, between which its bays and its spans are counted."""

import numpy as np

from limitanalysis.assembly.geometry import Geometry
from reliability.arrays import Array

ON_LINE = 0.02  # of a member's usual length: places that are nearer than this along the axis lie on one line


class Grid:
    """Lines across one axis. The spaces between them are numbered from one, in the direction of that axis."""

    def __init__(self, points: Array, axis: int, size: float) -> None:
        self.axis = axis
        self._near = ON_LINE * size
        places = np.sort(points[:, axis])
        self._lines = places[np.diff(places, prepend=-np.inf) > self._near]

    def __len__(self) -> int:
        """The number of its spaces."""
        return max(len(self._lines) - 1, 0)

    def spaces(self, points: Array) -> list[int]:
        """The spaces that these points reach across; none if any of them lies outside the grid."""
        low = points[:, self.axis].min() + self._near
        high = points[:, self.axis].max() - self._near
        first, last = np.searchsorted(self._lines, [low, high]).tolist()
        return list(range(first, last + 1)) if first > 0 and last <= len(self) else []

    def width(self, space: int) -> float:
        return float(self._lines[space] - self._lines[space - 1])

    def middle(self, space: int) -> float:
        return float(self._lines[space] + self._lines[space - 1]) / 2


def spans_between(geometry: Geometry, supports: Array) -> Grid:
    """Along the frame's longer side. In space the supports must stand in rows, which those of a dome do not."""
    axis = 2 * int(np.ptp(geometry.plan, axis=0).argmax())  # x or z
    points = geometry.points[supports]
    along = Grid(points, axis, geometry.size)
    if geometry.dofs.dimensions == 2:
        return along
    across = Grid(points, 2 - axis, geometry.size)
    is_full = len(points) >= (len(along) + 1) * (len(across) + 1)
    return along if is_full else Grid(points[:0], axis, geometry.size)
