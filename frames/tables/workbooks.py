"""Workbooks in the xlsx format."""

import io
import re
import zipfile
from pathlib import Path
from typing import Any

from ..errors import ModelError
from ..storage import MAX_BYTES, write_atomically
from .cells import Sheet, needs_apostrophe
from .reading import table_named
from .writing import tables_of

MAX_UNPACKED = 100_000_000  # bytes
MAX_CELLS = 10_000_000  # in the rectangle that a sheet's cells span
_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*?)(?<!/)>(.{0,4000}?)</(?:\w+:)?c>", re.DOTALL)


def workbook_sheets(path: Path) -> dict[str, Sheet | None]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if path.stat().st_size > MAX_BYTES:
            raise ModelError(f"it is larger than the limit of {MAX_BYTES // 1_000_000} MB")
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED:
                raise ModelError(f"it unpacks to more than the limit of {MAX_UNPACKED // 1_000_000} MB")
            parts = _sheet_parts(archive)
            for name, part in parts.items():
                if table_named(name):
                    _screen(name, archive.read(part))
        with CalamineWorkbook.from_path(str(path)) as book:
            return {
                name: Sheet(name, book.get_sheet_by_name(name).to_python(skip_empty_area=False))
                if table_named(name)
                else None
                for name in parts
            }
    except OSError as error:
        raise ModelError(f"cannot read it: {error.strerror}") from None
    except (zipfile.BadZipFile, CalamineError, KeyError, SyntaxError) as error:
        raise ModelError(
            f"not a workbook that can be read; is it damaged, or locked by a password? ({error})"
        ) from None


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Where in the archive each sheet is."""
    from xml.etree import ElementTree

    links = {
        e.get("Id"): e.get("Target", "") for e in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    targets = {e.get("name", ""): links[next(v for k, v in e.items() if k.endswith("}id"))] for e in sheets}
    return {name: target[1:] if target[0] == "/" else f"xl/{target}" for name, target in targets.items()}


def _screen(name: str, xml: bytes) -> None:
    """Refuse what would be read as an empty cell in silence, and a stray cell so far out that it fills the memory."""
    rows = columns = 0
    for attributes, content in (cell.groups() for cell in _CELL.finditer(xml)):
        place = re.search(rb'\br="([A-Z]{1,3})(\d{1,7})"', attributes)
        letters, row = (place.group(1), int(place.group(2))) if place else (b"?", 0)
        rows, columns = max(rows, row), max(columns, sum((c - 64) * 26**k for k, c in enumerate(letters[::-1])))
        problem = None
        if b't="e"' in attributes:
            problem = "the cell holds an error value"
        elif (
            re.search(rb"<(\w+:)?f\b", content)
            and not re.search(rb"<(\w+:)?v>[^<]", content)
            and b't="str"' not in attributes
        ):
            problem = "its formula has no value yet; open and save the workbook in a spreadsheet program"
        elif rows * columns > MAX_CELLS:
            problem = f"the cells up to here span more than the limit of {MAX_CELLS:,}"
        if problem:
            raise ModelError(f"sheet {name!r}, row {row}, column {letters.decode()}: {problem}")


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
                if isinstance(value, str):  # typed as text, it is never run as a formula
                    cell.value, cell.data_type = "'" * (needs_apostrophe(value) and value[0] not in "=+-@") + value, "s"
                    cell.quotePrefix = value[0] in "=+-@"
                elif isinstance(value, float):  # openpyxl itself would drop the 17th digit
                    cell.value, cell.data_type = repr(value), "n"
                else:
                    cell.value = value
        for header, column in zip(sheet[1], zip(*rows)):
            header.font = Font(bold=True)
            sheet.column_dimensions[header.column_letter].width = min(max(len(str(v or "")) for v in column) + 3, 40)
        sheet.freeze_panes = "A2"
    data = io.BytesIO()
    book.save(data)
    write_atomically(path, data.getvalue())
