"""The command that designs a frame."""

from collections.abc import Callable
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Annotated, Any

import typer

import frames
import limitanalysis as la

from .shared import Bar, Combination, Csv, Encoding, Json, Model, Plot, Seed, deliver, plain_errors


def _repeated(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=f"{text}; may be repeated.")


@plain_errors
def design(
    model: Model,
    target_beta: Annotated[
        str, typer.Option(metavar="B", help="The system's index, or a name such as RC2. Several, as 3,3.5,4: a table.")
    ],
    save: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the designed model.")] = None,
    fixed: Annotated[list[str] | None, _repeated("NAME", "A group or member that stays as it is")] = None,
    bounds: Annotated[list[str] | None, _repeated("GROUP=LOW:HIGH", "On its factor; either may be empty")] = None,
    cost: Annotated[list[str] | None, _repeated("GROUP=COST", "Per unit of its weight")] = None,
    catalogue: Annotated[list[str] | None, _repeated("GROUP=IPE", "A table, or profiles with commas")] = None,
    unit: Annotated[str | None, typer.Option(metavar="mm|cm|m|in|ft", help="The model's length unit.")] = None,
    avoid: Annotated[list[str] | None, _repeated("KIND", "A kind or class to limit; by default unallowable")] = None,
    max_share: Annotated[float | None, typer.Option(help="Their greatest share of the failures.")] = None,
    kind_beta: Annotated[float | None, typer.Option(help="Their least index.")] = None,
    compare: Annotated[bool, typer.Option("--compare", help="Beside a uniform COF and TPMC.")] = False,
    cov: Annotated[float, typer.Option(help="The coefficient of variation of the confirming samples.")] = 0.02,
    rounds: Annotated[int, typer.Option(help="The most trial designs before the confirmation.")] = 25,
    seed: Seed = 0,
    as_json: Json = False,
    plot: Plot = None,
    csv: Csv = None,
    combination: Combination = None,
    encoding: Encoding = None,
) -> None:
    """The lightest frame that reaches a target reliability. A GROUP may be a pattern, as 'beams*'."""
    frame = frames.load(model, encoding)
    targets = [text.strip() for text in target_beta.split(",")]
    groups = [member.given.get("group", name) for name, member in frame.members.items()]

    def matching(pattern: str) -> list[str]:
        return [pattern] if pattern in groups else [g for g in groups if fnmatchcase(g, pattern)] or [pattern]

    def by_group(entries: list[str] | None, form: str, read: Callable[[str], Any]) -> dict[str, Any]:
        table: dict[str, Any] = {}
        for entry in entries or ():
            pattern, _, text = entry.rpartition("=")
            try:
                table |= dict.fromkeys(matching(pattern), read(text))
            except ValueError:
                pattern = ""
            if not pattern:
                raise ValueError(f"expected {form}, not {entry!r}")
        return table

    options: dict[str, Any] = {
        "fixed": [name for pattern in fixed or () for name in matching(pattern)],
        "bounds": by_group(bounds, "--bounds GROUP=LOW:HIGH", _range),
        "costs": by_group(cost, "--cost GROUP=COST", float),
        "catalogues": by_group(catalogue, "--catalogue GROUP=IPE", lambda t: t.split(",") if "," in t else t),
        **{"unit": unit, "avoid": avoid, "max_share": max_share, "kind_beta": kind_beta},
        **{"combination": combination, "cov": cov, "rounds": rounds, "seed": seed},
    }
    if (save or compare) and len(targets) > 1:
        raise ValueError(f"{'--save' if save else '--compare'} needs a single --target-beta")
    betas = [_target(text) for text in targets]
    with Bar("Designing") as bar:
        rules = la.compare_designs(frame, betas[0], say=bar.say, **options) if compare else None
        result: Any
        if len(betas) > 1:
            result = la.price_of_safety(frame, betas, say=bar.say, **options)
        else:
            result = rules.designs["by group"] if rules else la.design(frame, betas[0], say=bar.say, **options)
    if save:
        result.save(save)
    deliver(
        result, as_json, plot, csv, **({"rules": rules.records(), "rule_warnings": rules.warnings} if rules else {})
    )
    if rules and not as_json:
        print()
        deliver(rules, as_json)
    if save:
        typer.echo(f"Wrote {save}", err=True)


def _target(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _range(text: str) -> tuple[float | None, float | None]:
    low, high = text.split(":")
    return float(low) if low else None, float(high) if high else None
