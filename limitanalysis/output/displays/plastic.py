"""Displays of mechanisms and of a collapse."""

import math
from dataclasses import asdict
from typing import Any

from limitanalysis.output.equations.in_numbers import Notation
from limitanalysis.output.tables import Summary, Table, cell
from limitanalysis.plastic.collapse import Collapse
from limitanalysis.plastic.field import FORCES
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability import Variable

from .common import data_of, pick, summary_of, titled

ROUNDING = 1e-9  # of the largest value in a table: the solvers leave this much of a force that is zero
LEAST_ENERGY = "Where the forces are not unique, they are the admissible set of least complementary energy."
ANY_FIELD = "The set of least energy was not found: where the forces are not unique, they are any admissible set."
FLOWS = ("extension", "rotation_minor", "twist")  # of a hinge: each has a column only where it is not zero


def hinge_table(mechanism: Mechanism) -> Table:
    hinges = mechanism.hinges
    others = [name for name in FLOWS if any(getattr(hinge, name, 0) for hinge in hinges)]
    columns = ["member", "position", "node", "rotation", *others]
    return Table("Hinges", columns, [[getattr(h, c) for c in columns] for h in hinges])


@summary_of.register
def mechanism_summary(mechanism: Mechanism) -> Summary:
    facts = [("Load factor at the means", cell(mechanism.load_factor, ".6g"))]
    facts.append(("Limit state", Notation(mechanism.statics.frame).sum(mechanism.limit_state)))
    facts += [("Combination", mechanism.combination)] if mechanism.combination else []
    return Summary(f"Mechanism: {mechanism.kind}", facts, [hinge_table(mechanism)])


def _rounded(table: dict[str, Any]) -> list[list[Any]]:
    noise = ROUNDING * max(abs(v) for row in table.values() for v in row)
    return [[name, *(v * (abs(v) > noise) for v in row)] for name, row in table.items()]


def force_table(result: Collapse) -> Table:
    """A truss has bar forces alone. Otherwise each force is the greatest along the member, with the end moments."""
    forces = result.forces
    undetermined = set(result.undetermined)
    is_truss = all(member.is_bar for member in result.statics.frame.members.values())
    names = ["axial"] if is_truss else [name for name in FORCES if name in next(iter(forces.values()))]
    ends = [] if is_truss or result.statics.dofs.dimensions == 3 else ["start", "end"]
    values = {
        m: [own[n].extreme for n in names] + [getattr(own["moment"], e) for e in ends] for m, own in forces.items()
    }
    rows = [
        [*row, forces[row[0]]["utilisation"], "no" if row[0] in undetermined else "yes"] for row in _rounded(values)
    ]
    note = LEAST_ENERGY if result.has_least_energy else ANY_FIELD
    return Table(
        "Bar forces at collapse, tension positive"
        if is_truss
        else "Greatest member forces at collapse; tension and sagging positive",
        ["member", *names, *(f"moment_at_{end}" for end in ends), "utilisation", "unique"],
        rows,
        {"utilisation": ".0%"},
        note=note * bool(undetermined),
    )


def force_records(result: Collapse) -> list[dict[str, Any]]:
    """Every force at both ends and at its extreme."""
    undetermined = set(result.undetermined)
    return [
        {"member": member}
        | {f"{name}_{where}": value for name in FORCES if name in own for where, value in own[name]._asdict().items()}
        | {"utilisation": own["utilisation"], "unique": member not in undetermined}
        for member, own in result.forces.items()
    ]


@summary_of.register
def _collapse(result: Collapse) -> Summary:
    facts = [
        ("Load factor", f"{result.load_factor:.7g}"),
        ("Lower bound", f"{result.lower_bound:.10g}  (from the stress field)"),
        ("Upper bound", f"{result.upper_bound:.10g}  (from the mechanism)"),
    ]
    facts += [("Combination", result.combination)] if result.combination else []
    if result.buckling:
        facts.append(
            (
                "Elastic critical factor",
                f"{result.critical_factor:.4g}" if result.buckling.critical_factor < math.inf else "none",
            )
        )
        facts.append(("Merchant-Rankine", f"{result.merchant_rankine:.4g}"))
    columns = ["combination", "load_factor", "critical_factor", "merchant_rankine"][: 4 if result.buckling else 2]
    outcomes = [row[: len(columns)] for row in sorted(result.combinations, key=lambda outcome: outcome.load_factor)]
    directions = ["f" + d if len(d) == 1 else "m" + d[1] for d in result.statics.dofs.directions]
    balance = f"They balance the loads to within {max(result.imbalance, 1e-15):.0e} of their size."
    tables = [
        Table("Load combinations", columns, outcomes),
        hinge_table(result.mechanism),
        force_table(result),
        Table("Reactions", ["node", *directions], _rounded(result.reactions), note=balance),
    ]
    return Summary(titled("Collapse", result), facts, tables, result.warnings, main=tables[1])


def variable_names(result: Any) -> dict[Variable, str]:
    return {variable: name for name, variable in result.statics.frame.variables.items()}


def mechanism_data(mechanism: Mechanism, names: dict[Variable, str]) -> dict[str, Any]:
    g = mechanism.limit_state
    return {
        "hinges": [asdict(hinge) for hinge in mechanism.hinges],
        "limit_state": {"constant": g.constant, "coefficients": {names[v]: c for v, c in g.terms.items()}},
    }


@data_of.register
def _collapse_data(result: Collapse) -> dict[str, Any]:
    undetermined = set(result.undetermined)
    return {
        **pick(result, "load_factor lower_bound upper_bound critical_factor merchant_rankine combination"),
        "combinations": [outcome._asdict() for outcome in result.combinations],
        "mechanism": mechanism_data(result.mechanism, variable_names(result)) | pick(result.mechanism, "displacements"),
        **pick(result, "moments reactions imbalance has_least_energy"),
        "axial_forces": {member: own["axial"].start for member, own in result.forces.items()},
        "forces": {
            member: {name: force._asdict() if name in FORCES else force for name, force in own.items()}
            | {"unique": member not in undetermined}
            for member, own in result.forces.items()
        },
        "warnings": result.warnings,
    }
