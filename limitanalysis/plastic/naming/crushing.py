"""The words for a building whose columns give way along their length."""

import numpy as np

from limitanalysis.assembly.geometry import UP
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.mechanisms.movement import NEGLIGIBLE, SUBSTANTIAL, Movement
from limitanalysis.plastic.mechanisms.yielding import Mode
from reliability.arrays import Array, row_lengths

from .description import Description
from .phrases import CENTRED, along, by_work, numbered, sideways


def columns_yield(mechanism: Mechanism) -> Description | None:
    """The columns crush or pull apart, which does most of the work, and what they carry sinks or tips over."""
    movement = mechanism.movement
    framing = movement.framing
    yielding = mechanism.yielding
    members = yielding.crushed_columns(framing.is_column)
    if not members or not framing.is_building:
        return None
    crushed = set(yielding.chief(Mode.COMPRESSION)).intersection(members)
    how = "crush" if len(crushed) == len(members) else "yield in tension" + " and compression" * bool(crushed)
    storeys = sorted({framing.storeys.columns[movement.geometry.members[member]][0] for member in members})
    words = f"columns {how} in {numbered('storey', storeys)}"
    standing = np.isin(framing.columns.low, storeys)
    is_all = all(set(framing.columns.runs[k].members) & set(members) for k in np.flatnonzero(standing))
    place = () if is_all and standing.any() else by_work(mechanism, members)
    towards = _tips_towards(movement, np.abs(yielding.extensions).max())
    if towards is None:
        return Description.of(words + _side(movement, members, standing), place)
    verb = "overturns" if len(towards) > 1 else "tilts"  # in space, as against "twists"
    return Description.of(f"the frame {verb} {sideways(towards)} as {words}", place)


def _tips_towards(movement: Movement, change: float) -> Array | None:
    """Downhill on the floor that moves furthest that way, if it does so by a real part of that change of length."""
    columns = movement.framing.columns
    _, tilts = columns.tilts(movement.moves[:, UP])
    steepness = row_lengths(tilts)
    is_tilted = steepness * np.ptp(movement.geometry.plan, axis=0).max() > NEGLIGIBLE * change
    downhill = -tilts[is_tilted] / steepness[is_tilted, None]
    distances = np.vecdot(movement.plan_moves[columns.head[is_tilted]], downhill)
    return downhill[distances.argmax()] if distances.max(initial=0) > SUBSTANTIAL * change else None


def _side(movement: Movement, members: list[int], standing: Array) -> str:
    geometry = movement.geometry
    if geometry.dofs.dimensions == 3 or not standing.any():
        return ""
    x = geometry.points[:, 0]
    offset = along(x[geometry.ends[members]].mean(), x[movement.framing.columns.foot[standing]])
    return "" if abs(offset) < CENTRED else f", on the {'left' if offset < 0 else 'right'}"
