"""Charts of importance, correlation, searches, the collapse polygon and the price of safety."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from limitanalysis.output.displays.common import hinge_list

from .canvas import BLUE, GREEN, INK, ORANGE, PURPLE, SKY, VERMILION, axes, blank, plain
from .labels import Labels

if TYPE_CHECKING:
    from limitanalysis.sizing.design import PriceOfSafety
    from limitanalysis.stochastic.comparison import SearchComparison
    from limitanalysis.stochastic.results import SearchResult
    from limitanalysis.teaching.polygon import CollapsePolygon

CYCLE = (BLUE, VERMILION, GREEN, ORANGE, SKY, PURPLE)
DASHES = ("-", "--", "-.", ":")
BESIDE: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False}  # a legend outside its chart
LEAST_SECONDS = 1e-4  # a logarithmic axis cannot show zero
MARKERS = "os^Dv*"
LISTED_SIDES = 22  # as many as fit beside a polygon


def line_style(k: int) -> dict[str, Any]:
    """The colour and the dashes of a chart's k-th curve."""
    return {"color": CYCLE[k % len(CYCLE)], "linestyle": DASHES[k % len(DASHES)]}


def chart(ax: Axes | None, x: str, y: str, size: tuple[float, float] = (6.0, 4.0)) -> Axes:
    ax = axes(ax, size)
    ax.set(xlabel=x, ylabel=y, axisbelow=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="#e8e8e8", linewidth=0.6)
    return ax


def importance(result: Any, ax: Axes | None = None, *, count: int = 12) -> Axes:
    """The variables' importance factors.

    Args:
        result: An analysis, one ranked mechanism, or a FORM result.
        ax: Where to draw; by default a new figure.
        count: The most variables to show.

    Returns:
        The axes.
    """
    system = getattr(result, "system", None)
    factors = system.variables if system else result.importance
    names = sorted(factors, key=lambda name: -factors[name])[:count]
    ax = chart(ax, "Importance factor", "", (5.5, 1.2 + 0.25 * len(names)))
    colors = [ORANGE if system and name in system.loads else BLUE for name in names]
    bars = ax.barh(range(len(names)), [factors[name] for name in names], color=colors, height=0.7)
    ax.bar_label(bars, [f"{factors[name]:.1%}" for name in names], padding=3, fontsize=8)
    ax.set_yticks(range(len(names)), [plain(name, 24) for name in names])
    ax.xaxis.set_major_formatter(PercentFormatter(1, 0))
    ax.invert_yaxis()
    ax.margins(x=0.14)
    ax.grid(False, axis="y")
    if system:
        handles = [Patch(color=ORANGE, label="load"), Patch(color=BLUE, label="strength")]
        ax.legend(handles=handles, frameon=False, loc="lower right")
    return ax


def correlations(result: SearchResult, ax: Axes | None = None) -> Axes:
    """The correlation between the ranked mechanisms.

    Args:
        result: A search or an analysis.
        ax: Where to draw; by default a new figure.

    Returns:
        The axes.
    """
    matrix = result.correlation
    ax = axes(ax, (5.4, 4.6))
    count = len(matrix)
    image = ax.imshow(matrix, cmap="PuOr", vmin=-1, vmax=1, extent=(0.5, count + 0.5, count + 0.5, 0.5))
    ax.set(xlabel="Mechanism", ylabel="Mechanism")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(12, integer=True, min_n_ticks=1))
    if count <= 10:
        for (i, j), rho in np.ndenumerate(matrix):
            color = "white" if abs(rho) > 0.6 else INK
            ax.text(j + 1, i + 1, f"{rho + 0:.2f}", ha="center", va="center", fontsize=7, color=color)
    ax.figure.colorbar(image, cax=ax.inset_axes((1.04, 0, 0.04, 1)), label="Correlation")
    return ax


