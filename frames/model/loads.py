"""Loads on nodes and on members."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from frames.errors import ONLY_IN_SPACE, ModelError, clean_name
from frames.quantities import NO_LENGTH, quantity
from reliability.variables.expressions import Expression, Quantity

POINT = ("fx", "fy", "fz", "mx", "my", "mz")
SPREAD = ("qx", "qy", "qz", "qx_end", "qy_end", "qz_end")
DISTANCES = ("at", "start", "end")
SPACE_ONLY = ("fz", "mx", "my", "qz", "qz_end")
ROUNDING = 1e-4  # of its length: a position that passes a member's end by less is that end
MAX_COMBINATIONS = 5000  # each is an analysis of its own
AXES = ("global", "local", "projected")


@dataclass(frozen=True, eq=False)
class SelfWeight:
    """Each member's area times the ``unit_weight``, downwards."""

    unit_weight: Expression
    group: str | None
    permanent: bool


@dataclass(frozen=True, eq=False)
class Load:
    """A load on a ``node``, at the distance ``at`` along a ``member``, or spread on it from ``start`` to ``end``."""

    components: Mapping[str, Expression]
    node: str | None = None
    member: str | None = None
    at: float | None = None
    start: float | None = None
    end: float | None = None
    axes: str = "global"
    permanent: bool = False
    group: str | None = None

    @property
    def target(self) -> str:
        """The name of its node or member."""
        return self.node or self.member or ""

    def check_on(self, length: float) -> None:
        """Raise unless this is a meaningful load on a member of that length."""
        point = any(key in self.components for key in POINT)
        spread = any(key in self.components for key in SPREAD)
        if point and (spread or self.start is not None or self.end is not None):
            raise ModelError("a point load (fx, fy, mz) and a spread load (qx, qy, start, end) need an entry each")
        if point and self.at is None:
            raise ModelError("a point load needs 'at', its distance from the member's start")
        if spread and self.at is not None:
            raise ModelError("'at' places a point load; a spread load takes 'start' and 'end'")
        if point and self.axes == "projected":
            raise ModelError("a point load has global or local axes, not projected ones")
        for key in DISTANCES:
            distance = getattr(self, key)
            if distance is not None and not -ROUNDING <= distance / length <= 1 + ROUNDING:
                raise ModelError(f"{key} = {distance:g} is off the member, whose length is {length:.10g}")
        start, end = extent(self, length)
        if min(end, length) - max(start, 0.0) <= NO_LENGTH * length:
            raise ModelError("a spread load's start must come before its end")


def extent(load: Load, length: float) -> tuple[float, float]:
    """Where a spread load starts and ends on a member of that length."""
    return load.start or 0.0, length if load.end is None else load.end


def make_load(
    components: Mapping[str, Quantity | None], permanent: bool, group: str | None, in_space: bool = False
) -> Load:
    """A load of the components that are not None, yet to be placed on a node or a member."""
    allowed = [key for key in components if in_space or key not in SPACE_ONLY]
    given = {key: quantity(value, key) for key, value in components.items() if value is not None}
    if not given:
        raise ModelError(f"it needs at least one of {', '.join(allowed)}")
    if beyond := [key for key in given if key not in allowed]:
        raise ModelError(f"{beyond[0]} {ONLY_IN_SPACE}")
    if permanent not in (True, False):
        raise ModelError(f"permanent must be true or false, not {permanent!r}")
    return Load(given, permanent=bool(permanent), group=None if group is None else clean_name(group, "group"))


def factored(loads: list[Load], factors: Mapping[str, float]) -> list[Load]:
    """The loads of a combination, each times the factor on its group. A load with no group is always there."""
    acting = []
    for load in loads:
        factor = 1.0 if load.group is None else factors.get(load.group, 0.0)
        if factor:
            acting.append(replace(load, components={key: factor * value for key, value in load.components.items()}))
    return acting
