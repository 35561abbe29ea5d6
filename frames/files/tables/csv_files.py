"""A folder of CSV files."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from frames.errors import ModelError, listing, naming
from frames.storage import read_text, require_writable, write_atomically

from .cells import Sheet, needs_apostrophe
from .limits import require_few_rows
from .reading import table_named
from .writing import tables_of

ASSUMED_ENCODING = "cp1252"
TOP_LINES = 40  # the header is among them
_DECLARED = re.compile(r"sep=(.)\n")
_COMMA_NUMBER = re.compile(r"\s*'?[(+-]?[\d.]*\d,\d+\)?\s*")
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}\)?\s*$")  # its comma may be either sort
_DECIMAL_POINT = re.compile(r"\d\.(\d{1,2}|\d{4,})\b|\b0\.\d")  # its point cannot mark thousands


def csv_sheet(file: Path, table: str, encoding: str | None, warnings: list[str]) -> Sheet:
    with naming(file.name):
        text = read_text(file, encoding)
        if re.search("[\udc80-\udcff]", text):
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
    return max(
        (sum(bool(re.fullmatch(r"\s*[A-Za-z_ ]+([\[(].*[\])])?\s*", cell)) for cell in row) for row in rows), default=0
    )


def save_folder(document: dict[str, Any], path: Path) -> None:
    """Every table is written, so that none is left over from an earlier model."""
    texts = {}
    for title, rows in tables_of(document).items():
        text = io.StringIO()
        csv.writer(text).writerows(
            [["'" + v if isinstance(v, str) and needs_apostrophe(v) else v for v in row] for row in rows]
        )
        texts[f"{title}.csv"] = (
            "\ufeff" * (not text.getvalue().isascii()) + text.getvalue()
        )  # the mark tells Excel it is UTF-8
    path.mkdir(exist_ok=True)
    if others := [
        file.name for file in path.glob("*.[cC][sS][vV]") if table_named(file.stem) and file.name not in texts
    ]:
        raise ModelError(f"{path}: it holds {listing(others)} already, which would be read with the new tables")
    for name in texts:
        require_writable(path / name)
    for name, content in texts.items():
        write_atomically(path / name, content)
