"""Reading a CSV file, whose encoding, separator and decimal mark are told from its text."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

from frames.errors import ModelError, naming
from frames.storage import UNDECODED, read_text

from .cells import Sheet
from .limits import require_few_rows

ASSUMED_ENCODING = "cp1252"
TOP_LINES = 40  # the header is among them
_DECLARED = re.compile(r"sep=(.)\n")
_HEADING = re.compile(r"\s*[A-Za-z_ ]+([\[(].*[\])])?\s*")  # a word, perhaps with a unit in brackets
_COMMA_NUMBER = re.compile(r"\s*'?[(+-]?[\d.]*\d,\d+\)?\s*")
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}\)?\s*$")  # its comma may mark thousands or decimals
_DECIMAL_POINT = re.compile(r"\d\.(\d{1,2}|\d{4,})\b|\b0\.\d")  # its point cannot mark thousands


def csv_sheet(file: Path, table: str, encoding: str | None, warnings: list[str]) -> Sheet:
    with naming(file.name):
        text = read_text(file, encoding)
        if UNDECODED.search(text):
            text = read_text(file, ASSUMED_ENCODING)
            warnings.append(
                f"{file.name} is not UTF-8, so it was read as {ASSUMED_ENCODING}. If names look wrong, "
                "give its encoding."
            )
        if not text.strip():
            warnings.append(f"{file.name} is empty. If it should hold the {table}, export it again.")
        try:
            separator = _separator(text)
            rows = _rows(text, separator, table)
        except csv.Error as error:
            raise ModelError(f"not valid CSV: {error}") from None
    if _DECLARED.match(text):
        rows[0] = []
    return Sheet(file.name, rows, _has_decimal_commas(rows, separator))


def _separator(text: str) -> str:
    """The one that the file declares; or else the one that cuts some row near the top into the most words."""
    if declared := _DECLARED.match(text):
        return declared.group(1)
    top = "\n".join(text.split("\n", TOP_LINES)[:TOP_LINES])
    return max(",;\t|", key=lambda mark: _most_words(top, mark))


def _rows(text: str, separator: str, table: str) -> list[Sequence[str]]:
    """Stops at the limit, so that a huge file is refused at once. Blank rows do not count."""
    rows: list[Sequence[str]] = []
    filled = 0
    for row in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True):
        if "".join(row).strip():
            filled += 1
            require_few_rows(table, filled)
            rows.append(row)
        else:
            rows.append(())
    return rows


def _has_decimal_commas(rows: list[Sequence[str]], separator: str) -> bool:
    cells = {cell for row in rows for cell in row}
    with_comma = [cell for cell in cells if _COMMA_NUMBER.fullmatch(cell)]
    if separator == ";":
        return bool(with_comma) or not any(map(_DECIMAL_POINT.search, cells))
    return any(not _THOUSANDS.search(cell) for cell in with_comma)


def _most_words(text: str, separator: str) -> int:
    rows = csv.reader(io.StringIO(text), delimiter=separator)
    return max((sum(bool(_HEADING.fullmatch(cell)) for cell in row) for row in rows), default=0)
