"""Displays of the search, the families and the probability."""

from dataclasses import replace
from typing import Any

from frames.errors import listing
from frames.model.weights import weight_warning
from limitanalysis.assembly.framing import FrameType
from limitanalysis.output.tables import SHORT, Summary, Table
from limitanalysis.stochastic.comparison import SearchComparison
from limitanalysis.stochastic.design_points import LikelyMechanism
from limitanalysis.stochastic.families import LEADING, Family
from limitanalysis.stochastic.moment_methods import Comparison
from limitanalysis.stochastic.results import Analysis, SearchResult
from limitanalysis.stochastic.sampling.monte_carlo import Simulation
from limitanalysis.stochastic.sensitivity.gains import NOTABLE_UNCHECKED
from limitanalysis.stochastic.warnings import far_from_sampled
from reliability.arrays import index

from .common import SHARE, data_of, hinge_list, pick, summary_of, titled, with_interval
from .plastic import mechanism_data, mechanism_summary, variable_names

BEST_GAINS = 4  # rows of each sort in "What to strengthen"
NAMED_IN_A_SET = 12  # members at most; the JSON has them all


@summary_of.register
def _likely(mechanism: LikelyMechanism) -> Summary:
    base = mechanism_summary(mechanism)
    importance = mechanism.importance
    rows = [
        (name, mechanism.design_point[name], importance[name])
        for name in sorted(importance, key=lambda n: -importance[n])
    ]
    point = Table(
        "Design point", ["variable", "value", "importance"], [r for r in rows if r[2] > 0], {"importance": SHARE}
    )
    facts = [("FORM", f"beta {mechanism.beta:.4f}, probability {mechanism.pf:.4g}"), *base.facts]
    return Summary(base.title, facts, [*base.tables, point], () if mechanism.converged else ("FORM did not converge.",))


@summary_of.register
def _family(family: Family) -> Summary:
    base = _likely(family.mechanism)
    facts = [
        ("Share of the failures", format(family.share, SHARE)),
        ("Probability", f"{family.pf:.3g} that one of its {family.count} mechanisms forms"),
        ("Members that yield", listing(family.members, 30)),
    ]
    return replace(base, title=f"Family: {family.name}", facts=[*facts, *base.facts])


def _in_combinations(result: SearchResult, table: Table, names: list[str | None]) -> Table:
    """With a column for the load combination, if the frame has any."""
    if not result.statics.frame.combinations:
        return table
    return replace(
        table, columns=[*table.columns, "combination"], rows=[(*row, name) for row, name in zip(table.rows, names)]
    )


@summary_of.register
def _search(result: SearchResult) -> Summary:
    rows = [
        (k, m.beta, m.pf, m.share, str(m.kind) + ("" if m.converged else " (FORM not converged)"), hinge_list(m.hinges))
        for k, m in enumerate(result.mechanisms, 1)
    ]
    styles = {"beta": ".3f", "pf": ".3g", "share": SHARE, "hinges": SHORT}
    table = Table(
        "Likeliest single mechanisms, by FORM", ["rank", "beta", "pf", "share", "kind", "hinges"], rows, styles, 1000
    )
    ended = "ended by its budget" if result.ended_by_budget else "ended within its budget"
    facts = [("Search", f"{result.method}: {len(result.trace)} mechanisms from {result.lp_count} LPs, {ended}")]
    table = _in_combinations(result, table, [m.combination for m in result.mechanisms])
    return Summary(titled("Mechanisms", result), facts, [table], result.warnings)


def family_table(result: Analysis) -> Table:
    shown = result.families[:LEADING]
    rest = result.families[LEADING:]
    rows = [(f.name, f.share, f.pf, f.beta, _few(f.members)) for f in shown]
    note = (
        f"{len(rest)} more {'family holds' if len(rest) == 1 else 'families hold'} the other "
        f"{sum(f.share for f in rest):.1%}."
    )
    table = Table(
        "How it fails",
        ["family", "share", "pf", "beta", "members that yield"],
        rows,
        {"share": SHARE, "pf": ".2g", "beta": ".2f"},
        note=note if rest else "These hold all the failures sampled." * bool(result.system.pf),
    )
    return _in_combinations(result, table, [f.combination for f in shown])


def gain_table(result: Analysis) -> Table:
    total = sum(gain.weight for gain in result.member_gains.values())
    together = [(_set_name(members), gain) for members, gain in result.joint_gains.items()]
    sorts = {"group": list(result.group_gains.items()), "set": together, "member": list(result.member_gains.items())}
    rows = [
        (name, sort, gain.per_weight * total / 100, gain.slope / 100)
        for sort, gains in sorts.items()
        for name, gain in gains[:BEST_GAINS]
        if gain.slope
    ]
    note = "The gain in beta if 1% of the frame's weight is added there, or 1% of its own strength. These are slopes: "
    note += "in a large step another mechanism takes over. "
    if together:
        note += "The members of a set must grow together: if only one does, a hinge moves to another. "
        note += "A member's own row is for that member alone. "
    if result.gains_unchecked >= NOTABLE_UNCHECKED:
        note += f"In {result.gains_unchecked:.0%} of the failures it was not checked whether another mechanism is "
        note += "exactly as weak, so a gain may be too high. "
    note += weight_warning(result.statics.frame)
    columns = ["name", "is_a", "by_weight", "by_strength"]
    return Table("What to strengthen", columns, rows, dict.fromkeys(columns[2:], ".2g"), note=note.strip())


