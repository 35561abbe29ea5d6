"""The length unit of a building's heights, which the codes' formulas for its period need."""

from frames.errors import ModelError, keyword, listing
from frames.model.frame import Frame
from frames.sections.shapes import MILLIMETRES

# All in metres.
LOWEST_STOREY = 2.0  # of usual buildings
HIGHEST_STOREY = 9.0
IMPOSSIBLE_STOREY = 50.0  # from here up, the number must be in a smaller unit
IMPOSSIBLE_BUILDING = 1000.0
HOW_TO_STATE = "state the length unit (mm, cm, m, in or ft) with unit=, or with --length-unit on the command line"


def metres_in(unit: str) -> float:
    """The length of a unit in metres."""
    return MILLIMETRES[keyword(unit, "length unit", MILLIMETRES)] / MILLIMETRES["m"]


def stated_unit(frame: Frame, given: str | None) -> str | None:
    """The unit that the caller gives, or that the frame's named profiles state; None if neither does."""
    sections = [member.given["section"] for member in frame.members.values() if "section" in member.given]
    stated = sorted({section.definition["unit"] for section in sections if "unit" in section.definition})
    if given is None:
        if len(stated) > 1:
            raise ModelError(f"the profiles are in different length units, {listing(stated)}: a model has only one")
        return stated[0] if stated else None
    unit = keyword(given, "length unit", MILLIMETRES)
    if stated and stated != [unit]:
        raise ModelError(f"the length unit is given as {unit!r}, but the model's profiles are in {listing(stated)}")
    return unit


def assumed_unit(storey: float) -> tuple[str, str | None]:
    """The unit of a storey this high, and a warning unless it is plainly metres.

    It is metres wherever that is possible, and otherwise the only unit in which the storey has a usual height.
    """
    fitting = [unit for unit in MILLIMETRES if LOWEST_STOREY <= storey * metres_in(unit) <= HIGHEST_STOREY]
    if fitting == ["m"]:
        return "m", None
    if storey < IMPOSSIBLE_STOREY:
        unit = "m"
    elif len(fitting) == 1:
        unit = fitting[0]
    else:
        raise ModelError(
            f"the load pattern depends on the frame's height, and the unit of storeys that are {storey:.4g} high "
            f"cannot be told: {HOW_TO_STATE}"
        )
    warning = (
        f"The load pattern depends on the frame's height, and its storeys were taken to be {storey:.4g} {unit} high "
        f"on average. To confirm or correct that, {HOW_TO_STATE}."
    )
    return unit, warning
