import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import limitanalysis as la

ROOT = Path(__file__).parents[2]
PARTS = """installation errors presentation mechanics naming theory sampling stochastic
proof incremental seismic sizing output web cli"""
LAYERS = ["reliability", "frames", *(f"limitanalysis.{name}" for name in PARTS.split())]
DOORS = {"presentation.py", "installation.py", "output/displays/__init__.py"}  # they may import a module by its name


def imports(path):
    """Every module that a file imports, inside functions too."""
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def files_of(layer):
    place = ROOT / layer.replace(".", "/")
    return list(place.rglob("*.py")) if place.is_dir() else [place.with_suffix(".py")]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    later = tuple(f"{name}." for name in LAYERS[LAYERS.index(layer) + 1 :])
    for path in files_of(layer):
        for name in imports(path):
            assert not f"{name}.".startswith(later), (path, name)
            # The package's own list of names leads everywhere, so only the last layer may use it.
            assert name != "limitanalysis" or layer == LAYERS[-1], path


def test_every_module_is_in_a_layer_and_only_the_doors_import_by_name():
    layered = {path for layer in LAYERS for path in files_of(layer)}
    for path in (ROOT / "limitanalysis").rglob("*.py"):
        name = path.relative_to(ROOT / "limitanalysis").as_posix()
        assert path in layered or name in ("__init__.py", "__main__.py")
        assert ("import_module" in path.read_text("utf-8")) == (name in DOORS), path


def test_benchmarks_do_not_import_from_tests():
    helpers = {"tests", *(path.stem for path in (ROOT / "tests" / "support").glob("*.py"))}
    assert not {name.split(".")[0] for path in (ROOT / "benchmarks").glob("*.py") for name in imports(path)} & helpers


def test_every_public_name_loads():
    assert all(getattr(la, name) is not None for name in la.__all__)
