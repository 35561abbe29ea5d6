"""Kinds of mechanism in building frames, after Zhao, Pu and Ono (2007)."""

from dataclasses import dataclass

import numpy as np

from limitanalysis.assembly.parts.grid import ON_LINE
from reliability.arrays import row_lengths

from .driving import Driving
from .local import lone_run
from .movement import Movement
from .sway import Sway
from .yielding import Mode, Yielding

CLASSES = {
    "beam-hinging": "preferable",
    "nearly beam-hinging": "allowable",
    "entire collapse": "allowable",
    "lower storey": "unallowable",
    "middle storey": "unallowable",
    "upper storey": "unallowable",
    "brace yielding": "other",
    "local beam": "other",
    "other": "other",
}


@dataclass(frozen=True)
class Kind:
    """The kind of a building's mechanism, after Zhao, Pu and Ono (2007).

    Attributes:
        name: One of "beam-hinging", "nearly beam-hinging", "entire collapse", "lower storey", "middle storey",
            "upper storey", "brace yielding", "local beam" and "other".
        storeys: In a storey mechanism, the lowest and the highest storey that sway.
    """

    name: str
    storeys: tuple[int, int] | None = None

    @property
    def seismic_class(self) -> str:
        """Its class in seismic design: "preferable", "allowable", "unallowable" or "other"."""
        return CLASSES[self.name]

    def __str__(self) -> str:
        if self.storeys is None:
            return self.name
        low, high = self.storeys
        return f"{self.name} {low}" if low == high else f"{self.name}s {low}-{high}"


def classify(movement: Movement, yielding: Yielding, driving: Driving) -> Kind:
    """The kinds of a sway are those of a building in an earthquake, so a sideways load must do work in it."""
    sway = Sway(movement, movement.blur)
    if not sway.storeys:
        return Kind("local beam" if _only_beams_move(movement, yielding) else "other")
    only_spreads = not all(spread.is_carried for spread in sway.spreads)
    if not driving.pushes or only_spreads or yielding.crushed_columns(movement.framing.is_column):
        return Kind("other")
    kind = kind_of_sway(movement, yielding, sway)
    return Kind("other") if kind.storeys is None and _part_stands(movement, sway) else kind


def _part_stands(movement: Movement, sway: Sway) -> bool:
    """Whether columns stand still, so that no kind of a whole building fits. In space it may twist about one."""
    heads = row_lengths(movement.plan_moves[sway.columns.head])
    stands = ~sway.leaning & (heads <= movement.blur * heads.max())
    if not stands.any():
        return False
    geometry = movement.geometry
    if geometry.dofs.dimensions == 2:
        return True
    places = geometry.plan[sway.columns.head[stands]]
    return bool(np.ptp(places, axis=0).max() > ON_LINE * geometry.size)


def kind_of_sway(movement: Movement, yielding: Yielding, sway: Sway) -> Kind:
    """By the storeys that sway and the places of the hinges alone."""
    storeys = sway.storeys
    drifts = movement.drifts[sway.leaning]
    opposed = drifts.shape[1] == 1 and drifts.min(initial=0) < 0 < drifts.max(initial=0)  # in space, that is a twist
    if not storeys or opposed or len(storeys) <= storeys[-1] - storeys[0]:
        return Kind("other")
    top = len(movement.framing.storeys)
    low = storeys[0]
    high = storeys[-1]
    if (low, high) != (1, top):
        return Kind(("lower" if low == 1 else "upper" if high == top else "middle") + " storey", (low, high))
    return _all_storeys_sway(movement, yielding)


def _only_beams_move(movement: Movement, yielding: Yielding) -> bool:
    """One span or one cantilever, or else level beams that carry no column with them."""
    framing = movement.framing
    active = movement.active
    if not active.any() or not framing.is_beam[active].all() or yielding.axial:
        return False
    if not active[yielding.chief(Mode.BENDING)].any():  # they are only carried by what yields
        return False
    return bool(framing.is_level[active].all()) or lone_run(movement, yielding) is not None


def _all_storeys_sway(movement: Movement, yielding: Yielding) -> Kind:
    framing = movement.framing
    turning = movement.turning(movement.blur)
    member = movement.sections.member[turning]
    t = movement.sections.t[turning]
    at_end = movement.sections.at_end[turning]
    node = movement.geometry.ends[member, t.astype(int)]
    in_columns = framing.is_column[member] & ~(at_end & (framing.floor[node] == 0))
    if not framing.is_beam[member].any():
        if framing.is_brace[yielding.axial].any() and not in_columns.any():
            return Kind("brace yielding")
        if len(framing.storeys) == 1:
            return Kind("lower storey", (1, 1))
        if not in_columns.any():
            return Kind("entire collapse")
    if not in_columns.any():
        return Kind("beam-hinging")
    under_roofs = at_end & np.isin(node, np.setdiff1d(framing.columns.head, framing.columns.foot))
    return Kind("nearly beam-hinging" if under_roofs[in_columns].all() else "entire collapse")
