"""A mechanism in motion, or the hinges of a pushover as they form."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.animation import FuncAnimation
from matplotlib.axes import Axes

from limitanalysis.output.drawing.shapes import section_point, shape_of
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.arrays import Array

from .canvas import BLUE, FAINT, stage, weight
from .mechanisms import draw_hinges
from .model import draw_members, draw_supports

if TYPE_CHECKING:
    from limitanalysis.nonlinear.pushover import Pushover

Pose = Callable[[int], tuple[list[Array], Array, Array, str]]  # lines, hinge points, which of them turn, title


def animate(subject: Mechanism | Pushover, ax: Axes | None = None) -> FuncAnimation:
    """A mechanism in motion, or the hinges of a pushover as they form.

    Args:
        subject: The mechanism or the pushover.
        ax: Where to draw; by default a new figure.

    Returns:
        A matplotlib animation. Write it with ``.save("name.gif")``. Its ``.to_jshtml()`` is a string of HTML, which
            Jupyter shows inside ``IPython.display.HTML(...)``.
    """
    model = subject.statics.frame
    ax = stage(ax, model)
    draw_members(ax, model, FAINT, thickness=1.2)
    draw_supports(ax, model)
    members = draw_members(ax, model, BLUE)
    markers = draw_hinges(ax, np.empty((0, 2)), [], 9 * weight(model))
    pose, count, interval = _moving(subject) if isinstance(subject, Mechanism) else _forming(subject)

    def show(step: int) -> list[Any]:
        lines, hinges, turning, title = pose(step)
        members.set_segments(lines)
        for marker, rows in zip(markers, (turning, ~turning)):
            marker.set_data(*hinges[rows].T)
        ax.set_title(title, fontsize=10)
        return [members, *markers]

    return FuncAnimation(ax.get_figure(root=True), show, frames=count, interval=interval)  # type: ignore[arg-type]


def _moving(mechanism: Mechanism) -> tuple[Pose, int, int]:
    shape = shape_of(mechanism).seen()
    turning = mechanism.sections.turns > 0

    def pose(step: int) -> tuple[list[Array], Array, Array, str]:
        amount = np.sin(np.pi * step / 24) ** 2
        return (
            [rest + amount * move for rest, move in shape.members],
            shape.hinges[0] + amount * shape.hinges[1],
            turning,
            str(mechanism.kind),
        )

    return pose, 24, 70


def _forming(result: Pushover) -> tuple[Pose, int, int]:
    geometry = result.statics.geometry
    moves = result.nodal_displacements[:, :, :2]
    scale = 0.08 * np.ptp(geometry.points, axis=0).max() / (np.abs(moves).max() or 1.0)

    def pose(step: int) -> tuple[list[Array], Array, Array, str]:
        points = geometry.points + scale * moves[step]
        events = [e for e in result.events if e.step <= step]
        hinges = np.array([section_point(geometry, e.member, e.position, points) for e in events]).reshape(-1, 2)
        title = f"λ = {result.load_factors[step]:.4g}, {len(events)} hinges"
        return list(points[geometry.ends]), hinges, np.array([e.kind == "hinge" for e in events], bool), title

    return pose, len(moves), max(80, min(700, 6000 // len(moves)))
