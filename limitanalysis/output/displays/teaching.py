"""Displays of the hand methods, the exercises, the collapse polygon and the minimum-weight design."""

import math
from collections.abc import Sequence

from limitanalysis.output.tables import SHORT, Summary, Table, cell
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.teaching.balance import Misfit, MomentCheck, Overload
from limitanalysis.teaching.combining import Combined, name_of, scaled
from limitanalysis.teaching.exercises import Exercise
from limitanalysis.teaching.hand import section_rotations
from limitanalysis.teaching.independent import Independent
from limitanalysis.teaching.minimum_weight import Design
from limitanalysis.teaching.polygon import CollapsePolygon
from limitanalysis.teaching.proposal import Proposal

from .common import hinge_list, summary_of
from .plastic import hinge_table


@summary_of.register
def _proposal(result: Proposal) -> Summary:
    table = hinge_table(result.mechanism) if result.mechanism else Table("Hinges", [], [])
    return Summary("Proposed mechanism", [("Verdict", result.verdict)], [table])


@summary_of.register
def _moment_check(result: MomentCheck) -> Summary:
    tables = [
        Table("Past the strength", Overload._fields, result.overloads, {"ratio": ".3f"}),
        Table("Moments that are out of balance", Misfit._fields, result.misfits),
    ]
    return Summary("Check of the moments", [("Verdict", result.verdict)], tables)


def _rotation_table(named: Sequence[tuple[str, Mechanism]]) -> Table:
    """The tabular method: a row for each mechanism, with its hinge rotations and its work at the means."""
    rotations = [section_rotations(mechanism) for _, mechanism in named]
    sections = sorted(set().union(*rotations))
    rows = [
        [name, *(turns.get(section, 0.0) for section in sections)]
        + [mechanism.internal_work.mean, mechanism.external_work.mean, _finite(mechanism.load_factor)]
        for (name, mechanism), turns in zip(named, rotations)
    ]
    columns = ["mechanism", *(section.label for section in sections), "internal_work", "external_work", "load_factor"]
    return Table("Rotations, sagging positive", columns, rows, dict.fromkeys(columns, ".4g"))


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


@summary_of.register
def _independent(result: Independent) -> Summary:
    count = f"{result.sections} sections - {result.redundancy} redundancies = {len(result)}"
    return Summary("Independent mechanisms", [("Count", count)], [_rotation_table([(m.name, m) for m in result])])


@summary_of.register
def _combined(result: Combined) -> Summary:
    rows = [(f"{factor:.4g} × {name_of(part)}", scaled(part, factor)) for factor, part in result.parts]
    facts = [
        ("Hinges that cancel", ", ".join(result.cancelled) or "none"),
        ("Internal work saved", f"{result.saved:.5g} θ"),
        ("Load factor", cell(_finite(result.load_factor), ".6g")),
    ]
    return Summary(result.name, facts, [_rotation_table([*rows, ("sum", result)])])


@summary_of.register
def _exercise(result: Exercise) -> Summary:
    members = [(name, result.frame.length(name), m.moment_limits()[0].mean) for name, m in result.frame.members.items()]
    table = Table("Members", ["member", "length", "mp"], members)
    return Summary(result.frame.title, [("Question", result.question)], [table])


@summary_of.register
def _polygon(result: CollapsePolygon) -> Summary:
    rows = []
    for number, side in enumerate(result.sides, 1):
        hinges = hinge_list(side.mechanism.hinges) if side.mechanism else "open"
        rows.append((number, *side.points[0].tolist(), *side.points[-1].tolist(), hinges))
    columns = ["side", "first_from", "second_from", "first_to", "second_to", "hinges"]
    table = Table("Sides", columns, rows, {"hinges": SHORT})
    return Summary("Collapse polygon of {} and {}".format(*result.groups), [], [table], result.warnings)


@summary_of.register
def _design(result: Design) -> Summary:
    table = Table("Strengths", ["group", "strength"], list(result.strengths.items()))
    return Summary("Minimum-weight design", [("Weight", f"{result.weight:.6g}")], [table], result.warnings)
