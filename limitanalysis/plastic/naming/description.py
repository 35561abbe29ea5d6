"""What happens in a mechanism and where, and how that is spelled as a name."""

import re
import sys
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

MOST_LISTED = 3  # members that a name lists before it only counts the rest
LONGER_LISTS = (4, 6, 12, sys.maxsize)
MOST_PLACES = 12  # places that a name lists, where several have one limit state
Names = tuple[str, ...]  # of members, the most telling first


@dataclass(frozen=True, eq=False)
class Description:
    """Two descriptions are equal if they are of one failure.

    ``words`` say what happens, as pieces of text and lists of members. ``place`` has the members at which it happens,
    where the words do not say, and ``note`` their floor, bay or span. ``brief`` is a textbook's name for the words,
    which serves as long as no other family of the frame shares it. ``gist`` stands for the words in a comparison, where
    they also hold details that vary within a family.
    """

    words: tuple[str | Names, ...]
    place: Names = ()
    note: str = ""
    brief: str | None = None
    gist: Hashable = None

    @classmethod
    def of(cls, words: str, place: Names = (), note: str = "", brief: str | None = None) -> "Description":
        return cls((words,), place, note, brief)

    @property
    def _identity(self) -> Hashable:
        return self.gist or self.words, frozenset(self.place)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Description) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def followed_by(self, text: str) -> "Description":
        return replace(self, words=(*self.words, text), brief=self.brief and self.brief + text)

    def briefly(self) -> "Description":
        return replace(self, words=(self.brief,)) if self.brief else self

    def what(self, most: int = MOST_LISTED) -> str:
        return "".join(part if isinstance(part, str) else listed(part, most) for part in self.words)

    @property
    def name(self) -> str:
        return name_of_any([self])


def distinct_names(failures: Sequence[Sequence[Description]]) -> list[str]:
    """The name of each. Where short lists would give two different failures one name, their lists grow."""
    names = [name_of_any(failure) for failure in failures]
    for most in LONGER_LISTS:
        meanings = defaultdict(set)
        for name, failure in zip(names, failures):
            meanings[name].add(frozenset(failure))
        names = [name if len(meanings[name]) == 1 else name_of_any(f, most) for name, f in zip(names, failures)]
    return names


def name_of_any(descriptions: Sequence[Description], most: int = MOST_LISTED) -> str:
    """One name for failures of which any may happen, since they have one limit state."""
    in_order = sorted(descriptions, key=lambda d: _natural(f"{d.what(most)} {listed(d.place, most)}"))
    by_words: dict[str, list[Description]] = {}
    shown = 0
    for description in in_order[: max(most, MOST_PLACES)]:
        if description.what(most) in by_words or len(by_words) < most:
            by_words.setdefault(description.what(most), []).append(description)
            shown += 1
    names = [words + _places(alike, most) for words, alike in by_words.items()]
    return "; or ".join(names + ["others"] * (shown < len(descriptions)))


def _places(alike: list[Description], most: int) -> str:
    places = [listed(description.place, most) for description in alike if description.place]
    if not places:
        return ""
    if len(places) == 1:
        return f": {places[0]}" + (f" ({alike[0].note})" if alike[0].note else "")
    if any(len(description.place) > 1 for description in alike):
        return ": " + "; or ".join(places)
    return ": " + joined(places, "or")


def joined(words: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def listed(names: Names, most: int) -> str:
    """``a, b and c``, or ``a, b and 7 more``."""
    if len(names) <= most:
        return joined(sorted(names, key=_natural))
    return joined([*sorted(names[: most - 1], key=_natural), f"{len(names) - most + 1} more"])


def _natural(text: str) -> list[tuple[int, str]]:
    """A key that sorts b2 before b10."""
    return [(len(part) * (k % 2), part) for k, part in enumerate(re.split(r"([0-9]+)", text))]
