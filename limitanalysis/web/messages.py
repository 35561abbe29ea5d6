"""An error or a warning with the nodes, members, loads and variables that it names, so that the page can point."""

import ast
import re
from typing import Any

KINDS = ("node", "member", "variable")
_TOKEN = re.compile(
    r"""(?<!\w)(?P<name>'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
    r"|\b(?P<table>node|member|variable|support)s\.(?P<key>[^.:\[]+)"
    r"|\bloads\[(?P<load>\d+)\]"
    r"|\b(?P<word>node|member joins|member|variable|support|group|combination|diaphragm|key)"
)
_SAME_AS = {"support": "node", "member joins": "node"}
_ON_THE_PAGE = {"call frame.connect()": "press Join", "frame.connect()": "Join"}


def notice(message: str, model: Any) -> dict[str, Any]:
    """A name is taken for the kind of thing that was last mentioned before it, as a node and a member may share one."""
    tables = {kind: model.get(kind + "s") if isinstance(model, dict) else None for kind in KINDS}
    known = {kind: table if isinstance(table, dict) else {} for kind, table in tables.items()}
    found: dict[str, list[Any]] = {kind: [] for kind in (*KINDS, "load")}
    mentioned = "member"
    for token in _TOKEN.finditer(message.partition("(did you mean")[0]):
        word = token["word"] or token["table"] or mentioned
        mentioned = _SAME_AS.get(word, word)
        if token["load"]:
            found["load"].append(int(token["load"]) - 1)
        elif (name := token["key"] or _unquoted(token["name"])) and mentioned in KINDS:
            for kind in [kind for kind in (mentioned, *KINDS) if name in known[kind]][:1]:
                found[kind].append(name)
    text = message
    for call, button in _ON_THE_PAGE.items():
        text = text.replace(call, button)
    text = text[:1].upper() + text[1:] + "." * (not text.endswith((".", "?)")))
    return {"text": text, "joinable": "frame.connect()" in message, **{kind + "s": own for kind, own in found.items()}}


def _unquoted(text: str | None) -> str | None:
    try:
        return text and ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return None
