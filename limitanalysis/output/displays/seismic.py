"""Displays of the seismic studies."""

from typing import Any

from limitanalysis.output.tables import Summary, Table, cell
from limitanalysis.seismic import CofCurve, EquilibriumCurve, MechanismControl, Sweep, TargetCof
from reliability.arrays import Z_95

from .common import data_of, pick, summary_of, with_interval


@summary_of.register
def _target_cof(result: TargetCof) -> Summary:
    point = result.point
    error = f" +- {Z_95 * point.gamma_error:.3f}" if point.gamma_error else ""
    probabilities = f"beam-hinging {point.pf_beam_hinging:.4g}, other {point.pf_other:.4g}, both by {result.measure}"
    facts = [
        ("Target COF", "none reaches the target" if result.target_cof is None else f"{result.target_cof:.3f}"),
        ("Factor on the columns", cell(result.factor, ".4g")),
        ("Criterion", f"against {result.against}, beta {result.beta:g}, gamma {result.gamma:g}"),
        ("Probabilities", probabilities),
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
    table = Table.of_attributes(f"Against {result.against}, beta {result.beta:g}", result.points, columns)
    warnings = dict.fromkeys(warning for point in result.points for warning in point.warnings)
    return Summary("COF curve", [], [table], list(warnings))


@summary_of.register
def _control(result: MechanismControl) -> Summary:
    overstrength = "none: the frame as given" if result.overstrength is None else f"{result.overstrength:.4g}"
    facts = [
        ("Overstrength factor", overstrength),
        ("Ditlevsen bounds", "{:.4g} to {:.4g}  (a mechanism other than the global one)".format(*result.ditlevsen)),
        *([("Monte Carlo", with_interval(result.sampled))] if result.sampled else []),
        ("Ultimate sway", f"{result.ultimate_sway:.4g}"),
    ]
    moments = list(enumerate(result.column_moments, 1))
    likeliest = sorted(result.betas.items(), key=lambda item: item[1])[:5]
    tables = [
        Table("Sum of the columns' nominal plastic moments", ["storey", "moment"], moments),
        Table("Likeliest undesired mechanisms", ["mechanism", "beta"], likeliest, {"beta": ".3f"}),
    ]
    return Summary(f"Mechanism control of {result.frame.title or 'the frame'}", facts, tables, result.warnings)


@summary_of.register
def _sweep(result: Sweep) -> Summary:
    return Summary("Sweep", [], [Table.of_records("Results", result.rows, max_rows=1000)])


@summary_of.register
def _curve(curve: EquilibriumCurve) -> Summary:
    row = (curve.name, curve.multiplier, curve.slope)
    table = Table("Equilibrium curves", ["mechanism", "multiplier", "slope"], [row])
    return Summary("Mechanism equilibrium curve", [], [table])


@data_of.register
def _target_cof_data(result: TargetCof) -> dict[str, Any]:
    point = pick(result.point, "cof load_level pf_beam_hinging pf_other gamma gamma_error")
    point["governing"] = result.point.governing_name
    return pick(result, "target_cof factor beta gamma against measure node_cofs floor_cofs warnings") | {"point": point}


@data_of.register
def _control_data(result: MechanismControl) -> dict[str, Any]:
    data = pick(result, "ditlevsen overstrength column_moments betas ultimate_sway warnings")
    return data | {"monte_carlo": result.sampled and pick(result.sampled, "pf interval samples")}


@data_of.register
def _sweep_data(result: Sweep) -> dict[str, Any]:
    return {"results": result.rows}
