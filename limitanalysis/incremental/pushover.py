"""Pushover: the order in which hinges form."""

from dataclasses import dataclass

import numpy as np

from frames import Frame, ModelError
from frames.errors import find, keyword
from frames.quantities import is_zero
from reliability.arrays import Array
from reliability.batches import single_threaded

from ..mechanics.collapse import StressField, collapse_of
from ..mechanics.program import Program
from ..mechanics.standard_form import StandardForm
from ..mechanics.statics import Statics
from ..presentation import Presentable
from .elastic import Elastic, stiffnesses
from .path import PERMANENT, SCALED, Limit, Path

DEFAULT_DRIFT = 0.04
TROUBLE = {
    "bifurcation": "The frame buckles at or just below the last load factor; the path stops there.",
    "no path": "No equilibrium path was found beyond the last point, so the peak may lie further on.",
    "no convergence": "The P-delta iteration did not converge beyond the last point, so the peak may lie further on.",
    "step limit": "The analysis stopped at its limit of steps, so the peak may lie further on.",
    "rotation limit": "A hinge turned by a radian before the control displacement reached the drift limit.",
}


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


@dataclass(frozen=True, eq=False, repr=False)
class Pushover(Presentable):
    """``load_factor`` and ``base_shear`` are the peak. The three arrays are the curve, from the permanent loads on.

    ``ended`` is "mechanism", "drift limit", "no strength", or the trouble that ``warnings`` explains.
    """

    statics: Statics
    load_factor: float
    base_shear: float
    events: tuple[Event, ...]
    unloadings: tuple[Event, ...]
    load_factors: Array
    displacements: Array
    base_shears: Array
    nodal_displacements: Array  # (ux, uy, rz) of each node at each point
    control: tuple[str, str] | None  # None where no node moves: then the mean displacement under the loads
    ended: str
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        warned = f", warnings={self.warnings}" if self.warnings else ""
        return f"Pushover(load_factor={self.load_factor:.6g}, events={len(self.events)}, ended={self.ended!r}{warned})"


def pushover(
    frame: Frame,
    *,
    hardening: float = 0.0,
    p_delta: bool = False,
    drift_limit: float | None = None,
    control: str | tuple[str, str] | None = None,
) -> Pushover:
    """Apply the permanent loads, then raise the scaled ones from event to event, at the means.

    ``hardening`` is the ratio of the stiffness after yield to the elastic one. The analysis ends at a
    mechanism, or where the ``control`` displacement, a node or (node, "x" or "y"), reaches ``drift_limit``
    times the frame's height (its width for "y"). With hardening or P-delta that limit is 0.04 by default.
    """
    if not 0 <= hardening < 1:
        raise ModelError(f"hardening must be at least 0 and below 1, not {hardening}")
    if drift_limit is not None and not 0 < drift_limit < np.inf:
        raise ModelError(f"the drift limit must be positive and finite, not {drift_limit}")
    statics = Statics(frame, stations=2, twins=True)
    stiffnesses(statics)
    for m in frame.members.values() if hardening else ():
        if m.polygon is not None or (m.np is not None and is_zero(m.axial_limits()[1])):
            feature = "an interaction rule" if m.polygon else "a tension-only bar"
            raise ModelError(f"member {m.name!r}: a pushover cannot combine hardening with {feature}")
    with single_threaded():
        program = Program(StandardForm(statics))
        limit_load = collapse_of(program)
        dependent = program.dependent_equations()
        if p_delta and dependent.size:
            raise ModelError("the frame can move without a hinge, so P-delta would topple it: restrain that motion")
        scaled, permanent = statics.split(statics.mean_loads)
        path = Path(Elastic(program.form, dependent), (permanent, scaled), hardening, p_delta)
        drift = drift_limit or (DEFAULT_DRIFT if hardening or p_delta else np.inf)
        record = _Record(path, control, drift)
        for stage in (PERMANENT, SCALED) if path.works[PERMANENT] > 0 else (SCALED,):
            for _ in path.follow(stage, record.limit, 0.25 if stage == PERMANENT else limit_load.load_factor / 10):
                record.note()
            if stage == PERMANENT and path.ended != "carried":
                share = path.factors[PERMANENT]
                raise ModelError(f"the frame loses its stability at about {share:.0%} of its permanent loads")

    factors, displacements, shears, nodal = map(np.array, zip(*record.points))
    peak = int(factors.argmax())
    warnings = [*limit_load.warnings, *([TROUBLE[path.ended]] if path.ended in TROUBLE else [])]
    if path.ended == "drift limit" and peak == len(factors) - 1:
        warnings.append("The load was still rising at the drift limit, so the load factor is the one at that drift.")
    if path.ended == "mechanism" and abs(factors[peak] - limit_load.load_factor) > 1e-3 * factors[peak]:
        warnings.append(f"The pushover does not end at the collapse load factor of {limit_load.load_factor:.6g}.")
    return Pushover(
        statics,
        float(factors[peak]),
        float(shears[peak]),
        record.events(record.formed),
        record.events(record.unloaded),
        factors,
        displacements,
        shears,
        nodal,
        record.control,
        path.ended,
        tuple(warnings),
    )


