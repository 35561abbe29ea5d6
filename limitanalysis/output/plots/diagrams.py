"""Results drawn on the frame: member forces and hinge probabilities."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from frames.errors import keyword
from limitanalysis.output.drawing.outlines import diagram_of
from limitanalysis.output.drawing.shapes import on_page, section_point
from limitanalysis.plastic.field import FORCES, StressField
from limitanalysis.stochastic.results import Analysis
from limitanalysis.teaching.balance import MomentCheck

from .canvas import BLUE, INK, SKY, VERMILION, plain, stage, weight
from .labels import Labels
from .mechanisms import draw_hinges
from .model import chords, draw_members, draw_supports

LABELLED_UP_TO = 30  # members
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
    geometry = field.statics.geometry
    model = field.statics.frame
    force = keyword(force, "force", [*FORCES[: 3 if model.dimensions == 2 else None], "utilisation"])
    labelled = len(model.members) <= LABELLED_UP_TO if values is None else values
    ax = stage(ax, model, 0.17 if len(model.members) < 60 else 0.06)
    if force == "utilisation":
        return _utilisation(field, ax, labelled)
    diagram = diagram_of(field, force)
    labels = Labels(ax)
    outlines = [on_page(outline) for outline in diagram.outlines]
    pressed = diagram.pressed
    for text, point, member in diagram.labels if labelled else ():
        labels.add(text, on_page(point), VERMILION if pressed[member] else BLUE)
    for sort, face, edge, hatch in ((False, SKY + "55", BLUE, None), (True, VERMILION + "22", VERMILION, "////")):
        own = [outline for outline, p in zip(outlines, pressed) if p == sort]
        ax.add_collection(
            PolyCollection(own, facecolors=face, edgecolors=edge, hatch=hatch, linewidths=0.7 * weight(model)),
            autolim=False,
        )
    draw_members(ax, model, INK, thickness=1.6)
    labels.avoid(outlines + chords(model) + draw_supports(ax, model))
    if moving := getattr(field, "mechanism", None):
        points = np.array([section_point(geometry, h.member, h.position) for h in moving.hinges])
        draw_hinges(ax, points, [bool(h.turn) for h in moving.hinges], 8 * weight(model))
    ax.set_title(f"{TITLES[force]}, up to {diagram.largest:.4g}", fontsize=10)
    return ax


def overloads(check: MomentCheck, ax: Axes | None = None) -> Axes:
    """The moments of a guess, with a triangle wherever they pass the strength."""
    ax = moments(check.field, ax)
    geometry = check.field.statics.geometry
    for over in check.overloads:
        x, y = section_point(geometry, over.member, over.position)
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
    percent = 100 * np.array([own["utilisation"] for own in field.forces.values()])
    members = draw_members(ax, model, INK, thickness=4)
    members.set(array=percent, cmap="viridis_r", clim=(0, 100))
    labels.avoid(chords(model) + draw_supports(ax, model))
    for line, value in zip(chords(model), percent) if labelled else ():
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
