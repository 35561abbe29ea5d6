"""Where the members and hinges of a moving mechanism are on the page, for any kind of drawing."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import numpy as np

from limitanalysis.assembly.geometry import Geometry
from limitanalysis.plastic.mechanisms.hinges import Hinge, sag_influence
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.mechanisms.movement import NEGLIGIBLE
from limitanalysis.plastic.mechanisms.yielding import Mode
from reliability.arrays import Array

# A space frame is seen from above and from the front right, at angles that keep the lines of a grid apart.
_TURN = np.radians(33)
_RISE = np.radians(19)
AXONOMETRIC = np.array(
    [
        [np.cos(_TURN), -np.sin(_TURN) * np.sin(_RISE)],
        [0, np.cos(_RISE)],
        [-np.sin(_TURN), -np.cos(_TURN) * np.sin(_RISE)],
    ]
)
PLAN = np.array([[1.0, 0], [0, 0], [0, -1]])  # from above: x to the right, z down the page
FURTHEST = 0.09  # of the frame's size: no point is drawn as moving further
STEEPEST = 0.3  # radians: nor any member as turning more
MINOR_SIZE = 0.45  # of a hinge's marker, for one that only makes room for axial yield


class Mark(StrEnum):
    """How a hinge is drawn."""

    BENDING = "bending"
    TORSION = "torsion"
    AXIAL = "axial"
    SLACK = "slack"


def marks_of(mechanism: Mechanism) -> list[Mark]:
    marks = {Mode.BENDING: Mark.BENDING, Mode.TORSION: Mark.TORSION, Mode.SLACK: Mark.SLACK}
    return [marks.get(mode, Mark.AXIAL) for mode in mechanism.yielding.hinge_modes.tolist()]


def event_marks(events: Iterable[Any]) -> list[Mark]:
    """Of the events of a pushover."""
    return [Mark.BENDING if event.kind == "hinge" else Mark.AXIAL for event in events]


def hinge_label(hinge: Hinge) -> str:
    amount = f"{hinge.turn:.3g}θ" if hinge.turn else f"Δ = {hinge.extension:.3g}θ"
    return "θ" if amount == "1θ" else amount


def on_page(points: Any, view: Array = AXONOMETRIC) -> Array:
    points = np.asarray(points)
    return points if points.shape[-1] == 2 else points @ view


@dataclass(frozen=True)
class Shape:
    """Each member's polyline and each hinge, as a pair of arrays: the points at rest, and their motion."""

    members: list[Array]
    hinges: Array
    marks: list[Mark]  # of each hinge
    chief: Array  # which hinges are more than a side effect of axial yield
    stretched: list[int]  # the members that yield along their length

    def seen(self, view: Array = AXONOMETRIC) -> "Shape":
        return replace(self, members=[on_page(line, view) for line in self.members], hinges=on_page(self.hinges, view))

    def moved(self, amount: float = 1.0) -> tuple[list[Array], Array]:
        """The members' lines and the hinges' points, after this part of the motion."""
        *lines, hinges = (rest + amount * move for rest, move in [*self.members, self.hinges])
        return lines, hinges


def _inset(geometry: Geometry, member: int, t: float) -> float:
    """A hinge at an end is drawn a little inside, to show which member yields; in a straight run, at the kink."""
    if t in (0, 1):
        meeting = geometry.tangents[(geometry.ends == geometry.ends[member, int(t)]).any(axis=1)]
        if len(meeting) == 2 and np.isclose(abs(meeting[0] @ meeting[1]), 1):
            return t
    gap = min(0.2, (0.055 * geometry.size + 0.004 * np.ptp(geometry.points, axis=0).max()) / geometry.lengths[member])
    return min(max(t, gap), 1 - gap)


def hinge_points(geometry: Geometry, hinges: Iterable[Any], points: Array | None = None) -> Array:
    """Where on the page to draw hinges, or anything else with a ``member`` and a ``position``."""
    places = [on_page(section_place(geometry, hinge.member, hinge.position, points)) for hinge in hinges]
    return np.reshape(places, (-1, 2))


def section_place(geometry: Geometry, member: str, position: float, points: Array | None = None) -> Array:
    """Where a hinge is drawn, in the frame's own axes."""
    k = geometry.member_index[member]
    start, end = (geometry.points if points is None else points)[geometry.ends[k]]
    return start + (end - start) * _inset(geometry, k, position / geometry.lengths[k])


def shape_of(mechanism: Mechanism) -> Shape:
    """In the frame's own axes, scaled so that the motion is plain to see and no member turns far."""
    geometry = mechanism.statics.geometry
    sections = mechanism.sections
    movement = mechanism.movement
    dofs = geometry.dofs
    kinks = np.zeros((len(sections.t), dofs.dimensions))  # the change of slope at each hinge
    for bending in dofs.bendings:
        across = geometry.bending_axes(bending)[1][sections.member, : dofs.dimensions]
        kinks += sections.flow[:, bending, None] * across

    def at(k: int, t: Array) -> Array:
        """The points at these fractions of a member, and their motion: that of its chord, and the sag from it."""
        weights = np.column_stack([1 - t, t])
        here = sections.member == k
        influence = sag_influence(t, sections.t[here])
        sag = influence @ kinks[here] * geometry.lengths[k]
        return np.array([weights @ geometry.points[geometry.ends[k]], weights @ movement.moves[geometry.ends[k]] - sag])

    members = [at(k, np.unique([0.0, 1.0, *sections.t[sections.member == k]])) for k in range(dofs.members)]
    hinges = np.hstack([at(k, np.array([_inset(geometry, k, t)])) for k, t in zip(sections.member, sections.t)])
    steps = (np.linalg.norm(np.diff(line, axis=1), axis=2) for line in members)
    steepest = max((moves / lengths).max() for lengths, moves in steps)
    size = np.ptp(geometry.points, axis=0).max()
    amount = min(FURTHEST * size / movement.reach, STEEPEST / steepest) if steepest else 0.0
    scale = np.array([1, amount]).reshape(2, 1, 1)  # on the motion alone
    work = mechanism.hinge_work
    chief = (
        movement.turning(movement.blur)
        | (work > min(movement.blur, NEGLIGIBLE) * work.max())
        | movement.framing.is_bar[sections.member]
    )
    lines = [line * scale for line in members]
    return Shape(lines, hinges * scale, marks_of(mechanism), chief, mechanism.yielding.axial)
