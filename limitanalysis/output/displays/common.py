"""The two generic functions that displays register with, and the phrases that they share."""

from collections.abc import Sequence
from functools import singledispatch
from itertools import groupby
from typing import Any

from limitanalysis.output.tables import Summary
from limitanalysis.plastic.mechanisms.hinges import Hinge

SHARE = ".1%"


@singledispatch
def summary_of(result: Any) -> Summary:
    raise TypeError(f"a {type(result).__name__} has no summary")


@singledispatch
def data_of(result: Any) -> dict[str, Any]:
    raise TypeError(f"a {type(result).__name__} has no JSON form")


def pick(source: Any, keys: str) -> dict[str, Any]:
    return {key: getattr(source, key) for key in keys.split()}


def hinge_list(hinges: Sequence[Hinge]) -> str:
    """``beam (B, 2.34, C)``: each member with the nodes, or the distances along it, of its hinges."""
    parts = [
        f"{member} ({', '.join((h.node or format(h.position, '.3g')) if h.turn else 'axial' for h in own)})"
        for member, own in groupby(hinges, lambda h: h.member)
    ]
    return ", ".join(parts)


def titled(what: str, result: Any) -> str:
    title = result.statics.frame.title
    return f"{what} of {title}" if title else what


def with_interval(estimate: Any) -> str:
    return f"{estimate.pf:.4g}  (95% interval {estimate.interval[0]:.4g} to {estimate.interval[1]:.4g})"
