"""The two generic functions that displays register with, and the phrases that they share."""

from collections.abc import Sequence
from functools import singledispatch
from itertools import groupby
from typing import Any

from frames import Frame
from limitanalysis.output.tables import Summary
from limitanalysis.plastic.mechanisms.hinges import Hinge

SHARE = ".1%"  # the style of a share
LEAST_SHOWN = 0.005  # a smaller share of the failures, or importance, is left out of a list of the leading ones


@singledispatch
def summary_of(result: Any) -> Summary:
    raise TypeError(f"a {type(result).__name__} has no summary")


@singledispatch
def data_of(result: Any) -> dict[str, Any]:
    raise TypeError(f"a {type(result).__name__} has no JSON form")


def pick(source: Any, keys: str) -> dict[str, Any]:
    """The attributes that ``keys`` lists, with spaces between them."""
    return {key: getattr(source, key) for key in keys.split()}


def is_truss(frame: Frame) -> bool:
    return all(member.is_bar for member in frame.members.values())


def hinge_list(hinges: Sequence[Hinge]) -> str:
    """``beam (B, 2.34, C)``: each member with the nodes, or the distances along it, of its hinges."""
    by_member = groupby(hinges, lambda hinge: hinge.member)
    return ", ".join(f"{member} ({', '.join(map(_place, group))})" for member, group in by_member)


def _place(hinge: Hinge) -> str:
    return (hinge.node or f"{hinge.position:.3g}") if hinge.turn else "axial"


def titled(what: str, result: Any) -> str:
    title = result.statics.frame.title
    return f"{what} of {title}" if title else what


def with_interval(estimate: Any) -> str:
    low, high = estimate.interval
    return f"{estimate.pf:.4g}  (95% interval {low:.4g} to {high:.4g})"
