"""Strengths, which an elastic model lacks, as the user gives them for an import. A spring has none."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from frames.errors import ModelError, unknown
from reliability.variables.expressions import Quantity

PerMember = Quantity | Mapping[Any, Quantity] | Callable[[Any], Quantity | None] | None


def checked(given: Mapping[str, PerMember], what: str, names: Iterable[Any]) -> dict[str, PerMember]:
    """The strengths, with the keys of dictionaries as text. A key that is none of the ``names`` is an error."""
    existing = dict.fromkeys(map(str, names))
    options = dict(given)
    for argument, option in given.items():
        if not isinstance(option, Mapping):
            continue
        by_text = {}
        for key, value in option.items():
            if str(key) not in existing:
                raise ModelError(f"{argument}: {unknown(what, key, existing)}")
            if str(key) in by_text:
                raise ModelError(f"{argument}: {key!r} is given twice, as a number and as text")
            by_text[str(key)] = value
        options[argument] = by_text
    return options


def strengths_of(given: Mapping[str, PerMember], *names: Any) -> dict[str, Quantity]:
    """One value for all members, a `checked` dictionary by any of their ``names``, or a function of the first."""

    def value(option: PerMember) -> Quantity | None:
        if isinstance(option, Mapping):
            return next((option[str(name)] for name in names if str(name) in option), None)
        return option(names[0]) if callable(option) else option

    strengths = {key: value(option) for key, option in given.items()}
    return {key: strength for key, strength in strengths.items() if strength is not None}


def spring_error(where: str, one_way: bool = False) -> ModelError:
    if one_way:
        return ModelError(
            f"{where} has a spring that acts one way only, so it lets go when its force would change sign. Replace it "
            "with a member that is comp_only or tension_only, and pass its strength as np. For a support, run that "
            "member to a new, held node; for a rotation, put it at the end of a lever arm"
        )
    return ModelError(
        f"{where} has a spring. A spring that never yields only changes the deflections, so at collapse it acts as a "
        "rigid support or joint: make it one. If it can yield, model it as a member with that strength. "
        "If it is only there to steady the elastic analysis, remove it"
    )
