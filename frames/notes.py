"""Telling the user what was assumed in reading a model."""

import warnings


class ModelWarning(UserWarning):
    """Something was assumed or left out in reading a model. Its frame keeps the same words in ``notes``."""


def announce(notes: list[str], depth: int) -> None:
    """Results repeat a frame's notes, but a script that prints one number, or that fails, would never show them.

    The ``depth`` is the number of calls between the user's line and this one.
    """
    for note in notes:
        warnings.warn(note, ModelWarning, stacklevel=depth + 2)
