"""Nodes and their supports."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

from frames.errors import ONLY_IN_SPACE, ModelError, keyword, unknown
from frames.quantities import number

DIRECTIONS = ("x", "y", "rz")
SPACE_DIRECTIONS = ("x", "y", "z", "rx", "ry", "rz")


@dataclass(frozen=True, init=False)
class Support:
    """What holds a node.

    Args:
        type: ``"fixed"``, ``"pinned"``, ``"roller"`` (held in y alone), or the directions to restrain. Those are
            ``"x"``, ``"y"`` and ``"rz"``; in space also ``"z"``, ``"rx"`` and ``"ry"``.
        angle: In a plane, it turns the support's own x axis anticlockwise, in degrees: a roller rolls along that slope.
    """

    KINDS: ClassVar[dict[str, tuple[str, ...]]] = {"fixed": DIRECTIONS, "pinned": ("x", "y"), "roller": ("y",)}

    restrained: tuple[str, ...]
    angle: float
    _word: str | None = field(compare=False, repr=False)  # "pinned" holds more in space than ["x", "y"] does

    def __init__(self, type: str | Iterable[str], angle: float = 0.0) -> None:
        word = None
        if isinstance(type, str):
            word = keyword(type, "support", [*self.KINDS, *SPACE_DIRECTIONS])
            held = set(self.KINDS.get(word, (word,)))
        elif isinstance(type, Iterable):
            held = {keyword(direction, "direction", SPACE_DIRECTIONS) for direction in type}
        else:
            raise ModelError(unknown("support", type, self.KINDS))
        if not held:
            raise ModelError("a support must restrain at least one direction")
        object.__setattr__(self, "restrained", tuple(d for d in SPACE_DIRECTIONS if d in held))
        object.__setattr__(self, "angle", number(angle, "angle"))
        object.__setattr__(self, "_word", word)

    @property
    def type(self) -> str | list[str]:
        """Its name, such as ``"pinned"``, or else the directions that it restrains."""
        return next((name for name, held in self.KINDS.items() if held == self.restrained), list(self.restrained))


class SpaceSupport(Support):
    KINDS: ClassVar = {"fixed": SPACE_DIRECTIONS, "pinned": ("x", "y", "z"), "roller": ("y",)}


SupportLike = Support | str | Iterable[str] | Mapping[str, Any] | None


def as_support(value: SupportLike, in_space: bool = False) -> Support | None:
    if value is None:
        return None
    if isinstance(value, int | float):
        raise ModelError(f"{value!r} is no support; a third coordinate is given by name, as z={value!r}")
    if not isinstance(value, Support):
        value = Support(**value) if isinstance(value, Mapping) else Support(value)
    if in_space and value.angle:
        raise ModelError("a support can be turned by an angle only in a planar frame")
    support = (SpaceSupport if in_space else Support)(value._word or value.restrained, value.angle)
    if not in_space and (beyond := [d for d in support.restrained if d not in DIRECTIONS]):
        raise ModelError(f"the direction {beyond[0]!r} {ONLY_IN_SPACE}")
    return support


@dataclass(frozen=True)
class Node:
    """A joint or a free end, at ``x`` and ``y``, and in a space frame ``z``. A ``support`` may hold it."""

    name: str
    x: float
    y: float
    support: Support | None = None
    z: float | None = None  # None in a planar frame

    @property
    def point(self) -> tuple[float, ...]:
        """Its two or three coordinates."""
        return (self.x, self.y) if self.z is None else (self.x, self.y, self.z)
