"""Where the output goes: pipes, logs, read-only files and narrow encodings."""

import os
import subprocess
import sys
import threading

import pytest
from collapse_cases import EXAMPLES, example
from speed import slow, sweep
from typer.testing import CliRunner

import frames
from limitanalysis.cli.app import app

PORTAL = str(EXAMPLES / "portal.toml")
posix = pytest.mark.skipif(os.name != "posix", reason="there is no /dev/stdout")


def run(*words, stdout=subprocess.PIPE, encoding="utf-8", **options):
    command = [sys.executable, "-m", "limitanalysis", *map(str, words)]
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    return subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, env=environment, **options)


@posix
@pytest.mark.parametrize(
    ("words", "start"),
    [
        (["collapse", PORTAL, "--csv"], b"member,"),
        slow(["collapse", PORTAL, "--plot"], b"\x89PNG"),
        slow(["convert", PORTAL], b"version = 1"),
        (["example", "portal", "-o"], b"#"),
        slow(["example", "portal", "--format", "json", "-o"], b"{"),
    ],
)
def test_a_pipe_gets_the_file_alone(words, start):
    piped = run(*words, "/dev/stdout")
    assert piped.returncode == 0 and piped.stdout.startswith(start), piped.stderr
    assert b"Wrote" not in piped.stdout and b"load factor" not in piped.stdout


@pytest.mark.slow
@posix
def test_a_log_is_added_to(tmp_path):
    log = tmp_path / "log.txt"
    log.write_text("earlier\n")
    with log.open("a") as file:
        run("collapse", PORTAL, "--csv", "/dev/stdout", stdout=file)
        run("collapse", PORTAL, "--csv", f"/dev/fd/{file.fileno()}", pass_fds=[file.fileno()])
        file.write("later\n")
    lines = log.read_text().splitlines()
    assert (lines[0], lines[-1], len(lines)) == ("earlier", "later", 12) and lines[1:6] == lines[6:11]


@posix
def test_a_named_pipe_stays_one(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=example("portal").save, args=[pipe], daemon=True)
    writer.start()
    assert "[members]" in pipe.read_text() and pipe.is_fifo()


@pytest.mark.parametrize("name", sweep(["model.toml", "model.xlsx", "tables/Nodes.csv"], quick=["tables/Nodes.csv"]))
def test_a_read_only_file_is_kept(name, tmp_path):
    target = tmp_path / name.split("/")[0]
    example("portal").save(target)
    (tmp_path / name).chmod(0o444)
    with pytest.raises(PermissionError, match="read-only"):
        example("gable").save(target)
    refused = run("convert", EXAMPLES / "gable.toml", target)
    assert refused.returncode == 2 and b"read-only" in refused.stderr
    assert frames.load(target).title == example("portal").title


@pytest.mark.parametrize("encoding", [slow("cp1252"), "ascii"])
def test_symbols_are_spelled_where_the_encoding_lacks_them(encoding):
    shown = run("collapse", PORTAL, "--equations", encoding=encoding)
    text = shown.stdout.decode(encoding)
    assert shown.returncode == 0 and "theta" in text and "lambda" in text and "\\u" not in text


@pytest.mark.slow
def test_a_script_can_print_an_equation_there(tmp_path):
    script = (
        f"import frames, limitanalysis as la; frame = frames.load({PORTAL!r}); "
        "text = la.collapse(frame).mechanism.equation(); print(text, f'{text}'); la.exercise(1).save('sheet.html')"
    )
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    shown = subprocess.run([sys.executable, "-c", script], capture_output=True, env=environment, cwd=tmp_path)
    assert shown.returncode == 0 and b"theta" in shown.stdout
    assert "theta" not in (tmp_path / "sheet.html").read_text("utf-8")


def test_counts_may_be_written_as_powers():
    assert '"samples": 1000,' in CliRunner().invoke(app, ["simulate", PORTAL, "--samples", "1e3", "--json"]).stdout
    assert "not a whole number" in CliRunner().invoke(app, ["simulate", PORTAL, "--samples", "1.5"]).stderr
