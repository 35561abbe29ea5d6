"""An error or a warning with the nodes, members, loads and variables that it names, so that the page can point."""

import ast
import re
from typing import Any

from .replies import Data

TABLES = ("nodes", "members", "variables")  # of a model, whose entries have names
_TOKEN = re.compile(
    r"""(?<!\w)(?P<name>'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
    r"|\b(?P<table>node|member|variable|support)s\.(?P<key>[^.:\[]+)"
    r"|\bloads\[(?P<load>\d+)\]"
    r"|\b(?P<word>node|member joins|member|variable|support|group|combination|diaphragm|key)"
)
_SAME_AS = {"support": "node", "member joins": "node"}
_ON_THE_PAGE = {"call frame.connect()": "press Join", "frame.connect()": "Join"}


def with_culprits(message: str, model: Any) -> Data:
    text = message
    for call, button in _ON_THE_PAGE.items():
        text = text.replace(call, button)
    text = text[:1].upper() + text[1:] + ("" if text.endswith((".", "?)")) else ".")
    return {"text": text, "joinable": "frame.connect()" in message, **_culprits(message, model)}


def _culprits(message: str, model: Any) -> Data:
    """A name is first sought in the table that was last mentioned before it, as a node and a member may share one."""
    culprits: Data = {table: [] for table in (*TABLES, "loads")}
    mentioned = "members"
    for token in _TOKEN.finditer(message.partition("(did you mean")[0]):
        if word := token["word"] or token["table"]:
            mentioned = _SAME_AS.get(word, word) + "s"
        name = token["key"] or _unquoted(token["name"])
        if token["load"]:
            culprits["loads"].append(int(token["load"]) - 1)
        elif name and mentioned in TABLES:
            holders = [table for table in (mentioned, *TABLES) if _holds(model, table, name)]
            if holders:
                culprits[holders[0]].append(name)
    return culprits


def _holds(model: Any, table: str, name: str) -> bool:
    """The model is as the page sent it, so it may be malformed."""
    return isinstance(model, dict) and isinstance(model.get(table), dict) and name in model[table]


def _unquoted(text: str | None) -> str | None:
    try:
        return text and ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return None
