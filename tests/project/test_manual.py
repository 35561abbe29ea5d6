"""The manual's pages, notebooks and reference say what the code does."""

import inspect
import re
import runpy
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest
from nbclient import NotebookClient
from speed import slow

import frames
import limitanalysis as la

ROOT = Path(__file__).parents[2]
REFERENCE = runpy.run_path(ROOT / "docs" / "tools" / "reference.py")
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
SLOW_PAGES = {"engineer.md", "researcher.md", "limit-states.md"}


@pytest.mark.parametrize(
    "page", [slow(page) if page.name in SLOW_PAGES else page for page in PAGES], ids=lambda path: path.name
)
def test_a_page(page, tmp_path, monkeypatch, capsys):
    """Its code runs, a comment after ``print`` is what gets printed, and its links lead somewhere."""
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8")
    code = "\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE)
    for model in re.findall(r"```toml\n(.*?)```", text, re.DOTALL):
        (tmp_path / "model.toml").write_text(model, "utf-8")
        assert la.collapse(frames.load("model.toml")).load_factor > 0
    assert all((page.parent / link).exists() for link in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", text))
    plt.close("all")


def shown(notebook):
    """What it prints, and how many pictures it draws."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    printed = "".join(output.text for output in outputs if output.get("name") == "stdout")
    return printed, sum("image/png" in output.get("data", {}) for output in outputs)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("bound_theorems", ["best lower bound 11.6", "best upper bound 11.65", "kinematic 11.657"]),
        ("combining_mechanisms", ["by hand 1.6667, by the LP 1.6667", "2 independent mechanisms"]),
        ("likeliest_mechanism", ["W = 8 Mp / L", "load factor  1.818", "importance sampling 0.00"]),
    ],
)
def test_a_notebook_holds_the_outputs_that_it_gives(name, lines, monkeypatch):
    monkeypatch.delenv("MPLBACKEND")  # Jupyter's own backend shows the pictures
    notebook = nbformat.read(ROOT / "examples" / "notebooks" / f"{name}.ipynb", 4)
    printed, pictures = shown(notebook)
    assert all(line in printed for line in lines) and pictures >= 3
    assert shown(NotebookClient(notebook, timeout=300).execute()) == (printed, pictures), "run make notebooks"


def public():
    exported = [item for package in REFERENCE["PACKAGES"] for item in REFERENCE["exported"](package).values()]
    for item in exported:
        yield item
        if inspect.isclass(item):
            yield from filter(inspect.isfunction, REFERENCE["members"](item).values())


def test_every_public_function_explains_its_arguments_and_its_result():
    functions = 0
    for item in public():
        text = inspect.cleandoc(item.__doc__ or "")
        assert text and not text.startswith(f"{item.__name__}("), f"{item.__qualname__} has no docstring"
        if inspect.isfunction(item):
            functions, signature = functions + 1, inspect.signature(item)
            section = text.partition("Args:\n")[2].partition("\n\n")[0]
            arguments = [name for name in signature.parameters if name not in ("self", "cls")]
            assert re.findall(r"^    \**(\w+): ", section, re.MULTILINE) == arguments, item.__qualname__
            assert ("Returns:" in text) == (signature.return_annotation not in (None, "None")), item.__qualname__
    assert functions > 150


def classes_in(item):
    """Those of ours that a function's result, or a class's public fields, are annotated with."""
    hints = inspect.get_annotations(item)
    names = [name for name in hints if REFERENCE["_is_public"](name)] if inspect.isclass(item) else ["return"]
    for word in re.findall(r"[\w.]+", " ".join(str(hints.get(name)) for name in names)):
        module, _, name = word.rpartition(".")
        named = getattr(sys.modules.get(module or item.__module__), name, None)
        if inspect.isclass(named) and named.__module__.partition(".")[0] in REFERENCE["PACKAGES"]:
            yield named


def test_the_type_of_every_result_is_public():
    returned = {named for item in public() for named in classes_in(item)}
    assert len(returned) > 50 and not returned - set(public())
