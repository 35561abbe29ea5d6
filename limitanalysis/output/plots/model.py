"""The frame as it was described: members, supports, releases and loads."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Polygon

from frames import Frame, find_storeys
from limitanalysis.output.drawing.shapes import PLAN, on_page
from reliability.arrays import Array

from .canvas import BLUE, FAINT, INK, LARGE_FROM, NAMED_UP_TO, blank, frame_axes, line_scale, plain, symbol_size
from .labels import Labels
from .loads import LoadArrows

AT_FLOOR = 1e-9  # in the model's unit of length: a member that ends this little above a floor ends at it
BLOCK = np.array([(-1, 0), (1, 0), (1, -0.6), (-1, -0.6)])  # of a support, in symbol sizes
TRIANGLE = np.array([(0, 0), (0.75, -1.2), (-0.75, -1.2)])


def _ends(model: Frame) -> Array:
    return np.array([(model.nodes[m.start].point, model.nodes[m.end].point) for m in model.members.values()])


def chords(model: Frame) -> list[Array]:
    return list(on_page(_ends(model)))


def draw_frame(ax: Axes, model: Frame, color: str = INK, thickness: float = 2.0) -> list[Array]:
    """Draw the members at rest and the supports, and return their lines for labels to avoid."""
    draw_members(ax, model, color, thickness=thickness)
    return chords(model) + draw_supports(ax, model)


def draw_members(
    ax: Axes, model: Frame, color: str, lines: list[Array] | None = None, thickness: float = 2.0
) -> LineCollection:
    widths = [thickness * line_scale(model) * (0.5 if m.is_bar else 1) for m in model.members.values()]
    collection = LineCollection(lines or chords(model), colors=color, linewidths=widths, capstyle="round", zorder=2)
    ax.add_collection(collection, autolim=False)
    return collection


def draw_supports(ax: Axes, model: Frame) -> list[Array]:
    """A block where rotation is held and a triangle where it is free; a gap under it where it slides."""
    unit = symbol_size(model)
    outlines = []
    for node in model.nodes.values():
        if not node.support:
            continue
        held = node.support.restrained
        place = on_page(node.point)
        angle = np.radians(node.support.angle) - (np.pi / 2 if "x" in held and "y" not in held else 0)
        if held == ("x", "y", "rz") and node.z is None:
            angle = _wall_angle(model, node.name)
        turn = unit * np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        body, color = (BLOCK, "#777777") if "rz" in held else (TRIANGLE, "white")
        outlines.append(body @ turn + place)
        ax.add_patch(Polygon(outlines[-1], facecolor=color, edgecolor=INK, linewidth=0.8, zorder=3))
        if not {"x", "y"} <= set(held):
            depth = body[:, 1].min() - 0.4
            ground = np.array([(-1.1, depth), (1.1, depth)]) @ turn + place
            ax.plot(*ground.T, color=INK, linewidth=1)
    return outlines


def _wall_angle(model: Frame, node: str) -> float:
    """A fixed support faces the members that it holds."""
    outward = np.array([(member.start == node) - (member.end == node) for member in model.members.values()])
    dx, dy = outward @ np.diff(_ends(model), axis=1)[:, 0]
    if abs(dx) > 3 * abs(dy):
        return -np.sign(dx) * np.pi / 2
    return np.pi if dy < 0 else 0.0


def frame(model: Frame, ax: Axes | None = None, *, names: bool | None = None) -> Axes:
    """The frame with its supports and loads. Scaled loads are vermilion, and permanent ones green.

    Args:
        model: The frame.
        ax: Where to draw; by default a new figure.
        names: Write the names; by default, on small frames.

    Returns:
        The axes.
    """
    ax = frame_axes(ax, model, 0.2 if len(model.members) < LARGE_FROM else 0.08)
    labels = Labels(ax)
    lines = chords(model)
    unit = symbol_size(model)
    named = len(model.members) <= NAMED_UP_TO if names is None else names
    labels.avoid(draw_frame(ax, model))
    for member, (start, end) in zip(model.members.values(), lines):
        step = (end - start) * min(0.2, 0.9 * unit / model.length(member.name))
        for where in member.releases:
            point = start + step if where == "start" else end - step
            ax.plot(*point, "o", mfc="white", mec=INK, ms=5 * line_scale(model), mew=0.9, zorder=4)
    arrows = LoadArrows(ax, model, labels, named)
    for load in model.loads:
        arrows.draw(load)
    if named:
        for node in model.nodes.values():
            labels.add(node.name, on_page(node.point), fontweight="bold")
        for name, line in zip(model.members, lines):
            labels.add(name, line.mean(axis=0), BLUE, fontstyle="italic")
    ax.set_title(plain(model.title), fontsize=10)
    return ax


def key(model: Frame, ax: Axes | None = None) -> Axes:
    """Every member's name, written along it. A space frame gets a plan of each floor, with its columns.

    Args:
        model: The frame.
        ax: Where to draw; by default a new figure.

    Returns:
        The axes.
    """
    storeys = find_storeys(model) if model.dimensions == 3 else None
    if not storeys:
        ax = frame_axes(ax, model, 0.03)
        _write_along(ax, dict(zip(model.members, chords(model))), size=np.clip(70 / len(model.members) ** 0.5, 3, 8))
        draw_supports(ax, model)
        return ax
    columns = math.ceil(math.sqrt(len(storeys)))
    rows = math.ceil(len(storeys) / columns)
    ax = blank(ax, (4 * columns, 3.4 * rows))
    ends = _ends(model)
    tops = ends[:, :, 1].max(axis=1)
    storey_of = np.minimum(np.searchsorted(storeys.levels, tops - AT_FLOOR), len(storeys) - 1)
    for k in range(len(storeys)):
        row, column = divmod(k, columns)
        panel = ax.inset_axes((column / columns, 1 - (row + 1) / rows, 0.96 / columns, 0.9 / rows))
        lines = {name: line for name, line, storey in zip(model.members, on_page(ends, PLAN), storey_of) if storey == k}
        _write_along(panel, lines, size=5)
        panel.set_aspect("equal")
        panel.set_title(f"Storey {k + 1}", fontsize=8)
        panel.set_axis_off()
    return ax


def _write_along(ax: Axes, lines: dict[str, Array], size: float) -> None:
    for name, (start, end) in lines.items():
        is_point = np.allclose(start, end)  # as a column is in plan
        ax.plot(*np.array([start, end]).T, color=FAINT, linewidth=0.8, marker="s", ms=2 if is_point else 0)
        dx, dy = end - start
        angle = 45 if is_point else (np.degrees(np.arctan2(dy, dx)) + 89) % 180 - 89  # never upside down
        slanted = 5 < abs(angle) < 85  # crossed braces share their middle
        x, y = start + (end - start) * (0.3 if slanted else 0.5)
        text = plain(name, 16)
        ax.text(x, y, text, rotation=angle, rotation_mode="anchor", ha="center", va="bottom", fontsize=size, color=INK)
