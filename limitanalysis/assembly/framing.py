"""The type of a frame, such as building or arch, and the parts that its mechanisms are named after."""

from collections import defaultdict
from enum import Enum, auto

import numpy as np

from frames import Frame
from frames.buildings.storeys import Storeys
from reliability.arrays import Array

from .geometry import Geometry

UP = 1  # the vertical coordinate
ARCH_KINK = np.radians(40)  # no joint of an arch turns more than this; a portal's knee turns 60 degrees or more
ARCH_TURN = np.radians(10)  # in all, at least: a flatter line is a beam
ARCH_DIP = 0.01  # in radians: a joint of an arch may turn this far the wrong way, as its coordinates are rounded
STRAIGHT = 1e-3  # in radians: a joint that turns less lies on a straight line
PLUMB = 1e-6  # run over rise: a line that leans less is a post
IN_LINE = 1e-6  # of their spread in plan: columns that are less far out of one line cannot show a tilt across it


class FrameType(Enum):
    BUILDING = auto()
    GIRDER = auto()  # chords and posts that span between supports
    ARCH = auto()
    TRUSS = auto()
    BEAM = auto()  # level members alone: a continuous beam, or a grillage
    OTHER = auto()


class Framing:
    """For a building or a girder, the arrays ``foot`` to ``high`` have one entry for each of its ``columns``."""

    def __init__(self, frame: Frame, geometry: Geometry, storeys: Storeys) -> None:
        self.geometry = geometry
        self.storeys = storeys
        self.plan = np.delete(geometry.points, UP, axis=1)
        self.is_bar = np.array([member.is_bar for member in frame.members.values()])
        self.is_support = np.array([node.support is not None for node in frame.nodes.values()])
        self.floor = np.array([storeys.floor_of.get(name, -1) for name in geometry.nodes])
        self.is_column = np.array([name in storeys.columns for name in geometry.members])
        self.is_beam = ~self.is_column & ~self.is_bar
        self.columns = np.flatnonzero(self.is_column)
        ends = geometry.ends[self.columns]
        rising = geometry.points[ends[:, 0], UP] < geometry.points[ends[:, 1], UP]
        self.foot, self.head = np.where(rising[:, None], ends, ends[:, ::-1]).T
        self.height = geometry.points[self.head, UP] - geometry.points[self.foot, UP]
        passed = [storeys.columns[geometry.members[k]] for k in self.columns]  # the lowest and the highest storey
        self.low, self.high = np.array(passed, int).reshape(-1, 2).T
        numbers = np.arange(1, len(storeys) + 1)[:, None]
        self.in_storey = (self.low <= numbers) & (numbers <= self.high)  # by storey and column
        self.type = self._type()
        self._tilts = self._tilt_fits()

    def _type(self) -> FrameType:
        geometry = self.geometry
        if geometry.released.all() and len(geometry.members) > 1:
            return FrameType.TRUSS
        if _is_arch(geometry, self.is_bar, self.is_support):
            return FrameType.ARCH
        if not self.columns.size:
            level = np.abs(geometry.tangents[:, UP]) < np.sin(ARCH_TURN)
            return FrameType.BEAM if level.all() else FrameType.OTHER
        # A building's columns reach the supports; a girder's posts stand on its lower chord.
        lowest = self.foot[(self.low == 1) & ~np.isin(self.foot, self.head)]
        return FrameType.GIRDER if len(self.storeys) == 1 and not self.is_support[lowest].all() else FrameType.BUILDING

    def _tilt_fits(self) -> Array:
        """By storey and direction in plan: the slope of a building's floor under it, from its columns' feet's rise."""
        fits = np.zeros((len(self.storeys), self.plan.shape[1], len(self.columns)))
        for storey, fit in enumerate(fits, 1):
            standing = np.flatnonzero((self.low == storey) & (self.floor[self.foot] == storey - 1))
            if self.type is FrameType.BUILDING and standing.size > 1:
                places = self.plan[self.foot[standing]]
                fit[:, standing] = np.linalg.pinv(places - places.mean(axis=0), rtol=IN_LINE)
        return fits

    def tilts(self, rise: Array) -> Array:
        """The slope of the floor that each column stands on, when the nodes rise by so much."""
        return (self._tilts @ rise[self.foot])[self.low - 1]


def _is_arch(geometry: Geometry, is_bar: Array, is_support: Array) -> bool:
    """Whether it is a planar curve that rises from its two ends and turns gently, always the same way.

    Bars, as ties or hangers, may join it; other members may not.
    """
    ends = geometry.ends[~is_bar]
    if geometry.dofs.dimensions != 2 or len(ends) < 3:
        return False
    count = np.bincount(ends.ravel(), minlength=len(geometry.nodes))
    tips = np.flatnonzero(count == 1)
    if count.max() > 2 or len(tips) != 2 or not is_support[tips].all():
        return False
    neighbours = defaultdict(list)
    for a, b in ends.tolist():
        neighbours[a].append(b)
        neighbours[b].append(a)
    path = [int(tips[geometry.points[tips, 0].argmin()])]
    while onward := [node for node in neighbours[path[-1]] if node not in path[-2:]]:
        path.append(onward[0])
    dx, dy = np.diff(geometry.points[path], axis=0).T
    turns = -np.diff(np.unwrap(np.arctan2(dy, dx)))
    on_posts = min(abs(dx[0]) / abs(dy[0] or 1), abs(dx[-1]) / abs(dy[-1] or 1)) < PLUMB
    gentle = (turns > -ARCH_DIP).all() and turns.max() < ARCH_KINK
    curved = turns.sum() > ARCH_TURN and (turns > STRAIGHT).sum() > 1
    return bool(gentle and curved and not on_posts and len(path) > len(ends))
