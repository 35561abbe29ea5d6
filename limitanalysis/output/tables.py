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


def cell(value: Any, style: str = ".5g") -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if style == SHORT and len(value) > 56:
        return value[:56].rsplit(", ", 1)[0] + ", ..."
    return format(value + 0.0, style) if isinstance(value, float) else str(value)


@dataclass(frozen=True)
class Table:
    """``styles`` gives number formats by column. Past ``most`` rows, only `records` has the rest."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    styles: Mapping[str, str] = field(default_factory=dict)
    most: int = 60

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
        return f"<table>{head}<tbody>{body}</tbody></table>"


def _text(text: str) -> str:
    # A dollar sign in an element of its own cannot pair up into mathematics in Jupyter.
    return escape(text).replace("$", "<span>$</span>")


@dataclass(frozen=True)
class Summary:
    """What a person reads of a result. The first table is the main one."""

    title: str
    facts: Sequence[tuple[str, str]]
    tables: Sequence[Table]
    warnings: Sequence[str] = ()

    def html(self) -> str:
        lines = [
            f"<strong>{_text(self.title)}</strong>",
            *(f"{_text(label)}: {_text(text)}" for label, text in self.facts),
        ]
        lines += [f"<strong>Warning:</strong> {_text(warning)}" for warning in self.warnings]
        return f"<div><p>{'<br>'.join(lines)}</p>{''.join(t.html() for t in self.tables if t.rows)}</div>"

    def show(self) -> None:
        from rich import box
        from rich.console import Console
        from rich.table import Table as RichTable
        from rich.text import Text

        console = Console(highlight=False, markup=False, emoji=False)
        if not console.is_terminal:
            console.width = max(console.width, 110)
        console.print(Text("".join(c if c.isprintable() else " " for c in self.title), style="bold"))
        facts = RichTable.grid(padding=(0, 2))
        facts.add_column(no_wrap=True)
        facts.add_column(overflow="fold")
        for label, text in self.facts:
            facts.add_row(Text(label), Text(text))
        if self.facts:
            console.print(facts)
        for table in self.tables:
            grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
            for heading, numeric in zip(table.headings, table.numeric):
                grid.add_column(Text(heading), justify="right" if numeric else "left", overflow="fold")
            for texts in table.cells:
                grid.add_row(*map(Text, texts))
            if table.rows:
                console.print(Text("\n" + table.caption, style="bold"), grid)
        for warning in self.warnings:
            console.print(Text(f"\nWarning: {warning}", style="bold yellow"))


def write_csv(records: Sequence[Mapping[str, Any]], path: FilePath) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(value: Any) -> Any:
        return "'" + value if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value

    columns, text = list(dict.fromkeys(key for record in records for key in record)), io.StringIO()
    csv.writer(text).writerows([map(inert, columns), *([inert(r.get(key)) for key in columns] for r in records)])
    content = text.getvalue()
    write_atomically(path, content if content.isascii() else "\ufeff" + content)  # the mark tells Excel it is UTF-8
