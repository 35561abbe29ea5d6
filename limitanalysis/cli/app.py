"""The commands that analyse one model."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

import frames
import limitanalysis as la
from frames.errors import keyword
from frames.storage import is_stream, write_atomically

from . import designs, proofs, studies, teaching
from .shared import (
    Bar,
    Combination,
    Csv,
    Encoding,
    Jobs,
    Json,
    Model,
    Plot,
    Seed,
    TimeLimit,
    Top,
    count_option,
    deliver,
    plain_errors,
    save_picture,
)

EXAMPLES = Path(la.__file__).with_name("examples")
app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
Equations = Annotated[bool, typer.Option("--equations", help="Write out the virtual-work equations.")]


def _version(asked: bool) -> None:
    if asked:
        print(f"limitanalysis {la.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Plastic limit analysis of frames under uncertainty."""


@app.command()
@plain_errors
def collapse(
    model: Model,
    as_json: Json = False,
    plot: Plot = None,
    csv: Csv = None,
    forces: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the member forces as CSV.")] = None,
    diagram: Annotated[
        str | None,
        typer.Option(metavar="axial|shear|moment|utilisation", help="Draw this with --plot, not the mechanism."),
    ] = None,
    equations: Equations = False,
    symbols: Annotated[bool, typer.Option("--symbols", help="Write the equation in symbols: W = 8 Mp / L.")] = False,
    combination: Combination = None,
    encoding: Encoding = None,
) -> None:
    """The collapse load factor and mechanism at the means."""
    if diagram and not plot:
        raise ValueError("--diagram needs --plot")
    result = la.collapse(frames.load(model, encoding), combination=combination)
    if diagram and plot:
        save_picture(lambda: la.plots.forces(result, force=diagram), plot)
    if forces:
        from limitanalysis.output.displays.plastic import force_records
        from limitanalysis.output.tables import write_csv

        write_csv(force_records(result), forces)
    written = {"equations": [result.mechanism.equation(symbols=symbols)]} if equations or symbols else {}
    deliver(result, as_json, None if diagram else plot, csv, **written)
    if written and not as_json:
        print("\n" + written["equations"][0])


@app.command()
@plain_errors
def analyze(
    model: Model,
    top: Top = None,
    delta: Annotated[float, typer.Option(help="The window above the smallest beta.")] = 1.0,
    method: Annotated[
        str,
        typer.Option(metavar="full|ohi|combination|genetic", help="The full search, or one of its published rivals."),
    ] = "full",
    kind: Annotated[
        list[str] | None, typer.Option(help="Rank only this kind or class of mechanism; may be repeated.")
    ] = None,
    budget: Annotated[int | None, count_option("The most LPs that the search may solve.")] = None,
    cov: Annotated[float, typer.Option(help="The coefficient of variation at which sampling stops.")] = 0.02,
    max_samples: Annotated[int, count_option("The most samples to draw.")] = 1_000_000,
    seed: Seed = 0,
    jobs: Jobs = 1,
    compare: Annotated[
        bool, typer.Option("--compare", help="Show every system method beside the sampled value.")
    ] = False,
    prove: Annotated[bool, typer.Option("--prove", help="Add a proof that no mechanism is much likelier.")] = False,
    time_limit: TimeLimit = None,
    trace: Annotated[bool, typer.Option("--trace", help="Add how each mechanism was found.")] = False,
    equations: Equations = False,
    as_json: Json = False,
    plot: Plot = None,
    csv: Csv = None,
    combination: Combination = None,
    encoding: Encoding = None,
) -> None:
    """How the frame is likely to fail, and how probable that is."""
    from limitanalysis.output import as_data, summarise
    from limitanalysis.output.tables import Summary, Table
    from limitanalysis.output.terminal import show

    frame = frames.load(model, encoding)
    with Bar("Sampling") as bar:
        result = la.analyze(
            frame,
            top=top,
            delta=delta,
            method=method,
            kinds=kind or None,
            budget=budget,
            combination=combination,
            cov=cov,
            max_samples=max_samples,
            seed=seed,
            n_jobs=jobs,
            progress=bar.progress,
            watch=bar.watch,
        )
    extra: dict[str, Any] = {}
    sections = []
    if compare:
        comparison = la.compare_methods(result)
        extra["methods"] = comparison.records()
        sections.append(summarise(comparison))
    if prove:
        with Bar("Proving") as bar:
            proof = la.prove(frame, time_limit=time_limit, combination=combination, say=bar.say)
        extra["proof"] = as_data(proof)
        sections.append(summarise(proof))
    if trace:
        extra["trace"] = steps = [vars(step) for step in result.trace]
        sections.append(
            Summary(
                "Trace",
                [],
                [Table("Every mechanism found", list(steps[0]), [list(s.values()) for s in steps], most=len(steps))],
            )
        )
    if equations:
        extra["equations"] = [m.equation() for m in result.mechanisms]
    deliver(result, as_json, plot, csv, **extra)
    if not as_json:
        for section in sections:
            print()
            show(section)
        for rank, equation in enumerate(extra.get("equations", ()), 1):
            print(f"\nMechanism {rank}\n{equation}")


@app.command()
@plain_errors
def simulate(
    model: Model,
    samples: Annotated[int, count_option("The number of samples.")] = 100_000,
    seed: Seed = 0,
    jobs: Jobs = 1,
    as_json: Json = False,
    csv: Csv = None,
    combination: Combination = None,
    encoding: Encoding = None,
) -> None:
    """The failure probability by plain Monte Carlo."""
    frame = frames.load(model, encoding)
    with Bar("Sampling") as bar:
        result = la.simulate(frame, samples, combination=combination, seed=seed, n_jobs=jobs, progress=bar.progress)
    deliver(result, as_json, csv=csv)


