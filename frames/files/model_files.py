"""Model files: TOML or JSON here, and workbooks and CSV folders in `tables`."""

import json
import re
import tomllib
from functools import partial
from pathlib import Path
from typing import Any

from frames.errors import ModelError, naming
from frames.model.frame import Frame
from frames.storage import UNDECODED, FilePath, is_stream, read_text, write_atomically

from .documents import from_document, to_document

TABLE_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv")
MAX_DEPTH = 32  # of brackets, or of the dots in a key
_STRING = r'"(?:[^"\\\n]|\\.)*+"'


def load(path: FilePath, encoding: str | None = None) -> Frame:
    """Read a model.

    Args:
        path: A TOML or JSON file, a workbook, or a folder of CSV files.
        encoding: Needed only for a legacy code page, such as ``"cp1252"``.

    Returns:
        The frame.

    Raises:
        ModelError: If it cannot be read. The message names the line, the cell or the item.
    """
    with naming(str(path)):
        if Path(path).is_dir() or Path(path).suffix.lower() in TABLE_SUFFIXES:
            from .tables.files import load_tables

            return load_tables(Path(path), encoding)
        return from_document(_parse(read_text(path, encoding), Path(path).suffix.lower()))


def _parse(text: str, suffix: str) -> Any:
    if not text.strip():
        raise ModelError("the file is empty")
    _screen(text)
    try:
        if suffix == ".json" or text.lstrip().startswith("{"):
            return json.loads(text, object_pairs_hook=lambda pairs: _object(pairs, text))
        return tomllib.loads(text)
    except json.JSONDecodeError as error:
        raise ModelError(f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None
    except tomllib.TOMLDecodeError as error:
        raise ModelError(_toml_problem(str(error), text)) from None
    except ModelError:
        raise
    except (ValueError, RecursionError):
        raise ModelError("it holds a number too long, or nesting too deep, to read") from None


def _screen(text: str) -> None:
    """Refuse undecoded bytes outside comments, and nesting that would make a parser crawl."""
    depth = 0
    dotted = rf"(?:\.[ \t]*+(?:[\w-]++|{_STRING}|'[^'\n]*+')[ \t]*+){{{MAX_DEPTH}}}"
    for token in re.finditer(rf"{dotted}|\"(?:[^\"\\\n]|\\.)*+\"?|'[^'\n]*+'?|#.*|[\[\]{{}}\udc80-\udcff]", text):
        word = token.group()
        depth += (word in "[{") - (word in "]}")
        if depth > MAX_DEPTH or word[0] == ".":
            problem = f"is nested deeper than the limit of {MAX_DEPTH} levels"
        elif word[0] != "#" and UNDECODED.search(word):
            problem = "is not UTF-8: save the file as UTF-8, or name its encoding, as in --encoding cp1252"
        else:
            continue
        raise ModelError(f"line {_line(text, token.start())} {problem}")


def _line(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def _object(pairs: list[tuple[str, Any]], text: str) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ModelError(f"the key {key!r} is repeated{_where_repeated(text)}")
        table[key] = value
    return table


def _where_repeated(text: str) -> str:
    open_objects: list[set[str]] = []
    for token in re.finditer(rf"({_STRING})(\s*:)?|[{{}}]", text):
        if token.group() == "{":
            open_objects.append(set())
        elif token.group() == "}":
            open_objects.pop()
        elif token.group(2):
            if token.group(1) in open_objects[-1]:
                return f" (line {_line(text, token.start())})"
            open_objects[-1].add(token.group(1))
    return ""


def _toml_problem(message: str, text: str) -> str:
    place = re.search(r"at line (\d+)", message)
    line = text.split("\n")[int(place.group(1)) - 1] if place else text.rstrip().split("\n")[-1]
    hint = ""
    if "overwrite" in message or "twice" in message or "Duplicate" in message:
        hint = "; a name or key is repeated"
    elif re.search("[\u201c\u201d\u201e\u2018\u2019]", line):
        hint = "; use straight quotes"
    elif invisible := re.search("[\u00a0\u2000-\u200f\u202f\u3000\ufeff]", line):
        hint = f"; replace the invisible character U+{ord(invisible.group()):04X} with a space"
    elif not line.isascii():
        hint = '; a name outside A-Z, 0-9, _ and - needs quotes, as in "Stütze" = ...'
    return f"not valid TOML: {message}, in {line.strip()[:80]!r}{hint}"


def save(frame: Frame, path: FilePath) -> None:
    suffix = Path(path).suffix.lower() or (".toml" if is_stream(path) else "")
    is_folder = not suffix or Path(path).is_dir() or str(path).endswith(("/", "\\"))
    if not is_folder and suffix not in (".toml", ".json", ".xlsx"):
        raise ModelError(
            f"{path}: a model file's name ends in .toml or .json or .xlsx; a folder of CSV files has no ending"
        )
    document = to_document(frame)
    if is_folder or suffix == ".xlsx":
        from .tables.writing import save_folder, save_workbook

        save_tables = save_folder if is_folder else save_workbook
        save_tables(document, Path(path))
    else:
        write_atomically(path, as_text(document, suffix))


def as_text(document: dict[str, Any], suffix: str) -> str:
    return (_json(document) if suffix == ".json" else _toml(document)) + "\n"


def _json(document: dict[str, Any]) -> str:
    """One line per node, member, variable and load."""
    dump = partial(json.dumps, ensure_ascii=False, allow_nan=False)

    def block(value: Any) -> str:
        if isinstance(value, dict):
            return "{\n" + ",\n".join(f"    {dump(k)}: {dump(v)}" for k, v in value.items()) + "\n  }"
        if isinstance(value, list):
            return "[\n" + ",\n".join(f"    {dump(item)}" for item in value) + "\n  ]"
        return dump(value)

    return "{\n" + ",\n".join(f"  {dump(key)}: {block(value)}" for key, value in document.items()) + "\n}"


def _toml(document: dict[str, Any]) -> str:
    """One line per node, member and variable; tomli-w alone would give every coordinate a line."""
    import tomli_w

    def pair(key: str, value: Any) -> str:
        quoted = tomli_w.dumps({key: 0}).removesuffix(" = 0\n")
        return f"{quoted} = {inline(value)}"

    def inline(value: Any) -> str:
        if isinstance(value, dict):
            return "{ " + ", ".join(pair(k, v) for k, v in value.items()) + " }"
        if isinstance(value, list):
            return "[" + ", ".join(map(inline, value)) + "]"
        return tomli_w.dumps({"v": value}).removeprefix("v = ").removesuffix("\n")

    lines = []
    for key, value in document.items():
        if isinstance(value, dict):
            lines += ["", f"[{key}]", *(pair(k, v) for k, v in value.items())]
        elif key == "loads":
            for entry in value:
                lines += ["", "[[loads]]", *(pair(k, v) for k, v in entry.items())]
        else:
            lines.append(pair(key, value))
    return "\n".join(lines)
