"""Loads as matrices over their amplitudes, one amplitude per component of each load.

A loaded member is taken as simply supported, and held along and about its axis at its start. Its reactions go
to the nodes. What remains are its free resultants: cubics in t = distance / length on each segment between the
points where the loading, or the taper of the strength, changes.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy import sparse

from frames import Frame, ModelError
from frames.model.loads import Load
from reliability.arrays import Array
from reliability.variables.expressions import Expression

from .cubics import TERMS
from .dofs import AXIAL, END, START, TORSION
from .geometry import Geometry

CLOSE = 1e-9  # fractions of a member's length that differ by less are one place
NO_SEGMENT = -1
ONE = np.eye(TERMS)[0]
RAMP = np.eye(TERMS)[1]
NOTHING = np.zeros(TERMS)
Entry = tuple[int, int, float]  # row, amplitude, value


class Source(NamedTuple):
    """Where an amplitude comes from."""

    load: Load
    key: str


class Profile(NamedTuple):
    """How a unit amplitude lies along its member, from t = ``first`` to ``last``."""

    first: float
    last: float
    total: float
    moment: float  # of the total, about t = 0
    passed: Array = NOTHING  # within the stretch: the moment about t of the part before t
    ahead: Array = NOTHING  # within the stretch: the part beyond t


class Loading:
    def __init__(self, frame: Frame, geometry: Geometry) -> None:
        self._geometry = geometry
        dofs = geometry.dofs
        self.sources = [Source(load, key) for load in frame.loads for key in load.components]
        self.permanent = np.array([load.permanent for load, _ in self.sources])
        self.segments, self.segments_of = _segments(frame, geometry)
        self._shape = (len(self.segments), dofs.resultants, TERMS)
        self._nodal: list[Entry] = []
        self._free: list[Entry] = []
        for k, (load, key) in enumerate(self.sources):
            if load.node is not None:
                direction = dofs.directions.index(key[1] if key[0] == "f" else "r" + key[1])
                self._nodal.append((int(dofs.displacement(geometry.node_index[load.node], direction)), k, 1.0))
            else:
                self._add_member_load(k, load, key)
        self.nodal = self._matrix(self._nodal, dofs.displacement_count)
        self.free = self._matrix(self._free, int(np.prod(self._shape)))
        del self._nodal, self._free
        self.vector = (geometry.freedoms.T @ self.nodal).tocsr()  # on the free directions
        self.vector.resize((geometry.equilibrium.shape[0], len(self.sources)))
        self._vector_transposed = self.vector.T.tocsr()
        self._free_transposed = self.free.T.tocsr()
        # The work of each amplitude in a motion of unit rotations, roughly: a yardstick for rounding.
        self.work_scales = np.array([geometry.size ** "mfq".index(key[0]) for _, key in self.sources])

    @property
    def amplitudes(self) -> list[Expression]:
        return [load.components[key] for load, key in self.sources]

    def _matrix(self, entries: list[Entry], height: int) -> sparse.csr_array:
        rows, columns, values = np.array([e for e in entries if e[2]]).reshape(-1, 3).T
        return sparse.csr_array((values, (rows.astype(int), columns.astype(int))), (height, len(self.sources)))

    def _add_member_load(self, k: int, load: Load, key: str) -> None:
        geometry = self._geometry
        dofs = self._geometry.dofs
        member = geometry.member_index[load.target]
        length = float(geometry.lengths[member])
        along = geometry.axes[member, 0]
        force, couple = _action(load, key, geometry.axes[member])
        profile = _profile(load, key, length)
        if profile.last <= CLOSE or profile.first >= 1 - CLOSE:  # a point load at an end acts on the node
            end = START if profile.last <= CLOSE else END
            if couple.any() and geometry.released[member, end]:
                raise ModelError(f"load on member {load.member!r}: a moment cannot act on its released end")
            self._add_nodal(k, geometry.ends[member, end], force, couple)
            return

        # Each free resultant before the load, within it, and after it.
        pull = force @ along
        torque = couple @ along
        stages = {AXIAL: (pull * profile.total * ONE, pull * profile.ahead, NOTHING)}
        if abs(torque) > CLOSE:
            if geometry.absent[dofs.stress(member, TORSION)]:
                raise ModelError(f"load on member {load.member!r}: it twists the member, which has no tp")
            stages[TORSION] = (torque * ONE, NOTHING, NOTHING)
        on_start = pull * profile.total * along
        for bending in dofs.bendings:
            axis, across = (vectors[member] for vectors in geometry.bending_axes(bending))
            arm = force @ across * length
            after = arm * (profile.total * RAMP - profile.moment * ONE) - couple @ axis * ONE
            reaction = after.sum() * RAMP  # the start's, which leaves no moment at the end
            stages[bending] = (-reaction, arm * profile.passed - reaction, after - reaction)
            on_start = on_start + after.sum() / length * across
        self._add_nodal(k, geometry.ends[member, START], on_start, torque * along)
        self._add_nodal(k, geometry.ends[member, END], profile.total * force - on_start, 0 * along)

        segments = np.array(self.segments_of[member])
        stage = np.searchsorted([profile.first, profile.last], self.segments[segments].mean(axis=1))
        for resultant, cubics in stages.items():
            rows = self.rows(segments, resultant).ravel()
            values = np.array(cubics)[stage].ravel()
            self._free += zip(rows[values != 0].tolist(), [k] * len(values), values[values != 0].tolist())

    def _add_nodal(self, k: int, node: int, force: Array, couple: Array) -> None:
        dofs = self._geometry.dofs
        force = np.where(np.abs(force) > 1e-14 * np.abs(force).max(), force, 0.0)
        self._nodal += zip(
            dofs.displacements_of(node).tolist(), [k] * dofs.per_node, dofs.nodal(force, couple).tolist()
        )

    def rows(self, segment: Array, resultant: Array | int) -> Array:
        """The rows of ``free`` that hold a cubic's coefficients, along a last axis."""
        return (segment * self._shape[1] + resultant)[..., None] * TERMS + np.arange(TERMS)

    def cubics(self, amplitudes: Array) -> Array:
        """The free resultants' coefficients, by segment, resultant and power."""
        return (self.free @ amplitudes).reshape(self._shape)

    def bounds(self, amplitudes: Array) -> Array:
        """The most that each coefficient can be, for amplitudes of up to these sizes and of any signs."""
        return (abs(self.free) @ np.abs(amplitudes)).reshape(self._shape)

    def work(self, motion: Array, segments: Array, flows: Array) -> Array:
        """Per unit of each amplitude: on the nodes' motion, and on ``flows`` by resultant and power in segments."""
        work = self._vector_transposed @ motion
        if len(segments):
            weights = np.zeros(self._shape)
            np.add.at(weights, segments, flows)
            work += self._free_transposed @ weights.ravel()
        return work

    def segment_at(self, member: int, t: Array) -> Array:
        """The segment that holds each t."""
        own = self.segments_of.get(member)
        if not own:
            return np.full(np.shape(t), NO_SEGMENT)
        return own[0] + np.searchsorted(self.segments[own[:-1], 1], t)


