"""Options and behaviour that the commands share."""

import sys
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Self

import typer

from limitanalysis.errors import SolverError

from .model_warnings import notes_on_failure

Model = Annotated[
    Path,
    typer.Argument(
        metavar="MODEL", help="A TOML or JSON file, a workbook, or a folder of CSV files.", show_default=False
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of tables.")]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Save a picture: .png, .svg or .pdf.")]
Csv = Annotated[Path | None, typer.Option(metavar="FILE", help="Save the main table as CSV.")]
Encoding = Annotated[str | None, typer.Option(help="The model's code page, such as cp1252, if it is not Unicode.")]
Combination = Annotated[str | None, typer.Option(metavar="NAME", help="Take this load combination alone.")]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help="Then the proof gives its best bound so far.")]
Seed = Annotated[int, typer.Option(help="The same seed gives the same result.")]
Jobs = Annotated[int, typer.Option(help="Worker processes; -1 for one per core.")]
Top = Annotated[int | None, typer.Option(metavar="K", help="Rank the K likeliest mechanisms, even past the window.")]


def count_option(description: str) -> Any:
    """A whole number, which may be written as 1e5."""

    def parse(text: Any) -> int:
        with suppress(ValueError):
            if float(text).is_integer():
                return int(float(text))
        raise typer.BadParameter(f"{text!r} is not a whole number")

    return typer.Option(parser=parse, metavar="N", help=description)


def plain_errors(command: Callable[..., None]) -> Callable[..., None]:
    """Bad input ends with one message and status 2; a solver or a worker that gives up, with status 1."""

    @wraps(command)
    def guarded(*args: Any, **options: Any) -> None:
        from frames.storage import require_writable, standard_stream
        from reliability.batches import WorkerError

        try:
            model = options.get("model")
            targets = list(filter(None, map(options.get, ("plot", "csv", "forces", "output", "save"))))
            for target in targets:
                if model and target.exists() and model.exists() and target.samefile(model):
                    raise ValueError(f"{target}: that would overwrite the model")
                if not target.absolute().parent.is_dir():
                    raise ValueError(f"{target}: there is no folder {str(target.parent)!r}")
                require_writable(target)
            # A file sent to standard output is all that goes there.
            is_taken = not options.get("as_json") and any(standard_stream(target) == 1 for target in targets)
            with redirect_stdout(sys.stderr if is_taken else sys.stdout), notes_on_failure():
                command(*args, **options)
        except BrokenPipeError:
            raise
        except (ValueError, OSError, SolverError, WorkerError) as error:
            message = f"{error.filename}: {error.strerror}" if isinstance(error, OSError) and error.filename else error
            print(f"Error: {message}", file=sys.stderr)
            raise typer.Exit(1 if isinstance(error, SolverError | WorkerError) else 2) from None

    return guarded


class Bar:
    """Shows the progress of long work, on a terminal only."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._bar: Any = None

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

            columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
            self._bar = Progress(*columns, console=Console(stderr=True), transient=True)
            self._task = self._bar.add_task(self._label, total=None)
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()

    def say(self, text: str) -> None:
        if self._bar:
            self._bar.update(self._task, description=text)

    def progress(self, done: int, total: int) -> None:
        if self._bar:
            self._bar.update(
                self._task, completed=done, total=total, description=f"{self._label}: {done:,} of {total:,}"
            )

    def watch(self, search: Any) -> None:
        self.say(f"Searching: {len(search.store.every):,} mechanisms from {search.lp_count:,} LPs")


def save_picture(draw: Callable[[], Any], path: Path) -> None:
    import matplotlib

    matplotlib.use("Agg")
    from limitanalysis.output.plots import save

    save(draw(), path)


def deliver(result: Any, as_json: bool, plot: Path | None = None, csv: Path | None = None, **extra: Any) -> None:
    """Write the files asked for, then print; ``extra`` keys join the JSON."""
    if plot:
        save_picture(result.plot, plot)
    if csv:
        result.to_csv(csv)
    if as_json:
        from limitanalysis.output import as_data
        from limitanalysis.output.json_output import dumps

        print(dumps(as_data(result) | extra))
    else:
        from limitanalysis.output import summarise
        from limitanalysis.output.terminal import show

        show(summarise(result))
