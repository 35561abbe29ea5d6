"""Displays of a pushover."""

from typing import Any

from limitanalysis.nonlinear.pushover import Pushover
from limitanalysis.output.tables import Summary, Table

from .common import data_of, pick, summary_of, titled


@summary_of.register
def _pushover(result: Pushover) -> Summary:
    columns = ["load_factor", "member", "position", "node", "kind", "displacement", "base_shear", "rotation"]
    if any(event.extension for event in result.events):
        columns.append("extension")
    rows = [[k, *(getattr(event, column) for column in columns)] for k, event in enumerate(result.events, 1)]
    facts = [
        ("Peak load factor", f"{result.load_factor:.6g}"),
        ("Peak base shear", f"{result.base_shear:.6g}"),
        ("Control", "node {} in {}".format(*result.control) if result.control else "mean displacement under the loads"),
        ("Ended at", result.ended),
    ]
    if result.combination:
        facts.append(("Combination", result.combination))
    tables = [
        Table("Hinges in order, with their final plastic deformation", ["number", *columns], rows, max_rows=200),
        Table.of_attributes("Hinges that unload", result.unloadings, ["load_factor", "member", "position"]),
    ]
    return Summary(titled("Pushover", result), facts, tables, result.warnings)


@data_of.register
def _pushover_data(result: Pushover) -> dict[str, Any]:
    keys = "load_factor member position node kind permanent_fraction displacement base_shear rotation extension moments"
    return {
        **pick(result, "load_factor base_shear ended control combination"),
        "events": [pick(event, keys) for event in result.events],
        "unloadings": [pick(event, "load_factor member position") for event in result.unloadings],
        "curve": pick(result, "load_factors displacements base_shears"),
        "warnings": result.warnings,
    }
