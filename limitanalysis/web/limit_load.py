"""The page's questions about the frame at its means: the collapse, the way there, and the collapse polygon."""

import json
from dataclasses import replace
from functools import lru_cache

import numpy as np

from frames import Frame, ModelError
from frames.buildings.storeys import require_planar
from frames.errors import keyword
from frames.model.loads import Load
from frames.model.weights import main_strength
from limitanalysis.errors import NoCollapseError
from limitanalysis.nonlinear.pushover import Pushover, pushover
from limitanalysis.output.drawing.outlines import diagram_of
from limitanalysis.output.equations.in_symbols import Symbols
from limitanalysis.plastic.collapse import collapse
from limitanalysis.plastic.field import FORCES
from limitanalysis.teaching.combining import name_of
from limitanalysis.teaching.polygon import FAR, CollapsePolygon, collapse_polygon
from reliability.variables.expressions import as_expression

from . import scenes
from .models import frame_of
from .scenes import Data

SIDEWAYS = "sideways loads"
OTHER = "other loads"
TEXTBOOK_MEMBERS, TEXTBOOK_LOADS = 12, 6  # for more, one Mp and one W stand for too many things
ASSUMED = (
    "Some members have no stiffness, so it is taken in proportion to their strength. "
    "The order of the hinges depends on that; the collapse load does not."
)


def limit_load(model: Data, combination: str | None = None, force: str | None = None, work: bool = False) -> Data:
    frame = frame_of(model)
    result = collapse(frame, combination=combination)
    forces = FORCES[: 3 if frame.dimensions == 2 else None]
    is_small = len(frame.members) <= TEXTBOOK_MEMBERS and len(frame.loads) <= TEXTBOOK_LOADS
    has_formula = is_small and np.isfinite(result.mechanism.load_factor)
    return {
        "load_factor": result.load_factor,
        "name": name_of(result.mechanism),
        "formula": Symbols(result.mechanism, {}, False).statement() if has_formula else None,
        "work": scenes.virtual_work(result.mechanism) if work else None,
        "combination": result.combination,
        "motion": scenes.motion(result.mechanism),
        "diagram": scenes.diagram(result, keyword(force, "force", FORCES) if force in forces else None),
        "forces": forces,
        "means": [{key: value.mean for key, value in load.components.items()} for load in frame.loads],
        "warnings": result.warnings,
    }


def step(model: Data, fraction: float, combination: str | None = None) -> Data:
    """The frame at that fraction of its collapse load factor."""
    result, assumed = _pushover(json.dumps(model), combination)
    geometry = result.statics.geometry
    peak = result.load_factor
    factor = min(max(fraction, 0.0), 1.0) * peak
    final = result.field_at(peak)
    rising = slice(result.load_factors.argmax() + 1)
    reached = factor + 1e-9 * peak
    closed = [(e.member, e.position, e.load_factor) for e in result.unloadings if e.load_factor < factor]
    events = [
        {
            "fraction": event.load_factor / peak,
            "load_factor": event.load_factor,
            "displacement": event.displacement,
            "label": event.member
            + (f" at {event.node or format(event.position, '.3g')}" if event.kind == "hinge" else f", {event.kind}"),
            "at": scenes.place(geometry, event.member, event.position),
            "turns": event.kind == "hinge",
            "formed": event.load_factor <= reached,
            "closed": any(place == [event.member, event.position] and at > event.load_factor for *place, at in closed),
        }
        for event in result.events
    ]
    return {
        "load_factor": factor,
        "peak": peak,
        "displacement": np.interp(factor, result.load_factors[rising], result.displacements[rising]),
        "curve": np.column_stack([result.displacements, result.load_factors]),
        "control": "node {} in {}".format(*result.control) if result.control else "the loads",
        "assumed": assumed,
        "combination": result.combination,
        "events": events,
        "diagram": scenes.diagram(result.field_at(factor), None, diagram_of(final, scenes.force_shown(final)).largest),
        "warnings": [*result.warnings, *[ASSUMED] * assumed],
    }


@lru_cache(maxsize=2)
def _pushover(model: str, combination: str | None) -> tuple[Pushover, bool]:
    frame = frame_of(json.loads(model))
    require_planar(frame, "raising the load step by step")
    frame.validate()
    span = float(np.median([frame.length(name) for name in frame.members]))
    assumed = False
    for name, member in frame.members.items():
        # In the proportions of steel members, but fifty times as stiff, so that they raise no doubt of buckling.
        bending = member.ei or (member.mp and 800 * span * member.mp)
        usual = (
            {"ei": bending, "ea": 1600 * bending / span**2}
            if bending and member.mp
            else {"ea": 4e4 * as_expression(main_strength(member))}
        )
        if lacking := {key: value.mean for key, value in usual.items() if getattr(member, key) is None}:
            frame.update_member(name, **lacking)
            assumed = True
    return pushover(frame, combination=combination), assumed


def polygon(model: Data, point: tuple[float, float], groups: tuple[str, str] | None = None) -> Data:
    """The polygon, and what happens along the ray from its origin through a point."""
    frame, outline, choices, notes = _polygon(json.dumps(model), groups)
    factors = dict(zip(outline.groups, point))

    def on_ray(load: Load) -> Load:
        factor = factors.get(load.group or "")
        components = {key: value * (1 if factor is None else factor) for key, value in load.components.items()}
        return replace(load, components=components, permanent=factor is None)

    loaded = frame.copy()
    here = None
    loaded.loads = [on_ray(load) for load in frame.loads]
    try:
        if any(point):
            result = collapse(loaded)
            here = {
                "load_factor": result.load_factor,
                "name": name_of(result.mechanism),
                "motion": scenes.motion(result.mechanism),
                "diagram": scenes.diagram(result),
            }
    except NoCollapseError:
        pass
    corners = np.abs(outline.vertices)
    extent = np.where(corners < 1e-3 * FAR * outline.reach, corners, 0).max(axis=0)
    return {
        "groups": outline.groups,
        "choices": choices,
        "extent": np.clip(extent, outline.reach, 4 * outline.reach),
        "sides": [{"points": s.points, "name": s.mechanism and name_of(s.mechanism)} for s in outline.sides],
        "point": point,
        "here": here,
        "warnings": [*outline.warnings, *notes],
    }


@lru_cache(maxsize=2)
def _polygon(model: str, groups: tuple[str, str] | None) -> tuple[Frame, CollapsePolygon, list[str], list[str]]:
    given = frame_of(json.loads(model))
    notes = []
    frame = given.under(None)
    if len(frame.load_groups) < 2:
        frame.loads = [
            replace(load, components=part, group=group)
            for load in frame.loads
            for group in (SIDEWAYS, OTHER)
            if (part := {k: v for k, v in load.components.items() if _is_sideways(load, k) == (group == SIDEWAYS)})
        ]
    if len(choices := sorted(frame.load_groups, key=lambda group: (group == OTHER, group))) < 2:
        raise ModelError("the polygon needs two groups of loads: select a load in Draw, and name its group")
    chosen = groups if groups and set(groups) <= set(choices) else (choices[0], choices[1])
    if given.combinations:
        frame.loads = [load for load in frame.loads if load.group in (None, *chosen) or load.permanent]
        notes.append("The load combinations are set aside. Of the other groups only permanent loads act, unfactored.")
    return frame, collapse_polygon(frame, *chosen, tolerance=1e-3), choices, notes


def _is_sideways(load: Load, key: str) -> bool:
    return load.axes != "local" and key[0] != "m" and key[1] != "y"
