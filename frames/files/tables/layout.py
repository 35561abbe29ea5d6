"""One table as people keep it: titles, a header, perhaps a row of units, and then rows with some cells merged."""

import datetime
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from frames.errors import ModelError, fold, unknown

from .cells import ERROR_VALUE, Cell, Merged, Sheet, Unreadable, is_empty
from .limits import HEADER_WITHIN
from .units import NO_UNIT, is_unit, same_unit

REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
NAMING = ("name", "node", "member", "key", "variables", "first")  # a row of data has a name in one of these
UNITS_LABELS = ("unit", "units", "text")  # what a row of units may say in a column that has none
_UNIT = re.compile(r"(.*?)\s*[\[(]([^\[\]()]*)[\])]\s*", re.DOTALL)
Record = dict[str, Cell]
Required = Sequence[Collection[str]]  # a header has a column from each


@dataclass(frozen=True)
class Column:
    name: str  # as it is written
    key: str  # empty if it has no heading
    unit: str
    is_remark: bool


def key_of(name: str) -> str:
    return re.sub(r"[\s-]+", "_", fold(name))


def records(
    sheet: Sheet, required: Required, allowed: Collection[str] | None, variables: Collection[str], warnings: list[str]
) -> Iterator[Record]:
    """The rows under the header. With no ``allowed`` columns, any are taken as they are written.

    The names of the ``variables`` that a row may use are not mistaken for units.
    """
    filled = [row for row, values in enumerate(sheet.rows) if not all(map(is_empty, values))]
    header = next((row for row in filled[:HEADER_WITHIN] if _is_header(sheet, row, required)), None)
    if header is None:
        wanted = ", ".join(" or ".join(options) for options in required)
        if len(filled) > 1:
            raise ModelError(f"sheet {sheet.name!r}: no row near its top names the columns {wanted}")
        if filled:
            warnings.append(f"The sheet {sheet.name!r} went unread, as its one row does not name the columns {wanted}.")
        return
    columns = _columns(sheet, header, required, allowed)
    above = [row for row in filled if row < header]
    below = [row for row in filled if row > header]
    if above and (units := _units_in(sheet, above[-1], columns, variables)):
        columns = _with_units(sheet, above[-1], columns, units)
    if below and (units := _units_in(sheet, below[0], columns, variables)):
        header = below.pop(0)
        columns = _with_units(sheet, header, columns, units)
    for row in below:
        if record := _record(sheet, row, columns, header):
            yield record


def _headings(sheet: Sheet, row: int) -> list[tuple[str, str]]:
    """Each column's name as written, and the unit in its brackets."""
    headings = []
    for column, value in enumerate(sheet.rows[row]):
        if isinstance(value, Merged):  # a heading reaches down its own column, but names no other
            value = sheet.rows[value.row][column] if value.column == column else None
        text = "" if is_empty(value) else str(value).strip()
        match = _UNIT.fullmatch(text)
        if match and match.group(1):
            headings.append((match.group(1), _unit(match.group(2))))
        else:
            headings.append((text, ""))
    return headings


def _unit(text: str) -> str:
    return "" if text.strip() in (*NO_UNIT, "1") else text.strip()


def _is_header(sheet: Sheet, row: int, required: Required) -> bool:
    keys = {key_of(name) for name, _ in _headings(sheet, row)}
    return all(keys.intersection(options) for options in required)


def _columns(sheet: Sheet, header: int, required: Required, allowed: Collection[str] | None) -> list[Column]:
    reserved = {name for options in required for name in options} | {"group", "factor"}
    columns = []
    taken = set()
    for place, (name, unit) in enumerate(_headings(sheet, header)):
        _require_readable(_unheaded(sheet, header, place))
        key = key_of(name)
        is_remark = key in REMARKS
        if not allowed and key not in reserved:
            key = name  # a load group's name keeps its letter case
        if key and not is_remark:
            cell = Cell(name, sheet, header + 1, name)
            if key in taken:
                raise cell.error("the column is repeated")
            if allowed and key not in allowed:
                raise cell.error(unknown("column", name, allowed))
        taken.add(key)
        columns.append(Column(name, key, unit, is_remark))
    return columns


def _units_in(sheet: Sheet, row: int, columns: list[Column], variables: Collection[str]) -> dict[int, str] | None:
    """The unit of each column that this row speaks of, if it is a row of units."""
    units = {}
    for place, (value, column) in enumerate(zip(sheet.rows[row], columns)):
        if isinstance(value, Merged):  # one unit may lie across x and y
            value = sheet.rows[row][value.column] if value.row == row else None
        if is_empty(value) or column.is_remark:
            continue
        if not isinstance(value, str):
            return None
        text = value.strip()
        bracketed = _UNIT.fullmatch(text)
        if bracketed and not bracketed.group(1):
            text = bracketed.group(2).strip()
        if text in NO_UNIT or fold(text).rstrip(":") in UNITS_LABELS:
            units[place] = ""
        elif is_unit(text) and column.key not in NAMING:
            units[place] = text
        else:
            return None
    texts = [value.strip() for value in sheet.rows[row] if isinstance(value, str) and value.strip()]
    return None if all(text in variables for text in texts) else units


def _with_units(sheet: Sheet, row: int, columns: list[Column], units: dict[int, str]) -> list[Column]:
    columns = list(columns)
    for place, unit in units.items():
        column = columns[place]
        if unit and column.unit and not same_unit(unit, column.unit):
            cell = Cell(unit, sheet, row + 1, column.name)
            raise cell.error(f"the unit {unit!r} contradicts {column.unit!r} in the header")
        columns[place] = replace(column, unit=unit or column.unit)
    return columns


def _record(sheet: Sheet, row: int, columns: list[Column], header: int) -> Record | None:
    """None for a row with no value of its own: it only makes merged cells taller, and must not repeat a load."""
    record = {}
    has_own_value = False
    for place, value in enumerate(sheet.rows[row]):
        column = columns[place] if place < len(columns) else None
        if is_empty(value) or (column and column.is_remark):
            continue
        if column is None or not column.key:
            if isinstance(value, Merged):
                continue
            cell = _unheaded(sheet, row, place)
            _require_readable(cell)
            raise cell.error(f"{value!r} stands under no heading")
        if isinstance(value, Merged):
            is_data = value.row > header and not columns[value.column].is_remark
            value = sheet.rows[value.row][value.column] if is_data else None
        else:
            has_own_value = True
        if not is_empty(value):
            cell = Cell(value.strip() if isinstance(value, str) else value, sheet, row + 1, column.name, column.unit)
            _require_readable(cell)
            record[column.key] = cell
    return record if has_own_value else None


def _unheaded(sheet: Sheet, row: int, place: int) -> Cell:
    return Cell(sheet.rows[row][place], sheet, row + 1, f"number {place + 1}")


def _require_readable(cell: Cell) -> None:
    value = cell.value
    if isinstance(value, Unreadable):
        raise cell.error(value.problem)
    if isinstance(value, str) and ERROR_VALUE.fullmatch(value):
        raise cell.error(f"the cell holds the error value {value}")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        raise cell.error("the spreadsheet has turned this into a date or a time; format the cell as text and retype it")
