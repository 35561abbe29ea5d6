"""How a command ends when it cannot do its work: with one message, and no traceback."""

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import wraps
from pathlib import Path
from typing import Any

import typer

from frames.errors import ModelWarning
from frames.storage import require_writable, standard_stream
from limitanalysis.errors import SolverError

FILE_OPTIONS = ("plot", "csv", "forces", "output", "save")  # those that name a file to write


def plain_errors(command: Callable[..., None]) -> Callable[..., None]:
    """Bad input ends with one message and status 2; a solver or a worker that gives up, with status 1."""

    @wraps(command)
    def guarded(**options: Any) -> None:
        from reliability.batches import WorkerError

        try:
            targets = [options[name] for name in FILE_OPTIONS if options.get(name)]
            for target in targets:
                _check_target(target, options.get("model"))
            # A file sent to standard output is all that goes there.
            is_taken = not options.get("as_json") and any(standard_stream(target) == 1 for target in targets)
            with redirect_stdout(sys.stderr if is_taken else sys.stdout), _warnings_on_failure():
                command(**options)
        except BrokenPipeError:
            raise
        except (ValueError, OSError, SolverError, WorkerError) as error:
            message = f"{error.filename}: {error.strerror}" if isinstance(error, OSError) and error.filename else error
            print(f"Error: {message}", file=sys.stderr)
            raise typer.Exit(1 if isinstance(error, SolverError | WorkerError) else 2) from None

    return guarded


def _check_target(target: Path, model: Path | None) -> None:
    if model and target.exists() and model.exists() and target.samefile(model):
        raise ValueError(f"{target}: that would overwrite the model")
    if not target.absolute().parent.is_dir():
        raise ValueError(f"{target}: there is no folder {str(target.parent)!r}")
    require_writable(target)


def print_warnings(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"Warning: {message}", file=sys.stderr)


@contextmanager
def _warnings_on_failure() -> Iterator[None]:
    """A result shows the model's warnings. Without one they are printed, as a sheet left unread may be the cause."""
    held: list[str] = []
    show_other = warnings.showwarning

    def hold(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if issubclass(category, ModelWarning):
            held.append(str(message))
        else:
            show_other(message, category, *place, **more)

    with warnings.catch_warnings():
        warnings.simplefilter("always", ModelWarning)
        warnings.showwarning = hold
        try:
            yield
        except Exception:
            print_warnings(held)
            raise
