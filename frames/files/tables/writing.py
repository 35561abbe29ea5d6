"""From the plain data of a model file to tables."""

import json
from typing import Any

Rows = list[list[Any]]
LEADING = {
    "Model": ["key", "value"],
    "Variables": ["name", "dist", "mean", "cov", "std"],
    "Nodes": ["name", "x", "y"],
    "Members": ["name", "start", "end"],
    "Loads": ["node", "member"],
    "Combinations": ["name"],
    "Correlations": ["variables", "rho"],
    "Diaphragms": ["name", "node"],
}


def tables_of(document: dict[str, Any]) -> dict[str, Rows]:
    """Each with its header. A table that a model lacks is a header alone, to fill in."""
    settings: dict[str, object] = {key: document[key] for key in ("version", "title", "floors") if key in document}
    settings |= {f"self_weight_{key}": value for key, value in document.get("self_weight", {}).items()}
    records = {
        "Model": [{"key": key, "value": value} for key, value in settings.items()],
        "Variables": [
            {"name": name} | {"scipy" if k == "name" else k: v for k, v in keys.items()}
            for name, keys in document.get("variables", {}).items()
        ],
        "Nodes": [
            {"name": name, **dict(zip("xyz", point)), **_support(document, name)}
            for name, point in document["nodes"].items()
        ],
        "Members": [_member(name, keys) for name, keys in document["members"].items()],
        "Loads": document.get("loads", []),
        "Combinations": [
            {"name": name} | ({} if group is None else {"group": group, "factor": factors[group]})
            for name, factors in document.get("combinations", {}).items()
            for group in factors or [None]
        ],
        "Correlations": [{"variables": names, "rho": rho} for *names, rho in document.get("correlations", [])],
        "Diaphragms": [
            {"name": name, "node": node} for name, nodes in document.get("diaphragms", {}).items() for node in nodes
        ],
    }
    tables = {}
    for title, rows in records.items():
        columns = list(dict.fromkeys([*LEADING[title], *(key for row in rows for key in row)]))
        tables[title] = [columns, *([_cell(row.get(column)) for column in columns] for row in rows)]
    return tables


def _support(document: dict[str, Any], node: str) -> dict[str, Any]:
    support = document.get("supports", {}).get(node)
    return (
        {"support": support["type"], "angle": support["angle"]} if isinstance(support, dict) else {"support": support}
    )


def _member(name: str, keys: dict[str, Any]) -> dict[str, Any]:
    section = {
        "section" if key == "name" else f"section_{key}": value for key, value in keys.get("section", {}).items()
    }
    own = {key: value for key, value in keys.items() if key not in ("nodes", "section")}
    return {"name": name, "start": keys["nodes"][0], "end": keys["nodes"][1], **section, **own}


def _cell(value: Any) -> Any:
    if (
        isinstance(value, list)
        and value
        and all(isinstance(item, str) and item.replace("_", "").isalnum() for item in value)
    ):
        return ", ".join(value)
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value