@app.command()
@plain_errors
def pushover(
    model: Model,
    hardening: Annotated[float, typer.Option(help="Stiffness after yield over elastic stiffness.")] = 0.0,
    p_delta: Annotated[bool, typer.Option("--p-delta", help="Include the P-delta effect.")] = False,
    drift_limit: Annotated[
        float | None, typer.Option(help="Stop at this drift; 0.04 with hardening or P-delta.")
    ] = None,
    control: Annotated[
        str | None, typer.Option(metavar="NODE", help="The node whose displacement is followed.")
    ] = None,
    direction: Annotated[str | None, typer.Option(metavar="x|y", help="The control node's direction.")] = None,
    as_json: Json = False,
    plot: Plot = None,
    csv: Csv = None,
    combination: Combination = None,
    encoding: Encoding = None,
) -> None:
    """The order in which hinges form, at the means."""
    if direction and control is None:
        raise ValueError("--direction needs --control")
    followed = (control, direction) if control is not None and direction else control
    result = la.pushover(
        frames.load(model, encoding),
        hardening=hardening,
        p_delta=p_delta,
        drift_limit=drift_limit,
        control=followed,
        combination=combination,
    )
    deliver(result, as_json, plot, csv)


@app.command()
@plain_errors
def report(
    model: Model,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.html", help="The page to write.")] = Path(
        "report.html"
    ),
    prove: Annotated[bool, typer.Option("--prove/--no-prove", help="Include the proof of the least beta.")] = True,
    time_limit: TimeLimit = 20.0,
    top: Top = None,
    seed: Seed = 0,
    jobs: Jobs = 1,
    as_json: Json = False,
    combination: Combination = None,
    encoding: Encoding = None,
) -> None:
    """Write one self-contained HTML page."""
    with Bar("Sampling") as bar:
        options = {
            "top": top,
            "combination": combination,
            "seed": seed,
            "n_jobs": jobs,
            "progress": bar.progress,
            "watch": bar.watch,
        }
        warnings = la.report(frames.load(model, encoding), output, prove=prove, time_limit=time_limit, **options)
    lines = [f"Wrote {output}", *(f"Warning: {warning}" for warning in warnings)]
    print(json.dumps({"report": str(output), "warnings": warnings}) if as_json else "\n".join(lines))


app.command()(proofs.prove)
app.command()(proofs.verify)
app.command()(designs.design)
app.command()(teaching.serve)
app.command()(teaching.exercise)
app.command()(studies.cof)
app.command()(studies.tpmc)


@app.command()
@plain_errors
def example(
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="Leave it out for the list.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="By default NAME.toml; - prints it.")
    ] = None,
    form: Annotated[str, typer.Option("--format", metavar="toml|json|xlsx|csv", help="csv writes a folder.")] = "toml",
) -> None:
    """Write an example model to start from."""
    texts = {path.stem: path.read_text("utf-8") for path in sorted(EXAMPLES.glob("*.toml"))}
    if name is None and form != "toml":
        name = "warehouse"  # it fills most of a template's tables
    if name is None:
        print("\n".join(f"{stem:<12}{text.splitlines()[0].lstrip('# ')}" for stem, text in texts.items()))
        return
    name = keyword(name.removesuffix(".toml"), "example", texts)
    form = keyword(form, "format", ("toml", "json", "xlsx", "csv"))
    target = output or Path(name if form == "csv" else f"{name}.{form}")
    if str(target) == "-" or is_stream(target):
        return _send_example(name, form, None if str(target) == "-" else target)
    if form != "toml" and target.suffix.lower() != ("" if form == "csv" else f".{form}"):
        raise ValueError(f"{target}: its name does not fit the format {form}")
    taken = (
        any(target.iterdir())
        if target.is_dir()
        else target.is_file() and target.read_bytes() not in (b"", texts[name].encode())
    )
    if taken:
        raise ValueError(f"{target} exists already; name another file with --output")
    if form != "toml" or target.suffix.lower() in (".json", ".xlsx"):
        frames.load(EXAMPLES / f"{name}.toml").save(target)
    else:
        write_atomically(target, texts[name])
    typer.echo(f"Wrote {target}", err=True)


def _send_example(name: str, form: str, stream: Path | None) -> None:
    from frames.files.documents import to_document
    from frames.files.model_files import as_text

    if form not in ("toml", "json"):
        raise ValueError(f"the format {form} needs a file or a folder of its own")
    path = EXAMPLES / f"{name}.toml"
    text = path.read_text("utf-8") if form == "toml" else as_text(to_document(frames.load(path)), ".json")
    if stream:
        write_atomically(stream, text)
    else:
        print(text, end="")


@app.command()
@plain_errors
def convert(
    model: Model,
    output: Annotated[
        Path, typer.Argument(metavar="OUTPUT", help="A .toml, .json or .xlsx file, or a folder for CSV files.")
    ],
    connect: Annotated[bool, typer.Option("--connect", help="Join the nodes and members that touch.")] = False,
    encoding: Encoding = None,
) -> None:
    """Write a model in another form."""
    frame = frames.load(model, encoding)
    for line in [*frame.notes, *(frame.connect() if connect else ())]:
        typer.echo(line, err=True)
    frame.save(output)
    typer.echo(f"Wrote {output}", err=True)


@app.command()
def schema() -> None:
    """Print the JSON Schema of the model file."""
    from frames.files.schema import json_schema

    print(json.dumps(json_schema(), indent=1))
