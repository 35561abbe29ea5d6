"""Linear expressions as model files write them: parsed, never evaluated."""

import math
import re
import unicodedata
from collections import ChainMap
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from frames.errors import ModelError, find, unknown
from frames.quantities import same
from reliability.variables.expressions import Expression
from reliability.variables.variable import Variable

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
MAX_BRACKETS = 32  # inside each other
BRACKET = "\0"  # begins the name that stands for a pair of brackets; no variable's name can hold it
_TOKEN = re.compile(rf"\s*(?:(?P<number>{NUMBER})(?![^\s+\-*/])|(?P<operator>[+\-*/])|(?P<name>[^\s+\-*/][^+\-*/]*))")


def as_number(text: str) -> float | None:
    """The number that the text spells, if it spells one."""
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    if re.fullmatch(f"[+-]?{NUMBER}", text):
        return float(text)
    if re.fullmatch(r"[+-]?[0-9]+(?:[., '\u00a0\u202f][0-9]+)+", text):
        raise ModelError(f"{text!r} is ambiguous: write numbers with a decimal point and no thousands separator")
    return None


def parse(value: Any, variables: Mapping[str, Variable]) -> Expression:
    """A number, a sum such as ``"1.35*(G + g) - q/2 + 1"``, or ``{constant = 1, terms = {q = 2.5}}``."""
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
    try:
        return _sum(text, variables)  # first, as a variable's name may hold brackets
    except ModelError:
        if not re.search(r"(?:^|[-+*/\s])\(", text):
            raise
    return _bracketed(text, variables)


def _bracketed(text: str, variables: Mapping[str, Variable]) -> Expression:
    """Each pair of brackets is read as a sum, the innermost first, and then stands in the text as a name."""
    inner: dict[str, Expression] = {}
    values = ChainMap(inner, variables)  # type: ignore[arg-type]
    open_texts = [""]
    for part in re.split(r"([()])", text):
        if part == "(" and len(open_texts) <= MAX_BRACKETS:
            open_texts.append("")
        elif part == ")" and len(open_texts) > 1:
            name = f"{BRACKET}{len(inner)}"
            inner[name] = _sum(open_texts.pop(), values, text)
            open_texts[-1] += name
        elif part in ("(", ")"):
            raise ModelError(f"{text[:80]!r} has a bracket too many")
        else:
            open_texts[-1] += part
    if len(open_texts) > 1:
        raise ModelError(f"{text[:80]!r} lacks a closing bracket")
    return _sum(open_texts[0], values, text)


def _sum(text: str, values: Mapping[str, Expression], whole: str | None = None) -> Expression:
    """A sum of products, without brackets. Messages quote the ``whole`` formula that it is part of."""
    shown = repr((whole or text)[:80])
    malformed = ModelError(f"{shown} is not a number or a sum of terms such as 2.5*q")
    terms: list[tuple[float, Expression]] = []
    factor = 1.0  # the term being read is this factor times its random part
    random = None
    operator = "*"  # the one that awaits a value, if any
    for token in _TOKEN.finditer(text.replace("\N{MINUS SIGN}", "-")):
        word = token.group().strip()
        if word in ("+", "-"):
            if not operator:
                terms.append((factor, random or Expression(1)))
                factor = 1.0
                random = None
                operator = "*"
            factor *= -1 if word == "-" else 1
        elif bool(operator) == bool(token.group("operator")):
            raise malformed
        elif token.group("operator"):
            operator = word
        elif not token.group("number") and word not in values:
            if BRACKET in word:
                raise malformed
            raise ModelError(unknown("variable", word[:80], [name for name in values if name[0] != BRACKET]))
        elif token.group("number") or not values[word].terms:
            size = float(word) if token.group("number") else values[word].constant
            if operator == "/" and size == 0:
                raise ModelError(f"{shown} divides by zero")
            factor = factor / size if operator == "/" else factor * size
            operator = ""
        elif random is not None or operator == "/":
            raise ModelError(f"{shown} is not linear in its variables")
        else:
            random = values[word]
            operator = ""
    if operator:
        raise malformed
    constant = 0.0
    totals: dict[Variable, float] = {}
    for weight, value in [*terms, (factor, random or Expression(1))]:
        constant += weight * value.constant
        for variable, coefficient in value.terms.items():
            totals[variable] = totals.get(variable, 0.0) + weight * coefficient
    return Expression(constant, totals)


def write(expression: Expression, names: Mapping[Variable, str], variables: Mapping[str, Variable]) -> Any:
    """The plainest form that `parse` reads back exactly."""
    if not expression.terms:
        return expression.constant
    parts = [(c, names[v] if abs(c) == 1 else f"{abs(c)!r}*{names[v]}") for v, c in expression.terms.items()]
    if expression.constant:
        parts.append((expression.constant, repr(abs(expression.constant))))
    text = "".join(f" {'-' if math.copysign(1, c) < 0 else '+'} {term}" for c, term in parts)
    text = text[3:] if text[1] == "+" else "-" + text[3:]
    with suppress(ModelError):  # a name may hold an operator
        if same(parse(text, variables), expression):
            return text
    return {"constant": expression.constant, "terms": {names[v]: c for v, c in expression.terms.items()}}
