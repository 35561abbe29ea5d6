"""Loads as matrices over their amplitudes. Each component of each load has one amplitude, which is its size.

As in a hand calculation, the moment in a loaded member is the sum of a straight line between its end moments and the
*free* moment: that of the same member simply supported. So each loaded member is taken as simply supported, and held
along and about its axis at its start. Its reactions go to the nodes. Its free resultants are cubics in
t = distance / length, on each *segment* between the points where the loading, or the taper of the strength, changes.
"""

import math
from collections import defaultdict
from functools import cached_property
from itertools import repeat
from typing import NamedTuple

import numpy as np
from scipy import sparse

from frames import Frame, ModelError
from frames.model.loads import Load
from reliability.arrays import Array

from .cubics import TERMS
from .dofs import AXIAL, END, START, TORSION
from .geometry import Geometry

CLOSE = 1e-9  # fractions of a member's length that differ by less are one place
LEAST_TORQUE = 1e-9  # of a couple: a smaller part about the member's axis is rounding
LEAST_COMPONENT = 1e-14  # of a force's largest component: a smaller one is the rounding of sines and cosines
TYPICAL_STDS = 3  # how many standard deviations past its mean a load could well be at a collapse
NO_SEGMENT = -1
ZERO = np.zeros(TERMS)  # the cubics 0, 1 and t
ONE, RAMP = np.eye(TERMS)[:2]
LEVER_POWERS = {"m": 0, "f": 1, "q": 2}  # how many lengths make a moment of a couple, a force and a spread load
Entry = tuple[int, int, float]  # row, amplitude, value


class Source(NamedTuple):
    """Where an amplitude comes from: a load, and the key of its component, such as ``fx`` or ``qy_end``."""

    load: Load
    key: str


class Profile(NamedTuple):
    """How a unit amplitude lies along its member, from t = ``first`` to ``last``."""

    first: float
    last: float
    total: float
    moment: float  # of the total, about t = 0
    passed: Array = ZERO  # a cubic within the load: the moment about t of the part before t
    ahead: Array = ZERO  # a cubic within the load: the part beyond t


