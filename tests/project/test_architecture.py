import ast
from importlib.util import resolve_name
from pathlib import Path

import limitanalysis as la

ROOT = Path(__file__).parents[2]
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


def test_no_import_is_hidden_from_the_linter():
    """It holds the layers, but sees neither an import by name nor one through the package's list of public names."""
    for path in (ROOT / "limitanalysis").rglob("*.py"):
        name = path.relative_to(ROOT / "limitanalysis").as_posix()
        assert ("import_module" in path.read_text("utf-8")) == (name in DOORS), path
        through_the_list = {"limitanalysis", *(f"limitanalysis.{public}" for public in la.__all__)}
        assert name.startswith("cli/") or not through_the_list & set(imports(path)), path


def test_benchmarks_do_not_import_from_tests():
    helpers = {"tests", *(path.stem for path in (ROOT / "tests" / "support").glob("*.py"))}
    assert not {name.split(".")[0] for path in (ROOT / "benchmarks").glob("*.py") for name in imports(path)} & helpers


def test_every_public_name_loads():
    assert all(getattr(la, name) is not None for name in la.__all__)
