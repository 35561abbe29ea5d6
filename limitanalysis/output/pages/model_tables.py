"""A model as the tables of a report: like members and like loads share a row."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from frames import Frame
from frames.model.members import Member
from frames.model.nodes import Node
from limitanalysis.output.equations.in_numbers import Notation
from limitanalysis.output.tables import Table
from reliability.variables.expressions import Expression

STRENGTHS = ("mp", "mp_hogging", "mp_start", "mp_end", "mp_minor", "tp", "np", "np_compression")
DETAILS = ("interaction", "releases", "haunch_start", "haunch_end", "roll")
NAMES_SHOWN = 6


def _some(names: Iterable[str]) -> str:
    names = list(dict.fromkeys(names))
    return (
        ", ".join(names) if len(names) <= NAMES_SHOWN else f"{', '.join(names[:3])} … {names[-1]} ({len(names)} in all)"
    )


def overview(frame: Frame) -> list[Table]:
    return [_sections(frame), _loads(frame), _variables(frame), *_relations(frame)]


def _sections(frame: Frame) -> Table:
    def strength(member: Member, key: str) -> float | None:
        value = getattr(member, key, None) or member.given.get(key)
        return None if value is None else float(f"{value.mean:.5g}")

    keys = [key for key in STRENGTHS if any(strength(m, key) is not None for m in frame.members.values())]
    alike = defaultdict(list)
    for m in frame.members.values():
        details = ", ".join(f"{key.replace('_', ' ')} {_text(m.given[key])}" for key in DETAILS if m.given.get(key))
        section = m.given["section"].label if "section" in m.given else "bar" if m.is_bar else None
        alike[section, *(strength(m, key) for key in keys), details or None].append(m.name)
    return Table(
        "Sections and mean strengths",
        ["members", "section", *keys, "details"],
        [(_some(names), *row) for row, names in alike.items()],
    )


def _text(value: Any) -> str:
    if isinstance(value, tuple):
        return " and ".join(value) if isinstance(value[0], str) else "by a polygon"
    return f"{value:g}" if isinstance(value, float) else str(value)


def _loads(frame: Frame) -> Table:
    alike = defaultdict(list)
    for w in frame.loads:
        sizes = [f"{key} {_mean(value)}" for key, value in w.components.items()]
        places = [f"{key} {distance:g}" for key in ("at", "start", "end") if (distance := getattr(w, key)) is not None]
        text = ", ".join([*sizes, *places, *([w.axes] if w.axes != "global" else [])])
        alike[text, w.group, "permanent" if w.permanent else "scaled"].append(w.target)
    rows = [(_some(targets), *row) for row, targets in alike.items()]
    if weight := frame.self_weight:
        rows.append(
            (
                "every member",
                f"self-weight, {_mean(weight.unit_weight)} per volume",
                weight.group,
                "permanent" if weight.permanent else "scaled",
            )
        )
    return Table("Loads at their means", ["on", "load", "group", "factor"], rows)


def _mean(value: Expression) -> str:
    return f"{value.mean:.4g}" + " (random)" * value.has_scatter


def _variables(frame: Frame) -> Table:
    alike = defaultdict(list)
    for name, variable in frame.variables.items():
        alike[type(variable).__name__, variable.mean, variable.std].append(name)
    return Table(
        "Random variables",
        ["names", "distribution", "mean", "std"],
        [(_some(names), *row) for row, names in alike.items()],
    )


def _relations(frame: Frame) -> list[Table]:
    names = {variable: name for name, variable in frame.variables.items()}
    combinations = [
        (name, " + ".join(f"{f:g} {group}" for group, f in factors.items()))
        for name, factors in frame.combinations.items()
    ]
    return [
        Table("Load combinations", ["name", "factors"], combinations),
        Table(
            "Correlations",
            ["variables", "coefficient"],
            [(_some(names[v] for v in group), rho) for group, rho in frame.correlations],
        ),
        Table("Diaphragms", ["name", "nodes"], [(name, _some(nodes)) for name, nodes in frame.diaphragms.items()]),
    ]


def _support(node: Node) -> str:
    if not node.support:
        return ""
    kind = node.support.type if isinstance(node.support.type, str) else "holds " + ", ".join(node.support.type)
    return kind + (f", turned {node.support.angle:g}°" if node.support.angle else "")


def in_full(frame: Frame) -> list[Table]:
    """Every node, member and load, with the formulas that tie them to the variables."""
    write = Notation(frame)

    def formulas(given: Any) -> str:
        return ", ".join(f"{key} = {write.sum(value)}" for key, value in given.items() if isinstance(value, Expression))

    return [
        Table(
            "Nodes",
            ["node", *"xyz"[: frame.dimensions], "support"],
            [(n.name, *n.point, _support(n)) for n in frame.nodes.values()],
        ),
        Table(
            "Members",
            ["member", "start", "end", "given"],
            [(m.name, m.start, m.end, formulas(m.given)) for m in frame.members.values()],
        ),
        Table("Loads", ["on", "load"], [(load.target, formulas(load.components)) for load in frame.loads]),
    ]
