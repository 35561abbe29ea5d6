"""The collapse polygon of two groups of loads."""

from dataclasses import dataclass

import numpy as np

from frames import Frame, ModelError
from frames.diagnostics.model import model_warnings
from frames.errors import find
from limitanalysis.assembly.combinations import require_no_combinations
from limitanalysis.errors import NoCollapseError
from limitanalysis.plastic.lp.first_collapse import first_collapse
from limitanalysis.plastic.lp.program import Aim, Program
from limitanalysis.plastic.lp.standard_form import StandardForm
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.statics import Statics
from limitanalysis.presentation import Presentable
from reliability.arrays import Array

FAR = 1e5  # times the nearest collapse: where a polygon that stays open is cut off
MAX_SOLVES = 5000
CURVE_TOLERANCE = 1e-5  # of the load factor: far finer than a drawing shows
ROUNDING = 1e-9  # of a load factor, or of the nearest collapse: a smaller gap is the solver's
SAME_CORNER = 1e-8  # of the nearest collapse: corners that are closer are one


@dataclass(frozen=True, eq=False)
class Side:
    """``points`` run anticlockwise: two for a straight side, more for the curve that a travelling hinge draws.

    ``mechanism`` is None where the polygon is open, since that combination of loads cannot cause collapse.
    """

    points: Array
    mechanism: Mechanism | None


@dataclass(frozen=True, eq=False, repr=False)
class CollapsePolygon(Presentable):
    """The pairs of factors on two load groups that the frame can just carry."""

    groups: tuple[str, str]
    sides: tuple[Side, ...]
    reach: Array  # the nearest collapse along each axis
    warnings: tuple[str, ...]

    @property
    def vertices(self) -> Array:
        return np.vstack([side.points[:-1] for side in self.sides])

    def __repr__(self) -> str:
        return f"CollapsePolygon(groups={self.groups}, sides={len(self.sides)})"


def collapse_polygon(frame: Frame, first: str, second: str, tolerance: float = CURVE_TOLERANCE) -> CollapsePolygon:
    """The pairs of factors on two load groups that the frame can just carry. All other loads stay at their means.

    Args:
        frame: A frame whose loads have groups.
        first: The group along the horizontal axis.
        second: The group along the vertical one.
        tolerance: Under spread loads, curved sides lie outside by at most this. For point loads it is exact.

    Returns:
        The polygon, with the mechanism of each side.
    """
    statics = Statics(frame, stations=2)
    require_no_combinations(frame, "the collapse polygon")
    program = Program(StandardForm(statics))
    strengths = statics.mean_strengths
    labels = [load.group for load, _ in statics.loading.sources]
    groups = [find(name, "load group", {label: label for label in labels if label}) for name in (first, second)]
    if groups[0] == groups[1]:
        raise ModelError("the collapse polygon needs two different load groups")
    axes = np.array([statics.mean_loads * [label == group for label in labels] for group in groups])
    held = statics.mean_loads - axes.sum(axis=0)
    if program.solve(strengths, held, aim=Aim.EXACT) <= 1:
        raise ModelError(f"the loads outside the groups {first!r} and {second!r} collapse the frame on their own")
    reach = np.array([[first_collapse(program, strengths, s * axis, held) for s in (1, -1)] for axis in axes])
    if np.isinf(reach).all():
        raise NoCollapseError
    scale = np.array([min((r for r in pair if 0 < r < np.inf), default=1.0) for pair in reach])
    axes = axes * scale[:, None]

    # Each corner is tested by the LP along its ray; if it is too far out, the mechanism found cuts it off.
    corners = [_Corner(FAR * np.array(p), None) for p in ((1.0, 1), (-1, 1), (-1, -1), (1, -1))]
    gap = tolerance if len(statics.spans) else ROUNDING
    while not all(corner.safe for corner in corners) and program.solves < MAX_SOLVES:
        corner = next(corner for corner in corners if not corner.safe)
        factor = first_collapse(program, strengths, corner.point @ axes, held)
        corner.safe = bool(np.abs(corner.point).max() < ROUNDING or factor >= 1 - gap)
        if not corner.safe:
            mechanism = program.vertex().mechanism
            limit = mechanism.dissipation @ strengths - mechanism.load_work @ held
            corners = _clipped(corners, axes @ mechanism.load_work, limit, mechanism)
    warnings = list(model_warnings(frame))
    if not all(corner.safe for corner in corners):
        warnings.append("Not every corner was confirmed, so the polygon may be too large.")
    if any(corner.leaving is not None and corner.leaving.conditions.size for corner in corners):
        warnings.append(
            "A side holds only for one sign of a spread load beside a strong end, so the polygon may be too small. "
            "Give the haunch a length."
        )
    return CollapsePolygon((groups[0], groups[1]), _sides(corners, scale), scale, tuple(warnings))


@dataclass(eq=False)
class _Corner:
    point: Array
    leaving: Mechanism | None  # the mechanism of the side that starts here
    safe: bool = False


def _clipped(corners: list[_Corner], normal: Array, limit: float, mechanism: Mechanism) -> list[_Corner]:
    """The polygon without its part where ``normal @ point > limit``, in which the mechanism forms."""
    kept = []
    for a, b in zip(corners, corners[1:] + corners[:1]):
        over_a = normal @ a.point - limit
        over_b = normal @ b.point - limit
        if over_a <= 0:
            kept.append(a)
        if (over_a <= 0) != (over_b <= 0):
            crossing = a.point + (b.point - a.point) * over_a / (over_a - over_b)
            kept.append(_Corner(crossing, mechanism if over_a <= 0 else a.leaving))
    return kept


def _sides(corners: list[_Corner], scale: Array) -> tuple[Side, ...]:
    """Join the edges whose mechanisms have the same hinges into one side."""

    def pattern(corner: _Corner) -> frozenset[int] | None:
        return frozenset(corner.leaving.sides.tolist()) if corner.leaving else None

    corners = [a for a, b in zip(corners, corners[1:] + corners[:1]) if np.abs(a.point - b.point).max() > SAME_CORNER]
    starts = [k for k in range(len(corners)) if pattern(corners[k]) != pattern(corners[k - 1])] or [0]
    sides = []
    for start, stop in zip(starts, [*starts[1:], starts[0] + len(corners)]):
        run = [corners[k % len(corners)] for k in range(start, stop + 1)]
        mechanism = run[(len(run) - 1) // 2].leaving
        if mechanism is not None and not mechanism.yields.station.any():
            run = [run[0], run[-1]]
        sides.append(Side(np.array([c.point for c in run]) * scale, mechanism))
    return tuple(sides)
