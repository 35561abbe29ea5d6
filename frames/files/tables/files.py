"""Which sheets of a workbook, or files of a folder, make the model."""

from pathlib import Path

from frames.errors import ModelError, announce, listing
from frames.model.frame import Frame

from .cells import Sheet
from .csv_files import csv_sheet
from .layout import REMARKS, key_of
from .reading import frame_from, table_named
from .workbooks import book_sheet, open_book

CSV_SUFFIXES = (".csv", ".tsv")


def load_tables(path: Path, encoding: str | None) -> Frame:
    warnings: list[str] = []
    try:
        frame = frame_from(_sheets(path, encoding, warnings), warnings)
    finally:
        announce(warnings, depth=2)  # a sheet that went unread may be the cause of an error
    frame.warnings += warnings
    return frame


def _sheets(path: Path, encoding: str | None, warnings: list[str]) -> dict[str, Sheet]:
    if path.is_dir():
        return _folder_sheets(path, encoding, warnings)
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        return _workbook_sheets(path, warnings)
    if path.suffix.lower() == ".csv":
        raise ModelError("give the folder that holds the CSV files")
    raise ModelError("save the workbook as .xlsx")


def _folder_sheets(folder: Path, encoding: str | None, warnings: list[str]) -> dict[str, Sheet]:
    files = sorted(file for file in folder.iterdir() if file.name[0] not in ".~" and not file.is_dir())
    csv_files = [file for file in files if file.suffix.lower() in CSV_SUFFIXES]
    chosen = _choose({file.name: file.stem for file in csv_files}, warnings)
    # "loads.csv.txt" is what a text editor may make of "loads.csv".
    if others := [file.name for file in files if file not in csv_files and table_named(file.name.split(".")[0])]:
        warnings.append(f"{listing(others)} went unread, as only .csv and .tsv files in a folder are read.")
    return {table: csv_sheet(folder / name, table, encoding, warnings) for table, name in chosen.items()}


def _workbook_sheets(path: Path, warnings: list[str]) -> dict[str, Sheet]:
    book = open_book(path)
    shown = {table_named(tab.name) for tab in book.tabs if not tab.is_hidden}
    tabs = {}
    for tab in book.tabs:
        table = table_named(tab.name)
        if tab.is_hidden and table and table in shown:
            warnings.append(f"The hidden sheet {tab.name!r} went unread, as a visible sheet holds the {table}.")
        else:
            tabs[tab.name] = tab
    chosen = _choose({name: name for name in tabs}, warnings)
    return {table: book_sheet(path, book, tabs[name], table, warnings) for table, name in chosen.items()}


def _choose(titles: dict[str, str], warnings: list[str]) -> dict[str, str]:
    """The name of the sheet or file that holds each table. A file's title is its name without the ending."""
    chosen: dict[str, str] = {}
    unread = []
    for name, title in titles.items():
        table = table_named(title)
        if table in chosen:
            raise ModelError(f"both {chosen[table]!r} and {name!r} hold the {table}")
        if table:
            chosen[table] = name
        elif key_of(title) not in (*REMARKS, "readme"):
            unread.append(name)
    if unread:
        names = listing(unread, most=len(unread))
        warnings.append(f"{names} did not name a table of the model, and went unread. Rename any that should be read.")
    return chosen
