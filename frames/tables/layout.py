"""One table as people keep it: a header somewhere near the top, with units in its brackets, and rows under it."""

import datetime
import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from ..errors import ModelError, fold, unknown
from .cells import Cell, Sheet, is_empty

REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
HEADER_WITHIN = 30  # rows
_UNIT = re.compile(r"(.*?)\s*[\[(]([^\[\]()]*)[\])]\s*")


def heading(value: Any) -> tuple[str, str]:
    """A column's name as written, and the unit in its brackets."""
    text = "" if is_empty(value) else str(value).strip()
    return match.group(1, 2) if (match := _UNIT.fullmatch(text)) and match.group(1) else (text, "")  # type: ignore[return-value]


def key_of(name: str) -> str:
    return re.sub(r"[\s-]+", "_", fold(name))


def records(
    sheet: Sheet, required: Sequence[Collection[str]], known: Collection[str] | None
) -> Iterator[dict[str, Cell]]:
    """The rows under the first one that has a column from each of the ``required``. With no ``known`` columns, any
    are taken as they are written."""
    filled = [(number, row) for number, row in enumerate(sheet.rows, 1) if not all(map(is_empty, row))]
    for place, (number, header) in enumerate(filled[:HEADER_WITHIN]):  # noqa: B007
        names, units = zip(*map(heading, header))
        if all(set(options) & set(map(key_of, names)) for options in required):
            break
    else:
        if len(filled) > 1:
            wanted = ", ".join(" or ".join(options) for options in required)
            raise ModelError(f"sheet {sheet.name!r}: no row near its top names the columns {wanted}")
        return
    reserved = {name for options in required for name in options} | {"group", "factor"}
    keys = [key if (key := key_of(name)) in (known or reserved) or known else name for name in names]
    for key, name in zip(keys, names):
        cell = Cell(name, sheet, number, name)
        if key and keys.count(key) > 1 and key_of(name) not in REMARKS:
            raise cell.error("the column is repeated")
        if key and known and key not in known and key not in REMARKS:
            raise cell.error(unknown("column", name, known))
    for number, row in filled[place + 1 :]:
        record = {}
        for k, value in enumerate(row):
            if is_empty(value) or (k < len(keys) and key_of(keys[k]) in REMARKS):
                continue
            if k >= len(keys) or not keys[k]:
                raise Cell(value, sheet, number, f"number {k + 1}").error(f"{value!r} stands under no heading")
            record[keys[k]] = cell = Cell(
                value.strip() if isinstance(value, str) else value, sheet, number, names[k], units[k]
            )
            if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
                raise cell.error(
                    "the spreadsheet has turned this into a date or a time; format the cell as text and retype it"
                )
        if record:
            yield record
