"""Displays of the seismic studies."""

from typing import Any

from limitanalysis.output.tables import Summary, Table, cell
from limitanalysis.seismic import CofCurve, EquilibriumCurve, MechanismControl, Sweep, TargetCof

from .common import data_of, pick, summary_of, with_interval


@summary_of.register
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


@summary_of.register
def _cof_curve(result: CofCurve) -> Summary:
    columns = ["cof", "load_level", "pf_beam_hinging", "pf_other", "gamma", "governing_name"]
    table = Table(
        f"Against {result.against}, beta {result.beta:g}",
        columns,
        [[getattr(p, c) for c in columns] for p in result.points],
    )
    return Summary("COF curve", [], [table], list(dict.fromkeys(w for p in result.points for w in p.warnings)))


@summary_of.register
def _control(result: MechanismControl) -> Summary:
    facts = [
        (
            "Overstrength factor",
            "none: the frame as given" if result.overstrength is None else f"{result.overstrength:.4g}",
        ),
        ("Ditlevsen bounds", "{:.4g} to {:.4g}  (a mechanism other than the global one)".format(*result.ditlevsen)),
        *([("Monte Carlo", with_interval(result.sampled))] if result.sampled else []),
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


@summary_of.register
def _sweep(result: Sweep) -> Summary:
    columns = list(dict.fromkeys(key for row in result.rows for key in row))
    return Summary(
        "Sweep", [], [Table("Results", columns, [[row.get(c) for c in columns] for row in result.rows], most=1000)]
    )


@summary_of.register
def _curve(curve: EquilibriumCurve) -> Summary:
    table = Table(
        "Equilibrium curves", ["mechanism", "multiplier", "slope"], [(curve.name, curve.multiplier, curve.slope)]
    )
    return Summary("Mechanism equilibrium curve", [], [table])


@data_of.register
def _target_cof_data(result: TargetCof) -> dict[str, Any]:
    point = {
        **pick(result.point, "cof load_level pf_beam_hinging pf_other gamma gamma_error"),
        "governing": result.point.governing_name,
    }
    return {
        **pick(result, "target_cof factor beta gamma against measure node_cofs floor_cofs warnings"),
        "point": point,
    }


@data_of.register
def _control_data(result: MechanismControl) -> dict[str, Any]:
    sampled = result.sampled and pick(result.sampled, "pf interval samples")
    return {
        **pick(result, "ditlevsen overstrength column_moments betas ultimate_sway warnings"),
        "monte_carlo": sampled,
    }


@data_of.register
def _sweep_data(result: Sweep) -> dict[str, Any]:
    return {"results": result.rows}
