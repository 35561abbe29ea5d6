import csv
import json
import os
import re
import subprocess
import sys

import pytest
from collapse_cases import EXAMPLES, example
from pytest import approx
from speed import slow
from typer.testing import CliRunner

import limitanalysis as la
from benchmarks.reference import DATA
from limitanalysis.cli.app import app

PORTAL = EXAMPLES / "portal.toml"


def run(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


def data(*words):
    result = run(*words, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout, parse_constant=pytest.fail)


def test_collapse(tmp_path):
    out = data("collapse", PORTAL, "--plot", tmp_path / "m.png", "--csv", tmp_path / "m.csv")
    assert (out["load_factor"], out["lower_bound"], out["upper_bound"]) == approx([2.4941125] * 3)
    assert {"member", "position", "rotation"} <= out["mechanism"]["hinges"][0].keys()
    assert (tmp_path / "m.png").read_bytes().startswith(b"\x89PNG")
    assert len((tmp_path / "m.csv").read_text().splitlines()) == 5
    assert "2.494113" in run("collapse", PORTAL, "--equations").stdout


@pytest.mark.parametrize("method", ["full", "ohi"])
def test_analyze(method, tmp_path):
    out = data("analyze", DATA / "irregular-3.json", "--top", 2, "--method", method, "--plot", tmp_path / "m.svg")
    first, system = out["mechanisms"][0], out["system"]
    assert first["beta"] == approx(2.0358, abs=1e-3) and len(out["mechanisms"]) == 2
    state = first["limit_state"]
    assert state["constant"] + sum(c * first["design_point"][k] for k, c in state["coefficients"].items()) == approx(
        0, abs=1e-5
    )
    assert system["interval"][0] < system["pf"] < system["interval"][1] and 0 < system["missed_share"] < 0.1
    assert system["first_order"]["ditlevsen"][0] <= system["first_order"]["pf"]
    assert b"<svg" in (tmp_path / "m.svg").read_bytes()


def test_tables_for_people():
    text = run("analyze", PORTAL, "--compare", "--trace", "--equations", "--kind", "local beam").stdout
    for words in ("95% interval", "Ditlevsen", "PNET", "neighbour", "Internal work", "local beam"):
        assert words in text


def test_simulate_and_pushover():
    out = data("simulate", PORTAL, "--samples", 20000, "--seed", 3)
    assert out["samples"] == 20000 and out["pf"] == out["failures"] / 20000 == approx(0.0083, rel=0.25)
    out = data("pushover", EXAMPLES / "gable.toml")
    assert [e["load_factor"] for e in out["events"]][-1] == out["load_factor"] == approx(40.297, abs=1e-3)
    assert "still rising" in run("pushover", PORTAL, "--hardening", 0.05, "--control", "B", "--direction", "x").stdout


def test_cof(tmp_path):
    out = data("cof", "--storeys", 4, "--bays", 2, "--pattern", "ai", "--beta", 2, "--plot", tmp_path / "c.pdf")
    assert out["target_cof"] == approx(1.31, abs=0.03)
    assert data("cof", "--storeys", 4, "--gamma", 1e-5)["target_cof"] is None
    run("cof", "--storeys", "3-4", "--beta", "2,3", "--pattern", "ai", "--csv", tmp_path / "c.csv", "--jobs", 2)
    rows = list(csv.DictReader((tmp_path / "c.csv").read_text().splitlines()))
    assert [float(row["target_cof"]) for row in rows] == approx([1.22, 1.11, 1.31, 1.17], abs=0.03)
    own = data(
        "cof",
        EXAMPLES / "setback.toml",
        "--pattern",
        "ibc2006",
        "--load-correlation",
        1,
        "--save",
        tmp_path / "new.toml",
    )
    assert data("cof", tmp_path / "new.toml")["factor"] == approx(1, abs=1e-3) != own["factor"]


def test_tpmc(tmp_path):
    frame = [
        "--storeys",
        10,
        "--bays",
        2,
        "--span",
        6,
        "--height",
        3.5,
        "--beam-mp",
        221.2,
        "--gravity",
        16.8,
        "--cov",
        0.1,
    ]
    out = data("tpmc", *frame, "--overstrength", 1.1, "--first-order-margins", "--plot", tmp_path / "t.png")
    assert out["ditlevsen"] == approx([0.1453] * 2, abs=0.02) and out["overstrength"] == 1.1
    assert data("tpmc", EXAMPLES / "setback.toml", "--target-pf", 0.05)["ditlevsen"][1] == approx(0.05, abs=1e-4)
    assert "ditlevsen low" in run("tpmc", "--storeys", "2,3", "--overstrength", 1.2).stdout


def test_examples_are_written_out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [line.split()[0] for line in run("example").stdout.splitlines()]
    assert sorted(names) == sorted(path.stem for path in EXAMPLES.glob("*.toml"))
    for name in names:
        run("example", name)
        assert 1 < data("collapse", f"{name}.toml")["load_factor"] == approx(la.collapse(example(name)).load_factor)
    (tmp_path / "portal.toml").write_text("my edits")
    assert run("example", "portal").exit_code == 2 and (tmp_path / "portal.toml").read_text() == "my edits"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["collapse", "nowhere.toml"], "nowhere.toml"),
        (["analyze", EXAMPLES / "gable.toml"], "random variable"),
        (["analyze", PORTAL, "--method", "best"], "unknown method"),
        (["analyze", PORTAL, "--top", 0], "top"),
        (["analyze", PORTAL, "--seed", -1], "seed"),
        (["simulate", PORTAL, "--samples", 0], "samples"),
        (["pushover", EXAMPLES / "vierendeel.toml"], "has no ei"),
        (["collapse", PORTAL, "--plot", "x.doc"], "x.doc"),
        (["collapse", PORTAL, "--csv", PORTAL], "overwrite the model"),
        (["report", PORTAL, "-o", "no/such/page.html"], "no folder"),
        (["cof"], "--storeys"),
        (["tpmc", "--storeys", "x", "--overstrength", 1], "--storeys"),
    ],
)
def test_bad_input_exits_2_with_one_message(words, message):
    result = run(*words, "--json")
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert message in result.stderr


