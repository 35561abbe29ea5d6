import json
import os
import signal
import subprocess
import sys
import time
import tomllib

import pytest
from collapse_cases import EXAMPLES, example, fault, portal
from live import serving
from pytest import approx
from speed import sweep

import limitanalysis as la
from benchmarks.reference import DATA, REAL, real
from frames import load
from frames.files.documents import to_document
from limitanalysis.web.messages import with_culprits
from limitanalysis.web.workers import Worker

PORTAL = to_document(portal(100, 100, h=40, v=30))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("served")


@pytest.fixture(scope="module")
def server(folder):
    (folder / "private.toml").write_text((EXAMPLES / "beam.toml").read_text("utf-8"), "utf-8")
    with serving(EXAMPLES / "portal.toml", cwd=folder, start_new_session=True) as running:
        yield running


def test_it_starts_on_loopback_with_its_model(server):
    assert server.address == f"http://127.0.0.1:{server.port}/"
    assert json.loads(server.send("GET", "/api/start").text)["model"] == to_document(example("portal"))
    assert "default-src 'self'" in server.send("GET", "/").getheader("Content-Security-Policy")


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "127.0.0.1:1"},
        {"Host": "127.0.0.1.other.example:PORT"},
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_another_host_or_origin_is_refused(server, headers):
    headers = {name: value.replace("PORT", str(server.port)) for name, value in headers.items()}
    assert server.send("GET", "/api/start", headers=headers).status == 403
    assert server.send("POST", "/api/examples", "{}", headers).status == 403


def test_its_own_origin_is_served(server):
    own = {"Host": f"localhost:{server.port}", "Origin": f"http://localhost:{server.port}"}
    assert server.send("POST", "/api/examples", "{}", own).status == 200


def test_no_request_names_a_path(server, folder):
    for path in ("/private.toml", "/../app.py", "/%2e%2e/app.py", "/views/../../app.py"):
        assert server.send("GET", path).status == 404
    assert "request's model" in server.ask("collapse", model="private.toml")["error"]["text"]
    assert "request's path" in server.ask("save", model=PORTAL, format="toml", path="made.toml")["error"]["text"]
    assert server.send("POST", "/api/open?format=/../made.toml", b"title = 'x'").status == 422
    assert [path.name for path in folder.iterdir()] == ["private.toml"]


def test_sizes_are_limited(server):
    assert server.send("POST", "/api/collapse", headers={"Content-Length": "2000001"}).status == 413
    crowded = PORTAL | {"nodes": {str(k): [k, 0] for k in range(1501)}}
    assert "1500 nodes" in server.ask("collapse", model=crowded)["error"]["text"]


@pytest.mark.parametrize("body", ["", "[]", "{", "[" * 100_000, '{"model": {}, "fraction": NaN}', '{"model": 3}'])
def test_a_malformed_request_gets_a_plain_refusal(server, body):
    assert server.send("POST", "/api/step", body).status == 400


def test_work_past_its_deadline_is_stopped_and_the_next_is_done(pass_an_hour):
    worker = Worker(deadline=600)
    try:
        assert worker.ask("analyze", {"model": to_document(example("portal"))}, progress=pass_an_hour).status == 503
        assert json.loads(worker.ask("collapse", {"model": PORTAL}).text)["load_factor"] == approx(15 / 7)
    finally:
        worker.close()


@pytest.mark.parametrize("name", sweep(REAL, quick=["truss-8.json", "crane-portal.json"]))
def test_the_page_gives_the_library_s_numbers(server, name):
    frame = real(name)
    assert server.ask("collapse", model=to_document(frame))["load_factor"] == approx(la.collapse(frame).load_factor)


def test_the_hand_methods(server):
    assert server.ask("guess", model=PORTAL, nodes=["0", "1", "3"], spots=[["m3", 1]])["excess"] == approx(1 / 6)
    assert server.ask("combine", model=PORTAL, chosen=["beam", "sway"])["sum"]["saved"] == approx(200)
    moments = {"0": -100, "2": 100, "3": -100, "4": 100}
    assert server.ask("balance", model=PORTAL, moments=moments)["check"]["lower_bound"] == approx(15 / 7)
    assert sum(event["formed"] for event in server.ask("step", model=PORTAL, fraction=1)["events"]) == 4
    assert server.ask("polygon", model=PORTAL, point=[1, 0])["here"]["load_factor"] == approx(2.5)


