"""Linear expressions of random variables."""

from __future__ import annotations

import math
from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

if TYPE_CHECKING:  # a variable is an expression, and an expression is made of variables
    from .variable import Variable

NOT_LINEAR = "a product or quotient of random variables is not a linear expression; use a Python function"
NO_VALUE = (
    "a random variable has no one value to compare or to put in a formula. Only linear expressions, such as R - S, "
    "can be written with variables; for any other limit state, use a Python function"
)


class Expression:
    """A constant plus a weighted sum of variables. Arithmetic on variables makes one.

    Args:
        constant: The constant.
        terms: The coefficient of each variable.

    Examples:
        >>> from reliability import Normal
        >>> R, S = Normal(5, std=1, name="R"), Normal(2, std=1, name="S")
        >>> g = 2 * R - S / 4 + 1
        >>> g, g.mean
        (2*R - 0.25*S + 1, 10.5)
    """

    def __init__(self, constant: float = 0.0, terms: Mapping[Variable, float] | None = None) -> None:
        self.constant = float(constant)
        self._terms = {v: float(c) for v, c in terms.items() if c != 0} if terms else {}

    @property
    def terms(self) -> Mapping[Variable, float]:
        """The coefficient of each variable."""
        return self._terms

    @property
    def mean(self) -> float:
        return self.constant + sum(c * v.mean for v, c in self._terms.items())

    @property
    def has_scatter(self) -> bool:
        """Whether it can take any value but its mean."""
        return any(variable.has_scatter for variable in self._terms)

    def __add__(self, other: Quantity) -> Expression:
        if not isinstance(other, Expression | Real):
            return NotImplemented
        other = as_expression(other)
        terms = dict(self.terms)
        for variable, coefficient in other.terms.items():
            terms[variable] = terms.get(variable, 0.0) + coefficient
        return Expression(self.constant + other.constant, terms)

    __radd__ = __add__

    def __mul__(self, other: Quantity) -> Expression:
        if isinstance(other, Expression):
            if self.terms and other.terms:
                raise TypeError(NOT_LINEAR)
            return other * self.constant if other.terms else self * other.constant
        if not isinstance(other, Real):
            return NotImplemented
        factor = float(other)
        return Expression(self.constant * factor, {v: c * factor for v, c in self.terms.items()})

    __rmul__ = __mul__

    def __truediv__(self, other: Quantity) -> Expression:
        divisor = as_expression(other)
        if divisor.terms:
            raise TypeError(NOT_LINEAR)
        return self * (1 / divisor.constant)

    def __neg__(self) -> Expression:
        return self * -1

    def __pos__(self) -> Expression:
        return self

    def __sub__(self, other: Quantity) -> Expression:
        return self + -as_expression(other)

    def __rsub__(self, other: Quantity) -> Expression:
        return -self + other

    def _refuse(self, *_: object) -> NoReturn:
        raise TypeError(NO_VALUE)

    __pow__ = __rpow__ = __abs__ = __lt__ = __le__ = __gt__ = __ge__ = _refuse

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        """Turn numpy's numbers and arrays into Python objects, so that the operators above apply."""
        if ufunc.__name__ not in ("add", "subtract", "multiply", "divide", "negative", "equal", "not_equal"):
            self._refuse()
        return getattr(ufunc, method)(*(np.asarray(value).astype(object) for value in inputs), **options)

    def is_finite(self) -> bool:
        """Check the numbers in it.

        Returns:
            Whether the constant and every coefficient are finite.
        """
        return math.isfinite(self.constant) and all(map(math.isfinite, self.terms.values()))

    def __repr__(self) -> str:
        return format_sum([(c, v.name or repr(v)) for v, c in self.terms.items()], self.constant)


Quantity = Expression | float


def as_expression(value: Quantity) -> Expression:
    if isinstance(value, Expression):
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"expected a number or a linear expression of variables, not {value!r}")
    return Expression(float(value))


def format_sum(terms: list[tuple[float, str]], constant: float, digits: int = 5, times: str = "*") -> str:
    """Write ``2*R - S + 1`` from its coefficients and names."""
    if constant or not terms:
        terms = [*terms, (constant, "")]
    text = ""
    for coefficient, name in terms:
        term = f"{abs(coefficient):.{digits}g}"
        if name:
            term = name if term == "1" else f"{term}{times}{name}"
        text += f" - {term}" if coefficient < 0 else f" + {term}"
    return "-" + text.removeprefix(" - ") if text.startswith(" - ") else text.removeprefix(" + ")
