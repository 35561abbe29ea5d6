"""A cell of a table, read as text, a number, a flag or a list."""

import json
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

from frames.errors import ModelError, fold
from frames.files.formulas import as_number

FORMULA_MARKS = ("=", "+", "-", "@", "'")
PERCENT = ("%", "in %", "percent", "per cent", "pct")
YES = ("true", "yes", "1", "x", "wahr", "vrai")
NO = ("false", "no", "0", "falsch", "faux")
# As a CSV file or a DataFrame holds them: Excel's in English, German and French, and LibreOffice's numbered ones.
ERROR_VALUE = re.compile(
    r"#(N/A|NV|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|BEZUG|WERT|ZAHL|VALEUR|NOMBRE)!|(NAME|NOM)\?)|Err:\d{3}"
)
_GROUPED = r"[+-]?[1-9]\d{0,2}(?:%s\d{3})+"
_IN_BRACKETS = re.compile(r"\(\s*([\d.,][^()%]*)%?\s*\)")


class Percentage(float):
    """A number that a spreadsheet shows with a percent sign, as a fraction: 10% is 0.1."""


@dataclass(frozen=True)
class Unreadable:
    """Stands in a cell whose value is not known. It is an error only if the model needs that cell."""

    problem: str


@dataclass(frozen=True)
class Merged:
    """Stands in a cell that a merged cell covers. It holds the place of the range's first cell, counted from 0."""

    row: int
    column: int


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Sequence[Sequence[Any]]
    decimal_comma: bool = False  # its source says so, as a CSV file with semicolons and such numbers does


@dataclass(frozen=True)
class Cell:
    value: Any
    sheet: Sheet
    row: int
    column: str
    unit: str = ""

    def error(self, problem: str) -> ModelError:
        return ModelError(f"sheet {self.sheet.name!r}, row {self.row}, column {self.column!r}: {problem}")

    @property
    def text(self) -> str:
        """A whole number reads without its decimal point, as the name of node 1 does."""
        value = self.value
        if isinstance(value, str):
            # An apostrophe keeps text from being read as a formula or as a number.
            return value[1:] if value[0] == "'" and needs_apostrophe(value[1:]) else re.sub(r"^(\d+)\.0$", r"\1", value)
        return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)

    @property
    def quantity(self) -> Any:
        """A number, or else the text of a formula."""
        if not isinstance(self.value, str):
            return self.value / 100 if self.takes_percent_from_header else self.value
        text = self.text
        if text.startswith("{"):
            return self.parsed
        try:
            value = self._typed_number(text)
        except ModelError as error:
            raise self.error(str(error)) from None
        if value is None:
            return re.sub(r"(?<![\w.,])(\d+),(\d+)", r"\1.\2", text) if self.sheet.decimal_comma else text
        return value / 100 if "%" in text or self.takes_percent_from_header else value

    @property
    def takes_percent_from_header(self) -> bool:
        """A cell that shows its own percent sign is not divided by 100 again."""
        has_own_sign = isinstance(self.value, Percentage) or (isinstance(self.value, str) and "%" in self.value)
        return fold(self.unit) in PERCENT and not has_own_sign

    def _typed_number(self, text: str) -> float | None:
        """The number without its percent sign. An unsigned one in brackets is negative, as accountants write it."""
        text = text.removesuffix("%").strip()
        bracketed = _IN_BRACKETS.fullmatch(text)
        if bracketed is None:
            return as_number(self._with_points(text))
        size = as_number(self._with_points(bracketed.group(1).strip()))
        return None if size is None else -size

    @property
    def number(self) -> float:
        value = self.quantity
        if isinstance(value, bool) or not isinstance(value, Real):
            raise self.error(f"expected a number, not {self.value!r}")
        return float(value)

    def _with_points(self, text: str) -> str:
        """A typed number with a decimal point, and with no thousands separator."""
        text = re.sub(r"(?<=\d)[ '\u00a0\u202f](?=\d{3}\b)", "", text.replace("\N{MINUS SIGN}", "-"))
        for group, point in ((".", ","), (",", ".")):
            if re.fullmatch(_GROUPED % re.escape(group) + re.escape(point) + r"\d+", text):
                return text.replace(group, "").replace(point, ".")
        if re.fullmatch(_GROUPED % (r"\." if self.sheet.decimal_comma else ","), text):
            raise ModelError(
                f"{text!r} is ambiguous: write it with no thousands separator, or with more or fewer decimals"
            )
        return text.replace(",", ".") if re.fullmatch(r"[+-]?\d*,\d+(?:[eE][+-]?\d+)?", text) else text

    @property
    def flag(self) -> bool:
        word = fold(self.text)
        if word not in YES + NO:
            raise self.error(f"expected true or false, not {self.value!r}")
        return word in YES

    @property
    def parsed(self) -> Any:
        try:
            return json.loads(self.text)
        except (ValueError, RecursionError):
            raise self.error(f"cannot read {self.text[:60]!r}") from None

    @property
    def items(self) -> list[Any]:
        """A list, written as ``A, B`` or in JSON."""
        if isinstance(self.value, list | tuple):
            return list(self.value)
        if self.text.startswith("["):
            return self.parsed
        return [item.strip() for item in re.split("[,;]", self.text) if item.strip()]


def needs_apostrophe(text: str) -> bool:
    return text.lstrip().startswith(FORMULA_MARKS) or bool(re.fullmatch(r"\d+\.0", text) or ERROR_VALUE.fullmatch(text))


def is_empty(value: Any) -> bool:
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, float):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")
