"""Nodes and their supports."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from .errors import ModelError, keyword, unknown
from .quantities import number

DIRECTIONS = ("x", "y", "rz")
KINDS = {"fixed": ("x", "y", "rz"), "pinned": ("x", "y"), "roller": ("y",)}


@dataclass(frozen=True, init=False)
class Support:
    """``"fixed"``, ``"pinned"``, ``"roller"`` (free in x), or any of ``"x"``, ``"y"``, ``"rz"`` to restrain.

    ``angle`` turns the support's own x axis anticlockwise, in degrees: a roller rolls along that slope.
    """

    restrained: tuple[str, ...]
    angle: float

    def __init__(self, type: str | Iterable[str], angle: float = 0.0) -> None:
        if isinstance(type, str):
            kind = keyword(type, "support", [*KINDS, *DIRECTIONS])
            held = set(KINDS.get(kind, (kind,)))
        elif isinstance(type, Iterable):
            held = {keyword(direction, "direction", DIRECTIONS) for direction in type}
        else:
            raise ModelError(unknown("support", type, KINDS))
        if not held:
            raise ModelError("a support must restrain at least one direction")
        object.__setattr__(self, "restrained", tuple(d for d in DIRECTIONS if d in held))
        object.__setattr__(self, "angle", number(angle, "angle"))

    @property
    def type(self) -> str | list[str]:
        return next((kind for kind, held in KINDS.items() if held == self.restrained), list(self.restrained))


SupportLike = Support | str | Iterable[str] | Mapping[str, Any] | None


def as_support(value: SupportLike) -> Support | None:
    if value is None or isinstance(value, Support):
        return value
    return Support(**value) if isinstance(value, Mapping) else Support(value)


@dataclass(frozen=True)
class Node:
    name: str
    x: float
    y: float
    support: Support | None = None
