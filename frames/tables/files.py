"""Which sheets of a workbook, or files of a folder, make the model."""

from pathlib import Path

from ..errors import ModelError, listing
from ..frame import Frame
from .cells import Sheet
from .csv_files import csv_sheet
from .layout import REMARKS, key_of
from .reading import frame_from, table_named
from .workbooks import workbook_sheets


def load_tables(path: Path, encoding: str | None) -> Frame:
    notes: list[str] = []
    if path.is_dir():
        files = sorted(
            file for file in path.iterdir() if file.suffix.lower() in (".csv", ".tsv") and file.name[0] not in ".~"
        )
        found = {file.name: csv_sheet(file, encoding, notes) if table_named(file.stem) else None for file in files}
    elif path.suffix.lower() in (".xlsx", ".xlsm"):
        found = workbook_sheets(path)
    else:
        raise ModelError(
            "give the folder that holds the CSV files"
            if path.suffix.lower() == ".csv"
            else "save the workbook as .xlsx"
        )
    sheets: dict[str, Sheet] = {}
    for name, sheet in found.items():
        if sheet is not None:
            table = table_named(Path(name).stem if path.is_dir() else name) or ""
            if sheets.setdefault(table, sheet) is not sheet:
                raise ModelError(f"both {sheets[table].name!r} and {name!r} hold the {table}")
    if ignored := [
        name for name, sheet in found.items() if sheet is None and key_of(Path(name).stem) not in (*REMARKS, "readme")
    ]:
        notes.append(
            f"{listing(ignored)} did not name a table of the model, and went unread. Rename any that should be read."
        )
    frame = frame_from(sheets)
    frame.notes += notes
    return frame
