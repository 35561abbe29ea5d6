"""The commands for seismic mechanism control. Several values for an option make a sweep."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

import frames
import limitanalysis as la
from frames.buildings.load_patterns import replace_lateral_loads

from .shared import Bar, Csv, Encoding, Jobs, Json, Plot, Seed, count_option, deliver, plain_errors, save_picture

Model = Annotated[Path | None, typer.Argument(metavar="[MODEL]", help="Your own frame, instead of a generated one.")]
Storeys = Annotated[str | None, typer.Option(metavar="N", help="Storeys of a generated frame; 3-7 or 3,5 sweeps.")]
Bays = Annotated[str | None, typer.Option(metavar="M", help="Its bays, 2 by default; may sweep.")]
Save = Annotated[Path | None, typer.Option(metavar="FILE", help="Save the frame with its new columns as a model file.")]


def _values(text: str, option: str, kind: Callable[[str], Any]) -> list[Any]:
    values: list[Any] = []
    try:
        for part in text.split(","):
            first, dash, last = part.partition("-") if kind is int else (part, "", "")
            values += range(int(first), min(int(last), 1000) + 1) if dash else [kind(part)]
    except ValueError:
        values = []
    if not values or (kind is int and max(values) > 200):
        wanted = "whole numbers up to 200, as in 3, 3,5 or 3-7" if kind is int else "numbers, as in 2 or 2,3"
        raise ValueError(f"--{option} takes {wanted}, not {text!r}")
    return values


def _sizes(model: Path | None, storeys: str | None, bays: str | None, shape: Mapping[str, Any]) -> dict[str, list[Any]]:
    if model is not None:
        for option, value in {"storeys": storeys, "bays": bays, **shape}.items():
            if value is not None:
                raise ValueError(
                    f"--{option.replace('_', '-')} describes a generated frame, so it cannot go with a MODEL"
                )
        return {}
    if storeys is None:
        raise ValueError("give a MODEL, or --storeys for a generated frame")
    return {"storeys": _values(storeys, "storeys", int), "bays": _values(bays or "2", "bays", int)}


def _is_sweep(grid: Mapping[str, list[Any]], *single_outputs: Path | None) -> bool:
    many = any(len(values) > 1 for values in grid.values())
    if many and any(single_outputs):
        raise ValueError("--plot and --save take one case, not a sweep")
    return many


def _sweep(
    study: Callable[..., Any], grid: Mapping[str, list[Any]], jobs: int, as_json: bool, csv: Path | None
) -> None:
    with Bar("Sweeping") as bar:
        deliver(la.seismic.sweep(study, grid, n_jobs=jobs, progress=bar.progress), as_json, csv=csv)


@plain_errors
def cof(
    model: Model = None,
    storeys: Storeys = None,
    bays: Bays = None,
    pattern: Annotated[
        str | None,
        typer.Option(
            metavar="triangular|ai|ubc94|ibc2006",
            help="Triangular by default; it replaces a MODEL's own lateral loads.",
        ),
    ] = None,
    beta: Annotated[str, typer.Option(metavar="B", help="The index of the beam-hinging mechanism; may sweep.")] = "2",
    gamma: Annotated[str, typer.Option(metavar="G", help="The ratio of probabilities allowed; may sweep.")] = "1",
    against: Annotated[
        str, typer.Option(metavar="storey|any|system", help="What beam hinging is compared with.")
    ] = "storey",
    measure: Annotated[str, typer.Option(metavar="sampling|moments", help="For --against system.")] = "sampling",
    first_storey: Annotated[float | None, typer.Option(help="The first storey's height over the others'.")] = None,
    mass_ratio: Annotated[float | None, typer.Option(help="The middle floor's weight over the others'.")] = None,
    load_correlation: Annotated[
        float | None, typer.Option(help="Between a pattern's floor loads; 1 moves them as one.")
    ] = None,
    length_unit: Annotated[
        str | None,
        typer.Option(
            metavar="mm|cm|m|in|ft",
            help="A MODEL's, which a code's --pattern needs; by default its profiles or its storeys tell it.",
        ),
    ] = None,
    seed: Seed = 0,
    jobs: Jobs = 1,
    as_json: Json = False,
    plot: Plot = None,
    csv: Csv = None,
    save: Save = None,
    encoding: Encoding = None,
) -> None:
    """The column overdesign factor that a frame needs."""
    shape = {"first_storey": first_storey, "mass_ratio": mass_ratio}
    grid = _sizes(model, storeys, bays, shape) | {
        "beta": _values(beta, "beta", float),
        "gamma": _values(gamma, "gamma", float),
    }
    own = frames.load(model, encoding) if model else None
    if length_unit is not None and not (own and pattern):
        raise ValueError("--length-unit needs a MODEL and --pattern; nothing else depends on the unit")
    if own and pattern:
        replace_lateral_loads(own, pattern, load_correlation or 0.0, unit=length_unit)
    elif own and load_correlation is not None:
        raise ValueError("--load-correlation needs --pattern; a MODEL's own loads keep their own correlations")

    def solve(beta: float, gamma: float, **size: Any) -> Any:
        given: dict[str, Any] = size | {key: value for key, value in shape.items() if value is not None}
        frame = own or frames.cof_frame(
            **given, pattern=pattern or "triangular", load_correlation=load_correlation or 0.0
        )
        study = la.seismic.CofStudy(frame, beta, seed=seed)
        return study, study.target(gamma, against, measure)

    def row(**case: Any) -> dict[str, Any]:
        found = solve(**case)[1]
        return {
            "target_cof": found.target_cof,
            "governing": found.point.governing_name,
            "warnings": " ".join(found.warnings),
        }

    if _is_sweep(grid, plot, save):
        return _sweep(row, grid, jobs, as_json, csv)
    study, result = solve(**{key: values[0] for key, values in grid.items()})
    if plot:
        curve = study.curve(
            np.linspace(
                min(1, 0.8 * (result.target_cof or 2)),
                max(2.5, 1.3 * (result.target_cof or 3)),
                25 if against == "storey" else 9,
            ),
            against,
            measure,
        )
        save_picture(lambda: _cof_curves(curve, result.gamma), plot)
    if save:
        result.frame.save(save)
    optimum = study.optimum()
    deliver(result, as_json, csv=csv, optimum_cof=optimum)
    if not as_json and optimum:
        print(f"\nOptimum COF {optimum:.3f}: past it an upper storey mechanism is the likeliest storey mechanism.")


def _cof_curves(curve: Any, gamma: float) -> Any:
    import matplotlib.pyplot as plt

    left, right = plt.subplots(1, 2, figsize=(11.5, 4), layout="constrained")[1]
    la.plots.gamma_curve(curve, left, gamma=gamma)
    return la.plots.pf_curves(curve, right)


@plain_errors
def tpmc(
    model: Model = None,
    storeys: Storeys = None,
    bays: Bays = None,
    span: Annotated[float | None, typer.Option(help="Of each bay; 6 m by default.")] = None,
    height: Annotated[float | None, typer.Option(help="Of each storey; 3.5 m by default.")] = None,
    beam_mp: Annotated[float | None, typer.Option(help="The beams' nominal strength; 221.2 kNm by default.")] = None,
    gravity: Annotated[float | None, typer.Option(help="The load along the beams; 16.8 kN/m by default.")] = None,
    cov: Annotated[str, typer.Option(metavar="V", help="The strengths' coefficient of variation; may sweep.")] = "0.1",
    overstrength: Annotated[
        str | None, typer.Option(metavar="G", help="Design the columns for this factor; may sweep.")
    ] = None,
    target_pf: Annotated[
        str | None, typer.Option(metavar="P", help="Find the factor for this probability; may sweep.")
    ] = None,
    first_order_margins: Annotated[
        bool,
        typer.Option(
            "--first-order-margins", help="Leave the second-order term out of the margins, as the paper does."
        ),
    ] = False,
    rotation: Annotated[float, typer.Option(help="The ultimate sway over the height.")] = 0.04,
    samples: Annotated[int, count_option("For the Monte Carlo check; 0 skips it.")] = 100_000,
    seed: Seed = 0,
    jobs: Jobs = 1,
    as_json: Json = False,
    plot: Plot = None,
    csv: Csv = None,
    save: Save = None,
    encoding: Encoding = None,
) -> None:
    """Design columns by plastic mechanism control; or assess a MODEL as it is."""
    shape = {"span": span, "height": height, "beam_mp": beam_mp, "gravity": gravity}
    options = {"cov": cov, "overstrength": overstrength, "target_pf": target_pf}
    grid = _sizes(model, storeys, bays, shape)
    grid |= {key: _values(text, key.replace("_", "-"), float) for key, text in options.items() if text is not None}
    if model is None and overstrength is None and target_pf is None:
        raise ValueError("give --overstrength or --target-pf")
    own = frames.load(model, encoding) if model else None

    def solve(storeys: int = 0, bays: int = 0, **case: Any) -> Any:
        frame = own or la.seismic.tpmc_frame(storeys, bays, **{k: v for k, v in shape.items() if v is not None})
        return la.seismic.tpmc(
            frame, **case, first_order_margins=first_order_margins, rotation=rotation, samples=samples, seed=seed
        )

    def row(**case: Any) -> dict[str, Any]:
        found = solve(**case)
        bounds = dict(zip(("ditlevsen_low", "ditlevsen_high"), found.ditlevsen))
        return {
            "overstrength": found.overstrength,
            **bounds,
            "monte_carlo": found.sampled and found.sampled.pf,
            "warnings": " ".join(found.warnings),
        }

    if _is_sweep(grid, plot, save):
        return _sweep(row, grid, jobs, as_json, csv)
    result = solve(**{key: values[0] for key, values in grid.items()})
    if save:
        result.frame.save(save)
    deliver(result, as_json, plot, csv)
