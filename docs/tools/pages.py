"""MkDocs hooks for the pages that are made from other files: the README, the notebooks, the scripts and the reference.

The manual's links are written to work in the repository, and are turned here to work in the site.
"""

import base64
import posixpath
import re
import runpy
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[2]
LINK = re.compile(r"(?<=\]\()[^)#:]+")
SHOWN = ["examples/*.py", "examples/*.toml", "limitanalysis/proof/verify.py"]
Made = Iterator[tuple[str, str | bytes]]  # the place of each file in the site, and its content


def on_files(files: Files, config: Any) -> Files:
    reference = runpy.run_path(str(Path(__file__).with_name("reference.py")))["pages"]
    made = [("index.md", _linked((ROOT / "README.md").read_text("utf-8"), "", "")), *_sources(), *reference()]
    made.append(("icon.svg", (ROOT / "limitanalysis/web/page/icon.svg").read_bytes()))
    for notebook in sorted(ROOT.glob("examples/notebooks/*.ipynb")):
        made += _notebook(notebook)
    for place, content in made:
        files.append(File.generated(config, place, content=content))
    return files


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    folder = posixpath.dirname(page.file.src_uri)
    return markdown if page.file.generated_by else _linked(markdown, posixpath.join("docs", folder), folder)


def _linked(markdown: str, in_repository: str, in_site: str) -> str:
    """Its links, which lead from one folder of the repository, as they lead from one of the site."""

    def turned(link: re.Match[str]) -> str:
        return posixpath.relpath(_place(posixpath.normpath(posixpath.join(in_repository, link[0]))), in_site or ".")

    return LINK.sub(turned, markdown)


def _place(path: str) -> str:
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    return "index.md" if path == "README.md" else posixpath.splitext(path)[0] + ".md"


def _sources() -> Made:
    for path in sorted(path for pattern in SHOWN for path in ROOT.glob(pattern)):
        name = path.relative_to(ROOT).as_posix()
        yield _place(name), f"# {name}\n\n```{path.suffix[1:]}\n{path.read_text('utf-8')}```\n"


def _notebook(path: Path) -> Made:
    """With the outputs that it has stored; nothing is run."""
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
    yield _place(name), "\n\n".join([*parts, f"To run and change it, open `{name}` in Jupyter.\n"])
