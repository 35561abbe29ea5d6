"""A mechanism: the moved frame over the frame at rest."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from limitanalysis.output.drawing.shapes import MINOR_SIZE, Shape, hinge_label, shape_of
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.naming.describe import describe
from reliability.arrays import Array

from .canvas import BLUE, FAINT, NAMED_UP_TO, VERMILION, frame_axes, line_scale, plain
from .labels import Labels
from .model import draw_members, draw_supports
from .plans import add_plan


def draw_hinges(ax: Axes, points: Array, turning: Any, size: float) -> list[Line2D]:
    """A circle for a hinge, and a square for a member that only stretches or shortens."""
    marks = np.array(turning, bool)
    style: dict[str, Any] = {"linestyle": "", "ms": size, "mew": size / 6, "zorder": 5}
    circles = ax.plot(*points[marks].T, marker="o", mfc=VERMILION, mec="white", **style)
    squares = ax.plot(*points[~marks].T, marker="s", mfc="white", mec=VERMILION, **style)
    return circles + squares


def load_factor_text(moving: Mechanism) -> str:
    return f"λ = {moving.load_factor:.4g}" if np.isfinite(moving.load_factor) else "not driven by the loads"


def draw_mechanism(ax: Axes | None, moving: Mechanism, rotations: bool, scale: float) -> Axes:
    model = moving.statics.frame
    solid = shape_of(moving)
    ax = frame_axes(ax, model, 0.125, with_plan=True)
    shape = solid.seen()
    lines, hinges = shape.moved()
    draw_members(ax, model, FAINT, thickness=(1.2 if model.dimensions == 2 else 0.7) * scale)
    members = draw_members(ax, model, BLUE, lines, 2 * scale)
    supports = draw_supports(ax, model)
    size = 9 * scale * line_scale(model)
    for chosen, part in ((shape.chief, 1.0), (~shape.chief, MINOR_SIZE)):
        draw_hinges(ax, hinges[chosen], shape.turning[chosen], size * part)
    if model.dimensions == 3:
        members.set(alpha=_emphasis(moving, solid))
        add_plan(ax, moving, solid, scale)
    if rotations:
        labels = Labels(ax)
        labels.avoid(lines + supports)
        for hinge, point in zip(moving.hinges, hinges):
            labels.add(hinge_label(hinge), point, VERMILION)
    return ax


def _emphasis(moving: Mechanism, shape: Shape) -> Array:
    """In space, members hide each other, so those that neither turn nor yield are drawn pale."""
    turns = moving.movement.chord_turns
    active = turns > 0.15 * turns.max()
    active[moving.sections.member[shape.chief]] = True
    return np.where(active, 1.0, 0.35)


def mechanism(moving: Mechanism, ax: Axes | None = None, *, rotations: bool | None = None) -> Axes:
    """A mechanism's motion and hinges. A space frame also gets a plan.

    Args:
        moving: The mechanism.
        ax: Where to draw; by default a new figure.
        rotations: Write the rotations; by default, at up to 30 hinges.

    Returns:
        The axes.
    """
    few = len(moving.hinges) <= (NAMED_UP_TO if moving.statics.frame.dimensions == 2 else NAMED_UP_TO // 3)
    ax = draw_mechanism(ax, moving, few if rotations is None else rotations, 1.0)
    beta = getattr(moving, "beta", None)
    words = describe(moving)
    measure = load_factor_text(moving) if beta is None else f"β = {beta:.3f}"
    under = f" ({plain(moving.combination, 24)})" if moving.combination else ""
    name = getattr(moving, "name", None) or words.brief or words.name
    ax.set_title(f"{measure}{under}, {plain(name, 90)}", fontsize=10)
    return ax
