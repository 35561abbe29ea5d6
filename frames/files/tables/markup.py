"""What an xlsx file says about its sheets beyond their values: formats, formulas, merged cells, and what is hidden.

calamine reads the values, but tells nothing of the rest. openpyxl would, but only by loading every sheet whole and
twice, with no limit on its size.
"""

import posixpath
import re
from dataclasses import dataclass, field
from typing import IO
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from frames.errors import ModelError

from .limits import MAX_CELLS, require_few_rows

PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}  # built into the file format, and so not listed in a workbook
TRUE = ("1", "true")
Place = tuple[int, int]  # a row and a column, counted from 0


@dataclass(frozen=True)
class Tab:
    name: str
    part: str  # where in the archive its cells are
    is_hidden: bool


@dataclass(frozen=True)
class BookMarkup:
    tabs: list[Tab]  # without the chart sheets, which have no cells
    number_formats: list[str]  # by the number of a cell's style
    awaits_calculation: bool  # its writer asks the spreadsheet to work out the formulas
    may_keep_placeholders: bool  # its writer may have passed on the zeros that a script stored for formulas


@dataclass(frozen=True)
class Formula:
    text: str
    stored: str | None  # its value, as the file has it


@dataclass
class SheetMarkup:
    errors: dict[Place, str] = field(default_factory=dict)
    formulas: dict[Place, Formula] = field(default_factory=dict)
    percent_formats: dict[Place, str] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # the first and the last cell of each range
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    height: int = 0
    width: int = 0


def book_markup(archive: ZipFile) -> BookMarkup:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = {link.get("Id"): link for link in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    tabs = []
    for sheet in book.iterfind(".//{*}sheet"):
        link = links[next(value for key, value in sheet.items() if key.endswith("}id"))]
        if not link.get("Type", "").endswith("/chartsheet"):
            part = posixpath.join("/xl", link.attrib["Target"]).lstrip("/")
            tabs.append(Tab(sheet.attrib["name"], part, sheet.get("state", "visible") != "visible"))

    calculation = book.find("{*}calcPr")
    settings = {} if calculation is None else calculation.attrib
    awaits_calculation = settings.get("fullCalcOnLoad") in TRUE or settings.get("calcOnSave", "1") not in TRUE
    by_libreoffice = book.find("{*}fileVersion[@appName='Calc']") is not None
    return BookMarkup(tabs, _number_formats(archive), awaits_calculation, by_libreoffice or calculation is None)


def _number_formats(archive: ZipFile) -> list[str]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = dict(PERCENT_FORMATS)
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[custom.get("numFmtId", "")] = custom.get("formatCode", "")
    return [codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/{*}xf")]


def sheet_markup(source: IO[bytes], table: str, number_formats: list[str]) -> SheetMarkup:
    """Stops at the limits, before a huge sheet or one stray cell far out can fill the memory."""
    markup = SheetMarkup()
    percent_styles = {str(style): code for style, code in enumerate(number_formats) if "%" in code}
    row = -1
    filled = 0
    for _, element in ElementTree.iterparse(source):
        tag = element.tag.rpartition("}")[2]
        if tag == "row":
            row = int(element.get("r", row + 2)) - 1  # with no number, it follows the last
            filled += _read_row(element, row, percent_styles, markup)
            require_few_rows(table, filled)
            if _is_hidden(element, "ht"):
                markup.hidden_rows.append(row)
            element.clear()
        elif tag == "col" and _is_hidden(element, "width"):
            markup.hidden_columns.append(range(int(element.attrib["min"]) - 1, int(element.attrib["max"])))
        elif tag == "mergeCell":
            corners = element.attrib["ref"].split(":")
            markup.merged.append((_place(corners[0]), _place(corners[-1])))
    return markup


def _read_row(cells: Element, row: int, percent_styles: dict[str, str], markup: SheetMarkup) -> bool:
    """Returns whether the row shows anything."""
    is_filled = False
    place = (row, -1)
    for cell in cells.iterfind("{*}c"):
        place = _place(cell.attrib["r"]) if "r" in cell.attrib else (row, place[1] + 1)
        content = {child.tag.rpartition("}")[2]: child.text or "" for child in cell}
        if not content:
            continue
        markup.height = max(markup.height, place[0] + 1)
        markup.width = max(markup.width, place[1] + 1)
        if markup.height * markup.width > MAX_CELLS:
            raise ModelError(f"the cells up to {address(place)} span more than the limit of {MAX_CELLS:,}")

        stored = content.get("v")
        is_filled |= bool(stored) or "is" in content
        if cell.get("t") == "e":
            markup.errors[place] = stored or ""
        elif "f" in content:
            # Only a formula that gives text can have an empty value.
            markup.formulas[place] = Formula(content["f"], stored if cell.get("t") == "str" else stored or None)
        if code := percent_styles.get(cell.get("s", "0")):
            markup.percent_formats[place] = code
    return is_filled


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in TRUE or float(element.get(size, 1)) == 0


def _place(reference: str) -> Place:
    match = re.fullmatch(r"([A-Z]{1,3})([1-9]\d*)", reference.upper())
    if match is None:
        raise ValueError(f"{reference!r} is not the address of a cell")
    column = 0
    for letter in match.group(1):
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match.group(2)) - 1, column - 1


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def address(place: Place) -> str:
    return f"{column_letters(place[1])}{place[0] + 1}"
