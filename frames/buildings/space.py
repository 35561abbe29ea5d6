"""Space frames from grid lines, storey heights and plans."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate, pairwise, product
from typing import Any

import numpy as np

from frames.errors import ModelError
from frames.model.frame import Frame
from frames.model.nodes import SupportLike
from reliability.variables.expressions import Quantity

Bay = tuple[int, int]  # between the grid lines i and i + 1 along x, and j and j + 1 along z
GridPoint = tuple[int, int]  # where the lines i and j cross
Beam = tuple[str, int, int]  # along "x" or "z", from the grid point i, j
PerStorey = Mapping[str, Any] | Callable[[int, str], Mapping[str, Any]]
SAME_PLACE = 1e-6  # of a beam's length: corners of its load that only rounding tells apart are one


def building(
    xs: Sequence[float],
    zs: Sequence[float],
    heights: Sequence[float],
    plans: Sequence[Iterable[Bay]] | None = None,
    *,
    column: PerStorey,
    beam: PerStorey,
    gravity: Quantity | None = None,
    lateral: Sequence[tuple[Quantity, Quantity]] | None = None,
    base: SupportLike = "fixed",
    diaphragms: bool = True,
    title: str = "Building",
) -> Frame:
    """A space frame on a grid.

    Node ``n2_0_1`` is on floor 2 at the first x and the second z. Column ``c2_0_1`` is below it, and the beams
    ``bx2_0_1`` and ``bz2_0_1`` leave it along x and z.

    Args:
        xs: The grid lines along x.
        zs: Those along z.
        heights: Of the storeys, lowest first.
        plans: Each storey's bays, counted from zero along x and z; by default, all.
        column: Keys of `Frame.add_member`, or a function of the storey and the member's name that gives them.
        beam: The same for the beams.
        gravity: A permanent load per floor area. The beams share it by the 45 degree rule: a bay gives a triangle to
            each of its short sides, and a trapezoid to each long one.
        lateral: (fx, fz) for each floor. Its nodes share them by their parts of its area.
        base: The support of every column.
        diaphragms: Make each floor rigid in plan.
        title: The frame's title.

    Returns:
        The frame.

    Examples:
        >>> steel = {"mp": 200, "mp_minor": 100}
        >>> building([0, 6, 12], [0, 5], [4, 3], [[(0, 0), (1, 0)], [(0, 0)]], column=steel, beam=steel, gravity=5)
        Frame('Building': 16 nodes, 21 members, 28 loads, 0 variables)
    """
    if len(xs) < 2 or len(zs) < 2 or not len(heights) or min(*np.diff(xs), *np.diff(zs), *heights) <= 0:
        raise ModelError("a building needs two or more rising grid lines each way, and storeys of positive height")
    every = list(product(range(len(xs) - 1), range(len(zs) - 1)))
    storeys = [every] * len(heights) if plans is None else [sorted({(i, j) for i, j in plan}) for plan in plans]
    for label, given in (("plans", storeys), ("lateral", lateral)):
        if given is not None and len(given) != len(heights):
            raise ModelError(f"{label} has {len(given)} entries for {len(heights)} storeys")

    def keys(given: PerStorey, storey: int, name: str) -> Mapping[str, Any]:
        return given(storey, name) if callable(given) else given

    frame = Frame(title)
    for k, (bays, y) in enumerate(zip(storeys, accumulate(heights)), 1):
        if not bays or set(bays) - set(every):
            raise ModelError(f"storey {k}: its plan needs bays (i, j) from (0, 0) to {every[-1]}")
        areas, reaches = _tributaries(bays, xs, zs)
        for i, j in areas:
            foot = f"n{k - 1}_{i}_{j}"
            top = f"n{k}_{i}_{j}"
            name = f"c{k}_{i}_{j}"
            if k == 1:
                frame.add_node(foot, xs[i], 0, support=base, z=zs[j])
            frame.add_node(top, xs[i], y, z=zs[j])
            if foot not in frame.nodes:
                raise ModelError(f"storey {k}: its corner at x = {xs[i]:g}, z = {zs[j]:g} has no column below it")
            frame.add_member(name, foot, top, **keys(column, k, name))
            if lateral is not None:
                fx, fz = (force * (areas[i, j] / sum(areas.values())) for force in lateral[k - 1])
                frame.add_load(top, fx=fx, fz=fz, group="lateral")
        for (axis, i, j), beside in reaches.items():
            name = f"b{axis}{k}_{i}_{j}"
            far = f"n{k}_{i + (axis == 'x')}_{j + (axis == 'z')}"
            frame.add_member(name, f"n{k}_{i}_{j}", far, **keys(beam, k, name))
            if gravity is not None:
                _add_floor_load(frame, name, beside, gravity)
        if diaphragms:
            frame.add_diaphragm(f"floor{k}", [f"n{k}_{i}_{j}" for i, j in areas])
    return frame


def _tributaries(
    bays: list[Bay], xs: Sequence[float], zs: Sequence[float]
) -> tuple[dict[GridPoint, float], dict[Beam, list[float]]]:
    """The floor area that each grid point takes, and how far each beam's share reaches into the bays beside it."""
    areas = defaultdict[GridPoint, float](float)
    reaches = defaultdict[Beam, list[float]](list)
    for i, j in bays:
        width = float(xs[i + 1] - xs[i])
        depth = float(zs[j + 1] - zs[j])
        reach = min(width, depth) / 2  # where the lines at 45 degrees from its corners meet
        for step in (0, 1):
            areas[i + step, j] += width * depth / 4
            areas[i + step, j + 1] += width * depth / 4
            reaches["x", i, j + step].append(reach)
            reaches["z", i + step, j].append(reach)
    return dict(sorted(areas.items())), dict(sorted(reaches.items()))


def _add_floor_load(frame: Frame, beam: str, reaches: list[float], gravity: Quantity) -> None:
    """Load a beam with the triangles and trapezoids of the bays beside it: one load for each straight piece."""
    length = frame.length(beam)

    def intensity(place: float) -> Quantity:
        from_end = min(place, length - place)
        width = sum(min(from_end, reach) for reach in reaches)
        return -width * gravity

    corners = [0.0]
    for place in sorted([*reaches, *(length - reach for reach in reaches)]):
        if place - corners[-1] > SAME_PLACE * length:
            corners.append(place)
    corners.append(length)
    for start, end in pairwise(corners):
        is_uniform = min(start, length - end) >= max(reaches) - SAME_PLACE * length
        qy = intensity(start)
        qy_end = None if is_uniform else intensity(end)
        frame.add_member_load(beam, qy=qy, qy_end=qy_end, start=start, end=end, permanent=True, group="gravity")
