"""What members weigh, for design."""

from collections.abc import Iterable

from .data import FrameData
from .members import Member


def main_strength(member: Member) -> float:
    """The mean ``mp``, or the axial strength of a bar."""
    strength = member.mp if member.mp is not None else member.axial_strength
    assert strength is not None
    return strength.mean


def have_areas(members: Iterable[Member]) -> bool:
    return all(member.area for member in members)


def member_weights(frame: FrameData) -> dict[str, float]:
    """Length times area if every member has a section with one; else length times `main_strength`."""
    by_area = have_areas(frame.members.values())
    return {
        name: frame.length(name) * (member.given["section"].area if by_area else main_strength(member))
        for name, member in frame.members.items()
    }


def weight_warning(frame: FrameData) -> str:
    """Empty, unless the weights add moments to forces."""
    members = frame.members.values()
    if have_areas(members) or len({member.is_bar for member in members}) == 1:
        return ""
    return "Bars weigh length times np and beams length times mp, which do not compare."
