"""What all pictures share: colours, axes, and saving."""

import io
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from frames import Frame, ModelError
from frames.storage import FilePath, is_stream, write_atomically
from limitanalysis.output.drawing.shapes import on_page
from reliability.arrays import Array

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE = "#0072b2"
VERMILION = "#d55e00"
GREEN = "#009e73"
ORANGE = "#e69f00"
SKY = "#56b4e9"
PURPLE = "#cc79a7"
INK = "#222222"
FAINT = "#c4c4c4"
PLAN_WIDTH = 0.55  # of the view of a space frame, beside which its plan stands
NAMED_UP_TO = 30  # members or hinges: more labels would hide the frame
LARGE_FROM = 60  # members: such a frame gets a larger figure, with narrower margins


def plain(text: str, most: int = 60) -> str:
    """Users' text, which matplotlib must not read as mathematics."""
    text = " ".join(text.split())
    return (text if len(text) <= most else text[: most - 1] + "…").replace("$", r"\$")


def axes(ax: Axes | None, size: tuple[float, float] = (6.0, 4.0)) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=size, layout="constrained")[1]


def blank(ax: Axes | None, size: tuple[float, float]) -> Axes:
    """Axes with no ticks and no border."""
    ax = axes(ax, size)
    ax.set_axis_off()
    return ax


def points_of(frame: Frame) -> Array:
    if not frame.members:
        raise ModelError("the frame has no members to draw")
    return on_page([node.point for node in frame.nodes.values()])


def proportion(frame: Frame, with_plan: bool = False) -> float:
    """Height over width of a frame's picture."""
    extent = np.ptp(points_of(frame), axis=0)
    width, height = extent + 0.3 * extent.max()
    if with_plan and frame.dimensions == 3:
        width *= 1 + PLAN_WIDTH
    return float(np.clip(height / width, 0.35, 2.2))


def frame_axes(ax: Axes | None, frame: Frame, margin: float = 0.14, with_plan: bool = False) -> Axes:
    """Axes true to scale, without ticks, with room around the frame."""
    ratio = proportion(frame, with_plan)
    longest = 6.5 if len(frame.members) < LARGE_FROM else 9.5
    ax = blank(ax, (longest / max(ratio, 1), longest * min(ratio, 1) + 0.3))
    points = points_of(frame)
    room = margin * np.ptp(points, axis=0).max()
    left, bottom = points.min(axis=0) - room
    right, top = points.max(axis=0) + room
    if with_plan and frame.dimensions == 3:
        right += (right - left) * PLAN_WIDTH
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    return ax


def line_scale(frame: Frame) -> float:
    """How much lines and markers shrink as a frame grows."""
    return float(np.clip((12 / len(frame.members)) ** 0.3, 0.4, 1))


def symbol_size(frame: Frame) -> float:
    """A length for supports and arrows: small beside the members, yet visible in a large frame."""
    typical = np.median([frame.length(name) for name in frame.members])
    return float(0.045 * typical + 0.01 * np.ptp(points_of(frame), axis=0).max())


def render(ax: Any, ending: str) -> bytes:
    """The whole figure, even if the axes are in a subfigure."""
    data = io.BytesIO()
    ax.get_figure(root=True).savefig(data, format=ending, dpi=160, bbox_inches="tight")
    return data.getvalue()


def save(ax: Axes, path: FilePath) -> None:
    """Write a figure, whole or not at all.

    Args:
        ax: Any of its axes.
        path: Its ending gives the format: .png, .svg, .pdf or another of matplotlib's.
    """
    ending = Path(path).suffix.lower().lstrip(".") or ("png" if is_stream(path) else "")
    if ending not in ax.figure.canvas.get_supported_filetypes() or ending == "pgf":
        raise ModelError(f"{path}: a picture's name ends in .png, .svg, .pdf or another format that matplotlib writes")
    write_atomically(path, render(ax, ending))
