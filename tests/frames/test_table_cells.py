"""Numbers and units as people type them, by every route. The cantilever collapses under 25 at its tip."""

import pandas as pd
import pytest
from pytest import approx
from speed import slow
from tabular import CANTILEVER, ROUTES, csv_folder, read

import frames
import limitanalysis as la
from frames import Frame, ModelError, ModelWarning
from frames.files.tables.limits import require_few_rows
from frames.files.tables.reading import TABLES

pytestmark = pytest.mark.filterwarnings("error::frames.ModelWarning")
every_route = pytest.mark.parametrize("route", ROUTES)
NODES = CANTILEVER["Nodes"]


def factor(frame):
    return la.collapse(frame).load_factor


def with_units(table, units):
    return [table[0], units, *table[1:]]


@every_route
@pytest.mark.parametrize("typed", ["(20)", "( 20 )", "(20.0)", "(20,0)", "(2e1)", "(2000%)", "(-20)", "-(20)"])
def test_an_accountants_brackets(typed, route, tmp_path):
    frame = read(route, tmp_path, Loads=[["node", "fy"], ["B", typed], ["B", 2.5]])
    assert factor(frame) == approx(25 / 17.5)


@every_route
def test_brackets_with_thousands_and_in_coordinates(route, tmp_path):
    frame = read(route, tmp_path, Nodes=[*NODES[:2], ["B", "(4)", 0, None]], Loads=[["node", "fy"], ["B", "(1,250.5)"]])
    assert frame.nodes["B"].x == -4
    assert frame.loads[0].components["fy"].mean == -1250.5
    with pytest.raises(ModelError, match=r"row 2, column 'fy'.*ambiguous"):
        read(route, tmp_path, Loads=[["node", "fy"], ["B", "(1,250)"]])


@every_route
def test_brackets_around_a_sum_stay_a_formula(route, tmp_path):
    frame = read(route, tmp_path, Loads=[["node", "fy"], ["B", "(2 + 3)"], ["B", "(1)*(2)"]])
    assert [load.components["fy"].mean for load in frame.loads] == [5, 2]


@every_route
@pytest.mark.parametrize(
    "units", [[None, "m", "m", None], ["-", "[m]", "(m)", "[-]"], ["Units:", "metres", "m", "text"]], ids=str
)
def test_a_row_of_units(units, route, tmp_path):
    loads = [["node", "fy"], [None, "kN"], ["B", -20], ["B", 2.5]]
    frame = read(route, tmp_path, Nodes=with_units(NODES, units), Loads=loads)
    assert list(frame.nodes) == ["A", "B"]
    assert factor(frame) == approx(25 / 17.5)


@every_route
@pytest.mark.parametrize("unit", ["Nmm", "kN·cm", "ft-kip", "k-in"])
def test_a_row_of_units_is_checked(unit, route, tmp_path):
    members = with_units(CANTILEVER["Members"], [None, None, None, unit])
    with pytest.raises(ModelError, match=r"column 'mp'.*not converted"):
        read(route, tmp_path, Nodes=with_units(NODES, [None, "m", "m", None]), Members=members)


@every_route
@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ([["name", "x (m)", "y", "support"], [None, "mm", "mm", None], *NODES[1:]], "row 2, column 'x'.*contradicts"),
        ([["name", "x", "y", "support", "angle"], [*[None] * 4, "rad"], ["A", 0, 0, "fixed", 1]], "degrees"),
        (with_units(NODES, [None, "m", "furlong", None]), "row 2"),
        ([*NODES, [None, "mm", "mm", None]], "row 4"),
    ],
)
def test_units_that_cannot_be_followed(nodes, message, route, tmp_path):
    with pytest.raises(ModelError, match=message):
        read(route, tmp_path, Nodes=nodes)


@every_route
@pytest.mark.parametrize(
    ("heading", "unit", "typed"),
    [("cov", "%", 10), ("cov (%)", "[%]", 10), ("cov", "%", "10%"), ("cov (percent)", "-", 10), ("cov", "-", "10 %")],
)
def test_a_percentage_is_divided_once(heading, unit, typed, route, tmp_path):
    variables = [["name", "dist", "mean", heading], [None, None, "kNm", unit], ["M", "normal", 100, typed]]
    assert read(route, tmp_path, Variables=variables).variables["M"].cov == approx(0.1)


def test_units_over_the_header(tmp_path):
    variables = [[None, None, None, "%"], ["name", "dist", "mean", "cov"], ["M", "normal", 100, 10]]
    assert read("workbook", tmp_path, Variables=variables).variables["M"].cov == approx(0.1)


@every_route
def test_names_that_look_like_units(route, tmp_path):
    tables = {
        "Nodes": [NODES[0], ["m", 0, 0, "fixed"], ["t", 4, 0, None]],
        "Members": [["name", "start", "end", "mp"], ["in", "m", "t", "N"]],
        "Variables": [["name", "dist", "mean", "cov"], ["N", "normal", 100, 0.1]],
    }
    assert factor(read(route, tmp_path, **tables, Loads=[["node", "fy"], ["t", "N"]])) == approx(0.25)
    with pytest.raises(ModelError, match="needs either a node or a member"):
        read(route, tmp_path, **tables, Loads=[["node", "fy"], [None, "N"], ["t", 1]])


