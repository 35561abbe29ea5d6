"""The error for a model that cannot be used, the warning for one that was guessed at, and their wording."""

import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral
from typing import TypeVar
from warnings import warn

Item = TypeVar("Item")
ONLY_IN_SPACE = "belongs to a space frame, whose nodes have three coordinates"
MAX_OPTIONS = 20  # that a message lists


class ModelError(ValueError):
    """The model is wrong or incomplete; the message names the culprit."""


class ModelWarning(UserWarning):
    """Something was assumed or left out in reading a model. Its frame keeps the same words in ``warnings``."""


def unknown(what: str, name: object, options: Iterable[str]) -> str:
    """The message for a name that is none of the options, as in ``unknown node 'b' (did you mean 'B'?)``."""
    from difflib import get_close_matches

    spellings = {option.casefold(): option for option in options}
    # The search is slow, so a huge name or model is cut short.
    close = get_close_matches(str(name)[:100].casefold(), list(spellings)[:5000], n=1, cutoff=0.5)
    hint = ""
    if close:
        hint = f" (did you mean {spellings[close[0]]!r}?)"
    elif 0 < len(spellings) <= MAX_OPTIONS:
        hint = f" (expected {listing(spellings.values(), MAX_OPTIONS)})"
    return f"unknown {what} {name!r}{hint}"


def listing(names: Iterable[str], most: int = 12) -> str:
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(repr, names[:most])) + rest


def clean_name(name: object, what: str) -> str:
    """Names compare as they look: trimmed, and in one Unicode form. Whole numbers are names too."""
    if isinstance(name, bool) or not isinstance(name, str | Integral):
        raise ModelError(f"a {what} name must be text or a whole number, not {name!r}")
    text = unicodedata.normalize("NFC", str(name)).strip()
    if not text or (not text.isprintable() and any(unicodedata.category(c) in ("Cc", "Cs") for c in text)):
        raise ModelError(f"the {what} name {name!r} is empty or holds a control character")
    return text


def fold(word: str) -> str:
    """A key or keyword without its letter case, stray spaces or full-width forms."""
    return unicodedata.normalize("NFKC", word).strip().casefold()


def keyword(word: object, what: str, options: Iterable[str]) -> str:
    """One of the options, in any letter case."""
    text = fold(str(word))
    if text not in options:
        raise ModelError(unknown(what, word, options))
    return text


def find(name: object, what: str, existing: Mapping[str, Item]) -> Item:
    text = clean_name(name, what)
    if text not in existing:
        raise ModelError(unknown(what, text, existing))
    return existing[text]


@contextmanager
def naming(culprit: str) -> Iterator[None]:
    """Put the culprit in front of any model error raised inside."""
    try:
        yield
    except ModelError as error:
        raise ModelError(f"{culprit}: {error}") from None


def announce(warnings: list[str], depth: int) -> None:
    """Issue each warning at once, as a script that prints one number, or that fails, would never show it.

    The ``depth`` is the number of calls between the user's line and this one.
    """
    for warning in warnings:
        warn(warning, ModelWarning, stacklevel=depth + 2)
