"""The columns of a frame from floor to floor, and the decks that they carry."""

import numpy as np
from scipy import sparse

from frames import Frame
from frames.buildings.joined import Joined
from frames.buildings.storeys import Storeys
from limitanalysis.assembly.geometry import UP, Geometry
from reliability.arrays import Array

from .runs import Run

AT_LEVEL = 1e-3  # of a member's usual length: a node this near to a level that the frame states lies on that floor
IN_LINE = 1e-6  # of their spread in plan: columns that are less far out of one line cannot show a tilt across it


class Columns:
    """The arrays have an entry for each column, which may be several members, one on another.

    A column carries a floor. So a parapet or a mast is none, nor is a post under a deck that rests on nothing else.
    ``low`` and ``high`` are the lowest and the highest storey that it passes, and ``deck`` numbers each node's deck.
    """

    def __init__(self, frame: Frame, geometry: Geometry, storeys: Storeys, upright: Array, bears: Array) -> None:
        self.deck = _decks(frame, geometry, storeys)
        self.runs = self._runs(frame, geometry, storeys, upright, bears)
        self.foot, self.head = np.array([run.ends for run in self.runs], int).reshape(-1, 2).T
        self.height = geometry.points[self.head, UP] - geometry.points[self.foot, UP]
        passes = storeys.columns | storeys.props
        self.low = np.array([passes[geometry.members[run.members[0]]][0] for run in self.runs], int)
        self.high = np.array([passes[geometry.members[run.members[-1]]][1] for run in self.runs], int)
        self._tilt_fit = self._fit_tilts(geometry)

    def __len__(self) -> int:
        return len(self.runs)

    def _runs(self, frame: Frame, geometry: Geometry, storeys: Storeys, upright: Array, bears: Array) -> list[Run]:
        heights = geometry.points[:, UP]
        floor = np.array([storeys.floor_of.get(name, 0) for name in geometry.nodes])
        stated = np.zeros(len(heights), bool)
        if frame.floors is not None:
            stated = (np.abs(heights[:, None] - storeys.levels) < AT_LEVEL * geometry.size).any(axis=1)
        pieces = []
        for member in sorted(np.flatnonzero(upright).tolist(), key=geometry.members.__getitem__):
            pieces.append(Run([member], sorted(geometry.ends[member].tolist(), key=heights.__getitem__)))
        piece_under = {piece.nodes[-1]: piece for piece in pieces}
        held = np.union1d(np.array(list(piece_under), int), np.flatnonzero(bears))
        props = np.bincount(self.deck[held], minlength=len(heights))  # by deck
        carried = stated | ((floor > 0) & (props[self.deck] > 1))
        runs = []
        for run in (piece for piece in pieces if carried[piece.nodes[-1]]):
            while run.nodes[0] in piece_under and not carried[run.nodes[0]]:
                lower = piece_under[run.nodes[0]]
                run = Run(lower.members + run.members, lower.nodes[:1] + run.nodes)
            foot, head = run.ends
            is_in_truss = self.deck[foot] == self.deck[head]
            is_on_roof = floor[foot] > 0 and floor[foot] == floor[head]  # as the post of a sawtooth roof is
            if not is_in_truss and not is_on_roof:
                runs.append(run)
        return runs

    def _fit_tilts(self, geometry: Geometry) -> sparse.csr_array:
        """From the rise of the nodes to the slope of each deck along each axis in plan, by least squares."""
        axes = geometry.plan.shape[1]
        fit = sparse.lil_array((len(self.deck) * axes, len(self.deck)))
        joints = np.union1d(self.foot, self.head)
        for deck in np.unique(self.deck[self.head]):
            nodes = joints[self.deck[joints] == deck]
            places = geometry.plan[nodes]
            rows = deck * axes + np.arange(axes)
            fit[np.ix_(rows, nodes)] = np.linalg.pinv(places - places.mean(axis=0), rtol=IN_LINE)
        return fit.tocsr()

    def tilts(self, rise: Array) -> tuple[Array, Array]:
        """The slopes of the decks under each column and over it, when the nodes rise by so much."""
        slopes = (self._tilt_fit @ rise).reshape(len(self.deck), -1)
        return slopes[self.deck[self.foot]], slopes[self.deck[self.head]]


def _decks(frame: Frame, geometry: Geometry, storeys: Storeys) -> Array:
    """A number for each node. The nodes that beams or a diaphragm join share one."""
    beams = [(frame.members[name].start, frame.members[name].end) for name in storeys.beams]
    decks = Joined([*beams, *frame.diaphragms.values()])
    return np.array([geometry.node_index[decks.leader(node)] for node in geometry.nodes])
