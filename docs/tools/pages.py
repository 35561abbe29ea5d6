"""Gather the manual's pages in one folder, from which zensical builds the site.

The pages of docs/ are joined by those made from other files: the README, the notebooks, the scripts and the reference.
Their links are written to work in the repository, and are rewritten here to work in the site.
"""

import base64
import posixpath
import re
import shutil
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

import nbformat
import reference
from latex2mathml.converter import convert

ROOT = Path(__file__).resolve().parents[2]
SETTINGS = tomllib.loads((ROOT / "zensical.toml").read_text("utf-8"))["project"]
LINK = re.compile(r"(?<=\]\()[^)#:]+(?=[)#])")  # the path in a link to a file
EQUATION = re.compile(r"^```math\n(.*?)^```$", re.DOTALL | re.MULTILINE)
LISTINGS = ["examples/*.py", "examples/*.toml", "limitanalysis/proof/verify.py"]
Files = Iterator[tuple[str, str | bytes]]  # the path of each file in the site, and its content


def site_path(path: str) -> str:
    """Where a file of the repository goes in the site."""
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    return "index.md" if path == "README.md" else posixpath.splitext(path)[0] + ".md"


def written_pages() -> Files:
    """The README and the pages of docs/. Equations become MathML, which a browser shows without any script."""
    for path in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        name = path.relative_to(ROOT).as_posix()
        text = _with_site_links(path.read_text("utf-8"), name)
        yield site_path(name), EQUATION.sub(lambda latex: convert(latex[1], display="block"), text)


def _with_site_links(text: str, page: str) -> str:
    def rewritten(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), link[0]))
        return posixpath.relpath(site_path(target), posixpath.dirname(site_path(page)) or ".")

    return LINK.sub(rewritten, text)


def listings() -> Files:
    """A page for each script and model that the manual links to."""
    for pattern in LISTINGS:
        for path in ROOT.glob(pattern):
            name = path.relative_to(ROOT).as_posix()
            yield site_path(name), f"# {name}\n\n```{path.suffix[1:]}\n{path.read_text('utf-8')}```\n"


def notebook_files(path: Path) -> Files:
    """A notebook's page and its pictures, from the outputs that it has stored. Nothing is run."""
    name = path.relative_to(ROOT).as_posix()
    parts = []
    for cell in nbformat.read(path, 4).cells:
        parts.append(f"```python\n{cell.source}\n```" if cell.cell_type == "code" else cell.source)
        for output in cell.get("outputs", ()):
            data = output.get("data", {})
            if "image/png" in data:
                picture = f"{path.stem}-{len(parts)}.png"
                yield posixpath.join(posixpath.dirname(name), picture), base64.b64decode(data["image/png"])
                parts.append(f"![The picture that this code draws]({picture})")
            elif "text/html" in data:
                parts.append(f"<div>{data['text/html']}</div>")
            else:
                parts.append(f"```text\n{(output.get('text') or data['text/plain']).rstrip()}\n```")
    yield site_path(name), "\n\n".join([*parts, f"To run and change it, open `{name}` in Jupyter.\n"])


def pages_in(navigation: str | list | dict) -> set[str]:
    """The pages that the site's navigation leads to."""
    if isinstance(navigation, str):
        return {navigation}
    entries = navigation.values() if isinstance(navigation, dict) else navigation
    return set().union(*map(pages_in, entries))


def gather(folder: Path) -> None:
    files = dict([*written_pages(), *reference.pages()])
    for notebook in ROOT.glob("examples/notebooks/*.ipynb"):
        files.update(notebook_files(notebook))
    # zensical checks the links within pages, but not the navigation.
    if unmatched := pages_in(SETTINGS["nav"]) ^ {name for name in files if name.endswith(".md")}:
        sys.exit(f"The pages and the navigation in zensical.toml differ in: {', '.join(sorted(unmatched))}")
    files.update(listings())

    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(ROOT / "docs", folder, ignore=shutil.ignore_patterns("tools"))
    shutil.copy(ROOT / "limitanalysis/web/page/icon.svg", folder)
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)


if __name__ == "__main__":
    gather(ROOT / SETTINGS["docs_dir"])
