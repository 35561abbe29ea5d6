"""The commands for a course: the live page, and exercises."""

from pathlib import Path
from typing import Annotated

import typer

import frames
import limitanalysis as la

from .shared import Encoding, plain_errors

MOST_EXERCISES = 50


@plain_errors
def serve(
    model: Annotated[
        Path | None, typer.Argument(metavar="[MODEL]", help="The model to open first.", show_default=False)
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="By default 8642, or the next that is free; 0 for any.")
    ] = None,
    browser: Annotated[bool, typer.Option("--browser/--no-browser", help="Open the page in a browser.")] = True,
    encoding: Encoding = None,
) -> None:
    """Draw, load and break a frame on a live page."""
    from limitanalysis.web.server import serve

    serve(frames.load(model, encoding) if model else None, port, browser)


@plain_errors
def exercise(
    seed: Annotated[int, typer.Option(help="The number of the first exercise.")] = 1,
    count: Annotated[int, typer.Option(min=1, max=MOST_EXERCISES, help="How many, numbered on from there.")] = 1,
    kind: Annotated[
        str | None, typer.Option(metavar="beam|portal|gable|two-bay|two-storey", help="By default they take turns.")
    ] = None,
    solutions: Annotated[bool, typer.Option("--solutions/--no-solutions", help="Add the worked solutions.")] = True,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.html", help="The page to write.")] = Path(
        "exercises.html"
    ),
) -> None:
    """Write exercises with round numbers, and their worked solutions, to print."""
    from limitanalysis.output import save_worksheet

    save_worksheet([la.exercise(number, kind) for number in range(seed, seed + count)], output, solutions)
    typer.echo(f"Wrote {output}", err=True)