def _segments(frame: Frame, geometry: Geometry) -> tuple[Array, dict[int, range]]:
    """The first and last t of every segment, and the segments of each member that has any."""
    breaks: dict[str, set[float]] = defaultdict(set)
    for load in frame.loads:
        if load.member is not None:
            breaks[load.member].update(d for d in (load.at, load.start, load.end) if d is not None)
    for name, member in frame.members.items():
        if "haunch_start" in member.given:
            breaks[name].add(member.given["haunch_start"])
        if "haunch_end" in member.given:
            breaks[name].add(frame.length(name) - member.given["haunch_end"])
    segments: list[tuple[float, float]] = []
    segments_of = {}
    for k in sorted(map(geometry.member_index.__getitem__, breaks)):
        cuts = [0.0]
        for distance in sorted(breaks[geometry.members[k]]):
            if cuts[-1] + CLOSE < (t := distance / geometry.lengths[k]) < 1 - CLOSE:
                cuts.append(t)
        segments_of[k] = range(len(segments), len(segments) + len(cuts))
        segments += zip(cuts, [*cuts[1:], 1.0])
    return np.array(segments).reshape(-1, 2), segments_of


def _action(load: Load, key: str, axes: Array) -> tuple[Array, Array]:
    """The force and the couple of a unit amplitude, in global axes."""
    axis = "xyz".index(key[1])
    direction = axes[axis] if load.axes == "local" else np.eye(3)[axis]
    if load.axes == "projected":  # per length of the member as seen along the load
        direction = direction * np.linalg.norm(np.delete(axes[0], axis))
    return (0 * direction, direction) if key[0] == "m" else (direction, 0 * direction)


def _profile(load: Load, key: str, length: float) -> Profile:
    if load.at is not None:
        t = min(max(load.at / length, 0.0), 1.0)
        return Profile(t, t, 1.0, t)
    first = max(load.start or 0.0, 0.0) / length
    last = 1.0 if load.end is None else min(load.end / length, 1.0)
    q1, q2 = (0.0, 1.0) if key.endswith("_end") else (1.0, float(key + "_end" not in load.components))
    slope = length * (q2 - q1) / (last - first)
    level = length * q1 - slope * first
    area, area_last = (level * t + slope * t**2 / 2 for t in (first, last))
    moment, moment_last = (level * t**2 / 2 + slope * t**3 / 3 for t in (first, last))
    passed, ahead = np.array([[moment, -area, level / 2, slope / 6], [area_last, -level, -slope / 2, 0.0]])
    return Profile(first, last, area_last - area, moment_last - moment, passed, ahead)
