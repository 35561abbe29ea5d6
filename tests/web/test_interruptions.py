"""The server outlives its workers and its browser, and its terminal stays clean."""

import json
import multiprocessing
import signal
import socket
import struct
import subprocess
import sys

import pytest
from collapse_cases import portal
from live import serving
from pytest import approx

from frames.files.documents import to_document
from limitanalysis.web.workers import Worker

PORTAL = to_document(portal(100, 100, h=40, v=30))
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows sends no SIGINT to one process")


@pytest.fixture
def worker():
    """A worker, and the process that it has started."""
    others = set(multiprocessing.active_children())
    own = Worker(deadline=120)
    own.start()
    (process,) = set(multiprocessing.active_children()) - others
    yield own, process
    own.close()


def load_factor(own):
    return json.loads(own.ask("collapse", {"model": PORTAL}).text)["load_factor"]


class Fatal:
    """It kills the process that unpickles it, which so has taken the question and cannot have answered."""

    def __reduce__(self):
        return signal.raise_signal, (signal.SIGKILL,)


def test_a_worker_killed_at_work_is_reported_and_replaced(worker):
    own, _ = worker
    reply = own.ask("analyze", {"model": Fatal()})
    assert reply.status == 500 and "lack of memory" in reply.text
    assert load_factor(own) == approx(15 / 7)


@pytest.mark.slow
def test_a_worker_killed_while_it_waits_costs_no_answer(worker):
    own, process = worker
    process.kill()
    process.join()
    assert load_factor(own) == approx(15 / 7)


def posted(server, path, body, length):
    """A connection on which ``body`` has been sent, of the ``length`` promised."""
    connection = socket.create_connection(("127.0.0.1", server.port))
    head = f"POST {path} HTTP/1.1\r\nHost: 127.0.0.1:{server.port}\r\nContent-Length: {length}\r\n\r\n"
    connection.sendall((head + body).encode())
    return connection


def terminal_after_ctrl_c(server):
    server.process.send_signal(signal.SIGINT)
    return server.process.communicate(timeout=60)[1].strip()


@pytest.mark.slow
def test_dropped_requests():
    body = json.dumps({"model": PORTAL})
    with serving(stderr=subprocess.PIPE) as server:
        for path in ("/api/collapse", "/api/open", "/api/runs"):
            for sent in ("", body[:20], body):
                for is_reset in (False, True):
                    with posted(server, path, sent, len(body)) as connection:
                        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", is_reset, 0))
                        server.send("GET", "/api/start")  # by now the server has begun on the other request
        assert server.ask("collapse", model=PORTAL)["load_factor"] == approx(15 / 7)
        assert terminal_after_ctrl_c(server) == ""


@pytest.mark.slow
@pytest.mark.parametrize("missing", [0, 10])
def test_ctrl_c_while_a_request_waits_for_its_answer_or_its_end(missing):
    body = json.dumps({"model": PORTAL})
    with serving(stderr=subprocess.PIPE) as server, posted(server, "/api/collapse", body, len(body) + missing):
        server.send("GET", "/api/start")
        assert terminal_after_ctrl_c(server) == ""
