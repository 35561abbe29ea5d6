"""The list of commands."""

from collections.abc import Callable
from typing import Annotated

from typer import Exit, Option, Typer

import limitanalysis as la

from . import analyses, designs, models, pages, proofs, studies
from .errors import plain_errors

app = Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _add(*commands: Callable[..., None]) -> None:
    for command in commands:
        app.command()(plain_errors(command))


_add(analyses.collapse, analyses.analyze, analyses.simulate, analyses.pushover, pages.report)
_add(proofs.prove, proofs.verify, designs.design, pages.serve, pages.exercise, studies.cof, studies.tpmc)
_add(models.example, models.convert, models.schema)


def _version(asked: bool) -> None:
    if asked:
        print(f"limitanalysis {la.__version__}")
        raise Exit


@app.callback()
def _root(
    version: Annotated[bool, Option("--version", callback=_version, is_eager=True, help="Show the version.")] = False,
) -> None:
    """Plastic limit analysis of frames under uncertainty."""
