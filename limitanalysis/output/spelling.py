"""Symbols spelled out, for an output whose encoding lacks them, as cp1252 lacks θ and λ."""

import codecs
import unicodedata

SPELLED = "spelled"  # the name of the error handler
SYMBOLS = {
    "λ": "lambda",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "−": "-",
    "–": "-",
    "×": "x",
    "·": "*",
    "√": "sqrt",
    "∞": "inf",
}
SYMBOLS |= {"→": "->", "±": "+/-", "²": "^2", "³": "^3", "°": " deg", "…": "..."}


def _spelling(character: str) -> str:
    """Anything else is escaped, so that two names never look alike."""
    name = unicodedata.name(character, "").split()
    if character in SYMBOLS:
        return SYMBOLS[character]
    if len(name) == 4 and name[0] == "GREEK":
        return name[3].title() if name[1] == "CAPITAL" else name[3].lower()
    return character.encode("ascii", "backslashreplace").decode()


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelling, error.object[error.start : error.end])), error.end


codecs.register_error(SPELLED, _spell)


def spelled(text: str, encoding: str) -> str:
    """The text as an output in this encoding can show it."""
    return text if text.isascii() else text.encode(encoding, SPELLED).decode(encoding)
