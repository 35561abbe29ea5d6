"""What the report and the worksheets share: templates, and pictures that live inside a page."""

import base64
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
from matplotlib.figure import Figure

from frames import ModelError
from frames.storage import FilePath
from limitanalysis.output.plots.canvas import render

NOT_HTML = (".pdf", ".doc", ".docx", ".odt", ".png", ".jpg", ".svg", ".xlsx")


def require_html(path: FilePath, what: str) -> None:
    if (suffix := Path(path).suffix.lower()) in NOT_HTML:
        raise ModelError(
            f"{path}: the {what} is a web page, not {suffix}; write it as .html, and print that to PDF from a browser"
        )


def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("limitanalysis.output.pages"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(name)


def embedded(draw: Callable[..., Any], subject: Any, size: tuple[float, float], **options: Any) -> str:
    """The address of an SVG picture that holds its own data."""
    # Text stays text in the SVG, so the browser supplies any script that matplotlib's font lacks.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "report"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        svg = render(draw(subject, Figure(size, layout="constrained").subplots(), **options), "svg")
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
