"""The control displacement: what a pushover's curve follows, and where it stops."""

from dataclasses import dataclass

import numpy as np

from frames import ModelError
from frames.errors import find, keyword
from reliability.arrays import Array

from .state import SCALED, State

Followed = str | tuple[str, str] | None


@dataclass(frozen=True, eq=False)
class Control:
    """The control displacement, ``scale`` times an entry of the response, and the ``limit`` at which to stop."""

    followed: tuple[str, str] | None  # the node and the direction; None for the loads' own displacement
    index: int | None
    scale: float
    limit: float
    shears: Array  # the base shear per unit of the permanent loads, and of the scaled ones

    def value(self, state: State) -> float:
        if self.index is not None:
            return float(self.scale * state.response[self.index])
        plastic = state.faces.elastic[SCALED] @ state.faces.flow
        return float(self.scale * (state.works[SCALED] * state.factors[SCALED] + plastic))

    def row(self, state: State) -> Array:
        return self.scale * (state.work_row() if self.index is None else state.basis[self.index])


def choose_control(state: State, followed: Followed, drift: float) -> Control:
    """By default the roof, sideways; without a lateral load, the node that moves most vertically."""
    statics = state.elastic.statics
    geometry, dofs, first = statics.geometry, statics.dofs, state.elastic.displacements.start
    totals = np.array([dofs.by_node(statics.loading.nodal @ a)[:, :2].sum(axis=0) for a in state.loads])
    moves = dofs.by_node(state.responses[SCALED, first:])[:, :2]
    axis = int(abs(totals[SCALED, 0]) <= 1e-9 * abs(totals[SCALED, 1]))
    if followed is not None:
        name, direction = (followed, "xy"[axis]) if isinstance(followed, str) else followed
        node = find(name, "node", geometry.node_index)
        axis = "xy".index(keyword(direction, "direction", ("x", "y")))
        if not geometry.freedoms[[dofs.displacement(node, axis)]].nnz:
            raise ModelError(f"the control node {name!r} is held in {direction}")
    else:
        size = np.abs(moves[:, axis])
        roof = geometry.points[:, 1] * (axis == 0) + np.where(size > 0.3 * size.max(), 0, -np.inf)
        node = int(np.argmax(np.where(roof == roof.max(), size, -1)))
    sense = 1.0 if (totals[SCALED, axis] or moves[node, axis]) >= 0 else -1.0
    limit = drift * (np.ptp(geometry.points[:, 1 - axis]) or np.ptp(geometry.points[:, axis]))
    total, shear = float(np.hypot(*totals[SCALED])) or 1.0, sense * totals[:, axis]
    if followed is None and abs(moves[node, axis]) < 1e-3 * state.works[SCALED] / total:
        axis = int(np.abs(totals[SCALED]).argmax())
        return Control(None, None, 1 / total, limit, (np.sign(totals[SCALED, axis]) or 1) * totals[:, axis])
    index = first + int(dofs.displacement(node, axis))
    return Control((geometry.nodes[node], "xy"[axis]), index, sense, limit, shear)
