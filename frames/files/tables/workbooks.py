"""The sheets of an xlsx workbook, with each cell as the spreadsheet shows it."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any

from frames.errors import ModelError, listing, naming
from frames.files.formulas import parse
from frames.storage import MAX_BYTES

from .cells import Merged, Percentage, Sheet, Unreadable, is_empty
from .limits import MAX_UNPACKED
from .markup import BookMarkup, Formula, SheetMarkup, Tab, address, book_markup, column_letters, sheet_markup

ROUNDING = 1e-9  # a spreadsheet stores 0 for a sum such as 0.3 - 0.1 - 0.2, which leaves less than this
PLACEHOLDERS = ("", "0", "0.0")  # what a script stores for a formula's value
_LITERAL = re.compile(r'"[^"]*"|\\.')  # in a number format, text that is only shown
_PADDING = re.compile(r"[_*].")  # and a space as wide as some character
Rows = list[list[Any]]


def open_book(path: Path) -> BookMarkup:
    """Check that the file is whole and not too large, and read which sheets it has."""
    with _reporting_damage():
        if path.stat().st_size > MAX_BYTES:
            raise ModelError(f"it is larger than the limit of {MAX_BYTES // 1_000_000} MB")
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED:
                raise ModelError(f"it unpacks to more than the limit of {MAX_UNPACKED // 1_000_000} MB")
            if broken := archive.testzip():
                raise zipfile.BadZipFile(f"{broken} fails its checksum")
            return book_markup(archive)


def book_sheet(path: Path, book: BookMarkup, tab: Tab, table: str, warnings: list[str]) -> Sheet:
    from python_calamine import CalamineWorkbook

    with naming(f"sheet {tab.name!r}"), _reporting_damage():
        with zipfile.ZipFile(path) as archive, archive.open(tab.part) as source:
            markup = sheet_markup(source, table, book.number_formats)
        with CalamineWorkbook.from_path(str(path)) as values:
            rows: Rows = values.get_sheet_by_name(tab.name).to_python(skip_empty_area=False)
    _pad(rows, markup)
    _mark_percentages(rows, markup)
    _mark_unreadable(rows, markup, book)
    warnings += _hidden_warnings(tab, rows, markup)
    warnings += _placeholder_warnings(tab, markup, book)
    _mark_merged(rows, markup)
    return Sheet(tab.name, rows)


@contextmanager
def _reporting_damage() -> Iterator[None]:
    """Damage can show as almost any error of zipfile, zlib, the XML parser or calamine."""
    try:
        yield
    except (ModelError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        if isinstance(error, OSError) and error.filename:
            raise ModelError(f"cannot read it: {error.strerror}") from None
        problem = "not a workbook that can be read; is it damaged, or locked by a password?"
        raise ModelError(f"{problem} ({error})") from None


def _pad(rows: Rows, markup: SheetMarkup) -> None:
    """calamine leaves out the last cells if they have no value."""
    rows += [[] for _ in range(markup.height - len(rows))]
    for row in rows:
        row += [""] * (markup.width - len(row))


def _mark_percentages(rows: Rows, markup: SheetMarkup) -> None:
    for (row, column), code in markup.percent_formats.items():
        value = rows[row][column]
        if isinstance(value, bool) or not isinstance(value, int | float):
            continue
        if "%" in _PADDING.sub("", _LITERAL.sub("", code)):
            rows[row][column] = Percentage(value)
        elif "%" in _PADDING.sub("", code):  # the sign is only a label: the cell holds 10, and shows 10%
            rows[row][column] = Percentage(value / 100)


def _mark_unreadable(rows: Rows, markup: SheetMarkup, book: BookMarkup) -> None:
    """calamine reads all of these as empty, or as 0."""
    for (row, column), error in markup.errors.items():
        rows[row][column] = Unreadable(f"the cell {address((row, column))} holds the error value {error}")
    for (row, column), formula in markup.formulas.items():
        if _lacks_value(formula, book):
            rows[row][column] = Unreadable(
                f"the formula in {address((row, column))} has no value yet; open the workbook in a spreadsheet "
                "program, recalculate it (in LibreOffice, with Ctrl+Shift+F9) and save it"
            )


def _lacks_value(formula: Formula, book: BookMarkup) -> bool:
    """A script that writes a formula cannot work it out. It stores no value, or a placeholder."""
    if formula.stored is None:
        return True
    if formula.stored not in PLACEHOLDERS:
        return False
    value = _arithmetic(formula)
    return book.awaits_calculation if value is None else abs(value) > ROUNDING


def _arithmetic(formula: Formula) -> float | None:
    """The value of a formula that is made of numbers alone."""
    if not re.fullmatch(r"[\d\s.Ee()*/+-]+", formula.text):
        return None
    try:
        return parse(formula.text, {}).constant
    except ModelError:
        return None


def _placeholder_warnings(tab: Tab, markup: SheetMarkup, book: BookMarkup) -> list[str]:
    """LibreOffice saves a script's zeros as if it had worked them out, so they cannot be told from true ones."""
    if book.awaits_calculation or not book.may_keep_placeholders:
        return []
    zeros = [
        address(place)
        for place, formula in markup.formulas.items()
        if formula.stored and formula.stored in PLACEHOLDERS and _arithmetic(formula) is None
    ]
    warning = (
        f"In the sheet {tab.name!r}, the formulas in {listing(zeros)} are stored as 0. If a script wrote them, "
        "recalculate the workbook (in LibreOffice, with Ctrl+Shift+F9) and save it."
    )
    return [warning] if zeros else []


def _hidden_warnings(tab: Tab, rows: Rows, markup: SheetMarkup) -> list[str]:
    """What is hidden counts, as it does in a spreadsheet's own sums."""
    warnings = []
    if tab.is_hidden:
        warnings.append(f"The sheet {tab.name!r} is hidden, but it was read. Delete it if it should not count.")
    hidden_rows = [str(r + 1) for r in markup.hidden_rows if r < len(rows) and not all(map(is_empty, rows[r]))]
    columns = [c for c in range(markup.width) if any(c in span for span in markup.hidden_columns)]
    hidden_columns = [column_letters(c) for c in columns if not all(is_empty(row[c]) for row in rows)]
    for lines, names in (("rows", hidden_rows), ("columns", hidden_columns)):
        if names:
            warnings.append(
                f"The sheet {tab.name!r} has hidden {lines} ({listing(names)}), and they were read. "
                "Delete any that should not count."
            )
    return warnings


def _mark_merged(rows: Rows, markup: SheetMarkup) -> None:
    for (top, left), (bottom, right) in markup.merged:
        covered_rows = range(top, min(bottom + 1, markup.height))
        covered_columns = range(left, min(right + 1, markup.width))
        first = Merged(top, left)
        for row, column in product(covered_rows, covered_columns):
            if (row, column) != (top, left):
                rows[row][column] = "" if is_empty(rows[top][left]) else first
