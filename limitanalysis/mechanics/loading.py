"""Loads as matrices over their amplitudes, one amplitude per component of each load.

A loaded member is taken as simply supported, and held axially at its start. Its reactions go to the
nodes, and what remains are its free moment and free axial force: cubics in t = distance / length on
each segment between the points where the loading changes.
"""

from collections import defaultdict

import numpy as np
from scipy import sparse

from frames import Frame, ModelError
from frames.loads import POINT, Load
from reliability.arrays import Array
from reliability.expressions import Expression

from .geometry import Geometry

CLOSE = 1e-9
Cubic = tuple[float, float, float, float]
ZERO: Cubic = (0.0, 0.0, 0.0, 0.0)


class Loading:
    def __init__(self, frame: Frame, geometry: Geometry) -> None:
        self._geometry = geometry
        self.sources = [(load, key) for load in frame.loads for key in load.components]
        self.amplitudes: list[Expression] = [load.components[key] for load, key in self.sources]
        self.permanent = np.array([load.permanent for load, _ in self.sources])
        self._cut_into_segments(frame)
        self._entries: dict[str, list[tuple[int, int, float]]] = {"nodal": [], "moment": [], "axial": []}
        for k, (load, key) in enumerate(self.sources):
            if load.node is not None:
                self._entries["nodal"].append((3 * geometry.node_index[load.node] + POINT.index(key), k, 1.0))
            else:
                self._add_member_load(k, load, key)
        self.nodal = self._matrix("nodal", 3 * len(geometry.nodes))
        self.free_moment = self._matrix("moment", 4 * len(self.segments))
        self.free_axial = self._matrix("axial", 4 * len(self.segments))
        self.vector = (geometry.freedoms.T @ self.nodal).tocsr()  # on the free directions
        self.vector.resize((geometry.equilibrium.shape[0], len(self.sources)))
        self.vector_transposed = self.vector.T.tocsr()
        # The work of each amplitude in a motion of unit rotations, roughly: a yardstick for rounding.
        self.work_scales = np.array([geometry.size ** "mfq".index(key[0]) for _, key in self.sources])

    def _matrix(self, name: str, height: int) -> sparse.csr_array:
        rows, columns, values = np.array([e for e in self._entries.pop(name) if e[2]]).reshape(-1, 3).T
        return sparse.csr_array((values, (rows.astype(int), columns.astype(int))), (height, len(self.sources)))

    def _cut_into_segments(self, frame: Frame) -> None:
        breaks: dict[int, set[float]] = defaultdict(set)
        for load in frame.loads:
            if load.member is not None:
                member = self._geometry.member_index[load.member]
                distances = [d for d in (load.at, load.start, load.end) if d is not None]
                breaks[member].update(d / self._geometry.lengths[member] for d in distances)
        segments: list[tuple[float, float]] = []
        self.segments_of: dict[int, range] = {}
        for member in sorted(breaks):
            cuts = [0.0]
            for t in sorted(breaks[member]):
                if cuts[-1] + CLOSE < t < 1 - CLOSE:
                    cuts.append(t)
            self.segments_of[member] = range(len(segments), len(segments) + len(cuts))
            segments += zip(cuts, [*cuts[1:], 1.0])
        self.segments = np.array(segments).reshape(-1, 2)

    def _add_member_load(self, k: int, load: Load, key: str) -> None:
        geometry = self._geometry
        member = geometry.member_index[load.target]
        length, tangent, normal = (float(geometry.lengths[member]), geometry.tangents[member], geometry.normals[member])
        along = across = couple = 0.0
        if key == "mz":
            couple = 1.0
        else:
            axis = "xy".index(key[1])
            along, across = (1.0 - axis, float(axis)) if load.axes == "local" else (tangent[axis], normal[axis])
            if load.axes == "projected":
                along, across = along * abs(normal[axis]), across * abs(normal[axis])

        # ``inside`` and ``after`` are the moment about t of the part of the load that lies before t.
        inside, carried = ZERO, ZERO
        if load.at is not None:
            first = last = min(max(load.at / length, 0.0), 1.0)
            if couple and min(first, 1 - first) <= CLOSE and geometry.released[member, round(first)]:
                raise ModelError(f"load on member {load.member!r}: a moment cannot act on its released end")
            total, lever = 1.0, first
        else:
            first, last = (load.start or 0.0) / length, 1.0 if load.end is None else load.end / length
            q1, q2 = (0.0, 1.0) if key.endswith("_end") else (1.0, float(key + "_end" not in load.components))
            slope = length * (q2 - q1) / (last - first)
            level = length * q1 - slope * first
            area, area_last = (level * t + slope * t**2 / 2 for t in (first, last))
            moment, moment_last = (level * t**2 / 2 + slope * t**3 / 3 for t in (first, last))
            total, lever = area_last - area, moment_last - moment
            inside, carried = (moment, -area, level / 2, slope / 6), (area_last, -level, -slope / 2, 0.0)
        after = (-lever * across * length - couple, total * across * length, 0.0, 0.0)
        at_start = (after[0] + after[1]) / length

        start, end = 3 * geometry.ends[member]
        if last <= CLOSE or first >= 1 - CLOSE:  # a point load at an end acts on the node
            node, force = (start if last <= CLOSE else end), along * tangent + across * normal
            self._entries["nodal"] += [(node + axis, k, value) for axis, value in enumerate([*force, couple])]
            return
        for node, force in (
            (start, at_start * normal + total * along * tangent),
            (end, (total * across - at_start) * normal),
        ):
            self._entries["nodal"] += [(node, k, force[0]), (node + 1, k, force[1])]
        for segment in self.segments_of[member]:
            middle = self.segments[segment].sum() / 2
            if middle < first:
                bending, axial = [0.0] * 4, (total, 0.0, 0.0, 0.0)
            elif middle < last:
                bending, axial = [c * across * length for c in inside], carried
            else:
                bending, axial = list(after), ZERO
            bending[1] -= at_start * length
            self._entries["moment"] += [(4 * segment + p, k, c) for p, c in enumerate(bending)]
            self._entries["axial"] += [(4 * segment + p, k, c * along) for p, c in enumerate(axial)]

    def cubics(self, amplitudes: Array) -> tuple[Array, Array]:
        """The coefficients of the free moment and the free axial force, one row per segment."""
        return (self.free_moment @ amplitudes).reshape(-1, 4), (self.free_axial @ amplitudes).reshape(-1, 4)

    def segment_at(self, member: int, t: float) -> int:
        """The segment that holds t, or -1 on a member without loads."""
        own = self.segments_of.get(member)
        return next((s for s in own if t <= self.segments[s, 1]), own[-1]) if own else -1
