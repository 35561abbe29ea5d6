"""The frame as it was described: members, supports, releases and loads."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Polygon

from frames import Frame, find_storeys
from frames.model.loads import POINT, Load
from limitanalysis.assembly.geometry import local_axes
from limitanalysis.output.drawing.shapes import PLAN, on_page
from limitanalysis.output.equations.in_numbers import Notation
from reliability.arrays import Array
from reliability.variables.expressions import Expression

from .canvas import BLUE, FAINT, GREEN, INK, VERMILION, axes, plain, points_of, stage, weight
from .labels import Labels

NAMED_UP_TO = 30


def chords(model: Frame) -> list[Array]:
    return list(on_page(np.array([[model.nodes[n].point for n in (m.start, m.end)] for m in model.members.values()])))


def _unit(model: Frame) -> float:
    """A length for symbols: small beside the members, yet visible in a large frame."""
    typical = np.median([model.length(name) for name in model.members])
    return float(0.045 * typical + 0.01 * np.ptp(points_of(model), axis=0).max())


def draw_members(
    ax: Axes, model: Frame, color: str, lines: list[Array] | None = None, thickness: float = 2.0
) -> LineCollection:
    widths = [thickness * weight(model) * (0.5 if m.is_bar else 1) for m in model.members.values()]
    collection = LineCollection(
        chords(model) if lines is None else lines, colors=color, linewidths=widths, capstyle="round", zorder=2
    )
    ax.add_collection(collection, autolim=False)
    return collection


def draw_supports(ax: Axes, model: Frame) -> list[Array]:
    """A block where rotation is held and a triangle where it is free; a gap under it where it slides."""
    unit = _unit(model)
    outlines = []
    for node in model.nodes.values():
        if not node.support:
            continue
        held = node.support.restrained
        place = on_page(np.array(node.point))
        angle = np.radians(node.support.angle) - (np.pi / 2 if "x" in held and "y" not in held else 0)
        if held == ("x", "y", "rz") and node.z is None:  # a wall faces the members that it holds
            away: Any = sum(
                np.diff(c, axis=0)[0] * ((m.start == node.name) - (m.end == node.name))
                for m, c in zip(model.members.values(), chords(model))
            )
            angle = -np.sign(away[0]) * np.pi / 2 if abs(away[0]) > 3 * abs(away[1]) else np.pi * (away[1] < 0)
        turn = unit * np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        body = [(-1, 0), (1, 0), (1, -0.6), (-1, -0.6)] if "rz" in held else [(0, 0), (0.75, -1.2), (-0.75, -1.2)]
        outlines.append(np.array(body) @ turn + place)
        ax.add_patch(
            Polygon(
                outlines[-1], facecolor="#777777" if "rz" in held else "white", edgecolor=INK, linewidth=0.8, zorder=3
            )
        )
        if not {"x", "y"} <= set(held):
            ground = np.array([(-1.1, body[2][1] - 0.4), (1.1, body[2][1] - 0.4)]) @ turn + place
            ax.plot(*ground.T, color=INK, linewidth=1)
    return outlines


def frame(model: Frame, ax: Axes | None = None, *, names: bool | None = None) -> Axes:
    """The frame with its supports and loads. Scaled loads are vermilion, and permanent ones green.

    Args:
        model: The frame.
        ax: Where to draw; by default a new figure.
        names: Write the names; by default, on small frames.

    Returns:
        The axes.
    """
    ax = stage(ax, model, 0.2 if len(model.members) < 60 else 0.08)
    labels = Labels(ax)
    lines = chords(model)
    unit = _unit(model)
    named = len(model.members) <= NAMED_UP_TO if names is None else names
    draw_members(ax, model, INK)
    labels.avoid(lines + draw_supports(ax, model))
    for member, (start, end) in zip(model.members.values(), lines):
        step = (end - start) * min(0.2, 0.9 * unit / model.length(member.name))
        for where in member.releases:
            ax.plot(
                *(start + step if where == "start" else end - step),
                "o",
                mfc="white",
                mec=INK,
                ms=5 * weight(model),
                mew=0.9,
                zorder=4,
            )
    write = Notation(model)
    line_of = dict(zip(model.members, lines))
    stacked = dict[str, int]()
    for load in model.loads:
        for text, point in _draw_load(ax, model, load, line_of, stacked, unit, labels, write):
            if named:
                labels.add(text, point, GREEN if load.permanent else VERMILION)
    if named:
        for node in model.nodes.values():
            labels.add(node.name, on_page(np.array(node.point)), fontweight="bold")
        for name, line in line_of.items():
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
        ax = stage(ax, model, 0.03)
        _write_along(ax, dict(zip(model.members, chords(model))))
        draw_supports(ax, model)
        return ax
    columns = math.ceil(math.sqrt(len(storeys)))
    rows = math.ceil(len(storeys) / columns)
    ax = axes(ax, (4 * columns, 3.4 * rows))
    ax.set_axis_off()
    for k in range(len(storeys)):
        panel = ax.inset_axes((k % columns / columns, 1 - (k // columns + 1) / rows, 0.96 / columns, 0.9 / rows))
        lines = {}
        for name, m in model.members.items():
            ends = np.array([model.nodes[n].point for n in (m.start, m.end)])
            if k == min(np.searchsorted(storeys.levels, ends[:, 1].max() - 1e-9), len(storeys) - 1):
                lines[name] = on_page(ends, PLAN)
        _write_along(panel, lines, 5)
        panel.set(aspect="equal", title=f"Storey {k + 1}")
        panel.title.set_fontsize(8)
        panel.set_axis_off()
    return ax


def _write_along(ax: Axes, lines: dict[str, Array], size: float | None = None) -> None:
    size = size or float(np.clip(70 / math.sqrt(len(lines)), 3, 8))
    for name, (start, end) in lines.items():
        ax.plot(*np.array([start, end]).T, color=FAINT, linewidth=0.8, marker="s", ms=2 * np.allclose(start, end))
        angle = 45 if np.allclose(start, end) else (np.degrees(np.arctan2(*(end - start)[::-1])) + 89) % 180 - 89
        slanted = 5 < abs(angle) < 85  # crossed braces share their middle
        x, y = start + (end - start) * (0.3 if slanted else 0.5)
        ax.text(
            x,
            y,
            plain(name, 16),
            rotation=angle,
            rotation_mode="anchor",
            ha="center",
            va="bottom",
            fontsize=size,
            color=INK,
        )


def _draw_load(
    ax: Axes,
    model: Frame,
    load: Load,
    line_of: dict[str, Array],
    stacked: dict[str, int],
    unit: float,
    labels: Labels,
    write: Notation,
) -> list[tuple[str, Array]]:
    """Arrows show direction, not size. Returns each one's text and where it belongs."""
    color = GREEN if load.permanent else VERMILION
    directions = on_page(np.eye(model.dimensions))
    captions = []

    def arrow(tail: Array, tip: Array, head: float, bend: float = 0) -> None:
        style = {
            "arrowstyle": "-|>",
            "color": color,
            "lw": head / 9,
            "shrinkA": 0,
            "shrinkB": 0,
            "mutation_scale": head,
        }
        ax.annotate(
            "",
            tuple(tip),
            tuple(tail),
            arrowprops=style | {"connectionstyle": f"arc3,rad={bend}"},
            annotation_clip=False,
        )
        labels.avoid([np.array([tail, tip])])

    def size(amplitude: Expression) -> str:
        return write.sum(-amplitude if amplitude.mean < 0 else amplitude)

    if load.node is not None:
        start = on_page(np.array(model.nodes[load.node].point))
        tangent = np.zeros(2)
    else:
        (start, end) = line_of[load.target]
        length = model.length(load.target)
        tangent = (end - start) / length
        if load.axes == "local":
            member = model.members[load.target]
            chord = np.subtract(model.nodes[member.end].point, model.nodes[member.start].point) / length
            directions = on_page(
                local_axes(chord[None], [member.given.get("roll", 0.0)])[0, : model.dimensions, : model.dimensions]
            )
    point = start + tangent * (load.at or 0)
    for key in POINT:
        if (amplitude := load.components.get(key)) is not None and (amplitude.terms or amplitude.constant):
            sense = -1 if amplitude.mean < 0 else 1
            if key[0] == "m":
                tail = point + 1.4 * unit * np.array([sense, 0.2])
                arrow(tail, point + 1.4 * unit * np.array([-sense, 0.2]), 10 * weight(model), 0.9 * sense)
            else:
                tail = point - 3.2 * unit * sense * directions["xyz".index(key[1])]
                arrow(tail, point, 12 * weight(model))
            about = f"{key} " if key[0] == "m" and model.dimensions == 3 else ""
            captions.append((about + size(amplitude), tail))
    for axis, key in enumerate(("qx", "qy", "qz")):
        first = load.components.get(key, Expression())
        last = load.components.get(key + "_end", first)
        if not (first.terms or first.constant or last.terms or last.constant):
            continue
        values = np.array([first.mean, last.mean]) if first.mean or last.mean else np.ones(2)
        stretch = np.array([load.start or 0, length if load.end is None else load.end])
        count = int(np.clip((stretch[1] - stretch[0]) / (1.6 * unit), 2, 14)) + 1
        reach = np.outer(np.linspace(values[0], values[1], count) / np.abs(values).max(), 1.5 * unit * directions[axis])
        # Loads on one member stand on top of each other, and one along it stands beside it.
        side = (
            -np.sign(values.sum() or 1) * directions[axis]
            if abs(directions[axis] @ tangent) < 0.95 * np.linalg.norm(tangent)
            else tangent[::-1] * [-1, 1]
        )
        level = stacked[load.target] = stacked.get(load.target, -1) + 1
        tips = start + np.outer(np.linspace(stretch[0], stretch[1], count), tangent) + side * unit * (0.3 + 1.9 * level)
        ax.plot(*(tips - reach).T, color=color, linewidth=0.7)
        labels.avoid([(tips - reach)[[0, -1]]])
        for tip, offset in zip(tips, reach):
            if np.abs(offset).max() > 0.3 * unit:
                arrow(tip - offset, tip, 6 * weight(model))
        captions.append(
            (size(first) if last is first else f"{size(first)} to {size(last)}", (tips - reach).mean(axis=0))
        )
    return captions
