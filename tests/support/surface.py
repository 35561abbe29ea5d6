"""The public surface as plain data. Each ``data/surface-*.json`` is this module's output at that release."""

import dataclasses
import inspect
import json
import tempfile
from pathlib import Path

from typer.main import get_command
from typer.testing import CliRunner

import frames
import limitanalysis as la
import reliability
from limitanalysis.cli.app import app

EXAMPLES = Path(la.__file__).with_name("examples")
PORTAL = str(EXAMPLES / "portal.toml")
RUNS = {
    "collapse": ["collapse", PORTAL, "--equations"],
    "analyze": ["analyze", PORTAL, "--compare", "--trace", "--equations"],
    "simulate": ["simulate", PORTAL, "--samples", "2000"],
    "pushover": ["pushover", PORTAL],
    "report": ["report", PORTAL, "-o", "{folder}/report.html"],
    "cof": ["cof", "--storeys", "2"],
    "cof sweep": ["cof", "--storeys", "2,3"],
    "tpmc": ["tpmc", "--storeys", "2", "--overstrength", "1.1"],
    "tpmc sweep": ["tpmc", "--storeys", "2,3", "--overstrength", "1.1"],
    "design": ["design", PORTAL, "--target-beta", "3"],
    "prove": ["prove", PORTAL],
}
DATA_KEYS = ("kinds", "coefficients")  # their own keys depend on what was found


def arguments(function):
    """[name, kind, default] of each argument; a default that is no plain value is only noted."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []

    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        return repr(value) if isinstance(value, str | int | float | tuple | None) else "optional"

    return [[p.name, p.kind.name, default(p.default)] for p in parameters]


def attributes(thing):
    """The public attributes of a class or of a result, with the arguments of its methods."""
    kind = thing if inspect.isclass(thing) else type(thing)
    names = set(dir(thing)) | {f.name for f in (dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ())}
    return {
        name: arguments(getattr(kind, name)) if inspect.isroutine(getattr(kind, name, None)) else []
        for name in sorted(names - set(dir(Exception)))
        if not name.startswith("_")
    }


def exported():
    modules = {"reliability": reliability, "frames": frames, "la": la, "plots": la.plots, "seismic": la.seismic}
    things = {f"{label}.{name}": getattr(module, name) for label, module in modules.items() for name in module.__all__}
    return {
        name: {"arguments": arguments(thing), "attributes": attributes(thing) if inspect.isclass(thing) else {}}
        for name, thing in things.items()
    }


def results():
    frame, tall = frames.load(PORTAL), frames.cof_frame(2, 1)
    limit, analysis, pushed = la.collapse(frame), la.analyze(frame), la.pushover(frame)
    polygon, target = la.collapse_polygon(frame, "wind", "roof", 1e-2), la.seismic.CofStudy(tall, 2).target()
    things = {
        "frame": frame,
        "node": frame.nodes["A"],
        "member": frame.members["beam"],
        "load": frame.loads[0],
        "storeys": frames.find_storeys(frame),
        "collapse": limit,
        "kind": limit.mechanism.kind,
        "search": la.find_mechanisms(frame),
        "analysis": analysis,
        "likely": analysis.mechanisms[0],
        "step": analysis.trace[0],
        "system": analysis.system,
        "simulation": la.simulate(frame, 100),
        "comparison": la.compare_methods(analysis).values[0],
        "pushover": pushed,
        "event": pushed.events[0],
        "field": pushed.events[0].field,
        "counts": la.counts(frame),
        "proposal": la.check_mechanism(frame, limit.mechanism.hinges),
        "polygon": polygon,
        "side": polygon.sides[0],
        "design": la.minimum_weight(frame, {"all": list(frame.members)}),
        "static": la.static_theorem(frame),
        "kinematic": la.kinematic_theorem(frame),
        "cof point": target.point,
    }
    return {name: {"arguments": [], "attributes": attributes(thing)} for name, thing in things.items()}


def flags():
    commands = get_command(app).commands
    return {name: sorted(flag for p in c.params for flag in p.opts) for name, c in commands.items()}


def key_paths(value, path=""):
    if isinstance(value, list):
        return set().union(*(key_paths(item, path + "[]") for item in value))
    if not isinstance(value, dict) or path.endswith(DATA_KEYS):
        return set()
    return set().union(*({f"{path}.{key}"} | key_paths(item, f"{path}.{key}") for key, item in value.items()))


def json_keys():
    with tempfile.TemporaryDirectory() as folder:
        printed = {
            name: CliRunner().invoke(app, [*(w.replace("{folder}", folder) for w in words), "--json"]).stdout
            for name, words in RUNS.items()
        }
    return {name: sorted(key_paths(json.loads(text))) for name, text in printed.items()}


def surface():
    return {"names": exported() | results(), "flags": flags(), "json": json_keys()}
