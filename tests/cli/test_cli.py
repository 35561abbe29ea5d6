import csv
import json
import os
import re
import subprocess
import sys

import pytest
from collapse_cases import EXAMPLES, FILES, example
from pytest import approx
from speed import slow
from typer.testing import CliRunner

import frames
import limitanalysis as la
from benchmarks.reference import DATA
from frames.files.schema import json_schema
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


@pytest.mark.parametrize("model", [PORTAL, EXAMPLES / "braced.toml", slow(DATA / "real" / "office-6.json")])
def test_the_first_screen(model):
    text = run("analyze", model).stdout
    places = [text.index(words) for words in ("Failure probability", "How it fails", "What to strengthen", "--details")]
    assert places == sorted(places) and len(text.splitlines()) <= 26 and "Ditlevsen" not in text
    details = run("analyze", model, "--details").stdout
    assert "Ditlevsen" in details and "--details" not in details
    assert data("analyze", model).keys() == data("analyze", model, "--details").keys() >= {"mechanisms", "system"}


def test_a_warning_is_on_the_first_screen_before_the_tables():
    text = run("analyze", EXAMPLES / "setback.toml", "--budget", 3).stdout
    assert text.index("Failure probability") < text.index("budget") < text.index("How it fails")


def test_collapse_names_its_mechanism():
    name = "backstay yields in tension, and roof1 and roof2 come down"
    model = FILES / "faults" / "stayed-roof.json"
    assert name in run("collapse", model).stdout and data("collapse", model)["mechanism"]["name"] == name
    assert la.collapse(frames.load(model)).mechanism_name == name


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
    _, row, _ = csv.DictReader((tmp_path / "f.csv").read_text().splitlines())
    assert out["load_factor"] == approx(2.4941125) and float(row["shear_end"]) == out["forces"]["beam"]["shear"]["end"]
    refused = run("report", PORTAL, "-o", "r.pdf")
    assert refused.exit_code == 2 and "print that to PDF" in refused.stderr and not (tmp_path / "r.pdf").exists()


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def test_collapse_in_symbols():
    assert (
        la.collapse(example("beam")).mechanism.formula() in run("collapse", EXAMPLES / "beam.toml", "--symbols").stdout
    )


def test_the_options_of_analyze(tmp_path):
    flags = ["--delta", 3, "--budget", 4, "--cov", 0.001, "--max-samples", 2000, "--seed", 5]
    out = data("analyze", PORTAL, *flags, "--csv", tmp_path / "a.csv", "--prove", "--time-limit", 1e-9)
    expected = la.analyze(example("portal"), delta=3, budget=4, cov=0.001, max_samples=2000, seed=5)
    assert [m["beta"] for m in out["mechanisms"]] == approx([m.beta for m in expected.mechanisms])
    assert out["system"]["pf"] == approx(expected.system.pf) and out["warnings"] == list(expected.warnings)
    assert out["proof"]["ended_by_time"] and len(rows_of(tmp_path / "a.csv")) == len(expected.records())


def test_workers_draw_the_same_samples(tmp_path):
    out = data("simulate", PORTAL, "--samples", 120_000, "--jobs", 2, "--csv", tmp_path / "s.csv")
    assert out["failures"] == la.simulate(example("portal"), 120_000).failures
    assert [float(row["pf"]) for row in rows_of(tmp_path / "s.csv")] == [out["pf"]]


def test_the_options_of_pushover(tmp_path):
    files = ["--plot", tmp_path / "p.svg", "--csv", tmp_path / "p.csv"]
    out = data("pushover", PORTAL, "--p-delta", "--drift-limit", 0.01, *files)
    expected = la.pushover(example("portal"), p_delta=True, drift_limit=0.01)
    assert out["load_factor"] == approx(expected.load_factor) and expected.ended == "drift limit"
    assert len(rows_of(tmp_path / "p.csv")) == len(expected.events) and b"<svg" in (tmp_path / "p.svg").read_bytes()


def test_a_report_without_a_proof(tmp_path):
    out = data("report", PORTAL, "-o", tmp_path / "r.html", "--no-prove", "--top", 1, "--seed", 2, "--jobs", 1)
    page = (tmp_path / "r.html").read_text("utf-8")
    assert out["report"] == str(tmp_path / "r.html") and "95% interval" in page and "no mechanism has beta" not in page


def test_a_proof_with_a_time_limit():
    assert data("prove", PORTAL, "--time-limit", 1e-9)["ended_by_time"]


def test_the_options_of_cof():
    flags = ["--first-storey", 1.3, "--mass-ratio", 2, "--against", "system", "--measure", "moments", "--seed", 1]
    study = la.seismic.CofStudy(frames.cof_frame(3, 1, first_storey=1.3, mass_ratio=2), 2, seed=1)
    expected = study.target(1, "system", "moments").target_cof
    assert data("cof", "--storeys", 3, "--bays", 1, *flags)["target_cof"] == approx(expected)


def test_the_options_of_tpmc(tmp_path):
    flags = ["--storeys", 2, "--bays", 1, "--overstrength", 1.1, "--rotation", 0.02, "--samples", 2000, "--seed", 4]
    out = data("tpmc", *flags, "--jobs", 1, "--save", tmp_path / "t.toml", "--csv", tmp_path / "t.csv")
    expected = la.seismic.tpmc(la.seismic.tpmc_frame(2, 1), overstrength=1.1, rotation=0.02, samples=2000, seed=4)
    assert out["column_moments"] == approx(expected.column_moments) and out["monte_carlo"]["pf"] == expected.sampled.pf
    assert frames.load(tmp_path / "t.toml").members["c1_0"].mp.mean == approx(expected.frame.members["c1_0"].mp.mean)
    assert len(rows_of(tmp_path / "t.csv")) == len(expected.records())


def test_exercises(tmp_path):
    answers = [f"{la.exercise(seed, 'beam').answer.load_factor:.4g}" for seed in (3, 4)]
    for flag, is_solved in [("--solutions", True), ("--no-solutions", False)]:
        run("exercise", "--seed", 3, "--count", 2, "--kind", "beam", flag, "-o", tmp_path / "e.html")
        page = re.sub(r'src="[^"]*"', "", (tmp_path / "e.html").read_text("utf-8"))
        assert "Exercise 3" in page and "Exercise 4" in page
        assert all(answer in page for answer in answers) == is_solved


def test_convert_joins_what_touches(tmp_path):
    run("convert", FILES / "faults" / "gap.toml", tmp_path / "joined.json", "--connect")
    assert data("collapse", tmp_path / "joined.json")["load_factor"] == approx(5, abs=1e-3)


def test_schema():
    assert json.loads(run("schema").stdout) == json_schema()


OF_A_COMBINATION = ["collapse", "analyze", "simulate", "pushover", "report", "prove", "design --target-beta 3"]


@pytest.mark.parametrize("command", OF_A_COMBINATION)
def test_each_command_takes_a_combination(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run(*command.split(), EXAMPLES / "warehouse.toml", "--combination", "hail")
    assert result.exit_code == 2 and "unknown combination 'hail'" in result.stderr


@pytest.mark.parametrize("command", [*OF_A_COMBINATION, "cof", "tpmc", "convert m.json", "verify c.json", "serve"])
def test_each_command_takes_an_encoding(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.toml").write_text(PORTAL.read_text().replace('"-q"', '"-é"'), "cp1252")
    name, *words = command.split()
    result = run(name, "m.toml", *words, "--encoding", "cp1252")
    assert result.exit_code == 2 and "unknown variable 'é'" in result.stderr
