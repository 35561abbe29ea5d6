"""Pushover curves, COF curves and mechanism equilibrium curves."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from limitanalysis.output.drawing.shapes import event_marks, hinge_points
from reliability.arrays import TINY, probability

from .canvas import BLUE, FAINT, INK, NAMED_UP_TO, VERMILION, blank, frame_axes, line_scale, plain
from .charts import BESIDE, chart, line_style
from .labels import Labels
from .mechanisms import draw_hinges
from .model import draw_frame

if TYPE_CHECKING:
    from limitanalysis.nonlinear.pushover import Pushover
    from limitanalysis.seismic import CofCurve, EquilibriumCurve

UNNAMED: dict[str, Any] = {"color": FAINT, "linewidth": 0.7, "zorder": 1}  # the style of a curve with no legend


def pushover(result: Pushover, ax: Axes | None = None) -> Axes:
    """The curve with its events numbered, beside the frame with the same numbers at the hinges.

    Args:
        result: From `pushover`.
        ax: Where to draw; by default a new figure.

    Returns:
        The axes.
    """
    model = result.statics.frame
    events = result.events
    few = len(events) < NAMED_UP_TO
    ax = blank(ax, (10, 4.2 if few else 7))
    where = "Mean displacement"
    force = "Total vertical load"
    if result.control:
        node, direction = result.control
        where = f"Displacement of {plain(node, 20)} in {direction}"
        force = force if direction == "y" else "Base shear"
    curve = chart(ax.inset_axes((0.06, 0.1, 0.46, 0.88)), where, force)
    line = np.column_stack([result.displacements, result.base_shears])
    curve.plot(*line.T, color=BLUE)
    if result.ended == "mechanism":
        x, y = line[-1]
        curve.plot([x, x + 0.2 * np.ptp(result.displacements)], [y, y], "--", color=BLUE)
    curve.margins(y=0.08)
    points = np.array([(e.displacement, e.base_shear) for e in events]).reshape(-1, 2)
    curve.plot(*points.T, "o", color=VERMILION, mec="white", ms=6 if few else 4, mew=0.6)
    on_curve = Labels(curve)
    on_curve.avoid([np.linspace(a, b, 5) for a, b in zip(line, line[1:])])
    for number, point in enumerate(points, 1):
        if len(events) <= 20 or number in (1, len(events)) or number % 10 == 0:
            on_curve.add(str(number), point, VERMILION)

    panel = frame_axes(ax.inset_axes((0.55, 0, 0.45, 1)), model, 0.07)
    on_frame = Labels(panel)
    on_frame.avoid(draw_frame(panel, model, thickness=1.4))
    hinges = hinge_points(result.statics.geometry, events)
    draw_hinges(panel, hinges, event_marks(events), 9 * line_scale(model))
    for number, point in enumerate(hinges, 1):
        on_frame.add(str(number), point, VERMILION, 9 if few else 7)
    return ax


def pf_curves(curve: CofCurve, ax: Axes | None = None) -> Axes:
    """FORM probabilities against the COF; the six storey mechanisms that come closest to governing are named.

    Args:
        curve: From `CofStudy.curve`.
        ax: Where to draw; by default a new figure.

    Returns:
        The axes.
    """
    ax = chart(ax, "Column overdesign factor", "Probability by FORM", (7.5, 4))
    cofs = [p.cof for p in curve.points]
    names = list(curve.points[0].probabilities)
    table = np.array([list(p.probabilities.values()) for p in curve.points])
    closeness = (table / np.maximum(table.max(axis=1, keepdims=True), TINY)).max(axis=0)
    for rank, k in enumerate(np.argsort(-closeness, kind="stable")):
        style = line_style(rank) | {"label": names[k]} if rank < 6 else UNNAMED
        ax.plot(cofs, table[:, k], **style)
    ax.axhline(probability(curve.beta), color=INK, linewidth=1.8, label="beam-hinging")
    ax.set_ylim(bottom=0)
    ax.legend(fontsize=8, **BESIDE)
    return ax


def gamma_curve(curve: CofCurve, ax: Axes | None = None, *, gamma: float = 1.0, label: str | None = None) -> Axes:
    """The ratio of the probabilities against the COF. Curves drawn on one ``ax`` differ in colour and dashes.

    Args:
        curve: From `CofStudy.curve`.
        ax: Where to draw; by default a new figure.
        gamma: The ratio wanted, which is marked.
        label: For the legend.

    Returns:
        The axes.
    """
    ax = chart(ax, "Column overdesign factor", "γ = other / beam-hinging probability")
    drawn = len(ax.get_legend_handles_labels()[0])
    label = plain(label or f"against {curve.against}, β = {curve.beta:g}")
    ax.plot([p.cof for p in curve.points], [p.gamma for p in curve.points], label=label, **line_style(drawn))
    ax.axhline(gamma, color=INK, linewidth=0.8)
    ax.legend(frameon=False, fontsize=8)
    return ax


def equilibrium_curves(
    curves: Sequence[EquilibriumCurve], ax: Axes | None = None, *, sway: float | None = None
) -> Axes:
    """Lateral load multipliers against the sway.

    Args:
        curves: The first is drawn in black, and the five lowest of the others by name.
        ax: Where to draw; by default a new figure.
        sway: Where they are compared.

    Returns:
        The axes.
    """
    ax = chart(ax, "Sway", "Multiplier of the lateral loads", (7.5, 4))
    first, *others = curves
    sway = sway or (0.5 * first.multiplier / first.slope if first.slope > 0 else 1.0)
    ends = np.array([0, 1.15 * sway])
    ax.plot(ends, first(ends), color=INK, linewidth=2.2, label=first.name, zorder=3)
    others.sort(key=lambda curve: curve(sway))
    for rank, curve in enumerate(others):
        style = line_style(rank) | {"label": curve.name} if rank < 5 else UNNAMED
        ax.plot(ends, curve(ends), **style)
    ax.axvline(sway, color=INK, linewidth=0.8, linestyle=":")
    ax.set(xlim=ends, ylim=(min(0, first(ends[1])), 1.1 * max(c.multiplier for c in [first, *others[:5]])))
    ax.legend(fontsize=8, **BESIDE)
    return ax