@every_route
def test_suspect_units_give_a_warning(route, tmp_path):
    with pytest.warns(ModelWarning, match=r"0\.1 in row 2 was read as 0\.1%"):
        read(route, tmp_path, Variables=[["name", "dist", "mean", "cov (%)"], ["M", "normal", 100, 0.1]])
    with pytest.warns(ModelWarning, match="unknown unit '1000 kN'"):
        read(route, tmp_path, Variables=[["name", "dist"]], Loads=[["node", "fy (1000 kN)"], ["B", -20]])


@every_route
@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!"])
def test_an_error_value_matters_only_where_it_is_read(error, route, tmp_path):
    assert factor(read(route, tmp_path, Loads=[["node", "fy", "Notes"], ["B", -20, error]])) == approx(1.25)
    with pytest.raises(ModelError, match=r"row 2, column 'group'.*error value"):
        read(route, tmp_path, Loads=[["node", "fy", "group"], ["B", -20, error]])


@pytest.mark.parametrize("route", ["csv", slow("pandas")])
def test_a_million_rows_are_refused_before_they_are_read(route, tmp_path):
    # Were the first row read, its coordinate would be the error.
    nodes = [NODES[0], *[["A", "?", 0, None]] * 1_000_000]
    with pytest.raises(ModelError, match=r"(?i)nodes.*more rows than the limit of 50,000"):
        read(route, tmp_path, Nodes=nodes)


def test_no_table_takes_a_million_rows():
    for table in TABLES:
        with pytest.raises(ModelError, match="more rows than the limit"):
            require_few_rows(table, 1_000_000)


def test_blank_rows_do_not_count_towards_the_limit(tmp_path):
    frame = read("csv", tmp_path, Nodes=NODES + [[None] * 4] * 100_000)
    assert factor(frame) == approx(1.25)


def test_what_a_folder_leaves_unread(tmp_path):
    csv_folder(tmp_path, Wind=[["node", "fx"], ["B", 1]], Supports=[["B", "roller"]])
    (tmp_path / "combinations.csv.txt").write_text("name,G\nULS,1.35\n")
    with pytest.warns(ModelWarning):
        warnings = " ".join(la.collapse(frames.load(tmp_path)).warnings)
    assert all(name in warnings for name in ("'Wind.csv'", "'Supports.csv'", "'combinations.csv.txt'"))


def from_loads(loads):
    return Frame.from_tables(NODES, CANTILEVER["Members"], loads)


def test_pandas_indexes_and_headers_of_two_levels():
    loads = pd.DataFrame({"group": ["G"], "permanent": [True], "node": ["B"], "fy": [-20]})
    for given in (loads.set_index(["group", "permanent"]), loads.to_dict()):
        (load,) = from_loads(given).loads
        assert (load.group, load.permanent, load.components["fy"].mean) == ("G", True, -20)
    header = pd.MultiIndex.from_tuples([("node", "Unnamed: 0_level_1"), ("fy", "%")])
    assert factor(from_loads(pd.DataFrame([["B", -2000]], columns=header))) == approx(1.25)


@pytest.mark.parametrize(
    ("loads", "message"),
    [
        (pd.DataFrame([["B", -1, -2]], columns=["node", "fy", "fy"]), "column 'fy': the column is repeated"),
        ({"node": ["B", "B"], "fy": [-1]}, "'loads': its columns differ in length"),
        ({"node": "B", "fy": -1}, "'loads'.*list of values"),
    ],
)
def test_tables_of_no_clear_shape(loads, message):
    with pytest.raises(ModelError, match=message):
        from_loads(loads)


def test_a_stray_zero_byte_does_not_turn_a_file_into_utf_16(tmp_path):
    csv_folder(tmp_path)
    (tmp_path / "Loads.csv").write_bytes(b"node,fy\nB\0,-20\n")
    with pytest.raises(ModelError, match=r"'Loads.csv', row 2.*control character"):
        frames.load(tmp_path)
    for encoding in ("utf-16-le", "utf-16-be"):
        (tmp_path / "Loads.csv").write_bytes("node,fy\nB,-20\n".encode(encoding))
        assert factor(frames.load(tmp_path)) == approx(1.25)


def test_an_empty_file_gives_a_warning(tmp_path):
    with pytest.warns(ModelWarning, match=r"Combinations.csv is empty"):
        read("csv", tmp_path, Combinations=[])


@every_route
def test_a_cov_that_looks_like_a_percentage_is_named(route, tmp_path):
    with pytest.warns(ModelWarning, match="row 2, the cov was read as 7, which is 700%"):
        read(route, tmp_path, Variables=[["name", "dist", "mean", "cov"], ["M", "normal", 100, 7]])
