"""What only a workbook has. The cantilever collapses under 25 at its tip."""

import math
import random
import re

import pytest
from openpyxl.chart import LineChart, Reference
from pytest import approx
from tabular import CANTILEVER, rewrite, saved, workbook

import frames
import limitanalysis as la
from frames import ModelError, ModelWarning
from frames.files.documents import to_document

pytestmark = pytest.mark.filterwarnings("error::frames.ModelWarning")
LOADS_PART = "xl/worksheets/sheet3.xml"
TWO_GROUPS = [["node", "fy", "group"], ["B", -10, "G"], ["B", -10, "Q"]]


def factor(path):
    return la.collapse(frames.load(path)).load_factor


def warned(path, message):
    """The load factor, if the warning comes both at once and with the result."""
    with pytest.warns(ModelWarning, match=message):
        result = la.collapse(frames.load(path))
    assert any(re.search(message, warning) for warning in result.warnings)
    return result.load_factor


@pytest.mark.parametrize("heading", ["cov (%)", "cov"])
@pytest.mark.parametrize(
    ("stored", "code"), [(0.1, "0%"), (0.1, "0.00%"), (0.1, "0.0 %;[Red]-0.0 %"), (10, '0"%"'), (10, r"0\ \%")]
)
def test_a_cell_that_shows_ten_percent(stored, code, heading, tmp_path):
    book = workbook(
        Members=[["name", "start", "end", "mp"], ["beam", "A", "B", "M"]],
        Variables=[["name", "dist", "mean", heading], ["M", "lognormal", 100, stored]],
        Loads=[["node", "fy"], ["B", -17.5]],
    )
    book["Variables"]["D2"].number_format = code
    spread = math.sqrt(math.log(1 + 0.1**2))
    beta = math.log(100 / 70) / spread - spread / 2
    assert beta == approx(3.526, abs=5e-4)
    assert la.find_mechanisms(frames.load(saved(book, tmp_path))).mechanisms[0].beta == approx(beta)


def test_a_format_that_only_leaves_room_for_a_percent_sign(tmp_path):
    book = workbook()
    book["Loads"]["B2"].number_format = "0.0_%"
    assert factor(saved(book, tmp_path)) == approx(1.25)


def test_a_merged_support_holds_for_all_its_rows(tmp_path):
    book = workbook(Loads=[["member", "qy"], ["beam", -50]])
    book["Nodes"].merge_cells("D2:D3")
    assert factor(saved(book, tmp_path)) == approx(16 * 100 / (50 * 4**2))


@pytest.mark.parametrize(
    ("loads", "ranges", "total"),
    [
        ([["node", "fy"], ["B", -10], [None, -5]], ["A2:A3"], 15),
        ([["node", "fy"], ["B", -10], ["B", None]], ["B2:B3"], 20),
        ([["node", "fx", "fy"], ["B", -10, None]], ["B2:C2"], 10),
        # One tall row is one load.
        ([["node", "fy", "notes"], ["B", -10, "a"], [None, None, "b"]], ["A2:A3", "B2:B3"], 10),
        ([["Loads"], ["node", "fy", None], ["B", -10, None]], ["A1:C1", "B2:C2", "B3:C3"], 10),
        ([["node", "fy"], [None, "kN"], ["B", -10]], ["A1:A2"], 10),
        ([["node", "fy"], [None, None], ["B", -10]], ["A1:A2", "B1:B2"], 10),
        ([["notes", "node", "fy"], ["At the tip"], [None, "B", -10]], ["A2:C2"], 10),
    ],
)
def test_merged_cells(loads, ranges, total, tmp_path):
    book = workbook(Loads=loads)
    for cells in ranges:
        book["Loads"].merge_cells(cells)
    assert factor(saved(book, tmp_path)) == approx(25 / total)


def test_a_merged_cell_keeps_its_format_and_a_merged_unit_its_columns(tmp_path):
    book = workbook(Variables=[["name", "dist", "mean", "cov (%)"], ["a", "normal", 1, 0.1], ["b", "normal", 1]])
    book["Variables"]["D2"].number_format = "0%"
    book["Variables"].merge_cells("D2:D3")
    assert frames.load(saved(book, tmp_path)).variables["b"].cov == approx(0.1)
    book = workbook(Loads=[["node", "fx", "fy"], [None, "%"], ["B", None, -2000]])
    book["Loads"].merge_cells("B2:C2")
    assert factor(saved(book, tmp_path)) == approx(1.25)


def with_formula(folder, formula, stored, saved_by="script"):
    """As XlsxWriter leaves a formula, or as a spreadsheet program then saves it."""
    path = saved(workbook(Loads=[["node", "fy"], ["B", -10], ["B", formula]]), folder)
    rewrite(path, LOADS_PART, lambda xml: re.sub(r"</f><v ?/>|</f><v></v>", f"</f><v>{stored}</v>", xml))
    if saved_by != "script":
        rewrite(path, "xl/workbook.xml", lambda xml: xml.replace('fullCalcOnLoad="1"', ""))
        program = f'<fileVersion appName="{saved_by}"/><workbookPr'
        rewrite(path, "xl/workbook.xml", lambda xml: xml.replace("<workbookPr", program))
    return path


