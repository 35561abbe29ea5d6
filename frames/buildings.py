"""Space frames from grid lines, storey heights and plans."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate, product
from typing import Any

import numpy as np

from reliability.expressions import Quantity

from .errors import ModelError
from .frame import Frame
from .nodes import SupportLike

Bay = tuple[int, int]  # between the grid lines i and i + 1 along x, and j and j + 1 along z
PerStorey = Mapping[str, Any] | Callable[[int, str], Mapping[str, Any]]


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
        gravity: A permanent load per floor area. The beams share it by the 45 degree rule, spread evenly.
        lateral: (fx, fz) for each floor. Its nodes share them by their parts of its area.
        base: The support of every column.
        diaphragms: Make each floor rigid in plan.
        title: The frame's title.

    Returns:
        The frame.

    Examples:
        >>> steel = {"mp": 200, "mp_minor": 100}
        >>> building([0, 6, 12], [0, 5], [4, 3], [[(0, 0), (1, 0)], [(0, 0)]], column=steel, beam=steel, gravity=5)
        Frame('Building': 16 nodes, 21 members, 11 loads, 0 variables)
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
        areas, widths = _tributaries(bays, xs, zs)
        for i, j in areas:
            if k == 1:
                frame.add_node(f"n0_{i}_{j}", xs[i], 0, support=base, z=zs[j])
            frame.add_node(f"n{k}_{i}_{j}", xs[i], y, z=zs[j])
            if f"n{k - 1}_{i}_{j}" not in frame.nodes:
                raise ModelError(f"storey {k}: its corner at x = {xs[i]:g}, z = {zs[j]:g} has no column below it")
            frame.add_member(f"c{k}_{i}_{j}", f"n{k - 1}_{i}_{j}", f"n{k}_{i}_{j}", **keys(column, k, f"c{k}_{i}_{j}"))
            if lateral is not None:
                fx, fz = (force * (areas[i, j] / sum(areas.values())) for force in lateral[k - 1])
                frame.add_load(f"n{k}_{i}_{j}", fx=fx, fz=fz, group="lateral")
        for (axis, i, j), width in widths.items():
            name, far = f"b{axis}{k}_{i}_{j}", f"n{k}_{i + (axis == 'x')}_{j + (axis == 'z')}"
            frame.add_member(name, f"n{k}_{i}_{j}", far, **keys(beam, k, name))
            if gravity is not None:
                frame.add_member_load(name, qy=-width * gravity, permanent=True, group="gravity")
        if diaphragms:
            frame.add_diaphragm(f"floor{k}", [f"n{k}_{i}_{j}" for i, j in areas])
    return frame


def _tributaries(
    bays: list[Bay], xs: Sequence[float], zs: Sequence[float]
) -> tuple[dict[Bay, float], dict[tuple[str, int, int], float]]:
    """The floor area that each grid point takes, and the mean width of floor that each beam does."""
    areas, widths = defaultdict[Bay, float](float), defaultdict[tuple[str, int, int], float](float)
    for i, j in bays:
        a, b = float(xs[i + 1] - xs[i]), float(zs[j + 1] - zs[j])
        short = min(a, b)
        for step in (0, 1):
            areas[i + step, j] += a * b / 4
            areas[i + step, j + 1] += a * b / 4
            widths["x", i, j + step] += short / 2 * (1 - short / (2 * a))
            widths["z", i + step, j] += short / 2 * (1 - short / (2 * b))
    return dict(sorted(areas.items())), dict(sorted(widths.items()))
