"""Where the members and hinges of a moving mechanism are, for any kind of drawing."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Array

from ..mechanics.geometry import Geometry
from ..mechanics.mechanism import Mechanism


@dataclass(frozen=True)
class Shape:
    """Each member's polyline and each hinge, as a pair of arrays: the points at rest, and their motion."""

    members: list[Array]
    hinges: Array


def inset(geometry: Geometry, member: int, t: float) -> float:
    """A hinge at an end is drawn a little inside, so that it shows which member yields."""
    gap = min(0.2, (0.055 * geometry.size + 0.004 * np.ptp(geometry.points, axis=0).max()) / geometry.lengths[member])
    return min(max(t, gap), 1 - gap)


def section_point(geometry: Geometry, member: str, position: float, points: Array | None = None) -> Array:
    k = geometry.member_index[member]
    start, end = (geometry.points if points is None else points)[geometry.ends[k]]
    return start + (end - start) * inset(geometry, k, position / geometry.lengths[k])


def shape_of(mechanism: Mechanism) -> Shape:
    """Scaled so that the motion is plain to see and no member turns far."""
    geometry = mechanism.statics.geometry
    nodal = geometry.displacements(mechanism.motion)[:, :2]
    kinks: dict[int, list[tuple[float, float]]] = {}
    for hinge in mechanism.hinges:
        k = geometry.member_index[hinge.member]
        kinks.setdefault(k, []).append((hinge.position / geometry.lengths[k], hinge.rotation))

    def at(k: int, t: Array) -> Array:
        weights = np.column_stack([1 - t, t])
        sag = sum((turn * (np.minimum(t, s) - t * s) for s, turn in kinks.get(k, ())), 0 * t) * geometry.lengths[k]
        return np.array(
            [
                weights @ geometry.points[geometry.ends[k]],
                weights @ nodal[geometry.ends[k]] - np.outer(sag, geometry.normals[k]),
            ]
        )

    members = [at(k, np.unique([0.0, 1.0, *(t for t, _ in kinks.get(k, ()))])) for k in range(len(geometry.members))]
    hinges = np.concatenate(
        [at(k, np.array([inset(geometry, k, t) for t, _ in own])) for k, own in kinks.items()], axis=1
    )
    furthest = max(np.abs(line[1]).max() for line in members)
    steepest = max(
        (np.linalg.norm(np.diff(line[1], axis=0), axis=1) / np.linalg.norm(np.diff(line[0], axis=0), axis=1)).max()
        for line in members
    )
    size = np.ptp(geometry.points, axis=0).max()
    scale = np.array([1, min(0.09 * size / furthest, 0.3 / steepest) if steepest else 0.0])[:, None, None]
    return Shape([line * scale for line in members], hinges * scale)
