"""What is read off a path as it is followed: the curve, and the events."""

from dataclasses import dataclass

import numpy as np

from frames import ModelError
from frames.errors import find, keyword
from reliability.arrays import Array

from ..mechanics.field import StressField
from .path import Control, Path
from .state import PERMANENT, SCALED, State

Followed = str | tuple[str, str] | None
Sighting = tuple[int, Array, Array, float, int]  # a face, the response, the load factors, the displacement, the step


@dataclass(frozen=True, eq=False)
class Event:
    """A section that starts or stops yielding; ``load_factor`` is zero while the permanent loads are applied.

    ``rotation`` and ``extension`` are its plastic deformations at the end of the analysis.
    """

    load_factor: float
    member: str
    position: float
    node: str | None
    kind: str  # "hinge", "axial", or "slack" for a tension-only bar
    permanent_fraction: float
    step: int  # its point on the curve
    displacement: float
    base_shear: float
    rotation: float
    extension: float
    field: StressField

    @property
    def moments(self) -> dict[str, tuple[float, float]]:
        return self.field.moments

    def __repr__(self) -> str:
        return f"Event({self.kind} in {self.member!r} at {self.position:.5g}, load_factor={self.load_factor:.6g})"


class History:
    def __init__(self, state: State, followed: Followed, drift: float) -> None:
        self.state, self.statics = state, state.elastic.statics
        self._first = state.elastic.displacements.start
        self.followed, self.control, self._shear = self._choose(followed, drift)
        self.points: list[tuple[float, float, float, Array, Array]] = []  # factor, displacement, shear, nodes, stresses
        self.formed: list[Sighting] = []
        self.unloaded: list[Sighting] = []
        self._yielding: dict[int, int] = {}  # a face of each hinge at yield

    def _choose(self, followed: Followed, drift: float) -> tuple[tuple[str, str] | None, Control, Array]:
        """By default the roof, sideways; without a lateral load, the node that moves most vertically."""
        geometry, dofs, state = self.statics.geometry, self.statics.dofs, self.state
        totals = np.array([dofs.by_node(self.statics.loading.nodal @ a)[:, :2].sum(axis=0) for a in state.loads])
        moves = dofs.by_node(state.responses[SCALED, self._first :])[:, :2]
        axis = int(abs(totals[SCALED, 0]) <= 1e-9 * abs(totals[SCALED, 1]))
        if followed is not None:
            name, direction = (followed, "xy"[axis]) if isinstance(followed, str) else followed
            node, axis = (
                find(name, "node", geometry.node_index),
                "xy".index(keyword(direction, "direction", ("x", "y"))),
            )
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
            return None, Control(None, 1 / total, limit), (np.sign(totals[SCALED, axis]) or 1) * totals[:, axis]
        return (
            (geometry.nodes[node], "xy"[axis]),
            Control(self._first + int(dofs.displacement(node, axis)), sense, limit),
            shear,
        )

    def note(self, path: Path) -> None:
        state, faces = self.state, self.state.faces
        if path.ended == "no convergence":
            return
        moved = self.control.value(state)
        point = (float(state.factors[SCALED]), moved, float(self._shear @ state.factors))
        if state.stage == SCALED and (not self.points or self.points[-1][:3] != point):
            nodes = self.statics.dofs.by_node(state.response[self._first :])
            self.points.append((*point, nodes, state.response[state.elastic.stresses]))
        here = (state.response, state.factors, moved, max(len(self.points) - 1, 0))
        self._join_hinges(state.active + path.arrived)
        now = dict(zip(faces.hinge[state.active].tolist(), state.active))
        for face in path.arrived:
            # A section at yield counts although it need not flow, unless it only mirrors one at the same node.
            if faces.hinge[face] not in now and self._node(face) not in {self._node(f) for f in now.values()} - {None}:
                now[int(faces.hinge[face])] = face
        for hinge in sorted(self._yielding.keys() - now.keys()):
            if (face := self._yielding[hinge]) not in path.unloading:
                now[hinge] = face
            elif faces.flow[faces.hinge == hinge].any():
                self.unloaded.append((face, *here))
        self.formed += [(face, *here) for hinge, face in now.items() if hinge not in self._yielding]
        self._yielding = now

    def _join_hinges(self, at_yield: list[int]) -> None:
        """A hinge that passes from one check to the next is not a new one."""
        faces = self.state.faces
        known = list(self._yielding.values())
        hinges = set(self._yielding)
        for face in at_yield:
            if faces.hinge[face] not in hinges:
                faces.join(face, known)
                hinges.add(int(faces.hinge[face]))
            known.append(face)

    def _node(self, face: int) -> str | None:
        checks = self.state.faces.checks
        return self.statics.geometry.node_at(checks.member[face], checks.t[face])

    def events(self, sightings: list[Sighting]) -> tuple[Event, ...]:
        faces, geometry = self.state.faces, self.statics.geometry
        checks = faces.checks
        rotations, extensions = (
            np.bincount(faces.hinge, faces.flow * faces.sign * c) for c in (checks.bending, checks.axial)
        )
        return tuple(
            Event(
                load_factor=float(factors[SCALED]),
                member=geometry.members[checks.member[face]],
                position=float(checks.t[face] * geometry.lengths[checks.member[face]]),
                node=self._node(face),
                kind="hinge" if checks.bending[face] else "axial" if faces.capacity[face] else "slack",
                permanent_fraction=float(factors[PERMANENT]) if self.state.works[PERMANENT] else 1.0,
                step=step,
                displacement=moved,
                base_shear=float(self._shear @ factors),
                rotation=float(rotations[faces.hinge[face]]),
                extension=float(extensions[faces.hinge[face]]),
                field=StressField(self.statics, response[self.state.elastic.stresses], factors @ self.state.loads),
            )
            for face, response, factors, moved, step in sightings
        )
