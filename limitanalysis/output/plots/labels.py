"""Labels that keep clear of each other, at whatever size the figure is finally drawn."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Annotation

from reliability.arrays import Array

from .canvas import INK, plain

SIDES = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)], float)
GAPS = (2.5, 6, 11)  # in points, between a label and its anchor
OFF_PAGE = 50  # the cost of a place beyond the figure, where a point of a line that is covered costs 1
LATER = 0.06  # the cost of each step down the list of places


class Labels(Artist):
    """Drawn first: it moves each label to the freest place near its point, and hides one that has none."""

    zorder = -1

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self._ax = ax
        self._labels = list[Annotation]()
        self._obstacles = [np.empty((0, 2))]
        self.set_in_layout(False)
        ax.add_artist(self)

    def avoid(self, lines: Sequence[Array]) -> None:
        for line in lines:
            count = 24 if len(line) < 6 else 3  # points on each piece; a curve's pieces are short
            self._obstacles += [np.linspace(start, end, count) for start, end in pairwise(line)] or [line]

    def add(self, text: str, point: Any, color: str = INK, size: float = 8, **style: Any) -> None:
        style |= {"ha": "center", "va": "center", "color": color, "fontsize": size, "zorder": 10}
        label = self._ax.annotate(plain(text, 40), tuple(point), (0, 0), textcoords="offset points", **style)
        label.set_in_layout(False)
        self._labels.append(label)

    def draw(self, renderer: Any) -> None:
        to_screen = self._ax.transData.transform
        point = renderer.points_to_pixels(1.0)
        obstacles = to_screen(np.vstack(self._obstacles))
        taken = np.empty((0, 4))  # the low and the high corner of each label so far
        for label in self._labels:
            label.set_visible(True)
            half = np.array(label.get_window_extent(renderer).size) / 2 + 0.8 * point
            anchor = to_screen(label.xy)
            offsets = np.vstack([SIDES * (half + gap * point) for gap in GAPS])
            low = anchor + offsets - half
            high = anchor + offsets + half
            free = ~((low[:, None] < taken[:, 2:]) & (high[:, None] > taken[:, :2])).all(axis=2).any(axis=1)
            near = obstacles[(np.abs(obstacles - anchor) < 2 * half + 14 * point).all(axis=1)]
            crossed = ((low[:, None] - 2 * point < near) & (high[:, None] + 2 * point > near)).all(axis=2).sum(axis=1)
            outside, off_page = (
                ((low < box.min) | (high > box.max)).any(axis=1) for box in (self._ax.bbox, self._ax.figure.bbox)
            )
            cost = crossed + outside + OFF_PAGE * off_page + LATER * np.arange(len(offsets))
            best = np.where(free, cost, np.inf).argmin()
            label.set_visible(bool(free.any()))
            label.xyann = tuple(offsets[best] / point)
            if free.any():
                taken = np.vstack([taken, np.append(low[best], high[best])])
