"""The live page's round trip, from the request to the parsed answer, beside the collapse call that it holds."""

import http.client
import json
import subprocess
import sys
from itertools import count
from urllib.parse import urlsplit

import frames
import limitanalysis as la
from frames.files.documents import to_document

from .reference import DATA
from .timing import side_by_side, verdict

ALLOWANCE = 0.020  # seconds, beyond three collapse calls


def twenty_members(spread):
    frame = frames.regular_frame([4, 3.5, 3.5, 3.5], [6, 8], column_mp=250, beam_mp=180)
    for name, node in frame.nodes.items():
        if node.x == 0 and node.y > 0:
            frame.add_load(name, fx=3 * node.y)
    for name, member in frame.members.items():
        if frame.nodes[member.start].y == frame.nodes[member.end].y:
            frame.add_member_load(name, **{"qy": -20} if spread else {"at": 3, "fy": -80})
    return frame


def measure(label, frame, connection):
    model = to_document(frame)
    steps = count()
    dragged = list(model["nodes"].values())[-1]
    start = dragged[0]

    def round_trip():
        dragged[0] = start + 1e-4 * next(steps)  # as in a drag, no model is sent twice
        connection.request("POST", "/api/collapse", json.dumps({"model": model}))
        return json.loads(connection.getresponse().read())["load_factor"]

    assert abs(round_trip() / la.collapse(frame).load_factor - 1) < 1e-9
    trip, call = side_by_side(round_trip, lambda: la.collapse(frame), rounds=15)
    detail = f"{len(frame.members)} members: {1000 * trip:.1f} ms, collapse {1000 * call:.1f} ms"
    verdict(f"{label}: over 3 collapses + 20 ms", trip / (3 * call + ALLOWANCE), at_most=1, detail=detail)


if __name__ == "__main__":
    command = [sys.executable, "-m", "limitanalysis", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            line = http.client.HTTPConnection(urlsplit(server.stdout.readline().strip()).netloc)
            measure("point loads", twenty_members(spread=False), line)
            measure("spread loads", twenty_members(spread=True), line)
            measure("braced-3", frames.load(DATA / "real" / "braced-3.json"), line)
        finally:
            server.terminate()
