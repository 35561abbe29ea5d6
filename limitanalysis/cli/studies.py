"""The commands for seismic mechanism control. Several values for an option make a sweep."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

import frames
import limitanalysis as la
from frames.buildings.load_patterns import replace_lateral_loads

from .delivery import ProgressBar, deliver, save_picture
from .options import Csv, Encoding, Jobs, Json, Plot, Seed, count_option

Model = Annotated[Path | None, Argument(metavar="[MODEL]", help="Your own frame, instead of a generated one.")]
Storeys = Annotated[str | None, Option(metavar="N", help="Storeys of a generated frame; 3-7 or 3,5 sweeps.")]
Bays = Annotated[str | None, Option(metavar="M", help="Its bays, 2 by default; may sweep.")]
Save = Annotated[Path | None, Option(metavar="FILE", help="Save the frame with its new columns as a model file.")]
Grid = dict[str, list[Any]]  # the values of each option that may sweep
LARGEST_SIZE = 200  # storeys or bays
PATTERN_HELP = "Triangular by default; it replaces a MODEL's own lateral loads."
UNIT_HELP = "A MODEL's, which a code's --pattern needs; by default its profiles or its storeys tell it."


def _numbers(text: str, option: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise ValueError(f"--{option.replace('_', '-')} takes numbers, as in 2 or 2,3, not {text!r}") from None


def _whole_numbers(text: str, option: str) -> list[int]:
    values: list[int] = []
    try:
        for part in text.split(","):
            first, dash, last = part.partition("-")
            # A huge range is cut short, so that it is refused without being listed.
            values += range(int(first), min(int(last), 5 * LARGEST_SIZE) + 1) if dash else [int(part)]
    except ValueError:
        values = []
    if not values or max(values) > LARGEST_SIZE:
        raise ValueError(f"--{option} takes whole numbers up to {LARGEST_SIZE}, as in 3, 3,5 or 3-7, not {text!r}")
    return values


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _sizes(model: Path | None, storeys: str | None, bays: str | None, shape: dict[str, Any]) -> Grid:
    """The storeys and bays of the frames to generate; nothing for a MODEL."""
    if model is None:
        if storeys is None:
            raise ValueError("give a MODEL, or --storeys for a generated frame")
        return {"storeys": _whole_numbers(storeys, "storeys"), "bays": _whole_numbers(bays or "2", "bays")}
    if options := list(_given(storeys=storeys, bays=bays, **shape)):
        raise ValueError(f"--{options[0].replace('_', '-')} describes a generated frame, so it cannot go with a MODEL")
    return {}


def _is_sweep(grid: Grid, *single_outputs: Path | None) -> bool:
    many = any(len(values) > 1 for values in grid.values())
    if many and any(single_outputs):
        raise ValueError("--plot and --save take one case, not a sweep")
    return many


def _sweep(row: Callable[..., Any], grid: Grid, jobs: int, as_json: bool, csv: Path | None) -> None:
    with ProgressBar("Sweeping") as bar:
        deliver(la.seismic.sweep(row, grid, n_jobs=jobs, progress=bar.progress), as_json, csv=csv)


def cof(
    model: Model = None,
    storeys: Storeys = None,
    bays: Bays = None,
    pattern: Annotated[str | None, Option(metavar="triangular|ai|ubc94|ibc2006", help=PATTERN_HELP)] = None,
    beta: Annotated[str, Option(metavar="B", help="The index of the beam-hinging mechanism; may sweep.")] = "2",
    gamma: Annotated[str, Option(metavar="G", help="The ratio of probabilities allowed; may sweep.")] = "1",
    against: Annotated[str, Option(metavar="storey|any|system", help="What beam hinging is compared with.")] = "storey",
    measure: Annotated[str, Option(metavar="sampling|moments", help="For --against system.")] = "sampling",
    first_storey: Annotated[float | None, Option(help="The first storey's height over the others'.")] = None,
    mass_ratio: Annotated[float | None, Option(help="The middle floor's weight over the others'.")] = None,
    load_correlation: Annotated[
        float | None, Option(help="Between a pattern's floor loads; 1 moves them as one.")
    ] = None,
    length_unit: Annotated[str | None, Option(metavar="mm|cm|m|in|ft", help=UNIT_HELP)] = None,
    seed: Seed = 0,
    jobs: Jobs = 1,
    as_json: Json = False,
    plot: Plot = None,
    csv: Csv = None,
    save: Save = None,
    encoding: Encoding = None,
) -> None:
    """The column overdesign factor that a frame needs."""
    shape = _given(first_storey=first_storey, mass_ratio=mass_ratio)
    grid = _sizes(model, storeys, bays, shape) | {"beta": _numbers(beta, "beta"), "gamma": _numbers(gamma, "gamma")}
    loaded = frames.load(model, encoding) if model else None
    if length_unit is not None and not (loaded and pattern):
        raise ValueError("--length-unit needs a MODEL and --pattern; nothing else depends on the unit")
    rho = load_correlation or 0.0
    if loaded and pattern:
        replace_lateral_loads(loaded, pattern, rho, unit=length_unit)
    elif loaded and load_correlation is not None:
        raise ValueError("--load-correlation needs --pattern; a MODEL's own loads keep their own correlations")

    def solve(beta: float, gamma: float, **size: Any) -> Any:
        frame = loaded or frames.cof_frame(**size, **shape, pattern=pattern or "triangular", load_correlation=rho)
        study = la.seismic.CofStudy(frame, beta, seed=seed)
        return study, study.target(gamma, against, measure)

    def row(**case: Any) -> dict[str, Any]:
        _, target = solve(**case)
        warnings = " ".join(target.warnings)
        return {"target_cof": target.target_cof, "governing": target.point.governing_name, "warnings": warnings}

    if _is_sweep(grid, plot, save):
        return _sweep(row, grid, jobs, as_json, csv)
    study, result = solve(**{key: values[0] for key, values in grid.items()})
    if plot:
        lowest = min(1, 0.8 * (result.target_cof or 2))
        highest = max(2.5, 1.3 * (result.target_cof or 3))
        points = 25 if against == "storey" else 9  # the other comparisons take longer
        curve = study.curve(np.linspace(lowest, highest, points), against, measure)
        save_picture(lambda: _cof_curves(curve, result.gamma), plot)
    if save:
        result.frame.save(save)
    optimum = study.optimum()
    deliver(result, as_json, csv=csv, optimum_cof=optimum)
    if not as_json and optimum:
        print(f"\nOptimum COF {optimum:.3f}: past it an upper storey mechanism is the likeliest storey mechanism.")


def _cof_curves(curve: Any, gamma: float) -> Any:
    import matplotlib.pyplot as plt

    _, (left, right) = plt.subplots(1, 2, figsize=(11.5, 4), layout="constrained")
    la.plots.gamma_curve(curve, left, gamma=gamma)
    return la.plots.pf_curves(curve, right)


def tpmc(
    model: Model = None,
    storeys: Storeys = None,
    bays: Bays = None,
    span: Annotated[float | None, Option(help="Of each bay; 6 m by default.")] = None,
    height: Annotated[float | None, Option(help="Of each storey; 3.5 m by default.")] = None,
    beam_mp: Annotated[float | None, Option(help="The beams' nominal strength; 221.2 kNm by default.")] = None,
    gravity: Annotated[float | None, Option(help="The load along the beams; 16.8 kN/m by default.")] = None,
    cov: Annotated[str, Option(metavar="V", help="The strengths' coefficient of variation; may sweep.")] = "0.1",
    overstrength: Annotated[
        str | None, Option(metavar="G", help="Design the columns for this factor; may sweep.")
    ] = None,
    target_pf: Annotated[
        str | None, Option(metavar="P", help="Find the factor for this probability; may sweep.")
    ] = None,
    first_order_margins: Annotated[
        bool, Option("--first-order-margins", help="Leave the second-order term out of the margins, as the paper does.")
    ] = False,
    rotation: Annotated[float, Option(help="The ultimate sway over the height.")] = 0.04,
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
    shape = _given(span=span, height=height, beam_mp=beam_mp, gravity=gravity)
    grid = _sizes(model, storeys, bays, shape)
    for option, text in _given(cov=cov, overstrength=overstrength, target_pf=target_pf).items():
        grid[option] = _numbers(text, option)
    if model is None and overstrength is None and target_pf is None:
        raise ValueError("give --overstrength or --target-pf")
    loaded = frames.load(model, encoding) if model else None

    def solve(storeys: int = 0, bays: int = 0, **case: Any) -> Any:
        frame = loaded or la.seismic.tpmc_frame(storeys, bays, **shape)
        return la.seismic.tpmc(
            frame, **case, first_order_margins=first_order_margins, rotation=rotation, samples=samples, seed=seed
        )

    def row(**case: Any) -> dict[str, Any]:
        result = solve(**case)
        low, high = result.ditlevsen
        return {
            "overstrength": result.overstrength,
            "ditlevsen_low": low,
            "ditlevsen_high": high,
            "monte_carlo": result.sampled and result.sampled.pf,
            "warnings": " ".join(result.warnings),
        }

    if _is_sweep(grid, plot, save):
        return _sweep(row, grid, jobs, as_json, csv)
    result = solve(**{key: values[0] for key, values in grid.items()})
    if save:
        result.frame.save(save)
    deliver(result, as_json, plot, csv)
