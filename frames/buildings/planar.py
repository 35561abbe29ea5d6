"""Regular storey and bay frames."""

from collections.abc import Callable, Sequence
from itertools import accumulate

from frames.errors import ModelError
from frames.model.frame import Frame
from frames.model.nodes import SupportLike
from reliability.variables.expressions import Quantity

PerMember = Quantity | Callable[[int, int], Quantity]


def regular_frame(
    heights: Sequence[float],
    spans: Sequence[float],
    *,
    column_mp: PerMember,
    beam_mp: PerMember,
    lateral: Sequence[Quantity] | None = None,
    gravity: PerMember | None = None,
    base: SupportLike = "fixed",
    ei: Quantity | None = None,
    ea: Quantity | None = None,
    title: str = "Regular frame",
) -> Frame:
    """A frame of storeys and bays, to analyse or to go on editing.

    Node ``n2_0`` is on floor 2 and column line 0, the leftmost; column ``c2_0`` is below it, and beam ``b2_0`` to its
    right.

    Args:
        heights: Of the storeys, lowest first.
        spans: Of the bays, from the left.
        column_mp: One value for all columns, or a function of the storey and the line.
        beam_mp: The same for the beams.
        lateral: A force for each floor.
        gravity: A permanent load per length of beam: one value, or such a function.
        base: The support of every column.
        ei: Every member's bending stiffness.
        ea: Every member's axial stiffness.
        title: The frame's title.

    Returns:
        The frame.

    Examples:
        >>> regular_frame([4, 3], [6, 6], column_mp=200, beam_mp=150, lateral=[10, 20])
        Frame('Regular frame': 9 nodes, 10 members, 2 loads, 0 variables)
    """
    if not len(heights) or not len(spans) or not all(size > 0 for size in [*heights, *spans]):
        raise ModelError("a regular frame needs at least one storey and one bay, each of positive size")
    if lateral is not None and len(lateral) != len(heights):
        raise ModelError(f"lateral has {len(lateral)} forces for {len(heights)} floors")

    def value(given: PerMember, storey: int, line: int) -> Quantity:
        return given(storey, line) if callable(given) else given

    frame = Frame(title)
    for floor, y in enumerate(accumulate(heights, initial=0.0)):
        for line, x in enumerate(accumulate(spans, initial=0.0)):
            frame.add_node(f"n{floor}_{line}", x, y, support=None if floor else base)
    for storey in range(1, len(heights) + 1):
        for line in range(len(spans) + 1):
            mp = value(column_mp, storey, line)
            frame.add_member(f"c{storey}_{line}", f"n{storey - 1}_{line}", f"n{storey}_{line}", mp, ei=ei, ea=ea)
        for line in range(len(spans)):
            beam = f"b{storey}_{line}"
            mp = value(beam_mp, storey, line)
            frame.add_member(beam, f"n{storey}_{line}", f"n{storey}_{line + 1}", mp, ei=ei, ea=ea)
            if gravity is not None:
                frame.add_member_load(beam, qy=-value(gravity, storey, line), permanent=True, group="gravity")
        if lateral is not None:
            frame.add_load(f"n{storey}_0", fx=lateral[storey - 1], group="lateral")
    return frame
