"""One small model as tables, and the three ways in: a workbook, a folder of CSV files, and DataFrames."""

import csv
import zipfile

import openpyxl
import pandas as pd

import frames

# A cantilever 4 long with a plastic moment of 100: it collapses under 25 at its tip.
CANTILEVER = {
    "Nodes": [["name", "x", "y", "support"], ["A", 0, 0, "fixed"], ["B", 4, 0, None]],
    "Members": [["name", "start", "end", "mp"], ["beam", "A", "B", 100]],
    "Loads": [["node", "fy"], ["B", -20]],
}
ROUTES = ("workbook", "csv", "pandas")


def workbook(**tables):
    """The cantilever, with some tables replaced or added."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (CANTILEVER | tables).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, folder):
    book.save(folder / "model.xlsx")
    return folder / "model.xlsx"


def csv_folder(folder, **tables):
    for name, rows in (CANTILEVER | tables).items():
        with open(folder / f"{name}.csv", "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    return folder


def read(route, folder, **tables):
    if route == "workbook":
        return frames.load(saved(workbook(**tables), folder))
    if route == "csv":
        return frames.load(csv_folder(folder, **tables))
    given = {name.lower(): pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in (CANTILEVER | tables).items()}
    return frames.Frame.from_tables(**given)


def rewrite(path, part, change):
    """Pass one part of a workbook through a function of its text. None removes the part."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    changed = change(parts[part])
    assert changed != parts[part]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in (parts | {part: changed}).items():
            if text is not None:
                archive.writestr(name, text)
