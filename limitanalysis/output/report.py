"""One self-contained HTML page about a frame."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from frames import Frame, ModelError
from frames.model.members import STRENGTHS
from frames.storage import FilePath, write_atomically
from limitanalysis import __version__
from limitanalysis.plastic.collapse import Collapse, collapse
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.proof.prove import prove as prove_least_beta
from limitanalysis.stochastic.analysis import analyze
from limitanalysis.stochastic.results import Analysis

from . import plots
from .displays import summarise
from .displays.plastic import force_table
from .drawing.shapes import on_page, shape_of
from .pages import model_tables
from .pages.embedding import embedded, require_html, template
from .plots.canvas import points_of, proportion, weight
from .tables import Table

EVERY_ROW = 10**6
PICTURED = 4  # families on the first page
MOST_USED = 12  # members whose forces are printed


def report(
    frame: Frame, path: FilePath, *, prove: bool = True, time_limit: float | None = 20.0, **options: Any
) -> tuple[str, ...]:
    """Analyse a frame, and write one web page that works offline and prints.

    Args:
        frame: A frame with random strengths or loads.
        path: The ``.html`` file.
        prove: Include the proof of the least beta.
        time_limit: The seconds that the proof gets.
        **options: Those of `analyze`.

    Returns:
        The warnings that the page shows.
    """
    require_html(path, "report")
    frame.validate()
    analysis = analyze(frame, **options) if _is_random(frame) else None
    notes = list(analysis.warnings) if analysis else []
    try:
        limit = collapse(frame, combination=options.get("combination"))
        notes += [warning for warning in limit.warnings if warning not in notes]
    except ModelError as error:
        if analysis is None:
            raise
        limit = None
        notes.append(f"There is no collapse analysis at the means: {error}.")

    proof = None
    if analysis and prove:
        try:
            proof = prove_least_beta(frame, time_limit=time_limit, combination=options.get("combination"))
            notes += [warning for warning in proof.warnings if warning not in notes and "budget" not in warning]
        except ModelError as error:
            notes.append(f"There is no proof of the least beta: {error}.")

    mechanisms = analysis.mechanisms if analysis else [limit.mechanism] if limit else []
    families = [f for k, f in enumerate(analysis.families[:PICTURED]) if not k or f.share >= 0.005] if analysis else []
    page = template("report.html").render(
        frame=frame,
        version=__version__,
        warnings=notes,
        model=[_whole(table) for table in model_tables.overview(frame)],
        appendix=[_whole(table) for table in [*model_tables.in_full(frame), *([force_table(limit)] if limit else [])]],
        limit=limit,
        limit_drawing=limit and _drawing(limit.mechanism),
        collapse=limit and summarise(limit),
        collapse_tables=_collapse_tables(limit) if limit else [],
        analysis=analysis,
        proof=proof,
        reliability=analysis and summarise(analysis),
        families=[{"result": family, "drawing": _drawing(family.mechanism)} for family in families],
        mechanisms=[{"result": m, "drawing": _drawing(m), "summary": summarise(m)} for m in mechanisms],
        pictures=_pictures(frame, limit, analysis),
    )
    write_atomically(path, page)
    return tuple(notes)


def _is_random(frame: Frame) -> bool:
    given = [e for m in frame.members.values() for key, e in m.given.items() if key in STRENGTHS]
    return any(e.has_scatter for e in [*given, *(e for load in frame.all_loads() for e in load.components.values())])


def _whole(table: Table) -> Table:
    return replace(table, most=EVERY_ROW)


def _collapse_tables(limit: Collapse) -> list[Table]:
    combinations, hinges, forces, reactions = summarise(limit).tables
    if len(forces.rows) > MOST_USED:
        hinged = {hinge.member for hinge in limit.mechanism.hinges}
        busiest = sorted(forces.rows, key=lambda row: (row[0] not in hinged, -round(row[-2], 6)))[:MOST_USED]
        forces = replace(
            forces, title=f"{forces.title} ({MOST_USED} of {len(forces.rows)}, those with hinges first)", rows=busiest
        )
    return [_whole(table) for table in (combinations, forces, reactions, hinges)]


def _pictures(frame: Frame, limit: Collapse | None, analysis: Analysis | None) -> dict[str, str]:
    size = (4.6, 4.6 * min(proportion(frame), 1.5))
    pictures = {"model": embedded(plots.frame, frame, size)}
    if len(frame.members) > 30:
        pictures["key"] = embedded(plots.key, frame, (7.5, 7.5 * min(proportion(frame), 1.25)))
    if limit:
        for force in ("utilisation" if all(m.is_bar for m in frame.members.values()) else "moment", "axial"):
            pictures[force] = embedded(partial(plots.forces, force=force), limit, size)
    if analysis and analysis.system.sections:
        pictures["hinges"] = embedded(plots.hinge_map, analysis, size)
        pictures["importance"] = embedded(partial(plots.importance, count=8), analysis, (4.6, 3))
    if analysis and analysis.families and frame.dimensions == 3:
        pictures["plan"] = embedded(
            plots.mechanism, analysis.families[0].mechanism, (8, 8 * proportion(frame, with_plan=True))
        )
    return pictures


def _drawing(mechanism: Mechanism) -> dict[str, Any]:
    """Points as (x, y, dx, dy), in a view whose longer side is 1000 and whose y runs down."""
    shape = shape_of(mechanism).seen()
    frame = mechanism.statics.frame
    low = points_of(frame).min(axis=0)
    extent = np.ptp(points_of(frame), axis=0)
    scale = np.array([760, -760]) / extent.max()

    def screen(pair: Any) -> list[list[float]]:
        return np.hstack([(pair[0] - low - [0, extent[1]]) * scale + 120, pair[1] * scale]).round(1).tolist()

    supports = [
        (screen(np.array([[on_page(np.array(n.point))], [(0, 0)]]))[0], "rz" in n.support.restrained)
        for n in frame.nodes.values()
        if n.support
    ]
    return {
        "size": (extent * scale[0] + 240).round().tolist(),
        "members": list(map(screen, shape.members)),
        "hinges": screen(shape.hinges),
        "sizes": np.where(shape.chief, 1, 0.45).tolist(),
        "supports": supports,
        "weight": round(weight(frame), 2),
    }
