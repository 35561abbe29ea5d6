import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import limitanalysis as la

ROOT = Path(__file__).parents[1]
LAYERS = ["reliability", "frames"] + [
    f"limitanalysis.{name}" for name in ("mechanics", "theory", "stochastic", "incremental", "seismic", "output", "cli")
]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    later = tuple(LAYERS[LAYERS.index(layer) + 1 :]) + (() if "." in layer else ("limitanalysis",))
    for path in (ROOT / layer.replace(".", "/")).rglob("*.py"):
        package = ".".join(path.relative_to(ROOT).parts[:-1])
        for node in ast.parse(path.read_text("utf-8")).body:
            if isinstance(node, ast.ImportFrom):
                assert not resolve_name("." * node.level + (node.module or ""), package).startswith(later), path
            elif isinstance(node, ast.Import):
                assert not any(alias.name.startswith(later) for alias in node.names), path


def test_every_public_name_loads():
    assert all(getattr(la, name) is not None for name in la.__all__)
