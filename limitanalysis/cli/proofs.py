"""The commands that prove a bound on beta, and check one."""

import json
from pathlib import Path
from typing import Annotated

import typer

import frames
import limitanalysis as la

from .model_warnings import print_notes
from .shared import Bar, Combination, Encoding, Json, Model, TimeLimit, deliver, plain_errors


@plain_errors
def prove(
    model: Model,
    save: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the certificate, for verify.")] = None,
    time_limit: TimeLimit = None,
    combination: Combination = None,
    as_json: Json = False,
    encoding: Encoding = None,
) -> None:
    """Prove that no mechanism has a much smaller beta than the likeliest found."""
    frame = frames.load(model, encoding)
    if save and combination and len(frame.combinations) > 1:
        raise ValueError("a certificate must cover every combination, so --save cannot go with --combination")
    with Bar("Proving") as bar:
        result = la.prove(frame, time_limit=time_limit, combination=combination, say=bar.say)
    if save and result.certificate:
        result.save(save)
    deliver(result, as_json)
    if save:
        typer.echo(
            f"Wrote {save}" if result.certificate else f"There is no certificate, so {save} was not written.", err=True
        )


@plain_errors
def verify(
    model: Model,
    certificate: Annotated[Path, typer.Argument(metavar="FILE", help="A certificate that prove saved.")],
    as_json: Json = False,
    encoding: Encoding = None,
) -> None:
    """Recheck a certificate against a model. The status is 0 if it holds, and 1 if not."""
    frame = frames.load(model, encoding)
    result = la.verify(frame, certificate)
    print(json.dumps(vars(result)) if as_json else result.message)
    if not result.holds:
        raise typer.Exit(1)
    print_notes(frame.notes)
