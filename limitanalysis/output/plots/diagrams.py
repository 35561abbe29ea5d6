"""Results drawn on the frame: member forces and hinge probabilities."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from frames.errors import keyword
from limitanalysis.output.drawing.outlines import diagram_of
from limitanalysis.output.drawing.shapes import hinge_points, marks_of, on_page, section_place
from limitanalysis.plastic.field import StressField, force_names
from limitanalysis.stochastic.results import Analysis
from limitanalysis.teaching.balance import MomentCheck

from .canvas import BLUE, INK, LARGE_FROM, NAMED_UP_TO, SKY, VERMILION, frame_axes, line_scale, plain
from .labels import Labels
from .mechanisms import draw_hinges
from .model import chords, draw_frame, draw_members, draw_supports

LEAST_FULL_SCALE = 1e-9  # per cent: it keeps a hinge map with no failures from dividing by zero
FILLS: dict[bool, dict[str, Any]] = {  # by whether the member is compressed
    False: {"facecolors": SKY + "55", "edgecolors": BLUE},
    True: {"facecolors": VERMILION + "22", "edgecolors": VERMILION, "hatch": "////"},
}
TITLES = {
    "axial": "Axial forces: tension blue, compression hatched",
    "shear": "Shear forces",
    "moment": "Moments on the tension side",
    "shear_minor": "Shear forces along local z",
    "moment_minor": "Minor moments on the tension side",
    "torque": "Torques",
}


def moments(field: StressField, ax: Axes | None = None, *, values: bool | None = None) -> Axes:
    """The bending moments, on the tension side.

    Args:
        field: A collapse, or a pushover event's ``field``.
        ax: Where to draw; by default a new figure.
        values: Write the values; by default, on up to 30 members.

    Returns:
        The axes.
    """
    return forces(field, ax, force="moment", values=values)


def forces(field: StressField, ax: Axes | None = None, *, force: str = "axial", values: bool | None = None) -> Axes:
    """The diagram of a force, or each member's utilisation.

    Args:
        field: A collapse, or a pushover event's ``field``.
        ax: Where to draw; by default a new figure.
        force: ``"axial"``, ``"shear"``, ``"moment"`` or ``"utilisation"``; in space, any column of its ``forces``.
        values: Write the values; by default, on up to 30 members.

    Returns:
        The axes.
    """
    model = field.statics.frame
    force = keyword(force, "force", [*force_names(model), "utilisation"])
    labelled = len(model.members) <= NAMED_UP_TO if values is None else values
    ax = frame_axes(ax, model, 0.17 if len(model.members) < LARGE_FROM else 0.06)
    if force == "utilisation":
        return _utilisation(field, ax, labelled)
    diagram = diagram_of(field, force)
    labels = Labels(ax)
    outlines = [on_page(outline) for outline in diagram.outlines]
    if labelled:
        for text, point, member in diagram.labels:
            labels.add(text, on_page(point), VERMILION if diagram.compressed[member] else BLUE)
    for compressed, style in FILLS.items():
        chosen = [outline for k, outline in enumerate(outlines) if diagram.compressed[k] == compressed]
        ax.add_collection(PolyCollection(chosen, linewidths=0.7 * line_scale(model), **style), autolim=False)
    labels.avoid(outlines + draw_frame(ax, model, thickness=1.6))
    if mechanism := getattr(field, "mechanism", None):
        points = hinge_points(field.statics.geometry, mechanism.hinges)
        draw_hinges(ax, points, marks_of(mechanism), 8 * line_scale(model))
    ax.set_title(f"{TITLES[force]}, up to {diagram.largest:.4g}", fontsize=10)
    return ax


def overloads(check: MomentCheck, ax: Axes | None = None) -> Axes:
    """The moments of a guess, with a triangle wherever they pass the strength."""
    ax = moments(check.field, ax)
    for over, (x, y) in zip(check.overloads, hinge_points(check.field.statics.geometry, check.overloads)):
        ax.plot(x, y, marker="^", ms=11, mfc=VERMILION, mec="white", zorder=6)
        box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": VERMILION, "lw": 0.6}
        text = f"{over.ratio:.0%}"
        ax.annotate(text, (x, y), (8, -14), textcoords="offset points", color=VERMILION, fontsize=8, bbox=box, zorder=7)
    state = f"up to {check.utilisation:.0%} of the strength" if check.in_equilibrium else "the nearest in equilibrium"
    ax.set_title(f"Moments at λ = {check.load_factor:.4g}: {state}", fontsize=10)
    return ax


def _utilisation(field: StressField, ax: Axes, labelled: bool) -> Axes:
    model = field.statics.frame
    labels = Labels(ax)
    percent = 100 * np.array([row["utilisation"] for row in field.forces.values()])
    members = draw_members(ax, model, INK, thickness=4)
    members.set(array=percent, cmap="viridis_r", clim=(0, 100), edgecolor=None)  # a set colour would override the map
    labels.avoid(chords(model) + draw_supports(ax, model))
    if labelled:
        for line, value in zip(chords(model), percent):
            labels.add(f"{value:.0f}%", line.mean(axis=0))
    ax.figure.colorbar(members, cax=ax.inset_axes((1.02, 0.15, 0.03, 0.7)), label="% of the strength")
    ax.set_title("Utilisation", fontsize=10)
    return ax


def hinge_map(result: Analysis, ax: Axes | None = None) -> Axes:
    """How likely each section is to yield, given that the frame fails: by colour and by size.

    Args:
        result: An analysis.
        ax: Where to draw; by default a new figure.

    Returns:
        The axes.
    """
    model = result.statics.frame
    sections = dict(reversed(result.system.sections.items()))
    ax = frame_axes(ax, model, 0.06)
    draw_frame(ax, model, "#999999", 1.4)
    points = [on_page(section_place(result.statics.geometry, *place)) for place in sections]
    x, y = np.reshape(points, (-1, 2)).T
    shares = 100 * np.array(list(sections.values()))
    most = shares.max(initial=LEAST_FULL_SCALE)
    sizes = (8 + 130 * shares / most) * line_scale(model) ** 2
    dots = ax.scatter(x, y, sizes, shares, cmap="viridis_r", clim=(0, most), edgecolors=INK, linewidths=0.3, zorder=5)
    ax.figure.colorbar(dots, cax=ax.inset_axes((1.02, 0.15, 0.03, 0.7)), label="% of failures with a hinge here")
    ax.set_title(plain(model.title), fontsize=10)
    return ax
