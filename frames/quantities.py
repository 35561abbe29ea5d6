"""Checks on the numbers and expressions that a model is given."""

import math
from numbers import Real

from reliability.variables.expressions import Expression, as_expression

from .errors import ModelError

LARGEST = 1e100  # so that products of a few values cannot overflow
NO_LENGTH = 1e-9  # of a member's length, or of the frame's size: a shorter distance is rounding
SAME_RATIO = 1e-9  # relative: two ratios that differ by less differ by rounding


def number(value: object, key: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ModelError(f"{key} must be a number, not {value!r}")
    if not abs(value) < LARGEST:  # type: ignore[operator]
        raise ModelError(f"{key} must be a finite number, not {'NaN' if value != value else value}")
    return float(value)


def quantity(value: object, key: str) -> Expression:
    if not isinstance(value, Expression):
        return as_expression(number(value, key))
    if not value.is_finite():
        raise ModelError(f"{key} must be finite, not {value!r}")
    for variable in value.terms:
        if not variable.has_variance:
            raise ModelError(f"{key}: {variable.name or variable!r} has no finite variance, which a frame needs")
    return value


def positive(value: object, key: str, zero_allowed: bool = False) -> Expression:
    expression = quantity(value, key)
    if expression.mean > 0 or (zero_allowed and is_zero(expression)):
        return expression
    raise ModelError(f"{key} must be positive, but {'its mean is' if expression.terms else 'is'} {expression.mean:g}")


def is_zero(value: Expression) -> bool:
    return not value.terms and value.constant == 0


def proportional(a: Expression, b: Expression) -> bool:
    """Whether the ratio of two strengths is the same in every sample."""
    if a is b or is_zero(a) or is_zero(b):
        return True
    a = _with_scatter_only(a)
    b = _with_scatter_only(b)
    ratio = a.mean / b.mean
    return (
        a.terms.keys() == b.terms.keys()
        and math.isclose(a.constant, ratio * b.constant, rel_tol=SAME_RATIO)
        and all(math.isclose(c, ratio * b.terms[v], rel_tol=SAME_RATIO) for v, c in a.terms.items())
    )


def _with_scatter_only(value: Expression) -> Expression:
    """The same quantity, with each variable that has no scatter added to its constant."""
    fixed = sum(c * v.mean for v, c in value.terms.items() if not v.has_scatter)
    return Expression(value.constant + fixed, {v: c for v, c in value.terms.items() if v.has_scatter})


def same(a: Expression, b: Expression) -> bool:
    return a is b or (a.constant == b.constant and a.terms == b.terms)
