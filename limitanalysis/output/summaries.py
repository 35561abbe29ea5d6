"""What a person reads of each kind of result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any

from reliability.arrays import index

from .tables import SHORT, Summary, Table, cell

if TYPE_CHECKING:
    from reliability import Estimate

    from ..incremental.pushover import Pushover
    from ..mechanics.collapse import Collapse
    from ..mechanics.mechanism import Hinge, Mechanism
    from ..seismic import CofCurve, EquilibriumCurve, MechanismControl, Sweep, TargetCof
    from ..stochastic.moment_methods import Comparison
    from ..stochastic.results import Analysis, LikelyMechanism, SearchResult
    from ..theory.design import Design
    from ..theory.polygon import CollapsePolygon
    from ..theory.proposal import Proposal

SHARE = ".1%"


def for_type(result: Any, table: dict[str, Callable[..., Any]], what: str) -> Callable[..., Any]:
    """Look a result up by the name of its class, so that no other result's module has to load."""
    for kind in type(result).__mro__:
        if kind.__name__ in table:
            return table[kind.__name__]
    raise TypeError(f"a {type(result).__name__} has no {what}")


def summarise(result: Any) -> Summary:
    return for_type(result, _SUMMARIES, "summary")(result)


def hinge_list(hinges: Sequence[Hinge]) -> str:
    """``beam (B, 2.34, C)``: each member with the nodes, or the distances along it, of its hinges."""
    parts = [
        f"{member} ({', '.join((h.node or format(h.position, '.3g')) if h.rotation else 'axial' for h in own)})"
        for member, own in groupby(hinges, lambda h: h.member)
    ]
    return ", ".join(parts)


def _titled(what: str, result: Any) -> str:
    title = result.statics.frame.title
    return f"{what} of {title}" if title else what


def _interval(estimate: Any) -> str:
    return f"{estimate.pf:.4g}  (95% interval {estimate.interval[0]:.4g} to {estimate.interval[1]:.4g})"


def _hinges(mechanism: Mechanism) -> Table:
    columns = ["member", "position", "node", "rotation", "extension"][: 4 + any(h.extension for h in mechanism.hinges)]
    return Table("Hinges", columns, [[getattr(h, c) for c in columns] for h in mechanism.hinges])


def _mechanism(mechanism: Mechanism) -> Summary:
    from .equations import Notation

    facts = [("Load factor at the means", cell(mechanism.load_factor, ".6g"))]
    facts.append(("Limit state", Notation(mechanism.statics.frame).sum(mechanism.limit_state)))
    return Summary(f"Mechanism: {mechanism.kind}", facts, [_hinges(mechanism)])


def _likely(mechanism: LikelyMechanism) -> Summary:
    base, importance = _mechanism(mechanism), mechanism.importance
    rows = [
        (name, mechanism.design_point[name], importance[name])
        for name in sorted(importance, key=lambda n: -importance[n])
    ]
    point = Table(
        "Design point", ["variable", "value", "importance"], [r for r in rows if r[2] > 0], {"importance": SHARE}
    )
    facts = [("FORM", f"beta {mechanism.beta:.4f}, probability {mechanism.pf:.4g}"), *base.facts]
    return Summary(base.title, facts, [*base.tables, point], () if mechanism.converged else ("FORM did not converge.",))


def _collapse(result: Collapse) -> Summary:
    def rounded(table: dict[str, Any]) -> list[list[Any]]:
        noise = 1e-10 * max(abs(v) for row in table.values() for v in row)
        return [[name, *(v * (abs(v) > noise) for v in row)] for name, row in table.items()]

    facts = [
        ("Load factor", f"{result.load_factor:.7g}"),
        ("Lower bound", f"{result.lower_bound:.10g}  (from the stress field)"),
        ("Upper bound", f"{result.upper_bound:.10g}  (from the mechanism)"),
    ]
    tables = [
        _hinges(result.mechanism),
        Table("End moments, sagging positive", ["member", "start", "end"], rounded(result.moments)),
        Table("Reactions", ["node", "fx", "fy", "mz"], rounded(result.reactions)),
    ]
    return Summary(_titled("Collapse", result), facts, tables, result.warnings)


