"""Kinds of mechanism in building frames, after Zhao, Pu and Ono (2007)."""

from dataclasses import dataclass

import numpy as np

from limitanalysis.assembly.framing import UP, FrameType
from reliability.arrays import Array

from .movement import Movement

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
SAGS = 0.8  # joints that move this much vertically, for each unit sideways, do not just sway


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


def classify(movement: Movement) -> Kind:
    framing = movement.framing
    if framing.type in (FrameType.ARCH, FrameType.TRUSS, FrameType.OTHER):
        return Kind("other")
    swaying = movement.swaying(movement.blur)
    if not swaying.any():
        return Kind("local beam" if only_beams_move(movement, movement.blur) else "other")
    storeys = movement.storeys_of(swaying)
    top = len(framing.storeys)
    low = storeys[0]
    high = storeys[-1]
    skips_a_storey = len(storeys) <= high - low
    if framing.type is not FrameType.BUILDING or skips_a_storey or not _sways_one_way(movement, swaying):
        return Kind("other")
    if (low, high) != (1, top):
        return Kind(("lower" if low == 1 else "upper" if high == top else "middle") + " storey", (low, high))
    return _all_storeys_sway(movement)


def only_beams_move(movement: Movement, least: float) -> bool:
    chords = movement.chord_turns
    bent = chords > least * max(chords.max(), movement.turns.max())
    bent[movement.sections.member[movement.turning(least) & (movement.sections.t % 1 != 0)]] = True
    return bool(bent.any() and movement.framing.is_beam[bent].all() and not movement.crushes)


def _sways_one_way(movement: Movement, swaying: Array) -> bool:
    """In space the columns of a storey that twists lean every way, so there only the joints' rise counts."""
    leans = movement.leans[swaying]
    joints = np.abs(movement.moves[np.append(movement.framing.foot, movement.framing.head)])
    opposed = leans.shape[1] == 1 and leans.min() < 0 < leans.max()
    return not opposed and joints[:, UP].max() <= SAGS * np.delete(joints, UP, axis=1).max()


def _all_storeys_sway(movement: Movement) -> Kind:
    framing = movement.framing
    turning = movement.turning(movement.blur)
    member = movement.sections.member[turning]
    t = movement.sections.t[turning]
    at_end = t % 1 == 0
    node = movement.geometry.ends[member, t.astype(int)]
    in_columns = framing.is_column[member] & ~(at_end & (framing.floor[node] == 0))
    if not framing.is_beam[member].any():
        if movement.working_bars.size and not in_columns.any():
            return Kind("brace yielding")
        if len(framing.storeys) == 1:
            return Kind("lower storey", (1, 1))
        if not in_columns.any():
            return Kind("entire collapse")
    if not in_columns.any():
        return Kind("beam-hinging")
    under_roofs = at_end & ~np.isin(node, framing.foot)
    return Kind("nearly beam-hinging" if under_roofs[in_columns].all() else "entire collapse")
