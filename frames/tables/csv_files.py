"""A folder of CSV files."""

import csv
import io
import re
from pathlib import Path
from typing import Any

from ..errors import ModelError, listing, naming
from ..storage import read_text, require_writable, write_atomically
from .cells import Sheet, needs_apostrophe
from .reading import table_named
from .writing import tables_of

ASSUMED_ENCODING = "cp1252"


def csv_sheet(file: Path, encoding: str | None, notes: list[str]) -> Sheet:
    with naming(file.name):
        text = read_text(file, encoding)
        if re.search("[\udc80-\udcff]", text):
            text = read_text(file, ASSUMED_ENCODING)
            notes.append(
                f"{file.name} is not UTF-8, so it was read as {ASSUMED_ENCODING}. If names look wrong, "
                "give its encoding."
            )
        declared = re.match(r"sep=(.)\n", text)
        try:
            # The separator is the one that cuts some row near the top into the most cells that are words.
            top = "\n".join(text.split("\n", 40)[:40])
            separator = declared.group(1) if declared else max(",;\t|", key=lambda mark: _most_words(top, mark))
            rows = list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise ModelError(f"not valid CSV: {error}") from None
    numbers = [cell for row in rows for cell in row if re.fullmatch(r"\s*'?[+-]?[\d.]*\d,\d+\s*", cell)]
    commas = any(separator == ";" or not re.search(r"[1-9]\d{0,2},\d{3}\s*$", cell) for cell in numbers)
    commas |= separator == ";" and not any(
        re.search(r"\d\.(\d{1,2}|\d{4,})\b|\b0\.\d", cell) for row in rows for cell in row
    )
    return Sheet(file.name, [[]] * bool(declared) + rows[bool(declared) :], commas)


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
