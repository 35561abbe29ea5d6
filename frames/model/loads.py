"""Loads on nodes and on members."""

from collections.abc import Mapping
from dataclasses import dataclass

from frames.errors import ModelError
from reliability.variables.expressions import Expression

POINT = ("fx", "fy", "fz", "mx", "my", "mz")
SPREAD = ("qx", "qy", "qz", "qx_end", "qy_end", "qz_end")
SPACE_ONLY = ("fz", "mx", "my", "qz", "qz_end")
ROUNDING = 1e-4  # of its length: a position that passes a member's end by less is that end
AXES = ("global", "local", "projected")


@dataclass(frozen=True, eq=False)
class SelfWeight:
    """Each member's area times the ``unit_weight``, downwards."""

    unit_weight: Expression
    group: str | None
    permanent: bool


@dataclass(frozen=True, eq=False)
class Load:
    """On a ``node``; at the distance ``at`` along a ``member``; or spread on it from ``start`` to ``end``."""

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
        return self.node or self.member or ""

    def check_on(self, length: float) -> None:
        """Raise unless this is a meaningful load on a member of that length."""
        point, spread = (any(key in self.components for key in keys) for keys in (POINT, SPREAD))
        if point and (spread or self.start is not None or self.end is not None):
            raise ModelError("a point load (fx, fy, mz) and a spread load (qx, qy, start, end) need an entry each")
        if point and self.at is None:
            raise ModelError("a point load needs 'at', its distance from the member's start")
        if spread and self.at is not None:
            raise ModelError("'at' places a point load; a spread load takes 'start' and 'end'")
        if point and self.axes == "projected":
            raise ModelError("a point load has global or local axes, not projected ones")
        for key in ("at", "start", "end"):
            distance = getattr(self, key)
            if distance is not None and not -ROUNDING <= distance / length <= 1 + ROUNDING:
                raise ModelError(f"{key} = {distance:g} is off the member, whose length is {length:.10g}")
        if min(length if self.end is None else self.end, length) - max(self.start or 0.0, 0.0) <= 1e-9 * length:
            raise ModelError("a spread load's start must come before its end")
