"""Tables for the terminal, for web pages and for CSV. Users' text stays text in each."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from typing import Any

from frames.storage import FilePath, write_atomically

SHORT = "short"  # the style of a list of hinges, which only `Table.records` keeps whole
SHORT_LENGTH = 34  # characters
USUAL = ".5g"  # the style of a number


def cell(value: Any, style: str = USUAL) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if style == SHORT and len(value) > SHORT_LENGTH:
        whole_members = value[: value.rfind("), ", 0, SHORT_LENGTH) + 1]
        return (whole_members or value.split(" (")[0]) + ", ..."
    return format(value + 0.0, style) if isinstance(value, float) else str(value)  # adding zero turns -0.0 into 0.0


@dataclass(frozen=True)
class Table:
    """``styles`` gives number formats by column. Only `records` has the rows past ``max_rows``."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    styles: Mapping[str, str] = field(default_factory=dict)
    max_rows: int | None = 60
    footnote: str = ""

    @staticmethod
    def of_records(title: str, records: Sequence[Mapping[str, Any]], **options: Any) -> "Table":
        """A table with a column for every key of the records."""
        columns = list(dict.fromkeys(key for record in records for key in record))
        return Table(title, columns, [[record.get(key) for key in columns] for record in records], **options)

    @staticmethod
    def of_attributes(title: str, items: Iterable[Any], columns: Sequence[str]) -> "Table":
        """A table with a row for each item, whose attributes the columns name."""
        return Table(title, columns, [[getattr(item, column) for column in columns] for item in items])

    def without(self, column: str) -> "Table":
        k = self.columns.index(column)
        rows = [[*row[:k], *row[k + 1 :]] for row in self.rows]
        return replace(self, columns=[name for name in self.columns if name != column], rows=rows)

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row)) for row in self.rows]

    @property
    def headings(self) -> list[str]:
        return [column.replace("_", " ") for column in self.columns]

    @property
    def numeric(self) -> list[bool]:
        return [not any(isinstance(row[k], str) for row in self.rows) for k in range(len(self.columns))]

    @property
    def cells(self) -> list[list[str]]:
        styles = [self.styles.get(column, USUAL) for column in self.columns]
        return [list(map(cell, row, styles)) for row in self.rows[: self.max_rows]]

    @property
    def caption(self) -> str:
        is_cut = self.max_rows is not None and len(self.rows) > self.max_rows
        return f"{self.title} (first {self.max_rows} of {len(self.rows)})" if is_cut else self.title

    def html(self) -> str:
        sides = ["right" if numeric else "left" for numeric in self.numeric]

        def row(tag: str, texts: list[str]) -> str:
            cells = (f'<{tag} style="text-align:{side}">{_text(text)}</{tag}>' for side, text in zip(sides, texts))
            return f"<tr>{''.join(cells)}</tr>"

        body = "".join(row("td", texts) for texts in self.cells)
        head = f"<caption>{_text(self.caption)}</caption><thead>{row('th', self.headings)}</thead>"
        footnote = f"<p>{_text(self.footnote)}</p>" if self.footnote else ""
        return f"<table>{head}<tbody>{body}</tbody></table>{footnote}"


def _text(text: str) -> str:
    # A dollar sign in an element of its own cannot pair up into mathematics in Jupyter.
    return escape(text).replace("$", "<span>$</span>")


@dataclass(frozen=True)
class Summary:
    """What a person reads of a result. ``main`` is the table of its records, if that is not the first."""

    title: str
    facts: Sequence[tuple[str, str]]
    tables: Sequence[Table]
    warnings: Sequence[str] = ()
    details: Sequence[tuple[str, str]] = ()  # facts that come last
    main: Table | None = None

    def records(self) -> list[dict[str, Any]]:
        return (self.main or self.tables[0]).records()

    def html(self) -> str:
        lines = [f"<strong>{_text(self.title)}</strong>"]
        lines += [f"{_text(label)}: {_text(text)}" for label, text in self.facts]
        lines += [f"<strong>Warning:</strong> {_text(warning)}" for warning in self.warnings]
        tables = "".join(table.html() for table in self.tables if table.rows)
        details = "<br>".join(f"{_text(label)}: {_text(text)}" for label, text in self.details)
        return f"<div><p>{'<br>'.join(lines)}</p>{tables}<p>{details}</p></div>"


def write_csv(records: Sequence[Mapping[str, Any]], path: FilePath) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(value: Any) -> Any:
        return "'" + value if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value

    table = Table.of_records("", records)
    text = io.StringIO()
    csv.writer(text).writerows(map(inert, row) for row in [table.columns, *table.rows])
    content = text.getvalue()
    write_atomically(path, content if content.isascii() else "\ufeff" + content)  # the mark tells Excel it is UTF-8