def _search(result: SearchResult) -> Summary:
    rows = [
        (k, m.beta, m.pf, m.share, str(m.kind) + ("" if m.converged else " (FORM not converged)"), hinge_list(m.hinges))
        for k, m in enumerate(result.mechanisms, 1)
    ]
    styles = {"beta": ".3f", "pf": ".3g", "share": SHARE, "hinges": SHORT}
    table = Table(
        "Likeliest mechanisms, by FORM", ["rank", "beta", "pf", "share", "kind", "hinges"], rows, styles, 1000
    )
    ended = "ended by its budget" if result.ended_by_budget else "ended within its budget"
    facts = [("Search", f"{result.method}: {len(result.trace)} mechanisms from {result.lp_count} LPs, {ended}")]
    return Summary(_titled("Mechanisms", result), facts, [table], result.warnings)


def _analysis(result: Analysis) -> Summary:
    base, system, first = _search(result), result.system, result.system.first_order
    low, high = first.ditlevsen
    facts = [
        ("Failure probability", _interval(system)),
        ("Reliability index", f"{system.beta:.3f}"),
        ("Sampling", f"{system.samples} samples, coefficient of variation {system.cov:.1%}, seed {result.seed}"),
        ("Missed share", f"at most {system.missed_share:.2%} of the probability lies in mechanisms not found"),
        (
            "First-order value",
            f"{first.pf:.4g}  (Ditlevsen bounds {low:.4g} to {high:.4g}; mechanisms: {len(first.betas)})",
        ),
        *base.facts,
    ]

    def leading(title: str, columns: list[str], shares: dict[str, float]) -> Table:
        return Table(title, columns, [row for row in list(shares.items())[:6] if row[1] >= 0.005], {columns[1]: SHARE})

    classes = [(name, system.classes[name], pf) for name, pf in system.class_probabilities.items()]
    tables = [
        *base.tables,
        leading("Members that yield most often", ["member", "share_of_failures"], system.members),
        leading("Variables that matter most", ["variable", "importance"], system.variables),
        Table(
            "Failures by seismic class",
            ["class", "share", "pf"],
            classes if len(result.statics.storeys) and system.classes["other"] < 0.9999 else [],
            {"share": SHARE, "pf": ".3g"},
        ),
    ]
    return Summary(_titled("Reliability", result), facts, tables, result.warnings)


def _simulation(result: Estimate) -> Summary:
    row = (result.samples, result.failures, result.pf, *result.interval, index(result.pf))
    table = Table("Monte Carlo", ["samples", "failures", "pf", "low", "high", "beta"], [row])
    return Summary("Simulation", [("Failure probability", _interval(result))], [table], result.warnings)


def _comparison(result: Comparison) -> Summary:
    rows = [(v.method, v.pf, v.beta, v.ratio, v.note) for v in result.values]
    styles = {"pf": ".4g", "beta": ".3f", "ratio_to_sampled": ".3f"}
    return Summary(
        "System methods",
        [],
        [Table("Against the sampled value", ["method", "pf", "beta", "ratio_to_sampled", "note"], rows, styles)],
    )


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
    ]
    tables = [
        Table("Hinges in order, with their final plastic deformation", ["number", *columns], rows, most=200),
        Table("Hinges that unload", columns[:3], [(e.load_factor, e.member, e.position) for e in result.unloadings]),
    ]
    return Summary(_titled("Pushover", result), facts, tables, result.warnings)


def _proposal(result: Proposal) -> Summary:
    table = _hinges(result.mechanism) if result.mechanism else Table("Hinges", [], [])
    return Summary("Proposed mechanism", [("Verdict", result.verdict)], [table])


def _polygon(result: CollapsePolygon) -> Summary:
    rows = [
        (
            k,
            *side.points[0].tolist(),
            *side.points[-1].tolist(),
            hinge_list(side.mechanism.hinges) if side.mechanism else "open",
        )
        for k, side in enumerate(result.sides, 1)
    ]
    columns = ["side", "first_from", "second_from", "first_to", "second_to", "hinges"]
    return Summary(
        "Collapse polygon of {} and {}".format(*result.groups),
        [],
        [Table("Sides", columns, rows, {"hinges": SHORT})],
        result.warnings,
    )


