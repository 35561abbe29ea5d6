"""The equilibrium path from one event to the next.

Between events the unknowns are the load factor, the flows of the yielding faces and, with P-delta, each
member's couple N * length * chord rotation. The state is the sum of their elastic responses.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from reliability.arrays import Array

from .elastic import Elastic
from .faces import Faces

PERMANENT, SCALED = 0, 1
AT_YIELD = 1e-9
MAX_ROTATION = 1.0  # radians: far outside any theory of small displacements


@dataclass(frozen=True)
class Limit:
    """The control displacement, ``scale`` times an entry of the state, and the ``value`` at which to stop."""

    index: int | None  # into a response; None for the mean displacement under the loads
    scale: float
    value: float


class Path:
    def __init__(self, elastic: Elastic, loads: tuple[Array, Array], hardening: float, p_delta: bool) -> None:
        self.elastic, self.faces, self.loads = elastic, Faces(elastic, loads, hardening), loads
        self.responses, self.works, self._free_axial = map(np.array, zip(*map(elastic.to_loads, loads)))
        self.state, self.factors = np.zeros(self.responses.shape[1]), np.zeros(2)
        self._couple_responses = elastic.to_couples() if p_delta else np.empty((len(self.state), 0))
        self._couples = np.zeros(self._couple_responses.shape[1])
        self._flow_responses: dict[int, Array] = {}
        self.p_delta, self.active, self.stage = p_delta, list[int](), PERMANENT
        self.arrived: list[int] = []  # the faces that the last step brought to yield
        self.ended = ""
        # Of the last rates found: the unknowns' responses, their sum, the row that scaled them, each face's rise.
        self._basis: Array = self._couple_responses
        self._direction = self._control = self._rising = np.zeros(len(self.faces.sign))
        self._noise = 0.0

    def displacement(self, limit: Limit) -> float:
        if limit.index is not None:
            return float(limit.scale * self.state[limit.index])
        faces = self.faces
        plastic = (faces.read(self.responses[SCALED]) + faces.free[SCALED]) @ faces.flow
        return float(limit.scale * (self.works[SCALED] * self.factors[SCALED] + plastic))

    def unloads(self, face: int) -> bool:
        """Whether a face that does not flow is leaving its limit."""
        return bool(self._rising[face] < -self._noise)

    def follow(self, stage: int, limit: Limit, factor_step: float) -> Iterator[None]:
        """Raise one set of loads, yielding at each point once it is known which faces flow from there."""
        self.stage, self.ended, faces = stage, "", self.faces
        for _ in range(2000 + 100 * len(faces.sign)):
            rate = self._rates()
            yield
            self.arrived = []
            if rate is None or self.ended:
                self.ended = self.ended or "no path"
                return
            self._step(rate, limit, factor_step)
            if self.ended:
                yield
                return
        self.ended = "step limit"

    def _columns(self) -> Array:
        for face in self.active:
            if face not in self._flow_responses:
                self._flow_responses[face] = self.elastic.respond(self.faces.imposed(face))[:, 0]
        own = np.array([self.responses[self.stage], *(self._flow_responses[face] for face in self.active)])
        return np.hstack([own.T, self._couple_responses])

    def _face_rows(self, columns: Array, rows: Array) -> Array:
        """The derivatives of faces' values with respect to the unknowns."""
        faces, active = self.faces, np.array(self.active, int)
        matrix = faces.read(columns, rows)
        matrix[:, 0] += faces.free[self.stage, rows]
        if faces.spring.any():
            shared = faces.hinge[rows, None] == faces.hinge[active]
            matrix[:, 1 : 1 + len(active)] -= shared * np.outer((faces.spring * faces.sign)[rows], faces.sign[active])
        return matrix

    def _axial_and_chords(self) -> tuple[Array, Array]:
        count, lengths = self.elastic.members, self.elastic.statics.geometry.lengths
        return (self.state[: 3 * count : 3] + self.factors @ self._free_axial) * lengths, self.state[
            3 * count : 4 * count
        ]

    def _jacobian(self, columns: Array) -> Array:
        """Row 0 is left for the equation that says how far to go."""
        count, active = self.elastic.members, np.array(self.active, int)
        matrix = np.zeros((columns.shape[1],) * 2)
        matrix[1 : 1 + len(active)] = -self._face_rows(columns, active) / self.faces.size[active, None]
        if self.p_delta:
            axial, chords = self._axial_and_chords()
            lever = chords * self.elastic.statics.geometry.lengths
            block = -axial[:, None] * columns[3 * count : 4 * count] - lever[:, None] * columns[: 3 * count : 3]
            block[:, 0] -= lever * self._free_axial[self.stage]
            block[:, -count:] += np.eye(count)
            matrix[-count:] = block / self.elastic.form.unit
        return matrix

    def _spread(self, change: Array) -> tuple[Array, Array]:
        """A change of the unknowns as changes of the load factors and of every face's flow."""
        factors, flow = np.zeros(2), np.zeros(len(self.faces.sign))
        factors[self.stage], flow[self.active] = change[0], change[1 : 1 + len(self.active)]
        return factors, flow

    def _solve(self, leader: int | None, driven: int | None = None) -> tuple[Array, Array, Array, bool] | None:
        """Rates of the unknowns, of the flows and of the faces' values, with the active faces kept at yield.

        The loads' own displacement sets the pace, or else the flow of the ``leader``. A ``driven`` face is
        not kept at yield; a second column then holds the rates per unit of its flow.
        """
        faces, work, active = self.faces, self.works[self.stage], np.array(self.active, int)
        self._basis = self._columns()
        matrix = self._jacobian(self._basis)
        right = np.eye(len(matrix), 1 if driven is None else 2)
        if leader is None:
            matrix[0, : 1 + len(active)] = np.append(1.0, self._drive()[active] / work)
        else:
            matrix[0, 1 + self.active.index(leader)] = faces.size[leader] / work
        if driven is not None:
            row = 1 + self.active.index(driven)
            matrix[row], right[:, 1] = 0, 0
            matrix[row, row], right[row, 1] = faces.size[driven] / work, 1
        factor, pivots, rates, singular = lapack.dgesv(matrix, right)
        if singular:
            return None
        self._control, spread = matrix[0], [self._spread(rate) for rate in rates.T]
        rising = np.array([faces.values(self._basis @ r, *s) / faces.size for r, s in zip(rates.T, spread)])
        rising[:, [face for face in self.active if face != driven]] = 0
        flips = (np.diag(factor) < 0).sum() + (pivots != np.arange(len(pivots))).sum()
        return rates.T, np.array([flow for _, flow in spread]) * faces.size / work, rising, bool(flips % 2)

    def _drive(self) -> Array:
        """Each face's elastic value per unit of the load factor."""
        return self.faces.read(self.responses[self.stage]) + self.faces.free[self.stage]

    def _rates(self) -> Array | None:
        """Which faces flow from here, and how fast: a complementarity problem, solved by pivoting."""
        faces, before = self.faces, list(self.active)
        at_yield = faces.values(self.state, self.factors, faces.flow) >= faces.capacity - AT_YIELD * faces.size
        slack = (faces.capacity == 0) & (faces.flow > 1e-14 * self.elastic.statics.geometry.size)
        self._noise = 1e-10 * np.abs(self._drive() / faces.size).max()
        # Plain switching nearly always works. With softening it can cycle, and Lemke's pivots take over;
        # where even the loads' displacement turns back, a new hinge's flow sets the pace.
        for leader, careful in [(None, False), (None, True), *((face, True) for face in self.arrived)]:
            self.active, seen = before + ([] if leader is None or leader in before else [leader]), set()
            while (trial := frozenset(self.active)) not in seen and (solved := self._solve(leader)):
                seen.add(trial)
                (rate,), (flow,), (self._rising,), negative_determinant = solved
                flow = flow * ~slack
                if flow.min() < -1e-9 * max(np.abs(flow).max(), 1):
                    self.active.remove(int(flow.argmin()))
                elif (rising := self._rising * at_yield).max() > self._noise:
                    self.active.append(int(rising.argmax()))
                    if careful:
                        self._drive_in(leader, at_yield & (rising <= self._noise), slack)
                else:
                    if self.p_delta and leader is None and negative_determinant and rate[0] > 1e-9:
                        self.ended = "bifurcation"  # the load still rises, but the tangent stiffness is indefinite
                    self._direction = self._basis @ rate
                    return rate
        self.active = before
        return None

    def _drive_in(self, leader: int | None, guarded: Array, slack: Array) -> None:
        """Raise the newest face's flow until it stays at yield, switching the faces that get in the way."""
        driven, level, switched = self.active[-1], 0.0, None
        for _ in range(10 * len(self.active) + 10):
            if not (solved := self._solve(leader, driven)):
                return
            _, flow, rising, _ = solved
            flowing = np.isin(np.arange(len(slack)), self.active)
            # Each of these must stay positive: a flow, or a resting face's fall from its limit.
            start, slope = np.where(flowing, flow, -rising)
            start[driven], slope[driven] = rising[:, driven]
            sense = 1.0 if switched is None else np.sign(slope[switched])
            blocking = (flowing | guarded) & ~slack & (sense * slope < -1e-12 * np.abs(slope[flowing]).max())
            if not blocking.any():
                return
            steps = np.maximum(start + level * slope, 0)[blocking] / -(sense * slope[blocking])
            switched, level = int(np.flatnonzero(blocking)[steps.argmin()]), level + sense * steps.min()
            if switched == driven:
                return
            guarded[switched] = True
            self.active.remove(switched) if flowing[switched] else self.active.append(switched)

    def _step(self, rate: Array, limit: Limit, factor_step: float) -> None:
        faces, stage = self.faces, self.stage
        factors, flow = self._spread(rate)
        flat = abs(rate[0]) < 1e-10
        stops: dict[str | int, float] = {}
        closing = np.flatnonzero(
            (faces.capacity == 0) & (flow * faces.size < -1e-9 * self.works[stage]) & (faces.flow > 0)
        )
        if closing.size:
            stops["taut"] = float((faces.flow[closing] / -flow[closing]).min())
        elif flat and not self.p_delta and (stage == PERMANENT or limit.value == np.inf):
            self.ended = "mechanism"
            return
        gaps = (faces.capacity - faces.values(self.state, self.factors, faces.flow)) / faces.size
        rising = np.flatnonzero((self._rising > self._noise) & (gaps > AT_YIELD))
        if rising.size:
            steps = gaps[rising] / self._rising[rising]
            stops[int(rising[steps.argmin()])] = float(steps.min())
        if stage == PERMANENT and rate[0] > 0:
            stops["carried"] = (1 - self.factors[stage]) / rate[0]
        if rate[0] < 0 and not flat:
            stops["no strength"] = self.factors[stage] / -rate[0]
        speed = float(self._control_row(limit) @ rate) if stage == SCALED else 0.0
        if speed and limit.value < np.inf:
            stops["drift limit"] = max((np.copysign(limit.value, speed) - self.displacement(limit)) / speed, 0)
        turning = (
            np.abs(flow * faces.checks.bending) + np.abs(flow * faces.checks.axial) / self.elastic.statics.geometry.size
        )
        if turning.any() and limit.value < np.inf:
            stops["rotation limit"] = MAX_ROTATION / turning.max()
        if self.p_delta:  # the path is curved
            stops["stride"] = min(factor_step / max(abs(rate[0]), 1e-300), limit.value / 25 / max(abs(speed), 1e-300))
        event = min(stops, key=stops.__getitem__, default="")
        if not flat and faces.open_span(
            (self.state, self.factors), (self._direction, factors), stops.get(event, np.inf)
        ):
            return
        if event == "":
            self.ended = "no path"
            return
        self._move(stops[event] * rate)
        if self.p_delta:
            event = self._correct(event, limit)
        gaps_after = faces.capacity - faces.values(self.state, self.factors, faces.flow)
        self.arrived = np.flatnonzero((gaps > AT_YIELD) & (gaps_after <= AT_YIELD * faces.size)).tolist()
        if isinstance(event, str) and event not in ("taut", "stride"):
            self.ended = "mechanism" if flat and not self.p_delta else event

    def _control_row(self, limit: Limit) -> Array:
        if limit.index is not None:
            return limit.scale * self._basis[limit.index]
        row = np.zeros(self._basis.shape[1])
        row[: 1 + len(self.active)] = np.append(self.works[SCALED], self._drive()[self.active])
        return limit.scale * row

    def _move(self, change: Array) -> None:
        factors, flow = self._spread(change)
        self.state = self.state + self._basis @ change
        self.factors, self.faces.flow = self.factors + factors, self.faces.flow + flow
        self._couples += change[1 + len(self.active) :]

    def _correct(self, event: str | int, limit: Limit) -> str | int:
        """Newton's method back onto the curved path, at the event or at one that turns out to come sooner."""
        faces, active, first = self.faces, np.array(self.active, int), np.eye(1, self._basis.shape[1])[0]
        for _ in range(60):
            excess = (faces.values(self.state, self.factors, faces.flow) - faces.capacity) / faces.size
            axial, chords = self._axial_and_chords()
            residual = np.concatenate([[0], excess[active], (axial * chords - self._couples) / self.elastic.form.unit])
            if isinstance(event, int):
                row, residual[0] = (
                    self._face_rows(self._basis, np.array([event]))[0] / faces.size[event],
                    -excess[event],
                )
            elif event == "drift limit":
                here = self.displacement(limit)
                row, residual[0] = self._control_row(limit) / limit.value, np.sign(here) - here / limit.value
            elif event in ("carried", "no strength"):
                row, residual[0] = first, (event == "carried") - self.factors[self.stage]
            else:
                row = self._control
            if np.abs(residual).max() < 1e-10:
                # A face that was at yield and at rest may creep past it; it starts to flow at the next point.
                excess[(self._rising <= self._noise) & (excess < 1e-4)] = 0
                if excess.max() <= AT_YIELD:
                    return event
                event = int(excess.argmax())
                continue
            matrix = self._jacobian(self._basis)
            matrix[0] = row
            change, singular = lapack.dgesv(matrix, residual)[2:]
            if singular:
                break
            self._move(change)
        return "no convergence"
