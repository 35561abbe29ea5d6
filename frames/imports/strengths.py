"""Strengths, which an elastic model lacks, as the user gives them for an import."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from frames.errors import ModelError, unknown
from reliability.variables.expressions import Quantity

PerMember = Quantity | Mapping[Any, Quantity] | Callable[[Any], Quantity | None] | None


def checked(given: Mapping[str, PerMember], kind: str, names: Iterable[Any]) -> dict[str, PerMember]:
    """The same, with the keys of dictionaries as text. A key that is none of the ``names`` is an error."""
    known = dict.fromkeys(map(str, names))
    options = dict(given)
    for argument, option in given.items():
        if not isinstance(option, Mapping):
            continue
        by_text = {}
        for key, value in option.items():
            if str(key) not in known:
                raise ModelError(f"{argument}: {unknown(kind, key, known)}")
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

    return {key: found for key, option in given.items() if (found := value(option)) is not None}