Sighting = tuple[int, Array, Array, float, int]  # a face, the state, the load factors, the displacement, the step


class _Record:
    """Watches a path for its curve and its events."""

    def __init__(self, path: Path, control: str | tuple[str, str] | None, drift: float) -> None:
        self.path, self.statics = path, path.elastic.statics
        self._first = 4 * path.elastic.members  # where a response's nodal displacements start
        totals = np.array([(self.statics.loading.nodal @ a).reshape(-1, 3)[:, :2].sum(axis=0) for a in path.loads])
        self.control, self.limit, self._shear = self._choose(control, totals, drift)
        self.points: list[tuple[float, float, float, Array]] = []
        self.formed: list[Sighting] = []
        self.unloaded: list[Sighting] = []
        self._yielding: dict[int, int] = {}

    def _choose(
        self, control: str | tuple[str, str] | None, totals: Array, drift: float
    ) -> tuple[tuple[str, str] | None, Limit, Array]:
        geometry, path = self.statics.geometry, self.path
        moves = path.responses[SCALED, self._first :].reshape(-1, 3)[:, :2]
        axis = int(abs(totals[SCALED, 0]) <= 1e-9 * abs(totals[SCALED, 1]))
        if control is not None:
            name, direction = (control, "xy"[axis]) if isinstance(control, str) else control
            node, axis = (
                find(name, "node", geometry.node_index),
                "xy".index(keyword(direction, "direction", ("x", "y"))),
            )
            if not self.statics.geometry.freedoms[[3 * node + axis]].nnz:
                raise ModelError(f"the control node {name!r} is held in {direction}")
        else:
            size = np.abs(moves[:, axis])
            roof = geometry.points[:, 1] * (axis == 0) + np.where(size > 0.3 * size.max(), 0, -np.inf)
            node = int(np.argmax(np.where(roof == roof.max(), size, -1)))
        sense = 1.0 if (totals[SCALED, axis] or moves[node, axis]) >= 0 else -1.0
        reach = drift * (np.ptp(geometry.points[:, 1 - axis]) or np.ptp(geometry.points[:, axis]))
        total = abs(totals[SCALED, axis]) or 1.0
        if control is None and abs(moves[node, axis]) < 0.05 * path.works[SCALED] / np.hypot(
            total, totals[SCALED, 1 - axis]
        ):
            return None, Limit(None, 1 / total, reach), sense * totals[:, axis]
        return (
            (geometry.nodes[node], "xy"[axis]),
            Limit(self._first + 3 * node + axis, sense, reach),
            sense * totals[:, axis],
        )

    def note(self) -> None:
        path, faces = self.path, self.path.faces
        if path.ended == "no convergence":
            return
        moved = path.displacement(self.limit)
        point = (float(path.factors[SCALED]), moved, float(self._shear @ path.factors))
        if path.stage == SCALED and (not self.points or self.points[-1][:3] != point):
            self.points.append((*point, path.state[self._first :].reshape(-1, 3)))
        now = {int(faces.hinge[face]): face for face in path.active}
        for face in path.arrived:
            # A section at yield counts although it need not flow, unless it only mirrors one at the same node.
            if faces.hinge[face] not in now and self._node(face) not in {self._node(f) for f in now.values()} - {None}:
                now[int(faces.hinge[face])] = face
        for hinge, face in self._yielding.items():
            if hinge not in now and not path.unloads(face):
                now[hinge] = face
            elif hinge not in now and faces.flow[faces.hinge == hinge].any():
                self.unloaded.append((face, path.state, path.factors, moved, max(len(self.points) - 1, 0)))
        self.formed += [
            (face, path.state, path.factors, moved, max(len(self.points) - 1, 0))
            for k, face in now.items()
            if k not in self._yielding
        ]
        self._yielding = now

    def _node(self, face: int) -> str | None:
        checks, geometry = self.path.faces.checks, self.statics.geometry
        t = checks.t[face]
        return geometry.nodes[geometry.ends[checks.member[face], int(t)]] if t % 1 == 0 else None

    def events(self, sightings: list[Sighting]) -> tuple[Event, ...]:
        faces, geometry = self.path.faces, self.statics.geometry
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
                permanent_fraction=float(factors[PERMANENT]) if self.path.works[PERMANENT] else 1.0,
                step=step,
                displacement=moved,
                base_shear=float(self._shear @ factors),
                rotation=float(rotations[faces.hinge[face]]),
                extension=float(extensions[faces.hinge[face]]),
                field=StressField(self.statics, state[: 3 * len(geometry.members)], factors @ self.path.loads),
            )
            for face, state, factors, moved, step in sightings
        )