@pytest.mark.parametrize(("formula", "saved_by"), [("=-2*5.0", "script"), ("=B2", "script"), ("=-2*5.0", "Calc")])
def test_a_formula_that_was_never_worked_out(formula, saved_by, tmp_path):
    with pytest.raises(ModelError, match="sheet 'Loads', row 3, column 'fy': the formula in B3 has no value yet"):
        frames.load(with_formula(tmp_path, formula, 0, saved_by))


@pytest.mark.parametrize(
    ("formula", "stored", "saved_by"), [("=B2", -10, "script"), ("=5-5", 0, "script"), ("=B2-B2", 0, "xl")]
)
def test_a_formula_that_was_worked_out(formula, stored, saved_by, tmp_path):
    assert factor(with_formula(tmp_path, formula, stored, saved_by)) == approx(25 / (10 - stored))


def test_a_zero_that_libreoffice_may_have_passed_on(tmp_path):
    assert warned(with_formula(tmp_path, "=B2", 0, "Calc"), "'Loads', the formulas in 'B3'") == approx(2.5)


def test_formulas_in_titles_and_notes_need_no_value(tmp_path):
    book = workbook(Loads=[["=TODAY()", "#REF!"], ["node", "fy", "notes"], ["B", -20, "=B3*2"]])
    assert factor(saved(book, tmp_path)) == approx(1.25)


def test_a_heading_needs_its_value(tmp_path):
    book = workbook(Loads=TWO_GROUPS, Combinations=[["name", "G", "=Loads!C3"], ["ULS", 1, 1]])
    with pytest.raises(ModelError, match=r"'Combinations'.*the formula in C1"):
        frames.load(saved(book, tmp_path))


@pytest.mark.parametrize("name", ["Chart1", "Chart of loads"])
def test_a_chart_sheet(name, tmp_path):
    book = workbook()
    chart = LineChart()
    chart.add_data(Reference(book["Nodes"], 2, 2, 2, 3))
    book.create_chartsheet(name, 0).add_chart(chart)
    assert factor(saved(book, tmp_path)) == approx(1.25)


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_hidden_sheets(state, tmp_path):
    book = workbook(Loads=TWO_GROUPS, **{"Old combinations": [["name", "G", "Q"], ["old", 1, 0]]})
    book["Old combinations"].sheet_state = state
    assert warned(saved(book, tmp_path), "'Old combinations' is hidden, but it was read") == approx(2.5)
    book = workbook(**{"Old loads": [["node", "fy"], ["B", -1]]})
    book["Old loads"].sheet_state = state
    assert warned(saved(book, tmp_path), "hidden sheet 'Old loads' went unread") == approx(1.25)


def test_hidden_rows_and_columns(tmp_path):
    book = workbook(Loads=TWO_GROUPS)
    book["Loads"].row_dimensions[9].hidden = True  # it is empty
    book["Loads"].column_dimensions["F"].hidden = True
    assert factor(saved(book, tmp_path)) == approx(1.25)
    book["Loads"].row_dimensions[3].hidden = True
    assert warned(saved(book, tmp_path), r"'Loads' has hidden rows \('3'\)") == approx(1.25)
    book["Loads"].row_dimensions[3].hidden = False
    book["Loads"].column_dimensions["C"].hidden = True
    assert warned(saved(book, tmp_path), r"'Loads' has hidden columns \('C'\)") == approx(1.25)


def test_a_sheet_that_went_unread(tmp_path):
    book = workbook(**{"Loads (2)": CANTILEVER["Loads"]})
    assert warned(saved(book, tmp_path), r"'Loads \(2\)'.*went unread") == approx(1.25)
    book["Nodes"].title = "Joints"
    with pytest.warns(ModelWarning, match="'Joints'"), pytest.raises(ModelError, match="no table named Nodes"):
        frames.load(saved(book, tmp_path))


@pytest.mark.parametrize(
    ("part", "change"),
    [
        (LOADS_PART, lambda xml: None),
        (LOADS_PART, lambda xml: xml[: xml.index("</sheetData>")]),
        (LOADS_PART, lambda xml: xml.replace('r="B2"', 'r="2B"')),
        (LOADS_PART, lambda xml: xml.replace('t="n"><v>-20', 't="s"><v>999')),
        ("xl/workbook.xml", lambda xml: re.sub(r'r:id="\w+"', "", xml)),
        ("xl/_rels/workbook.xml.rels", lambda xml: re.sub(r'Target="[^"]*"', 'Target=""', xml)),
    ],
)
def test_a_damaged_part(part, change, tmp_path):
    path = saved(workbook(), tmp_path)
    rewrite(path, part, change)
    with pytest.raises(ModelError, match="damaged"):
        frames.load(path)


def test_damaged_bytes_give_a_message_or_the_same_model(tmp_path):
    path = saved(workbook(), tmp_path)
    sound = path.read_bytes()
    model = to_document(frames.load(path))
    refused = 0
    for place in random.Random(0).sample(range(len(sound)), 200):
        path.write_bytes(sound[:place] + bytes([sound[place] ^ 0xFF]) + sound[place + 1 :])
        try:
            assert to_document(frames.load(path)) == model
        except ModelError:
            refused += 1
    assert refused > 100  # most bytes of an archive are its compressed parts
