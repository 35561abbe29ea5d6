"""The error for a model that cannot be used, the warning for one that was guessed at, and their wording."""

import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral
from typing import TypeVar
from warnings import warn

Item = TypeVar("Item")
ONLY_IN_SPACE = "belongs to a space frame, whose nodes have three coordinates"


class ModelError(ValueError):
    """The model is wrong or incomplete; the message names the culprit."""


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """``unknown node 'b' (did you mean 'B'?)``"""
    from difflib import get_close_matches

    options = {option.casefold(): option for option in known}
    close = get_close_matches(str(name)[:100].casefold(), list(options)[:5000], n=1, cutoff=0.5)
    if close:
        hint = f" (did you mean {options[close[0]]!r}?)"
    else:
        hint = f" (expected {listing(options.values(), 20)})" if 0 < len(options) <= 20 else ""
    return f"unknown {kind} {name!r}{hint}"


def listing(names: Iterable[str], most: int = 12) -> str:
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(repr, names[:most])) + rest


def clean_name(name: object, kind: str) -> str:
    """Names compare as they look: trimmed, and in one Unicode form. Whole numbers are names too."""
    if isinstance(name, bool) or not isinstance(name, str | Integral):
        raise ModelError(f"a {kind} name must be text or a whole number, not {name!r}")
    text = unicodedata.normalize("NFC", str(name)).strip()
    if not text or (not text.isprintable() and any(unicodedata.category(c) in ("Cc", "Cs") for c in text)):
        raise ModelError(f"the {kind} name {name!r} is empty or holds a control character")
    return text


def fold(word: str) -> str:
    """A key or keyword without its letter case, stray spaces or full-width forms."""
    return unicodedata.normalize("NFKC", word).strip().casefold()


def keyword(word: object, kind: str, known: Iterable[str]) -> str:
    """One of the known words, in any letter case."""
    text = fold(str(word))
    if text not in known:
        raise ModelError(unknown(kind, word, known))
    return text


def find(name: object, kind: str, existing: Mapping[str, Item]) -> Item:
    text = clean_name(name, kind)
    if text not in existing:
        raise ModelError(unknown(kind, text, existing))
    return existing[text]


@contextmanager
def naming(culprit: str) -> Iterator[None]:
    """Put the culprit in front of any model error raised inside."""
    try:
        yield
    except ModelError as error:
        raise ModelError(f"{culprit}: {error}") from None


class ModelWarning(UserWarning):
    """Something was assumed or left out in reading a model. Its frame keeps the same words in ``warnings``."""


def announce(warnings: list[str], depth: int) -> None:
    """Results repeat a frame's warnings, but a script that prints one number, or that fails, would never show them.

    The ``depth`` is the number of calls between the user's line and this one.
    """
    for warning in warnings:
        warn(warning, ModelWarning, stacklevel=depth + 2)
