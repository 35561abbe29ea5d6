"""Displays of a pushover."""

from typing import Any

from limitanalysis.nonlinear.history import Event
from limitanalysis.nonlinear.pushover import Pushover
from limitanalysis.output.tables import Summary, Table

from .common import data_of, pick, summary_of, titled


@summary_of.register
def _pushover(result: Pushover) -> Summary:
    columns = [
        "load_factor",
        "member",
        "position",
        "node",
        "kind",
        "displacement",
        "base_shear",
        "rotation",
        "extension",
    ]
    columns = columns[: 8 + any(e.extension for e in result.events)]
    rows = [[k, *(getattr(e, c) for c in columns)] for k, e in enumerate(result.events, 1)]
    facts = [
        ("Peak load factor", f"{result.load_factor:.6g}"),
        ("Peak base shear", f"{result.base_shear:.6g}"),
        ("Control", "node {} in {}".format(*result.control) if result.control else "mean displacement under the loads"),
        ("Ended at", result.ended),
        *([("Combination", result.combination)] if result.combination else []),
    ]
    tables = [
        Table("Hinges in order, with their final plastic deformation", ["number", *columns], rows, most=200),
        Table("Hinges that unload", columns[:3], [(e.load_factor, e.member, e.position) for e in result.unloadings]),
    ]
    return Summary(titled("Pushover", result), facts, tables, result.warnings)


def _event(event: Event) -> dict[str, Any]:
    return pick(
        event,
        "load_factor member position node kind permanent_fraction displacement base_shear rotation extension moments",
    )


@data_of.register
def _pushover_data(result: Pushover) -> dict[str, Any]:
    return {
        **pick(result, "load_factor base_shear ended control combination"),
        "events": list(map(_event, result.events)),
        "unloadings": [pick(e, "load_factor member position") for e in result.unloadings],
        "curve": pick(result, "load_factors displacements base_shears"),
        "warnings": result.warnings,
    }
