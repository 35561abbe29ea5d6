"""The warnings from reading a model, in a command."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from frames.errors import ModelWarning


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Warning: {note}", file=sys.stderr)


@contextmanager
def notes_on_failure() -> Iterator[None]:
    """A result shows them itself. Without one they are printed, as a sheet that went unread may be the cause."""
    notes: list[str] = []
    show_other = warnings.showwarning

    def hold(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if issubclass(category, ModelWarning):
            notes.append(str(message))
        else:
            show_other(message, category, *place, **more)

    with warnings.catch_warnings():
        warnings.simplefilter("always", ModelWarning)
        warnings.showwarning = hold
        try:
            yield
        except Exception:
            print_notes(notes)
            raise
