"""Names for mechanisms, after Zhao, Pu and Ono (2007)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from reliability.arrays import Array

from .statics import Statics

if TYPE_CHECKING:
    from .mechanism import Hinge

CLASSES = {
    "beam-hinging": "preferable",
    "nearly beam-hinging": "allowable",
    "entire collapse": "allowable",
    "lower storey": "unallowable",
    "middle storey": "unallowable",
    "upper storey": "unallowable",
    "local beam": "other",
    "other": "other",
}


@dataclass(frozen=True)
class Kind:
    """``name`` is a key of `CLASSES`; ``storeys`` are the lowest and highest that sway in a storey mechanism."""

    name: str
    storeys: tuple[int, int] | None = None

    @property
    def seismic_class(self) -> str:
        return CLASSES[self.name]

    def __str__(self) -> str:
        if self.storeys is None:
            return self.name
        low, high = self.storeys
        return f"{self.name} {low}" if low == high else f"{self.name}s {low}-{high}"


def classify(statics: Statics, motion: Array, hinges: Sequence[Hinge]) -> Kind:
    geometry, storeys, members = statics.geometry, statics.storeys, statics.frame.members
    displacements = geometry.displacements(motion)
    chords = geometry.chord_rotations(displacements)
    noise = 1e-7 * max([np.abs(chords).max(), *(abs(h.rotation) for h in hinges)])
    sway = {name: turn for name in storeys.columns if abs(turn := chords[geometry.member_index[name]]) > noise}
    if not sway:
        bent = {h.member for h in hinges if h.node is None and h.rotation}
        bent |= {geometry.members[k] for k in np.flatnonzero(np.abs(chords) > noise)}
        in_beams = bool(bent) and not any(members[name].is_bar or name in storeys.columns for name in bent)
        return Kind("local beam" if in_beams else "other")
    swaying = {k for name in sway for k in range(storeys.columns[name][0], storeys.columns[name][1] + 1)}
    low, high, top = min(swaying), max(swaying), len(storeys)
    joints = geometry.ends[[geometry.member_index[name] for name in storeys.columns]]
    sideways, down = np.abs(displacements[joints, :2]).max(axis=(0, 1))  # a girder's posts turn as it sags
    if len(swaying) <= high - low or min(sway.values()) < 0 < max(sway.values()) or down > 0.8 * sideways:
        return Kind("other")
    if (low, high) != (1, top):
        return Kind(("lower" if low == 1 else "upper" if high == top else "middle") + " storey", (low, high))

    # Every storey sways. A column continues above each node that is the foot of one.
    feet = {min(members[n].start, members[n].end, key=lambda k: statics.frame.nodes[k].y) for n in storeys.columns}
    in_columns = [
        h for h in hinges if h.rotation and h.member in storeys.columns and storeys.floor_of.get(h.node or "") != 0
    ]
    if not in_columns:
        return Kind("beam-hinging")
    if top == 1 and not any(h.rotation and h.member in storeys.beams for h in hinges):
        return Kind("lower storey", (1, 1))
    under_roofs = all(h.node is not None and h.node not in feet for h in in_columns)
    return Kind("nearly beam-hinging" if under_roofs else "entire collapse")
