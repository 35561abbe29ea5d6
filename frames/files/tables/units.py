"""The units of columns. They are not converted, so they must agree with each other."""

import re
from collections.abc import Iterable

from frames.errors import fold

from .cells import PERCENT, Cell

# Each unit, and its other spellings in lower case.
FORCES = {
    "n": ("newton", "newtons"),
    "dan": (),
    "kn": ("kilonewton", "kilonewtons"),
    "mn": (),
    "kg": ("kgf", "kp"),
    "t": ("tf", "ton", "tons", "tonf", "tonne", "tonnes"),
    "lb": ("lbf", "lbs"),
    "kip": ("kips",),
}
LENGTHS = {
    "mm": ("millimetre", "millimetres", "millimeter", "millimeters"),
    "cm": ("centimetre", "centimetres", "centimeter", "centimeters"),
    "m": ("metre", "metres", "meter", "meters"),
    "km": (),
    "in": ("inch", "inches"),
    "ft": ("foot", "feet"),
}
COMPOUNDS = {
    "pa": "n/m2",
    "kpa": "kn/m2",
    "mpa": "n/mm2",
    "gpa": "kn/mm2",
    "psi": "lb/in2",
    "ksi": "kip/in2",
    "psf": "lb/ft2",
    "ksf": "kip/ft2",
    "pcf": "lb/ft3",
    "plf": "lb/ft",
    "klf": "kip/ft",
}
UNLIKELY_COV = 2  # hardly any strength or load scatters by twice its mean
ONE_PERCENT = 0.01
RADIANS = ("rad", "radian", "radians")
NO_UNIT = ("", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "\N{MINUS SIGN}", "/")
OTHERS = (*PERCENT, *RADIANS, "°", "deg", "degree", "degrees", "year", "years", "yr")

_FORCE_OF = {spelling: unit for unit, others in FORCES.items() for spelling in (unit, *others)}
_LENGTH_OF = {spelling: unit for unit, others in LENGTHS.items() for spelling in (unit, *others)}
_FORCE = f"(?P<force>{'|'.join(_FORCE_OF)})"
_LENGTH = f"(?P<length>{'|'.join(_LENGTH_OF)})"
_JOINT = r"[ .*·⋅×/-]*"
_FORCE_FIRST = re.compile(rf"{_FORCE}?{_JOINT}(?:{_LENGTH}\^?[234]?)?")
_LENGTH_FIRST = re.compile(rf"{_LENGTH}{_JOINT}{_FORCE}")  # as in ft-kip


def force_and_length(unit: str) -> tuple[str | None, str | None]:
    """``kNm`` is made of kn and m. Both are None for any other unit."""
    text = fold(unit)
    text = COMPOUNDS.get(text, text)
    text = re.sub(r"\bk\b", "kip", text)  # as in k-ft
    match = _FORCE_FIRST.fullmatch(text) or _LENGTH_FIRST.fullmatch(text)
    if match is None:
        return None, None
    return _FORCE_OF.get(match["force"]), _LENGTH_OF.get(match["length"])


def is_unit(text: str) -> bool:
    return fold(text) in OTHERS or any(force_and_length(text))


def same_unit(first: str, second: str) -> bool:
    if fold(first) in PERCENT:
        return fold(second) in PERCENT
    if any(force_and_length(first)):
        return force_and_length(first) == force_and_length(second)
    return fold(first) == fold(second)


def require_consistent(cells: Iterable[Cell]) -> None:
    first: dict[str, tuple[str, Cell]] = {}
    for cell in cells:
        if fold(cell.unit) in RADIANS:
            raise cell.error("angles are in degrees")
        for measure, unit in zip(("force", "length"), force_and_length(cell.unit)):
            if unit is None:
                continue
            earlier, other = first.setdefault(measure, (unit, cell))
            if unit != earlier:
                raise cell.error(
                    f"its unit {cell.unit!r} has another {measure} than {other.unit!r} in the column {other.column!r} "
                    f"of the sheet {other.sheet.name!r}; units are not converted, so use one set throughout"
                )


def unit_warning(cell: Cell) -> str | None:
    """A warning about a number's unit, where it could not be checked or may not be meant."""
    place = f"In the sheet {cell.sheet.name!r}, the column {cell.column!r}"
    if not is_unit(cell.unit):
        return f"{place} has the unknown unit {cell.unit!r}. Its numbers were taken as they stand."
    if not cell.takes_percent_from_header:
        return None
    # pandas, and pasting values only, turn a cell that shows 10% into 0.1.
    fraction = cell.quantity
    if isinstance(fraction, float) and 0 < abs(fraction) < ONE_PERCENT:
        return (
            f"{place} is in percent, so {cell.text} in row {cell.row} was read as {cell.text}%. "
            "If the column holds fractions, take the percent sign out of its header."
        )
    return None


def cov_warning(cell: Cell) -> str | None:
    """A warning about a coefficient of variation that looks like a percentage without its sign."""
    cov = cell.quantity
    if not isinstance(cov, int | float) or cov < UNLIKELY_COV or cell.takes_percent_from_header:
        return None
    return (
        f"In the sheet {cell.sheet.name!r}, row {cell.row}, the cov was read as {cov:g}, which is {cov:.0%}. "
        "If the column is in percent, head it cov (%)."
    )