def _set_name(members: tuple[str, ...]) -> str:
    name = " + ".join(members[:NAMED_IN_A_SET])
    others = len(members) - NAMED_IN_A_SET
    return f"{name} + {others} more" if others > 0 else name


def _few(members: tuple[str, ...]) -> str:
    return ", ".join(members if len(members) <= 3 else [*members[:2], f"{len(members) - 2} more"])


@summary_of.register
def _analysis(result: Analysis) -> Summary:
    base = _search(result)
    system = result.system
    first = result.system.first_order
    (low, high) = first.ditlevsen
    far = far_from_sampled(first.pf, system.pf)
    facts = [("Failure probability", with_interval(system)), ("Reliability index", f"{system.beta:.3f}")]
    bounds = f"Ditlevsen bounds {low:.4g} to {high:.4g}; mechanisms: {len(first.betas)}"
    details = [
        ("Sampling", f"{system.samples} samples, coefficient of variation {system.cov:.1%}, seed {result.seed}"),
        ("Missed share", f"at most {system.missed_share:.1%} lies in mechanisms not found beforehand"),
        ("First-order value", f"{first.pf:.4g}{far and f', {far}'}  ({bounds})"),
    ]

    def leading(title: str, columns: list[str], shares: dict[str, float]) -> Table:
        return Table(title, columns, [row for row in list(shares.items())[:6] if row[1] >= 0.005], {columns[1]: SHARE})

    classes = [(name, system.classes[name], pf) for name, pf in system.class_probabilities.items()]
    has_classes = result.statics.framing.type is FrameType.BUILDING and system.pf and system.classes["other"] < 0.9999
    tables = [
        family_table(result),
        leading("Variables that matter most", ["variable", "importance"], system.variables),
        *base.tables,
        leading("Members that yield most often", ["member", "share_of_failures"], system.members),
        gain_table(result),
        Table(
            "Failures by seismic class",
            ["class", "share", "pf"],
            classes if has_classes else [],
            {"share": SHARE, "pf": ".3g"},
        ),
    ]
    details = [*details * bool(system.samples), *base.facts]
    return Summary(titled("Reliability", result), facts, tables, result.warnings, details, main=base.tables[0])


@summary_of.register
def _simulation(result: Simulation) -> Summary:
    row = (result.samples, result.failures, result.pf, *result.interval, index(result.pf))
    table = Table("Monte Carlo", ["samples", "failures", "pf", "low", "high", "beta"], [row])
    return Summary("Simulation", [("Failure probability", with_interval(result))], [table], result.warnings)


@summary_of.register
def _comparison(result: Comparison) -> Summary:
    rows = [(v.method, v.pf, v.beta, v.ratio, v.note) for v in result.values]
    styles = {"pf": ".4g", "beta": ".3f", "ratio_to_sampled": ".3f"}
    return Summary(
        "System methods",
        [],
        [Table("Against the sampled value", ["method", "pf", "beta", "ratio_to_sampled", "note"], rows, styles)],
    )


@summary_of.register
def _searches(result: SearchComparison) -> Summary:
    rows = [
        (r.method, o.least_beta, o.recall, o.explained, r.found, o.lp_count, o.seconds)
        for r in result.runs
        for o in [r.outcome]
    ]
    styles = {"least_beta": ".4f", "recall": ".0%", "explained": SHARE, "seconds": ".2f"}
    table = Table(
        "Outcomes", ["method", "least_beta", "recall", "explained", "found", "lp_count", "seconds"], rows, styles
    )
    facts = [
        ("Truth", f"{result.truth}; the least beta is {result.likeliest[0].beta:.4f}"),
        ("Recall", f"of the {len(result.likeliest)} likeliest mechanisms"),
        ("Explained", f"of the sampled failure probability, {result.pf:.3g}"),
    ]
    return Summary(f"Searches on {result.title or 'the frame'}", facts, [table], result.warnings)


@data_of.register
def _analysis_data(result: Analysis) -> dict[str, Any]:
    system = result.system
    first = result.system.first_order
    names = variable_names(result)

    def likely(m: LikelyMechanism) -> dict[str, Any]:
        kind = {"kind": str(m.kind), "class": m.kind.seismic_class}
        return (
            pick(m, "beta pf converged share number combination")
            | kind
            | mechanism_data(m, names)
            | pick(m, "design_point")
        )

    return {
        "families": [
            pick(f, "name share pf beta count members combination")
            | {"mechanism": likely(f.mechanism) | pick(f.mechanism, "displacements")}
            for f in result.families
        ],
        "mechanisms": list(map(likely, result.mechanisms)),
        "system": {
            **pick(system, "pf beta interval cov samples missed_share"),
            "first_order": {**pick(first, "pf beta ditlevsen"), "modes": len(first.betas)},
            **pick(system, "members variables loads kinds classes class_probabilities"),
        },
        "gains": {
            "members": {name: gain._asdict() for name, gain in result.member_gains.items()},
            "groups": {name: gain._asdict() for name, gain in result.group_gains.items()},
            "together": [{"members": members, **gain._asdict()} for members, gain in result.joint_gains.items()],
            "unchecked": result.gains_unchecked,
        },
        "search": {**pick(result, "method lp_count ended_by_budget"), "found": len(result.trace)},
        **pick(result, "seed warnings"),
    }


@data_of.register
def _simulation_data(result: Simulation) -> dict[str, Any]:
    return pick(result, "pf interval samples failures beta cov warnings")