@pytest.mark.parametrize("path", [*sorted(EXAMPLES.glob("*.toml")), DATA / "space" / "box.json"], ids=lambda p: p.name)
def test_a_file_goes_through_the_page_whole(server, path):
    model = json.loads(server.send("POST", f"/api/open?format={path.suffix[1:]}", path.read_bytes()).text)["model"]
    assert tomllib.loads(server.ask("save", model=model, format="toml")["text"]) == to_document(load(path))


def test_faults_point_at_their_place(server):
    weak = PORTAL | {"members": PORTAL["members"] | {"m1": {"nodes": ["1", "2"], "mp": -5}}}
    assert server.ask("collapse", model=weak)["error"]["members"] == ["m1"]
    answer = server.ask("collapse", model=to_document(fault("node-on-member.toml")))
    (warning,) = answer["warnings"]
    assert warning["joinable"] and (warning["nodes"], warning["members"]) == (["M"], ["beam"])


def test_a_suggested_name_is_not_marked():
    model = {"members": {"a": {}}, "variables": {"Mc": {}}}
    found = with_culprits("member 'a': mp: unknown variable 'Mx' (did you mean 'Mc'?)", model)
    assert (found["members"], found["variables"]) == (["a"], [])


def test_a_node_and_a_member_of_one_name_are_told_apart():
    model = {"nodes": {"1": [], "it's": []}, "members": {"1": {}}}
    found = with_culprits("""member '1' passes node "it's\"""", model)
    assert (found["members"], found["nodes"]) == (["1"], ["it's"])


def finished(server, run):
    while (response := server.send("GET", f"/api/runs/{run}")).status == 202:
        time.sleep(0.05)  # only to spare the processor
    return response


def test_an_analysis_names_the_members_that_must_grow_together(server):
    done = finished(server, server.ask("runs", model=to_document(fault("twins.json")))["run"])
    gains = json.loads(done.text)["gains"]
    assert {row[0] for row in gains["rows"]} == {"left + beam", "beam + right", "left", "right"}
    assert "must grow together" in gains["note"]


def cancelled_run(server):
    """Start an analysis and cancel it while it cannot end. The answer is its name."""
    if os.name != "posix":
        pytest.skip("a process cannot be paused")
    model = to_document(example("portal"))
    finished(server, server.ask("runs", model=model)["run"])  # there is then a worker to pause
    with server.workers_paused():
        run = server.ask("runs", model=model)["run"]
        assert server.send("GET", f"/api/runs/{run}").status == 202
        server.send("DELETE", f"/api/runs/{run}")
        assert finished(server, run).status == 409
    return run


def test_an_analysis_can_be_cancelled(server):
    run = cancelled_run(server)
    assert "cancelled" in server.send("GET", f"/api/runs/{run}").text


@pytest.mark.slow
def test_a_cancelled_analysis_can_be_run_again(server):
    run = cancelled_run(server)
    done = finished(server, server.ask("runs", model=to_document(example("portal")))["run"])
    assert json.loads(done.text)["pf"] == approx(la.analyze(example("portal")).system.pf)
    assert server.send("GET", f"/api/runs/{run}").status == 410


@pytest.mark.slow
def test_a_port_in_use_is_named(server):
    command = [sys.executable, "-m", "limitanalysis", "serve", "--no-browser", "--port", str(server.port)]
    second = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert second.returncode == 2 and f"port {server.port}" in second.stderr and "Traceback" not in second.stderr


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows sends no SIGINT to one process")
def test_ctrl_c_ends_it_quietly():
    with serving(stderr=subprocess.PIPE) as running:
        running.ask("collapse", model=PORTAL)
        running.process.send_signal(signal.SIGINT)
        assert running.process.communicate(timeout=60)[1].strip() == ""
        assert running.process.returncode == 130  # as shells report an interrupt


def test_a_gap_is_joined(server):
    joined = server.ask("connect", model=to_document(fault("gap.toml")), merge=True)["model"]
    assert server.ask("collapse", model=joined)["load_factor"] == approx(5, abs=1e-3)


def test_an_exercise_and_its_worksheet(server):
    assert server.ask("exercise", seed=3)["model"] == to_document(la.exercise(3).frame)
    assert "2.093" in server.send("GET", "/exercise/3").text
