"""Results drawn on the frame: mechanisms, moments and hinge probabilities."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from frames import ModelError
from reliability.arrays import Array

from ...mechanics.collapse import StressField
from ...mechanics.mechanism import Mechanism
from ..shapes import section_point, shape_of
from .canvas import BLUE, FAINT, INK, SKY, VERMILION, axes, plain, proportion, stage, weight
from .labels import Labels
from .model import chords, draw_members, draw_supports

if TYPE_CHECKING:
    from ...stochastic.results import Analysis, SearchResult


def draw_hinges(ax: Axes, points: Array, turning: list[bool], size: float) -> Any:
    """A circle for a hinge, and a square for a member that only stretches or shortens."""
    marks = np.array(turning, bool)
    style: dict[str, Any] = {"linestyle": "", "ms": size, "mew": size / 6, "zorder": 5}
    circles = ax.plot(*points[marks].T, marker="o", mfc=VERMILION, mec="white", **style)[0]
    return circles, ax.plot(*points[~marks].T, marker="s", mfc="white", mec=VERMILION, **style)[0]


def _draw(ax: Axes | None, moving: Mechanism, rotations: bool, scale: float) -> Axes:
    model, shape = moving.statics.frame, shape_of(moving)
    ax = stage(ax, model, 0.125)
    lines, hinges = [line.sum(axis=0) for line in shape.members], shape.hinges.sum(axis=0)
    draw_members(ax, model, FAINT, thickness=1.2 * scale)
    draw_members(ax, model, BLUE, lines, 2 * scale)
    supports = draw_supports(ax, model)
    draw_hinges(ax, hinges, [bool(h.rotation) for h in moving.hinges], 9 * scale * weight(model))
    if rotations:
        labels = Labels(ax)
        labels.avoid(lines + supports)
        for hinge, point in zip(moving.hinges, hinges):
            amount = f"{abs(hinge.rotation):.3g}θ" if hinge.rotation else f"Δ = {hinge.extension:.3g}θ"
            labels.add("θ" if amount == "1θ" else amount, point, VERMILION)
    return ax


def mechanism(moving: Mechanism, ax: Axes | None = None, *, rotations: bool | None = None) -> Axes:
    """The moved frame over the frame at rest. Up to 30 hinges show their rotations unless ``rotations`` says."""
    ax = _draw(ax, moving, len(moving.hinges) <= 30 if rotations is None else rotations, 1.0)
    beta = getattr(moving, "beta", None)
    measure = f"λ = {moving.load_factor:.4g}" if beta is None else f"β = {beta:.3f}"
    ax.set_title(measure + ("" if moving.kind.name == "other" else f", {moving.kind}"), fontsize=10)
    return ax


def gallery(result: SearchResult, ax: Axes | None = None, *, count: int = 6) -> Axes:
    """The likeliest mechanisms side by side, each with its beta and its share of the failures."""
    shown, ratio = result.mechanisms[:count], proportion(result.statics.frame)
    if not shown:
        raise ModelError("there is no mechanism to draw")
    columns = min(len(shown), 6 if ratio > 1.3 else 2 if len(shown) == 4 else 3)
    rows, width = math.ceil(len(shown) / columns), 2.1 if ratio > 1.3 else 3.2
    ax = axes(ax, (width * columns, (width * ratio + 0.45) * rows))
    ax.set_axis_off()
    head = 0.45 / (width * ratio + 0.45)
    for k, m in enumerate(shown):
        row, column = divmod(k, columns)
        panel = _draw(
            ax.inset_axes((column / columns, 1 - (row + 1) / rows, 1 / columns, (1 - head) / rows)), m, False, 0.75
        )
        share = "" if m.share is None else f", {m.share:.0%} of failures" if m.share >= 0.01 else ", share < 1%"
        state = "" if m.converged else ", not converged"
        panel.set_title(f"{k + 1}. β = {m.beta:.3f}{share}\n{m.kind}{state}", fontsize=8.5, pad=1)
    return ax


def moments(field: StressField, ax: Axes | None = None, *, values: bool | None = None) -> Axes:
    """The bending moments of a collapse, or of a pushover event's ``field``, on the tension side."""
    statics, geometry, model = field.statics, field.statics.geometry, field.statics.frame
    ax = stage(ax, model, 0.17 if len(model.members) < 60 else 0.06)
    places, diagrams = [], []
    for k, name in enumerate(geometry.members):
        stretches = statics.loading.segments[statics.loading.segments_of.get(k, [])]
        t = np.concatenate([np.linspace(a + 1e-9, b - 1e-9, 101) for a, b in stretches] or [np.array([0.0, 1.0])])
        places.append(t)
        diagrams.append(field.moment(name, t * geometry.lengths[k]))
    largest = max(np.abs(d).max() for d in diagrams) or 1.0
    scale = min(0.3 * geometry.size, 0.11 * np.ptp(geometry.points, axis=0).max()) / largest
    labels, outlines, written = Labels(ax), [], set()
    for k, (t, moment, (start, end)) in enumerate(zip(places, diagrams, chords(model))):
        curve = start + np.outer(t, end - start) - np.outer(scale * moment, geometry.normals[k])
        outlines.append(np.vstack([start, curve, end]))
        for i in dict.fromkeys([0, len(t) - 1, int(moment.argmax()), int(moment.argmin())]):
            text = f"{abs(moment[i]):.0f}" if abs(moment[i]) >= 100 else f"{abs(moment[i]):.3g}"
            key = (text, *np.round((start + t[i] * (end - start)) / geometry.size, 4))
            if (
                (len(model.members) <= 30 if values is None else values)
                and abs(moment[i]) > 0.02 * largest
                and key not in written
            ):
                labels.add(text, curve[i], BLUE)
                written.add(key)
    ax.add_collection(
        PolyCollection(outlines, facecolors=SKY + "55", edgecolors=BLUE, linewidths=0.7 * weight(model)), autolim=False
    )
    draw_members(ax, model, INK, thickness=1.6)
    labels.avoid(outlines + chords(model) + draw_supports(ax, model))
    if moving := getattr(field, "mechanism", None):
        points = np.array([section_point(geometry, h.member, h.position) for h in moving.hinges])
        draw_hinges(ax, points, [bool(h.rotation) for h in moving.hinges], 8 * weight(model))
    ax.set_title(f"Moments on the tension side, up to {largest:.4g}", fontsize=10)
    return ax


def hinge_map(result: Analysis, ax: Axes | None = None) -> Axes:
    """How likely each section is to yield, given that the frame fails: by colour and by size."""
    model, sections = result.statics.frame, dict(reversed(result.system.sections.items()))
    ax = stage(ax, model, 0.06)
    draw_members(ax, model, "#999999", thickness=1.4)
    draw_supports(ax, model)
    points = np.array([section_point(result.statics.geometry, *place) for place in sections]).reshape(-1, 2)
    shares = 100 * np.array(list(sections.values()))
    most = shares.max(initial=1e-9)
    sizes = (8 + 130 * shares / most) * weight(model) ** 2
    dots = ax.scatter(
        points[:, 0],
        points[:, 1],
        sizes,
        shares,
        cmap="viridis_r",
        vmin=0,
        vmax=most,
        edgecolors=INK,
        linewidths=0.3,
        zorder=5,
    )
    ax.figure.colorbar(dots, cax=ax.inset_axes((1.02, 0.15, 0.03, 0.7)), label="% of failures with a hinge here")
    ax.set_title(plain(model.title), fontsize=10)
    return ax
