"""The outline of a force diagram along each member, for any kind of drawing."""

from typing import NamedTuple

import numpy as np

from limitanalysis.assembly import cubics
from limitanalysis.assembly.dofs import MAJOR, MINOR
from limitanalysis.assembly.geometry import Geometry
from limitanalysis.plastic.field import StressField
from reliability.arrays import Array

CURVE = np.linspace(0, 1, 25)  # where a curved stretch is evaluated
UNLABELLED = 0.02  # of the largest value: a smaller one is not written
CONSTANT = 1e-9  # of the largest value: a force that varies less along its member varies by rounding


class Label(NamedTuple):
    text: str
    point: Array
    member: int


class Diagram(NamedTuple):
    """In the frame's own axes. Each outline starts and ends on its member; moments lie on the tension side."""

    outlines: list[Array]
    compressed: list[bool]  # only an axial force can be
    labels: list[Label]
    largest: float


def _room(geometry: Geometry) -> float:
    """How far a diagram may stand out. Members in a chain, as in an arch, have the room of one long member."""
    meeting = np.bincount(geometry.ends.ravel())
    chains = max(meeting[meeting != 2].sum() / 2, 1)
    return min(0.3 * geometry.size * len(geometry.ends) / chains, 0.11 * np.ptp(geometry.points, axis=0).max())


def _along_members(field: StressField, force: str) -> list[tuple[Array, Array]]:
    """For each member, the fractions of its length that the outline needs, and the force at each."""
    stretches = field.diagrams
    cubic = field.cubics(force)
    first, last = stretches.ranges.T[:, :, None]
    peaks = [cubics.peaks(sign * cubic, stretches.ranges)[0] for sign in (1, -1)]
    places = np.sort(np.column_stack([first + (last - first) * CURVE, *peaks]))
    values = (cubics.powers(places) @ cubic[:, :, None])[..., 0]
    is_curved = cubic[:, 2:].any(axis=1, keepdims=True)
    needed = np.repeat(is_curved, places.shape[1], axis=1)
    needed[:, [0, -1]] = True  # a straight stretch needs only its ends
    masks = (needed & (stretches.member == k)[:, None] for k in range(len(field.statics.geometry.ends)))
    return [(places[mask], values[mask]) for mask in masks]


def diagram_of(field: StressField, force: str, full_scale: float | None = None) -> Diagram:
    """``full_scale`` is the value that is drawn at full size: by default the largest."""
    geometry = field.statics.geometry
    along = _along_members(field, force)
    largest = float(max(np.abs(values).max() for _, values in along))
    depth = _room(geometry) * (1 if "moment" in force else -0.5)
    scale = depth / (full_scale or largest or 1.0)
    across = geometry.bending_axes(MINOR if "minor" in force else MAJOR)[1][:, : geometry.dofs.dimensions]
    diagram = Diagram([], [], [], largest)
    written = set()  # members that meet with one value share its label
    for k, (t, values) in enumerate(along):
        start, end = geometry.points[geometry.ends[k]]
        curve = start + t[:, None] * (end - start) - scale * values[:, None] * across[k]
        diagram.outlines.append(np.vstack([start, curve, end]))
        diagram.compressed.append(force == "axial" and bool(values.mean() < 0))
        if np.ptp(values) < CONSTANT * largest:
            candidates = [(0.5, values[0], curve.mean(axis=0))]
        else:
            ends_and_peaks = dict.fromkeys([0, len(t) - 1, int(values.argmax()), int(values.argmin())])
            candidates = [(t[i], values[i], curve[i]) for i in ends_and_peaks]
        for fraction, value, point in candidates:
            shown = abs(value) if "moment" in force else value
            text = f"{shown:.0f}" if abs(shown) >= 100 else f"{shown:.3g}"
            place = (start + fraction * (end - start)) / geometry.size
            key = (text, *place.round(4).tolist())
            if abs(shown) > UNLABELLED * (full_scale or largest) and key not in written:
                diagram.labels.append(Label(text, point, k))
                written.add(key)
    return diagram
