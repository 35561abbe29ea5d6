"""A user's limit-state function, called on rows of points, whatever way it was written."""

import inspect
import reprlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from reliability.arrays import Array

OUT_OF_DOMAIN = (ValueError, ArithmeticError)  # what a root, a logarithm or a division raises
MARGIN = "Return a margin that is negative at failure, such as R - S"
FEWEST_FOR_COLUMNS = 200  # rows: for fewer, a call on whole columns is not tried
SAME_VALUE = 1e-10  # of a value: arithmetic on arrays may round differently from that on single numbers


class Function:
    """A ``function`` that takes one argument for each of ``names``, or one array of them all.

    With ``by_name``, arguments that bear those names are matched by name, not by place.
    """

    def __init__(self, function: Callable[..., Any], names: Sequence[str], by_name: bool = False) -> None:
        self._function = function
        self._names = tuple(names)
        self._style = _style(function, names, by_name)

    def __call__(self, x: Array) -> Array:
        """Return the value at each row, and NaN where the function is undefined."""
        with np.errstate(all="ignore"):
            values = self._on_columns(x) if len(x) >= FEWEST_FOR_COLUMNS else None
            return np.array([self._at(row) for row in x.tolist()], float) if values is None else values

    def why_undefined(self, point: Array) -> tuple[str, Exception | None]:
        """Return a sentence without its full stop, and what the function raised there."""
        where = ", ".join([f"{name} = {value:g}" for name, value in zip(self._names, point)][:20])
        try:
            with np.errstate(all="ignore"):
                value = "complex" if np.iscomplexobj(self.apply(point.tolist())) else "NaN"
        except OUT_OF_DOMAIN as error:
            return f"the limit state is undefined at {where} ({error})", error
        return f"the limit state is {value} at {where}", None

    def apply(self, values: Any) -> Any:
        """Call the function with one value, or one column, of each variable."""
        if self._style == "array":
            return self._function(np.asarray(values))
        if self._style == "names":
            return self._function(**dict(zip(self._names, values)))
        return self._function(*values)

    def _at(self, row: list[float]) -> float:
        try:
            value = self.apply(row)
        except OUT_OF_DOMAIN:
            return np.nan
        except TypeError as error:
            if not (len(row) == 1 and self._style == "places" and "subscriptable" in str(error)):
                raise
            self._style = "array"  # with one variable, the signature cannot tell
            return self._at(row)
        return value if isinstance(value, float) else _one_number(value)

    def _on_columns(self, x: Array) -> Array | None:
        """Make one call for all rows. Return None unless that demonstrably gives the values of calls row by row."""
        try:
            values = np.squeeze(self.apply(x.T.copy()))
        except Exception:  # written for single numbers; a real error shows again row by row
            return None
        probes = [0, len(x) // 2, len(x) - 1]
        if values.shape != (len(x),) or values.dtype.kind not in "fiu":
            return None
        agrees = np.allclose(values[probes], self(x[probes]), rtol=SAME_VALUE, atol=0, equal_nan=True)
        return values.astype(float) if agrees else None


def _style(function: Callable[..., Any], names: Sequence[str], by_name: bool) -> str:
    """Tell from its signature how the function takes the variables: by "names", by "places" or as one "array"."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # compiled code may have none
        return "places"

    def takes(*places: Any, **keywords: Any) -> bool:
        try:
            signature.bind(*places, **keywords)
        except TypeError:
            return False
        return True

    if by_name and set(names) <= set(signature.parameters) and takes(**dict.fromkeys(names)):
        return "names"
    if takes(*names):
        return "places"
    if takes(names):
        return "array"
    raise TypeError(
        f"the function takes {signature}, but there are {len(names)} variables: "
        "it needs one argument for each, or one array of them all"
    )


def _one_number(value: Any) -> float:
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.empty(0)
    if array.dtype == bool:
        raise ValueError(
            "the limit state returned a truth value, which says neither which side fails nor how near it is. "
            f"{MARGIN}, not R > S"
        )
    if array.size > 1:
        raise ValueError(
            f"the limit state returned {array.size} values for one point; for several modes, give a list of functions"
        )
    if np.iscomplexobj(array) and array.size:
        return np.nan if array.imag.any() else float(array.real.item())
    try:
        return float(array.item())
    except (TypeError, ValueError):
        raise TypeError(f"the limit state must return a number, not {reprlib.repr(value)}") from None
