"""Symbols spelled out, for an output whose encoding lacks them, as cp1252 lacks θ and λ."""

import codecs
import html
import sys
import unicodedata

SPELLED = "spelled"  # the name of the error handler
SYMBOLS = {"λ": "lambda", "×": "x", "·": "*", "²": "^2"}  # Unicode's own name for the first is "lamda"


def _spelling(character: str) -> str:
    """A Greek letter is named. Any other character is escaped, so that two names never look alike."""
    if character in SYMBOLS:
        return SYMBOLS[character]
    match unicodedata.name(character, "").split():
        case ["GREEK", size, _, name]:
            return name.title() if size == "CAPITAL" else name.lower()
    return character.encode("ascii", "backslashreplace").decode()


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelling, error.object[error.start : error.end])), error.end


codecs.register_error(SPELLED, _spell)


def spelled(text: str, encoding: str) -> str:
    """The text as an output in this encoding can show it."""
    return text if text.isascii() else text.encode(encoding, SPELLED).decode(encoding)


class Printable(str):
    """Text that `print` can always show. In files and in pages it keeps its symbols."""

    def __str__(self) -> str:
        return spelled(super().__str__(), getattr(sys.stdout, "encoding", None) or "utf-8")

    def __html__(self) -> str:  # templates would take the printed form without it
        return html.escape(self)
