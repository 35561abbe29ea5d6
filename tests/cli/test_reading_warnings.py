"""What was assumed in reading a model reaches the terminal once, whether or not there is a result."""

import json

from tabular import CANTILEVER, saved, workbook
from typer.testing import CliRunner

from limitanalysis.cli.app import app


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def test_a_result_shows_it_once(tmp_path):
    book = workbook()
    book["Loads"].sheet_state = "hidden"
    path = saved(book, tmp_path)
    assert run("collapse", path).output.count("'Loads' is hidden") == 1
    assert "'Loads' is hidden" in json.loads(run("collapse", path, "--json").output)["warnings"][0]


def test_an_error_shows_the_sheet_that_went_unread(tmp_path):
    book = workbook()
    book["Loads"].title = "Actions"
    result = run("collapse", saved(book, tmp_path))
    assert result.exit_code == 2
    assert "Warning: 'Actions' did not name a table" in result.output
    assert "Error: the frame has no load" in result.output


def test_verify_shows_it(tmp_path):
    members = [CANTILEVER["Members"][0], ["beam", "A", "B", "M"]]
    variables = [["name", "dist", "mean", "cov"], ["M", "normal", 100, 0.1]]
    path = saved(workbook(Members=members, Variables=variables, Wind=[["node"]]), tmp_path)
    run("prove", path, "--save", tmp_path / "proof.json")
    result = run("verify", path, tmp_path / "proof.json")
    assert result.exit_code == 0
    assert result.output.count("'Wind' did not name a table") == 1