def searches(result: SearchComparison, ax: Axes | None = None) -> Axes:
    """Each search's least beta, recall and explained share: against its LPs above, and against its time below.

    Args:
        result: From `compare_searches`.
        ax: Where to draw; by default a new figure.

    Returns:
        The axes.
    """
    ax = blank(ax, (10.5, 6.4))
    measures = {
        "least_beta": "Least beta",
        "recall": f"Recall of the {len(result.likeliest)} likeliest",
        "explained": "Probability explained",
    }
    for row, (cost, label) in enumerate([("lp_count", "LPs + 1"), ("seconds", "Processor time, s")]):
        for column, (measure, title) in enumerate(measures.items()):
            panel = chart(ax.inset_axes((0.06 + column / 3, 0.56 - 0.48 * row, 0.26, 0.36)), label, title)
            _search_curves(panel, result, cost, measure)
    title = f"{plain(result.title or 'Searches')}; the truth is the {result.truth}"
    handles, names = panel.get_legend_handles_labels()
    ax.legend(handles, names, title=title, loc="lower center", bbox_to_anchor=(0.5, 0.93), ncols=6, frameon=False)
    return ax


def _search_curves(ax: Axes, result: SearchComparison, cost: str, measure: str) -> None:
    for k, run in enumerate(result.runs):
        x = [point.lp_count + 1 if cost == "lp_count" else max(point.seconds, LEAST_SECONDS) for point in run.curve]
        y = [getattr(point, measure) for point in run.curve]
        style: dict[str, Any] = line_style(k) | {"marker": MARKERS[k % len(MARKERS)]}
        ax.plot(x, y, drawstyle="steps-post", markevery=[-1], label=plain(run.method, 24), **style)
    ax.set_xscale("log")
    if measure != "least_beta":
        ax.set_ylim(-0.03, 1.03)
        ax.yaxis.set_major_formatter(PercentFormatter(1, 0))
    elif np.isfinite(least := result.likeliest[0].beta):
        ax.set_ylim(least - 0.05, least + 1.5)


def polygon(result: CollapsePolygon, ax: Axes | None = None) -> Axes:
    """The safe combinations of two load groups; each side's number leads to its hinges.

    Args:
        result: From `collapse_polygon`.
        ax: Where to draw; by default a new figure.

    Returns:
        The axes.
    """
    first, second = (f"Factor on {plain(group, 30)}" for group in result.groups)
    ax = chart(ax, first, second, (8.5, 4.6))
    ax.fill(*result.vertices.T, color=SKY, alpha=0.25, linewidth=0)
    open_ends = {tuple(p) for side in result.sides if side.mechanism is None for p in side.points}
    closed = np.array([p for p in result.vertices if tuple(p) not in open_ends]).reshape(-1, 2)
    view = 1.2 * np.maximum(np.abs(closed).max(axis=0, initial=0), 1.3 * result.reach if open_ends else 0)
    labels = Labels(ax)
    handles = []
    for number, side in enumerate(result.sides, 1):
        if side.mechanism is None:
            continue
        ax.plot(*side.points.T, color=BLUE, marker="o", markevery=[0, -1], ms=3.5)
        seen = np.clip(side.points, -view, view)
        steps = np.linalg.norm(np.diff(seen / view, axis=0), axis=1)
        distance = np.append(0, np.cumsum(steps))
        middle = [np.interp(distance[-1] / 2, distance, coordinate) for coordinate in seen.T]
        labels.avoid([seen])
        labels.add(str(number), middle, BLUE, 9, fontweight="bold")
        handles.append(Line2D([], [], linestyle="", label=plain(f"{number}: {hinge_list(side.mechanism.hinges)}", 64)))
    ax.axhline(0, color=INK, linewidth=0.6)
    ax.axvline(0, color=INK, linewidth=0.6)
    ax.set(xlim=(-view[0], view[0]), ylim=(-view[1], view[1]))
    title = "Hinges of each side" + (f" (first {LISTED_SIDES})" if len(handles) > LISTED_SIDES else "")
    ax.legend(handles=handles[:LISTED_SIDES], title=title, fontsize=7.5, handlelength=0, alignment="left", **BESIDE)
    return ax


def price(result: PriceOfSafety, ax: Axes | None = None) -> Axes:
    """Each design's weight against its sampled index, with the 95% interval.

    Args:
        result: From `price_of_safety`.
        ax: Where to draw; by default a new figure.

    Returns:
        The axes.
    """
    designs = result.designs
    by_mass = designs[0].mass is not None
    ax = chart(ax, "System reliability index β", "Steel, kg" if by_mass else "Weight", (5.5, 4))
    betas, weights = np.array([(d.beta, d.mass if by_mass else d.weight) for d in designs], float).T
    errors = np.abs(np.array([d.interval for d in designs]).T - betas)
    ax.errorbar(betas, weights, xerr=errors, marker="o", color=BLUE, capsize=3)
    return ax