class Loading:
    """Each of its matrices has one column for each amplitude.

    ``nodal`` gives the loads on all directions of the nodes, ``on_freedoms`` those on the freedoms, and ``free`` the
    coefficients of the free resultants. ``segments`` has the first and the last t of each segment.
    """

    def __init__(self, frame: Frame, geometry: Geometry) -> None:
        self._geometry = geometry
        dofs = geometry.dofs
        self.sources = [Source(load, key) for load in frame.loads for key in load.components]
        self.amplitudes = [load.components[key] for load, key in self.sources]
        self.permanent = np.array([load.permanent for load, _ in self.sources])
        self.segments, self.segments_of = _segments(frame, geometry)
        self._shape = (len(self.segments), dofs.resultants, TERMS)
        self._nodal: list[Entry] = []
        self._free: list[Entry] = []
        for k, (load, key) in enumerate(self.sources):
            if load.node is not None:
                row = dofs.displacement(geometry.node_index[load.node], dofs.direction_of(key))
                self._nodal.append((int(row), k, 1.0))
            else:
                self._add_member_load(k, load, key)
        self.nodal = self._matrix(self._nodal, dofs.displacement_count)
        self.free = self._matrix(self._free, math.prod(self._shape))
        del self._nodal, self._free
        self.on_freedoms = (geometry.freedoms.T @ self.nodal).tocsr()
        self.on_freedoms.resize((geometry.equilibrium.shape[0], len(self.sources)))  # no load turns a pin
        self._on_freedoms_transposed = self.on_freedoms.T.tocsr()
        self._free_transposed = self.free.T.tocsr()
        # The work of each amplitude in a motion of unit rotations, roughly: a yardstick for rounding.
        self.work_scales = np.array([geometry.size ** LEVER_POWERS[key[0]] for _, key in self.sources])

    @cached_property
    def typical_sizes(self) -> Array:
        """For each amplitude, a size that it could well reach at a collapse."""
        sizes = []
        for amplitude in self.amplitudes:
            scatter = sum(abs(coefficient) * variable.std for variable, coefficient in amplitude.terms.items())
            sizes.append(abs(amplitude.mean) + TYPICAL_STDS * scatter)
        return np.array(sizes)

    @cached_property
    def directions(self) -> Array:
        """For each amplitude, the unit vector of its force in the frame's axes; zero for a couple."""
        geometry = self._geometry
        directions = np.zeros((len(self.sources), 3))
        for k, (load, key) in enumerate(self.sources):
            axes = np.eye(3) if load.member is None else geometry.axes[geometry.member_index[load.member]]
            force, _ = _action(load, key, axes)
            directions[k] = force / (np.linalg.norm(force) or 1.0)
        return directions

    @cached_property
    def turns_in_plan(self) -> Array:
        """Which amplitudes are couples about the vertical."""
        return np.array([key == "my" and load.axes != "local" for load, key in self.sources])

    def _matrix(self, entries: list[Entry], height: int) -> sparse.csr_array:
        rows, columns, values = np.array(entries).reshape(-1, 3).T
        return sparse.csr_array((values, (rows.astype(int), columns.astype(int))), (height, len(self.sources)))

    def _add_member_load(self, k: int, load: Load, key: str) -> None:
        """Enter the reactions and the free resultants of amplitude k."""
        geometry = self._geometry
        member = geometry.member_index[load.target]
        length = float(geometry.lengths[member])
        force, couple = _action(load, key, geometry.axes[member])
        profile = _profile(load, key, length)
        if profile.last <= CLOSE or profile.first >= 1 - CLOSE:  # a point load at an end acts on the node
            end = START if profile.last <= CLOSE else END
            if couple.any() and geometry.released[member, end]:
                raise ModelError(f"load on member {load.member!r}: a moment cannot act on its released end")
            self._add_nodal(k, geometry.ends[member, end], force, couple)
            return

        # Each free resultant has three cubics: before the load, within it, and after it.
        along = geometry.axes[member, 0]
        pull = force @ along
        torque = couple @ along
        stages = {AXIAL: (pull * profile.total * ONE, pull * profile.ahead, ZERO)}
        if abs(torque) > LEAST_TORQUE:
            if geometry.absent[geometry.dofs.stress(member, TORSION)]:
                raise ModelError(f"load on member {load.member!r}: it twists the member, which has no tp")
            stages[TORSION] = (torque * ONE, ZERO, ZERO)
        on_start = pull * profile.total * along
        for bending in geometry.dofs.bendings:
            axis, across = (vectors[member] for vectors in geometry.bending_axes(bending))
            transverse = force @ across * length  # times the length, since arms are fractions of that
            after = transverse * (profile.total * RAMP - profile.moment * ONE) - couple @ axis * ONE
            at_end = after.sum()
            reaction = at_end * RAMP  # the moment of the start's reaction, which leaves none at the end
            stages[bending] = (-reaction, transverse * profile.passed - reaction, after - reaction)
            on_start = on_start + at_end / length * across
        self._add_nodal(k, geometry.ends[member, START], on_start, torque * along)
        self._add_nodal(k, geometry.ends[member, END], profile.total * force - on_start, np.zeros(3))

        segments = np.array(self.segments_of[member])
        stage = np.searchsorted([profile.first, profile.last], self.segments[segments].mean(axis=1))
        for resultant, cubics in stages.items():
            self._free += _entries(self.rows(segments, resultant), k, np.array(cubics)[stage])

    def _add_nodal(self, k: int, node: int, force: Array, couple: Array) -> None:
        dofs = self._geometry.dofs
        force = np.where(np.abs(force) > LEAST_COMPONENT * np.abs(force).max(), force, 0.0)
        self._nodal += _entries(dofs.displacements_of(node), k, dofs.nodal(force, couple))

    def rows(self, segment: Array, resultant: Array | int) -> Array:
        """The rows of ``free`` that hold a cubic's coefficients, along a last axis."""
        cubic = segment * self._geometry.dofs.resultants + resultant
        return cubic[..., None] * TERMS + np.arange(TERMS)

    def cubics(self, amplitudes: Array) -> Array:
        """The free resultants' coefficients, by segment, resultant and power."""
        return (self.free @ amplitudes).reshape(self._shape)

    def bounds(self, amplitudes: Array) -> Array:
        """The most that each coefficient can be, for amplitudes of up to these sizes and of any signs."""
        return (abs(self.free) @ np.abs(amplitudes)).reshape(self._shape)

    def work(self, motion: Array, segments: Array, flows: Array) -> Array:
        """The work of a unit of each amplitude: on the motion of the nodes, and on hinges within ``segments``.

        ``flows`` has each such hinge's deformation against each resultant, times the powers of its t.
        """
        work = self._on_freedoms_transposed @ motion
        if len(segments):
            weights = np.zeros(self._shape)
            np.add.at(weights, segments, flows)
            work += self._free_transposed @ weights.ravel()
        return work

    def segment_at(self, member: int, t: Array) -> Array:
        """The segment that holds each t."""
        segments = self.segments_of.get(member)
        if not segments:
            return np.full(np.shape(t), NO_SEGMENT)
        return segments[0] + np.searchsorted(self.segments[segments[:-1], END], t)


def _entries(rows: Array, amplitude: int, values: Array) -> list[Entry]:
    nonzero = values != 0
    return list(zip(rows[nonzero].tolist(), repeat(amplitude), values[nonzero].tolist()))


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
    for k in sorted(geometry.member_index[name] for name in breaks):
        cuts = [0.0]
        for distance in sorted(breaks[geometry.members[k]]):
            t = distance / geometry.lengths[k]
            if cuts[-1] + CLOSE < t < 1 - CLOSE:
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
    return (np.zeros(3), direction) if key[0] == "m" else (direction, np.zeros(3))


def _profile(load: Load, key: str, length: float) -> Profile:
    if load.at is not None:
        t = min(max(load.at / length, 0.0), 1.0)
        return Profile(first=t, last=t, total=1.0, moment=t)
    first = max(load.start or 0.0, 0.0) / length
    last = 1.0 if load.end is None else min(load.end / length, 1.0)
    # A uniform load has one amplitude. One that varies has two, each a triangle that peaks at its own end.
    at_first = 0.0 if key.endswith("_end") else 1.0
    at_last = 0.0 if f"{key}_end" in load.components else 1.0
    slope = length * (at_last - at_first) / (last - first)  # per unit of t, the load is level + slope * t
    level = length * at_first - slope * first
    area_first, area_last = (level * t + slope * t**2 / 2 for t in (first, last))
    moment_first, moment_last = (level * t**2 / 2 + slope * t**3 / 3 for t in (first, last))
    passed = np.array([moment_first, -area_first, level / 2, slope / 6])
    ahead = np.array([area_last, -level, -slope / 2, 0.0])
    return Profile(first, last, area_last - area_first, moment_last - moment_first, passed, ahead)
