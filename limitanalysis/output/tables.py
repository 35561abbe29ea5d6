"""Tables for the terminal, for web pages and for CSV. Users' text stays text in each."""

import csv
import io
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from frames.storage import FilePath, write_atomically

SHORT = "short"  # the style of a list of hinges, which only `Table.records` keeps whole
SHORT_LENGTH = 34


def cell(value: Any, style: str = ".5g") -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if style == SHORT and len(value) > SHORT_LENGTH:
        return (value[: value.rfind("), ", 0, SHORT_LENGTH) + 1] or value.split(" (")[0]) + ", ..."
    return format(value + 0.0, style) if isinstance(value, float) else str(value)


@dataclass(frozen=True)
class Table:
    """``styles`` gives number formats by column. Past ``most`` rows, only `records` has the rest."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    styles: Mapping[str, str] = field(default_factory=dict)
    most: int = 60
    note: str = ""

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
        return [
            [cell(v, self.styles.get(c, ".5g")) for c, v in zip(self.columns, row)] for row in self.rows[: self.most]
        ]

    @property
    def caption(self) -> str:
        return self.title + (f" (first {self.most} of {len(self.rows)})" if len(self.rows) > self.most else "")

    def html(self) -> str:
        def row(tag: str, texts: list[str]) -> str:
            sides = ("right" if numeric else "left" for numeric in self.numeric)
            return (
                "<tr>"
                + "".join(f'<{tag} style="text-align:{s}">{_text(t)}</{tag}>' for s, t in zip(sides, texts))
                + "</tr>"
            )

        body = "".join(row("td", texts) for texts in self.cells)
        head = f"<caption>{_text(self.caption)}</caption><thead>{row('th', self.headings)}</thead>"
        return f"<table>{head}<tbody>{body}</tbody></table>" + (self.note and f"<p>{_text(self.note)}</p>")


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
        lines = [
            f"<strong>{_text(self.title)}</strong>",
            *(f"{_text(label)}: {_text(text)}" for label, text in self.facts),
        ]
        lines += [f"<strong>Warning:</strong> {_text(warning)}" for warning in self.warnings]
        details = "<br>".join(f"{_text(label)}: {_text(text)}" for label, text in self.details)
        return (
            f"<div><p>{'<br>'.join(lines)}</p>{''.join(t.html() for t in self.tables if t.rows)}<p>{details}</p></div>"
        )


def write_csv(records: Sequence[Mapping[str, Any]], path: FilePath) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(value: Any) -> Any:
        return "'" + value if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value

    columns = list(dict.fromkeys(key for record in records for key in record))
    text = io.StringIO()
    csv.writer(text).writerows([map(inert, columns), *([inert(r.get(key)) for key in columns] for r in records)])
    content = text.getvalue()
    write_atomically(path, content if content.isascii() else "\ufeff" + content)  # the mark tells Excel it is UTF-8