def test_a_collapse_loads_nothing_slow():
    command = [sys.executable, "-X", "importtime", "-m", "limitanalysis", "collapse", str(PORTAL)]
    done = subprocess.run(
        command, capture_output=True, text=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}, check=True
    )
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "highspy" in loaded and not loaded & {"matplotlib", "cvxpy", "scipy.stats", "scipy.optimize", "joblib"}


def test_version_and_help():
    assert run("--version").stdout.startswith("limitanalysis 0.")
    assert "pushover" in run("--help").stdout


def test_the_other_reliability_package_gives_one_message(tmp_path):
    (tmp_path / "reliability").mkdir()
    (tmp_path / "reliability" / "__init__.py").write_text("")
    done = subprocess.run([sys.executable, "-c", "import limitanalysis"], cwd=tmp_path, capture_output=True, text=True)
    assert "virtual environment" in done.stderr.splitlines()[-1]


def test_the_other_reliability_package_gives_the_command_no_traceback(tmp_path):
    (tmp_path / "reliability.py").write_text("")
    command = [sys.executable, "-m", "limitanalysis", "collapse", "x"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 2 and done.stderr.count("\n") == 1 and "virtual environment" in done.stderr


@pytest.mark.parametrize("words", [slow(["analyze", "office"]), ["collapse", "ell"], ["pushover", "braced"]])
def test_no_number_is_cut_at_80_columns(words, monkeypatch):
    def numbers(columns):
        monkeypatch.setenv("COLUMNS", columns)
        text = run(words[0], EXAMPLES / f"{words[1]}.toml").stdout
        return text, {word for word in text.split() if re.fullmatch(r"-?\d[\d.e+%-]*", word)}

    (narrow, ours), (_, whole) = numbers("80"), numbers("300")
    assert len(whole) > 10
    assert ours == whole and max(map(len, narrow.splitlines())) <= 80 and "…" not in narrow


def test_families_and_combinations_in_json():
    out = data("analyze", EXAMPLES / "warehouse.toml")
    first = out["families"][0]
    assert {"name", "share", "pf", "beta", "count", "members"} < first.keys() and first["combination"] == "snow"
    assert {"hinges", "displacements", "limit_state", "design_point"} < first["mechanism"].keys()
    out = data("collapse", EXAMPLES / "warehouse.toml")
    assert out["combination"] == "snow" and out["load_factor"] == min(c["load_factor"] for c in out["combinations"])
    assert (
        data("collapse", EXAMPLES / "warehouse.toml", "--combination", "left wind")["load_factor"] > out["load_factor"]
    )


def test_workbooks_and_member_forces(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("example", "portal", "--format", "xlsx")
    run("convert", "portal.xlsx", "tables")
    out = data("collapse", "tables", "--forces", "f.csv", "--diagram", "shear", "--plot", "v.png")
    (_, row, _) = csv.DictReader((tmp_path / "f.csv").read_text().splitlines())
    assert out["load_factor"] == approx(2.4941125) and float(row["shear_end"]) == out["forces"]["beam"]["shear"]["end"]
    refused = run("report", PORTAL, "-o", "r.pdf")
    assert refused.exit_code == 2 and "print that to PDF" in refused.stderr and not (tmp_path / "r.pdf").exists()
