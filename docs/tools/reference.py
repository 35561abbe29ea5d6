"""The API reference: every exported name, and every class that a public function returns."""

import inspect
import json
import re
import sys
from collections.abc import Iterator
from functools import cached_property
from importlib import import_module
from typing import Any

PACKAGES = ["limitanalysis", "frames", "reliability", "limitanalysis.seismic", "limitanalysis.plots"]
OURS = ("limitanalysis", "frames", "reliability")
# Attributes that lead to the compiled frame or to the inner workings, which users are not promised.
INNER = {"statics", "yields", "randomness", "space", "states", "finds", "explorers", "sections", "pattern", "movement"}
INNER |= {"diagrams", "buckling", "rules", "functions", "from_candidate", "check_on", "positive", "KINDS"}


def exported(package: str) -> dict[str, Any]:
    module: Any = import_module(package.split(".")[0])
    for part in package.split(".")[1:]:
        module = getattr(module, part)
    found = {name: getattr(module, name) for name in sorted(module.__all__, key=str.lower)}
    return {name: item for name, item in found.items() if not inspect.ismodule(item)}


def _is_public(name: str) -> bool:
    return name not in INNER and not name.startswith("_")


def members(kind: type) -> dict[str, Any]:
    """Its own public methods and properties, but not those that a family of variables only overrides."""
    own = {name: getattr(item, "__func__", item) for name, item in vars(kind).items() if _is_public(name)}
    own = {name: item for name, item in own.items() if not any(hasattr(base, name) for base in kind.__bases__)}
    return {name: f for name, f in own.items() if inspect.isfunction(f) or isinstance(f, property | cached_property)}


def results() -> dict[str, type]:
    """The classes that are not exported, but are returned, held by a result, or inherited from."""
    named = [item for package in PACKAGES for item in exported(package).values()]
    found = set(named)
    waiting = list(named)
    while waiting:
        new = set(_classes_in(waiting.pop())) - found
        found |= new
        waiting += new
    return {kind.__name__: kind for kind in sorted(found - set(named), key=lambda kind: kind.__name__)}


def _classes_in(item: Any) -> Iterator[type]:
    if inspect.isclass(item):
        hints = [hint for name, hint in inspect.get_annotations(item).items() if _is_public(name)]
        yield from (base for base in item.__bases__ if base.__module__.startswith(OURS))
        functions = [f for f in members(item).values() if inspect.isfunction(f)]
    else:
        hints = []
        functions = [item]
    hints += [f.__annotations__.get("return") for f in functions]
    for word in re.findall(r"[\w.]+", " ".join(map(str, hints))):
        module, _, name = word.rpartition(".")
        kind = getattr(sys.modules.get(module or item.__module__), name, None)
        if inspect.isclass(kind) and kind.__module__.startswith(OURS):
            yield kind


def pages() -> Iterator[tuple[str, str]]:
    for package in PACKAGES:
        items = sorted(exported(package).items(), key=lambda pair: inspect.isclass(pair[1]))
        yield f"reference/{package}.md", "\n".join([f"# {package}\n", *(_entry(item) for _, item in items)])
    lead = "# Results\n\nFunctions return these; there is no need to import them.\n"
    yield "reference/results.md", "\n".join([lead, *map(_entry, results().values())])


def _entry(item: Any) -> str:
    options: dict[str, Any] = {"heading_level": 2}
    if inspect.isclass(item):
        options["members"] = [name for name, member in members(item).items() if member.__doc__]
        options["merge_init_into_class"] = "Args:" in (item.__doc__ or "")
    notes = _class_notes(item) if inspect.isclass(item) else _named_defaults(item)
    return f"::: {item.__module__}.{item.__qualname__}\n    options: {json.dumps(options)}\n\n{' '.join(notes)}\n"


def _class_notes(kind: type) -> Iterator[str]:
    """What it has beside that which its docstrings explain."""
    names = [*inspect.get_annotations(kind), *(name for name, member in members(kind).items() if not member.__doc__)]
    if rest := [
        name for name in names if _is_public(name) and not re.search(rf"``{name}``|\s{name}:", kind.__doc__ or "")
    ]:
        yield f"`{kind.__name__}` also has {', '.join(f'`{name}`' for name in rest)}."
    for base in kind.__bases__:
        if base.__module__.startswith(OURS):
            yield f"It inherits all of [`{base.__name__}`][{base.__module__}.{base.__qualname__}]."


def _named_defaults(function: Any) -> Iterator[str]:
    """A signature shows a constant by its name, so its value is added."""
    signature = inspect.getsource(function).partition('"""')[0]
    for name in dict.fromkeys(re.findall(r"= ([A-Z][A-Z_]+)\b", signature)):
        yield f"`{name}` is `{function.__globals__[name]!r}`."
