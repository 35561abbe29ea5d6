"""Linear expressions as model files write them: parsed, never evaluated."""

import math
import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from reliability.expressions import Expression
from reliability.variables import Variable

from .errors import ModelError, find, unknown

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_TOKEN = re.compile(rf"\s*(?:(?P<number>{NUMBER})(?![^\s+\-*/])|(?P<operator>[+\-*/])|(?P<name>[^\s+\-*/][^+\-*/]*))")


def as_number(text: str) -> float | None:
    """The number that the text spells, if it spells one."""
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    if re.fullmatch(r"[+-]?[0-9]+(?:[., '\u00a0\u202f][0-9]+)+", text) and not re.fullmatch(f"[+-]?{NUMBER}", text):
        raise ModelError(f"{text!r} is ambiguous: write numbers with a decimal point and no thousands separator")
    return float(text) if re.fullmatch(f"[+-]?{NUMBER}", text) else None


def parse(value: Any, variables: Mapping[str, Variable]) -> Expression:
    """A number, a sum such as ``"2.5*q - G/2 + 1"``, or ``{constant = 1, terms = {q = 2.5}}``."""
    if isinstance(value, Mapping):
        terms = {find(name, "variable", variables): c for name, c in value.get("terms", {}).items()}
        return Expression(value.get("constant", 0.0), terms)
    if not isinstance(value, str):
        return Expression(value)
    text = unicodedata.normalize("NFC", value).strip()
    if text in variables:
        return variables[text]
    if text.startswith("-") and text[1:] in variables:
        return -variables[text[1:]]
    if (plain := as_number(text)) is not None:
        return Expression(plain)
    return _sum(text, variables)


def _sum(text: str, variables: Mapping[str, Variable]) -> Expression:
    malformed = ModelError(f"{text[:80]!r} is not a number or a sum of terms such as 2.5*q")
    totals: dict[Variable | None, float] = {}
    factor, variable, operator = 1.0, None, "*"  # the term being read, and the operator awaiting a value
    for token in _TOKEN.finditer(text.replace("\N{MINUS SIGN}", "-")):
        word = token.group().strip()
        if word in ("+", "-"):
            if not operator:
                totals[variable] = totals.get(variable, 0.0) + factor
                factor, variable, operator = 1.0, None, "*"
            factor *= -1 if word == "-" else 1
        elif bool(operator) == bool(token.group("operator")):
            raise malformed
        elif token.group("operator"):
            operator = word
        elif token.group("number"):
            if operator == "/" and float(word) == 0:
                raise ModelError(f"{text[:80]!r} divides by zero")
            factor, operator = factor / float(word) if operator == "/" else factor * float(word), ""
        elif word not in variables:
            raise ModelError(unknown("variable", word[:80], variables))
        elif variable is not None or operator == "/":
            raise ModelError(f"{text[:80]!r} is not linear in its variables")
        else:
            variable, operator = variables[word], ""
    if operator:
        raise malformed
    totals[variable] = totals.get(variable, 0.0) + factor
    return Expression(totals.get(None, 0.0), {v: c for v, c in totals.items() if v is not None})


def write(expression: Expression, names: Mapping[Variable, str], variables: Mapping[str, Variable]) -> Any:
    """The plainest form that `parse` reads back exactly."""
    if not expression.terms:
        return expression.constant
    parts = [(c, names[v] if abs(c) == 1 else f"{abs(c)!r}*{names[v]}") for v, c in expression.terms.items()]
    parts += [(expression.constant, repr(abs(expression.constant)))] if expression.constant else []
    text = "".join(f" {'-' if math.copysign(1, c) < 0 else '+'} {term}" for c, term in parts)
    text = text[3:] if text[1] == "+" else "-" + text[3:]
    try:
        again = parse(text, variables)
        if (again.constant, again.terms) == (expression.constant, expression.terms):
            return text
    except ModelError:
        pass  # a name holds an operator
    return {"constant": expression.constant, "terms": {names[v]: c for v, c in expression.terms.items()}}
