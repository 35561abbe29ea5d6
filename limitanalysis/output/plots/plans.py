"""The plan of a space frame's mechanism, which shows how it twists."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from limitanalysis.output.drawing.shapes import PLAN, Shape
from limitanalysis.plastic.mechanisms.mechanism import Mechanism

from .canvas import BLUE, FAINT, INK, PLAN_WIDTH, VERMILION

SWAYING = 0.15  # of the greatest lean, or motion: a smaller sway is not shown


def add_plan(ax: Axes, moving: Mechanism, shape: Shape, scale: float) -> None:
    """Beside the frame: the whole at rest, and as moved the floor that tops the sway, or else all of it."""
    movement = moving.movement
    geometry = moving.statics.geometry
    flat = shape.seen(PLAN)
    storeys = movement.storeys_of(movement.swaying(SWAYING))
    floor = movement.framing.floor == storeys[-1] if storeys else np.ones(len(geometry.nodes), bool)
    members = np.flatnonzero(floor[geometry.ends].all(axis=1))
    left, right = ax.get_xlim()
    bottom, top = ax.get_ylim()
    width = (right - left) * PLAN_WIDTH / (1 + PLAN_WIDTH)
    plan = ax.inset_axes((right - width, (bottom + top - width) / 2, width, width), transform=ax.transData)
    plan.add_collection(LineCollection([line[0] for line in flat.members], colors=FAINT, linewidths=0.8 * scale))

    # The plan has its own scale of motion, so that one storey's drift shows as well as the whole frame's.
    rest = geometry.points @ PLAN
    moves = movement.moves @ PLAN
    size = np.ptp(rest, axis=0).max() or 1.0
    in_plan = np.abs(moves[floor]).max(initial=0)
    moves = moves * (0.16 * size / in_plan if in_plan > SWAYING * movement.reach else 0.0)
    moved = (rest + moves)[geometry.ends[members]]
    plan.add_collection(LineCollection(list(moved), colors=BLUE, linewidths=1.3 * scale))
    if moves.any():
        to_scale: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1}
        plan.quiver(*rest[floor].T, *moves[floor].T, color=VERMILION, width=0.012, zorder=4, **to_scale)
    else:
        plan.plot(*flat.hinges[0][shape.chief].T, "o", color=VERMILION, ms=4 * scale)
    centre = (rest.min(axis=0) + rest.max(axis=0)) / 2
    xlim, ylim = np.column_stack([centre - 0.7 * size, centre + 0.7 * size])
    plan.set(xlim=xlim, ylim=ylim, aspect="equal")
    plan.set_axis_off()
    plan.set_title(f"floor {storeys[-1]} in plan" if storeys else "plan", fontsize=9 * scale, pad=0)
    plan.text(0.5, 0, "x →   z ↓", transform=plan.transAxes, ha="center", va="top", fontsize=8 * scale, color=INK)
