"""A certificate, and its file. Reading checks only its form; `verify` checks what it says."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from frames import ModelError
from frames.errors import naming
from frames.storage import FilePath, read_text, write_atomically
from reliability.arrays import Array

FORMAT = "limitanalysis certificate"
VERSION = 1
MAX_BYTES = 200_000_000
MAX_KNOTS = 16
MAX_REACH = 12.0
LARGEST = 1e100


@dataclass(frozen=True, eq=False)
class Rule:
    """The stresses ``stresses @ [1, x, kinks]`` under one load combination, and the multipliers of its limits.

    There is a kink ``max(x_i - x_i(knot), 0)`` for each knot and, within that, for each variable.
    """

    combination: str | None
    stresses: Array
    scales: Array  # one for each limit
    tilts: Array  # for each limit and each correlated variable


@dataclass(frozen=True, eq=False)
class Certificate:
    """Claims that the ``rules`` are within every limit wherever ``|u| <= beta``. The ``knots`` are in deviations."""

    beta: float
    reach: float  # at least beta: how far each variable is followed
    variables: tuple[str, ...]
    knots: Array
    rules: tuple[Rule, ...]

    def save(self, path: FilePath) -> None:
        """Write it as JSON.

        Args:
            path: The file.
        """
        rules = [
            {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in vars(r).items()}
            for r in self.rules
        ]
        data = {"format": FORMAT, "version": VERSION, **vars(self), "knots": self.knots.tolist(), "rules": rules}
        write_atomically(path, json.dumps(data, allow_nan=False) + "\n")


def load_certificate(path: FilePath) -> Certificate:
    with naming(str(path)):
        text = read_text(path, None, MAX_BYTES)
        try:
            data = json.loads(text)
        except (ValueError, RecursionError):
            raise ModelError("it is not valid JSON") from None
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            raise ModelError("it is not a certificate")
        if data.get("version") != VERSION or isinstance(data["version"], bool):
            raise ModelError(f"its version {data.get('version')!r} is not one this release reads ({VERSION})")
        names = data.get("variables")
        rules = data.get("rules")
        knots = _numbers(data, "knots", 1)
        if not (isinstance(names, list) and all(isinstance(name, str) for name in names)):
            raise ModelError("'variables' must be a list of names")
        if not (
            isinstance(rules, list)
            and all(isinstance(r, dict) and isinstance(r.get("combination"), str | None) for r in rules)
        ):
            raise ModelError("'rules' must be a list of tables, each with its combination's name or null")
        beta = float(_numbers(data, "beta", 0))
        reach = float(_numbers(data, "reach", 0))
        if len(knots) > MAX_KNOTS or not 0 < reach <= MAX_REACH:
            raise ModelError(f"the limits are {MAX_KNOTS} knots, and a positive reach of up to {MAX_REACH:g}")
        read = (
            Rule(r.get("combination"), _numbers(r, "stresses", 2), _numbers(r, "scales", 1), _numbers(r, "tilts", 2))
            for r in rules
        )
        return Certificate(beta, reach, tuple(names), knots, tuple(read))


def _numbers(table: dict[str, Any], key: str, dimensions: int) -> Array:
    try:
        values = np.array(table[key])
    except (KeyError, ValueError, RecursionError):
        values = np.array(None)
    if values.dtype.kind not in "if" or values.ndim != dimensions or not (np.abs(values) < LARGEST).all():
        raise ModelError(
            f"{key!r} must be {('a finite number', 'a list of finite numbers', 'rows of finite numbers')[dimensions]}"
        )
    return values.astype(float)
