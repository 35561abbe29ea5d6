"""The outline of a force diagram along each member, for any kind of drawing."""

from typing import NamedTuple

import numpy as np

from limitanalysis.assembly import cubics
from limitanalysis.assembly.dofs import MAJOR, MINOR
from limitanalysis.assembly.geometry import Geometry
from limitanalysis.plastic.field import StressField
from reliability.arrays import Array

CURVE = np.linspace(0, 1, 25)
UNLABELLED = 0.02  # of the largest value


class Label(NamedTuple):
    text: str
    point: Array
    member: int


class Diagram(NamedTuple):
    """In the frame's own axes. Each outline starts and ends on its member; moments lie on the tension side."""

    outlines: list[Array]
    pressed: list[bool]  # it is an axial force, in compression
    labels: list[Label]
    largest: float


def _room(geometry: Geometry) -> float:
    """How far a diagram may stand out. Members in a chain, as in an arch, have the room of one long member."""
    meeting = np.bincount(geometry.ends.ravel())
    chains = max(meeting[meeting != 2].sum() / 2, 1)
    return min(0.3 * geometry.size * len(geometry.ends) / chains, 0.11 * np.ptp(geometry.points, axis=0).max())


def diagram_of(field: StressField, force: str, full_scale: float | None = None) -> Diagram:
    """``full_scale`` is the value that is drawn at full size: by default the largest."""
    geometry = field.statics.geometry
    drawn = field.diagrams
    cubic = field.cubics(force)
    first, last = drawn.ranges.T[:, :, None]
    peaks = [cubics.peaks(sign * cubic, drawn.ranges)[0] for sign in (1, -1)]
    places = np.sort(np.column_stack([first + (last - first) * CURVE, *peaks]))
    values = (cubics.powers(places) @ cubic[:, :, None])[..., 0]
    needed = np.repeat(cubic[:, 2:].any(axis=1, keepdims=True), places.shape[1], axis=1)
    needed[:, [0, -1]] = True  # a straight stretch needs only its ends

    largest = float(np.abs(values).max())
    depth = _room(geometry) * (1 if "moment" in force else -0.5)
    scale = depth / (full_scale or largest or 1.0)
    across = geometry.bending_axes(MINOR if "minor" in force else MAJOR)[1][:, : geometry.dofs.dimensions]
    diagram = Diagram([], [], [], largest)
    written = set()
    for k, (start, end) in enumerate(geometry.points[geometry.ends]):
        own = needed & (drawn.member == k)[:, None]
        t = places[own]
        value = values[own]
        curve = start + t[:, None] * (end - start) - scale * value[:, None] * across[k]
        diagram.outlines.append(np.concatenate([start[None], curve, end[None]]))
        diagram.pressed.append(force == "axial" and bool(value.mean() < 0))
        highest = int(value.argmax())
        lowest = int(value.argmin())
        if value[highest] - value[lowest] < 1e-9 * largest:  # one label, in the middle
            t = np.array([0.5])
            curve = curve.mean(axis=0, keepdims=True)
            highest = 0
            lowest = 0
        for i in dict.fromkeys([0, len(t) - 1, highest, lowest]):
            shown = abs(value[i]) if "moment" in force else value[i]
            text = f"{shown:.0f}" if abs(shown) >= 100 else f"{shown:.3g}"
            key = (text, *((start + t[i] * (end - start)) / geometry.size).round(4).tolist())
            if abs(shown) > UNLABELLED * (full_scale or largest) and key not in written:
                diagram.labels.append(Label(text, curve[i], k))
                written.add(key)
    return diagram