def _design(result: Design) -> Summary:
    table = Table("Strengths", ["group", "strength"], list(result.strengths.items()))
    return Summary("Minimum-weight design", [("Weight", f"{result.weight:.6g}")], [table])


def _target_cof(result: TargetCof) -> Summary:
    point = result.point
    error = f" +- {1.96 * point.gamma_error:.3f}" if point.gamma_error else ""
    facts = [
        ("Target COF", "none reaches the target" if result.target_cof is None else f"{result.target_cof:.3f}"),
        ("Factor on the columns", cell(result.factor, ".4g")),
        ("Criterion", f"against {result.against}, beta {result.beta:g}, gamma {result.gamma:g}"),
        (
            "Probabilities",
            f"beam-hinging {point.pf_beam_hinging:.4g}, other {point.pf_other:.4g}, both by {result.measure}",
        ),
        ("Gamma", f"{point.gamma:.3f}{error} at a COF of {point.cof:.3f}"),
        ("Governing mechanism", point.governing_name),
        ("Factor on lateral loads", f"{point.load_level:.5g}"),
    ]
    tables = [
        Table("COF at each joint", ["node", "cof"], list(result.node_cofs.items()), {"cof": ".3f"}),
        Table("COF of each floor", ["floor", "cof"], list(result.floor_cofs.items()), {"cof": ".3f"}),
    ]
    return Summary(f"Column overdesign of {result.frame.title or 'the frame'}", facts, tables, result.warnings)


def _cof_curve(result: CofCurve) -> Summary:
    columns = ["cof", "load_level", "pf_beam_hinging", "pf_other", "gamma", "governing_name"]
    table = Table(
        f"Against {result.against}, beta {result.beta:g}",
        columns,
        [[getattr(p, c) for c in columns] for p in result.points],
    )
    return Summary("COF curve", [], [table], list(dict.fromkeys(w for p in result.points for w in p.warnings)))


def _curves(curves: Sequence[EquilibriumCurve]) -> Table:
    return Table(
        "Equilibrium curves", ["mechanism", "multiplier", "slope"], [(c.name, c.multiplier, c.slope) for c in curves]
    )


def _control(result: MechanismControl) -> Summary:
    facts = [
        (
            "Overstrength factor",
            "none: the frame as given" if result.overstrength is None else f"{result.overstrength:.4g}",
        ),
        ("Ditlevsen bounds", "{:.4g} to {:.4g}  (a mechanism other than the global one)".format(*result.ditlevsen)),
        *([("Monte Carlo", _interval(result.sampled))] if result.sampled else []),
        ("Ultimate sway", f"{result.ultimate_sway:.4g}"),
    ]
    tables = [
        Table(
            "Sum of the columns' nominal plastic moments",
            ["storey", "moment"],
            list(enumerate(result.column_moments, 1)),
        ),
        Table(
            "Likeliest undesired mechanisms",
            ["mechanism", "beta"],
            sorted(result.betas.items(), key=lambda r: r[1])[:5],
            {"beta": ".3f"},
        ),
    ]
    return Summary(f"Mechanism control of {result.frame.title or 'the frame'}", facts, tables, result.warnings)


def _sweep(result: Sweep) -> Summary:
    columns = list(dict.fromkeys(key for row in result.rows for key in row))
    return Summary(
        "Sweep", [], [Table("Results", columns, [[row.get(c) for c in columns] for row in result.rows], most=1000)]
    )


_SUMMARIES: dict[str, Callable[..., Summary]] = {
    "Mechanism": _mechanism,
    "LikelyMechanism": _likely,
    "Collapse": _collapse,
    "SearchResult": _search,
    "Analysis": _analysis,
    "Simulation": _simulation,
    "Comparison": _comparison,
    "Pushover": _pushover,
    "Proposal": _proposal,
    "CollapsePolygon": _polygon,
    "Design": _design,
    "TargetCof": _target_cof,
    "CofCurve": _cof_curve,
    "EquilibriumCurve": lambda curve: Summary("Mechanism equilibrium curve", [], [_curves([curve])]),
    "MechanismControl": _control,
    "Sweep": _sweep,
}
