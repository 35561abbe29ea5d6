"""A certificate, and its file. Reading checks only its form; `verify` checks what it says."""

import json
from dataclasses import asdict, dataclass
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
MAX_REACH = 12.0  # standard deviations
LARGEST = 1e100  # of any number in the file, so that a product of three cannot overflow
SHAPES = ("a finite number", "a list of finite numbers", "rows of finite numbers")  # by their dimensions


@dataclass(frozen=True, eq=False)
class Rule:
    """A stress rule for one load combination: at the variables x, the stresses are ``stresses @ [1, x, kinks]``.

    There is a kink ``max(x_i - x_i(knot), 0)`` for each knot and, within that, for each variable.
    """

    combination: str | None
    stresses: Array
    scales: Array  # the multiplier t of `verify`, for each limit
    tilts: Array  # its multipliers y, for each limit and each correlated variable


@dataclass(frozen=True, eq=False)
class Certificate:
    """Claims that the ``rules`` are within every limit wherever ``|u| <= beta``.

    The ``knots`` and the ``reach`` are in standard deviations.
    """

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
        data = {"format": FORMAT, "version": VERSION, **asdict(self)}
        write_atomically(path, json.dumps(data, allow_nan=False, default=np.ndarray.tolist) + "\n")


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
        knots = _numbers(data, "knots", 1)
        names = data.get("variables")
        if not (isinstance(names, list) and all(isinstance(name, str) for name in names)):
            raise ModelError("'variables' must be a list of names")
        rules = data.get("rules")
        if not (isinstance(rules, list) and all(map(_is_rule, rules))):
            raise ModelError("'rules' must be a list of tables, each with its combination's name or null")
        beta = float(_numbers(data, "beta", 0))
        reach = float(_numbers(data, "reach", 0))
        if len(knots) > MAX_KNOTS or not 0 < reach <= MAX_REACH:
            raise ModelError(f"the limits are {MAX_KNOTS} knots, and a positive reach of up to {MAX_REACH:g}")
        return Certificate(beta, reach, tuple(names), knots, tuple(map(_read_rule, rules)))


def _is_rule(table: Any) -> bool:
    return isinstance(table, dict) and isinstance(table.get("combination"), str | None)


def _read_rule(table: dict[str, Any]) -> Rule:
    stresses = _numbers(table, "stresses", 2)
    return Rule(table.get("combination"), stresses, _numbers(table, "scales", 1), _numbers(table, "tilts", 2))


def _numbers(table: dict[str, Any], key: str, dimensions: int) -> Array:
    try:
        values = np.array(table[key])
    except (KeyError, ValueError, RecursionError):
        values = np.array(None)
    if values.dtype.kind not in "if" or values.ndim != dimensions or not (np.abs(values) < LARGEST).all():
        raise ModelError(f"{key!r} must be {SHAPES[dimensions]}")
    return values.astype(float)
