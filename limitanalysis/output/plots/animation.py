"""A mechanism in motion, or the hinges of a pushover as they form."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib.animation import FuncAnimation
from matplotlib.axes import Axes

from limitanalysis.output.drawing.shapes import Mark, Shape, event_marks, hinge_points, shape_of
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.teaching.combining import name_of
from reliability.arrays import Array

from .canvas import BLUE, FAINT, frame_axes, line_scale, plain
from .mechanisms import TITLE_WIDTH, draw_hinges, mark_stretched
from .model import draw_frame, draw_members

if TYPE_CHECKING:
    from limitanalysis.nonlinear.pushover import Pushover

SWING = 24  # pictures in which a mechanism moves out and back


class Pose(NamedTuple):
    lines: list[Array]
    hinges: Array
    marks: list[Mark]
    title: str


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
    ax = frame_axes(ax, model)
    draw_frame(ax, model, FAINT, 1.2)
    members = draw_members(ax, model, BLUE)
    markers = draw_hinges(ax, np.empty((0, 2)), [], 9 * line_scale(model))
    if isinstance(subject, Mechanism):
        shape = shape_of(subject).seen()
        mark_stretched(members, shape)
        pose_at = partial(_moving, shape, plain(name_of(subject), TITLE_WIDTH))
        count = SWING
        milliseconds = 70
    else:
        pose_at = partial(_forming, subject)
        count = len(subject.nodal_displacements)
        milliseconds = max(80, min(700, 6000 // count))

    def show(step: int) -> list[Any]:
        pose = pose_at(step)
        members.set_segments(pose.lines)
        for mark, marker in markers.items():
            marker.set_data(*pose.hinges[np.array(pose.marks, str) == mark].T)
        ax.set_title(pose.title, fontsize=10)
        return [members, *markers.values()]

    figure: Any = ax.get_figure(root=True)
    return FuncAnimation(figure, show, frames=count, interval=milliseconds)


def _moving(shape: Shape, title: str, step: int) -> Pose:
    return Pose(*shape.moved(np.sin(np.pi * step / SWING) ** 2), shape.marks, title)


def _forming(result: Pushover, step: int) -> Pose:
    geometry = result.statics.geometry
    moves = result.nodal_displacements[:, :, :2]
    scale = 0.08 * np.ptp(geometry.points, axis=0).max() / (np.abs(moves).max() or 1.0)
    points = geometry.points + scale * moves[step]
    events = [event for event in result.events if event.step <= step]
    title = f"λ = {result.load_factors[step]:.4g}, {len(events)} hinges"
    return Pose(list(points[geometry.ends]), hinge_points(geometry, events, points), event_marks(events), title)
