"""Saving a model as a workbook."""

import io
import re
from pathlib import Path
from typing import Any

from frames.errors import ModelError
from frames.storage import write_atomically

from .cells import needs_apostrophe
from .writing import tables_of

LONGEST_TEXT = 32_767  # characters in a cell; openpyxl would cut the rest off
_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # a reader takes _x0007_ for that character, unless its _ is escaped
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def save_workbook(document: dict[str, Any], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in tables_of(document).items():
        sheet = book.create_sheet(title)
        for r, row in enumerate(rows, 1):
            for c, value in ((c, value) for c, value in enumerate(row, 1) if value is not None):
                cell = sheet.cell(r, c)
                if isinstance(value, str):
                    _require_storable(value, f"{path}: sheet {title!r}, row {r}, column {rows[0][c - 1]!r}")
                    _set_text(cell, value)
                elif isinstance(value, float):  # openpyxl itself would drop the 17th digit
                    cell.value = repr(value)
                    cell.data_type = "n"
                else:
                    cell.value = value
        for header, column in zip(sheet[1], zip(*rows)):
            header.font = Font(bold=True)
            sheet.column_dimensions[header.column_letter].width = min(max(len(str(v or "")) for v in column) + 3, 40)
        sheet.freeze_panes = "A2"
    data = io.BytesIO()
    book.save(data)
    write_atomically(path, data.getvalue())


def _set_text(cell: Any, text: str) -> None:
    cell.quotePrefix = text[0] in "=+-@"
    if needs_apostrophe(text) and not cell.quotePrefix:
        text = "'" + text
    cell.value = _ESCAPE.sub("_x005F_", text)
    cell.data_type = "s"  # typed as text, it is never run as a formula


def _require_storable(text: str, place: str) -> None:
    if found := _NOT_IN_XML.search(text):
        raise ModelError(
            f"{place}: {text[:60]!r} holds the control character U+{ord(found.group()):04X}, "
            "which a workbook cannot store; remove it"
        )
    if len(text) >= LONGEST_TEXT:
        raise ModelError(f"{place}: the text is too long for a cell; save the model as .toml or .json")
