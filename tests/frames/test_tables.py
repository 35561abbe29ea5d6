import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from collapse_cases import EXAMPLES, FILES, example
from pytest import approx

import frames
import limitanalysis as la
from frames import Frame, ModelError
from frames.files import formulas
from frames.files.documents import to_document
from reliability import Normal

NODES = "Nodes of the portal;;;\n;;;\nNAME;X [m];Y [m];Support\n1;0;0;Fixed\n2;0;4;\n;;;\n3;7,5;4;\n4;7,5;0;fixed\n"
MEMBERS = "name;start;end;Mp (kNm);Notes\nStütze;1;2;100,5;links\nb;2;3;100,5;\nc;4;3;100,5;\n"
LOADS = "node;fx [kN]\n2;10\n"


def folder(path, encoding="utf-8", **changes):
    for name, text in ({"nodes": NODES, "members": MEMBERS, "loads": LOADS} | changes).items():
        (path / f"{name}.csv").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    return path


@pytest.mark.parametrize("form", ["m.xlsx", "m", "m.toml", "m.json"])
@pytest.mark.parametrize("path", [*EXAMPLES.glob("*.toml"), FILES / "format-1.toml"], ids=lambda path: path.name)
def test_nothing_is_lost(path, form, tmp_path):
    frame = frames.load(path)
    frame.save(tmp_path / form)
    again = frames.load(tmp_path / form)
    assert to_document(again) == to_document(frame) and not again.warnings


def test_the_shipped_workbook():
    assert to_document(frames.load(FILES.parents[1] / "examples" / "warehouse.xlsx")) == to_document(
        example("warehouse")
    )


@pytest.mark.parametrize("form", ["m.xlsx", "m"])
def test_text_stays_text(form, tmp_path):
    frame, names = Frame("=cmd()"), ["=1+1", "-a", "'=b", "1.0", "007", "@x, y"]
    for k, name in enumerate(names):
        frame.add_node(name, k / 3, 0, "fixed")
    frame.add_member("+m", names[0], names[1], mp=1)
    frame.add_load("-a", fy=-Normal(1, std=0.1, name="q"))
    frame.save(tmp_path / form)
    assert to_document(frames.load(tmp_path / form)) == to_document(frame)
    if form == "m":
        assert not any(
            line[0] in "=+-@" for file in (tmp_path / form).iterdir() for line in file.read_text().splitlines()
        )
    else:
        assert all(
            c.data_type != "f" for sheet in openpyxl.load_workbook(tmp_path / form) for row in sheet for c in row
        )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_tables_as_people_save_them(encoding, tmp_path):
    frame = frames.load(folder(tmp_path, encoding))
    result = la.collapse(frame)
    assert result.load_factor == approx(10.05) and "Stütze" in frame.members and frame.nodes["3"].x == 7.5
    assert ["cp1252" in warning for warning in result.warnings] == [True] * (encoding == "cp1252")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"members": MEMBERS.replace("b;2;3;100,5", "b;2;3;1.500")}, r"'members.csv', row 3, column 'Mp'.*ambiguous"),
        ({"loads": 'node,fx\n2,"1,500"\n'}, r"'loads.csv', row 2, column 'fx'.*ambiguous"),
        ({"members": MEMBERS.replace("b;2;3", "b;2;9")}, r"row 3, column 'end'.*unknown node '9'"),
        ({"members": MEMBERS.replace("kNm", "Nmm")}, r"column 'Mp'.*not converted"),
        ({"members": MEMBERS.replace("Notes", "mpp")}, r"row 1, column 'mpp'.*did you mean 'mp'"),
        ({"nodes": NODES.replace("2;0;4;", "2;;4;")}, r"row 5, column 'x'.*empty"),
        ({"nodes": NODES + "4;1;1;\n"}, "repeated from row 8"),
        ({"loads": "node;fx\n2;10;5\n"}, "under no heading"),
    ],
)
def test_an_error_names_its_cell(change, message, tmp_path):
    with pytest.raises(ModelError, match=message):
        frames.load(folder(tmp_path, **change))


@pytest.mark.parametrize(
    ("cell", "value", "message"),
    [("B2", "=1+1", "no value yet"), ("B2", "#REF!", "error value"), ("XFD99999", 1, "limit")],
)
def test_cells_that_would_read_as_empty(cell, value, message, tmp_path):
    example("portal").save(tmp_path / "m.xlsx")
    book = openpyxl.load_workbook(tmp_path / "m.xlsx")
    book["Nodes"][cell] = value
    book.save(tmp_path / "m.xlsx")
    with pytest.raises(ModelError, match=f"sheet 'Nodes'.*{message}"):
        frames.load(tmp_path / "m.xlsx")


def test_a_workbook_that_unpacks_too_far(tmp_path):
    with zipfile.ZipFile(tmp_path / "m.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/big.xml", bytes(101_000_000))
    with pytest.raises(ModelError, match="unpacks"):
        frames.load(tmp_path / "m.xlsx")


def test_dataframes_as_pandas_gives_them():
    nodes = pd.DataFrame({"name": [1, 2], "x": np.float32([0, 0.1]), "y": 0, "support": ["fixed", None]})
    members = pd.DataFrame({"name": ["a"], "start": [1.0], "end": [2], "mp": ["M"], "np": [pd.NA]}).set_index("name")
    loads = pd.DataFrame({"node": [2, np.nan], "member": [None, "a"], "fy": [-10, np.nan], "qy": [np.nan, -200]})
    variables = [["name", "dist", "mean", "cov [%]"], ["M", "Normal", "8", 10]]
    for given in (loads, loads.to_dict("records"), list(loads.itertuples())):
        frame = Frame.from_tables(nodes, members, given, variables)
        assert frame.nodes["2"].x == 0.1 and frame.variables["M"].cov == approx(0.1)
        assert la.collapse(frame).load_factor == approx(4)


def test_brackets_in_formulas():
    v = {name: Normal(1, std=1, name=name) for name in ("G", "g", "q(roof)")}
    assert formulas.parse("1.35*(G + g)", v).terms == {v["G"]: 1.35, v["g"]: 1.35}
    assert repr(formulas.parse("-(G - (2 + 2)*(g - 1))/(1 + 1)", v)) == "-0.5*G + 2*g - 2"
    assert formulas.parse("2*q(roof)", v).terms == {v["q(roof)"]: 2}
    for text in ("(G + g)*(G)", "2*(G", "(G))", "(G)(g)", "1/(G)", "(" * 100 + "G" + ")" * 100):
        with pytest.raises(ModelError):
            formulas.parse(text, v)


def test_a_support_in_two_tables_names_both_places():
    nodes = [["name", "x", "y", "support"], ["A", 0, 4, None], ["B", 0, 0, "fixed"]]
    members = [["name", "start", "end", "mp"], ["post", "A", "B", 100]]
    supports = [["node", "support"], ["B", "pinned"]]
    message = "sheet 'supports', row 2, column 'node': 'B' is repeated from row 3 of the sheet 'nodes'"
    with pytest.raises(ModelError, match=message):
        Frame.from_tables(nodes, members, supports=supports)
