"""Tables in memory: DataFrames, or lists of rows."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from frames.errors import ModelError, announce, keyword, naming
from frames.model.frame import Frame

from .cells import Sheet, is_empty
from .limits import require_few_rows
from .reading import TABLES, frame_from

Rows = Iterable[Sequence[Any]]  # with the header first


def from_tables(tables: Mapping[str, Any], title: str) -> Frame:
    given = {keyword(name, "table", TABLES): table for name, table in tables.items() if table is not None}
    warnings: list[str] = []
    frame = frame_from({name: _sheet(name, table) for name, table in given.items()}, warnings)
    frame.title = title or frame.title
    frame.warnings += warnings
    announce(warnings, depth=2)
    return frame


def _sheet(name: str, table: Any) -> Sheet:
    rows = []
    filled = 0
    with naming(f"the table {name!r}"):
        for row in _rows(table):
            rows.append([_plain(value) for value in row])
            filled += not all(map(is_empty, rows[-1]))
            require_few_rows(name, filled)
    return Sheet(name, rows)


def _rows(table: Any) -> Rows:
    if hasattr(table, "columns"):
        return _data_frame_rows(table)
    if isinstance(table, Mapping):
        return _column_rows(table)
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in table]
    if all(hasattr(row, "keys") for row in rows):
        columns = list(dict.fromkeys(chain.from_iterable(row.keys() for row in rows)))
        if "Index" in columns:  # DataFrame.itertuples() adds it
            columns.remove("Index")
        return [columns, *([row.get(column) for column in columns] for row in rows)]
    if any(isinstance(row, str) or not hasattr(row, "__iter__") for row in rows):
        raise ModelError("it must be a DataFrame, a list of dictionaries, or a list of rows under a header")
    return rows


def _data_frame_rows(table: Any) -> Rows:
    levels = getattr(getattr(table, "index", None), "names", ())
    if named := [level for level in levels if level is not None]:
        table = table.reset_index(named, allow_duplicates=True)
    headings = list(table.columns)
    # pandas allows two columns of one name; by their places they reach the check for that.
    columns = [table.iloc[:, k] if hasattr(table, "iloc") else table[name] for k, name in enumerate(headings)]
    body = zip(*(column.to_numpy() for column in columns))
    if not all(isinstance(heading, tuple) for heading in headings):
        return chain([headings], body)
    # A header of several rows, such as names over units. pandas calls its empty cells "Unnamed: ...".
    header = [[None if str(word).startswith("Unnamed: ") else word for word in row] for row in zip(*headings)]
    return chain(header, body)


def _column_rows(table: Mapping[Any, Any]) -> Rows:
    columns = list(table.values())
    if all(isinstance(column, Mapping) for column in columns):  # as DataFrame.to_dict() gives them
        labels = dict.fromkeys(label for column in columns for label in column)
        columns = [[column.get(label) for label in labels] for column in columns]
    if any(isinstance(column, str | Mapping) or not hasattr(column, "__iter__") for column in columns):
        raise ModelError("a dictionary must hold a list of values for each column")
    columns = [list(column) for column in columns]
    if len({len(column) for column in columns}) > 1:
        raise ModelError("its columns differ in length")
    return [list(table), *zip(*columns)]


def _plain(value: Any) -> Any:
    if isinstance(value, np.floating):
        return float(str(value))  # a single-precision 0.1 is the 0.1 that was typed
    return value.item() if isinstance(value, np.generic) else value
