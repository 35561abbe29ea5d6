"""The role of each member, and the parts of the frame that its mechanisms are named after."""

from functools import cached_property

import numpy as np

from frames import Frame
from frames.buildings.roles import LEVEL, STEEPEST_BEAM, bears
from frames.buildings.storeys import Storeys
from reliability.arrays import Array

from .geometry import UP, Geometry
from .parts.columns import Columns
from .parts.grid import ON_LINE, Grid, spans_between
from .parts.roofs import find_roofs
from .parts.runs import BENT, Run, chains, find_arches


class Framing:
    """``bears`` and ``floor`` have an entry for each node, and the other arrays one for each member.

    A floor of -1 is none. Each part is found when it is first asked for.
    """

    def __init__(self, frame: Frame, geometry: Geometry, storeys: Storeys) -> None:
        self.frame = frame
        self.geometry = geometry
        self.storeys = storeys
        self.bears = np.array([bears(node) for node in frame.nodes.values()])
        self.floor = np.array([storeys.floor_of.get(name, -1) for name in geometry.nodes])
        slope = np.abs(geometry.tangents[:, UP])
        self.is_level = slope <= np.sin(LEVEL)
        self.is_steep = slope > np.sin(STEEPEST_BEAM)
        self.is_bar = np.array([member.is_bar for member in frame.members.values()])
        self.is_column = np.array([name in storeys.columns for name in geometry.members])
        self.is_upright = self.is_column | [name in storeys.props for name in geometry.members]
        in_deck = np.array([name in storeys.beams for name in geometry.members]) if storeys else ~self.is_steep
        self.is_beam = in_deck & ~self.is_bar
        # A stay, which runs to the top of a mast above the floors, is no brace.
        is_within = (self.floor > 0) | (geometry.points[:, UP] <= max(storeys.levels, default=-np.inf))
        is_sloping = ~self.is_level & (slope < np.cos(LEVEL)) & ~self.is_upright
        self.is_brace = is_sloping & ~in_deck & is_within[geometry.ends].all(axis=1)

    @cached_property
    def runs(self) -> list[Run]:
        """Each member is in one. It ends where other members join it, at a support, at a pin and at a kink."""
        every = np.ones(len(self.is_bar), bool)
        stops = self.bears.copy()
        stops[self.geometry.ends[self.geometry.released]] = True
        return chains(self.geometry, every, stops, BENT)

    @cached_property
    def run_of(self) -> Array:
        """The number of each member's run."""
        numbers = np.zeros(len(self.is_bar), int)
        for number, run in enumerate(self.runs):
            numbers[run.members] = number
        return numbers

    @cached_property
    def is_overhang(self) -> Array:
        """By run: whether one of its ends is free."""
        is_tip = (np.bincount(self.geometry.ends.ravel(), minlength=len(self.bears)) == 1) & ~self.bears
        return is_tip[[run.ends for run in self.runs]].any(axis=1)

    @cached_property
    def is_straight(self) -> Array:
        """By run."""
        return np.array([run.is_straight(self.geometry) for run in self.runs])

    @cached_property
    def beam_count(self) -> int:
        """How many of the runs are beams that are held at both ends."""
        return int((~self.is_overhang[np.unique(self.run_of[~self.is_steep & ~self.is_bar])]).sum())

    @cached_property
    def arches(self) -> list[Run]:
        return find_arches(self.geometry, self.is_bar, self.bears)

    @cached_property
    def columns(self) -> Columns:
        upright = self.is_upright.copy()
        for arch in self.arches:
            upright[arch.members] = False  # however steeply it springs
        return Columns(self.frame, self.geometry, self.storeys, upright, self.bears)

    @cached_property
    def is_building(self) -> bool:
        """Whether it has storeys. A row of posts that stands on a chord, and not on the ground, is none."""
        columns = self.columns
        lowest = columns.foot[~np.isin(columns.foot, columns.head)]
        return bool(len(columns) and (len(self.storeys) > 1 or self.bears[lowest].all()))

    @cached_property
    def is_bridge(self) -> bool:
        """Whether its one floor rests on supports of its own too, as on abutments. Then it has spans, and no roof."""
        abutments = np.flatnonzero(self.bears & (self.floor > 0))
        return len(self.storeys) == 1 and len(spans_between(self.geometry, abutments)) > 0

    @cached_property
    def is_split_level(self) -> bool:
        """Whether its floors are staggered, so that a storey on one side overlaps two on the other."""
        passed = set(zip(self.columns.low.tolist(), self.columns.high.tolist()))
        return any(low < other_low <= high < other_high for low, high in passed for other_low, other_high in passed)

    @cached_property
    def roofs(self) -> list[Run]:
        """The pitched ones."""
        return find_roofs(self.geometry, self.is_beam, self.columns.head)

    @cached_property
    def bays(self) -> Grid:
        """Between the lines of columns. Only a planar building whose columns are plumb has any."""
        geometry = self.geometry
        columns = self.columns
        offsets = geometry.plan[columns.head] - geometry.plan[columns.foot]
        is_plumb = (np.abs(offsets) < ON_LINE * geometry.size).all()
        has_bays = self.is_building and is_plumb and geometry.dofs.dimensions == 2
        return Grid(geometry.points[columns.head if has_bays else []], 0, geometry.size)

    @cached_property
    def spans(self) -> Grid:
        """Between the lines of supports, along the frame's longer side. The anchor of a stay makes no line."""
        geometry = self.geometry
        carrying = geometry.ends if self.is_bar.all() else geometry.ends[~self.is_bar | self.is_upright]
        return spans_between(geometry, np.intersect1d(carrying, np.flatnonzero(self.bears)))
