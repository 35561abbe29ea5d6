"""The commands that write model files: the examples, conversions and the schema."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import frames
import limitanalysis as la
from frames.errors import keyword
from frames.storage import is_stream, write_atomically

from .delivery import say_written
from .options import Encoding, Model

EXAMPLES = Path(la.__file__).with_name("examples")


def example(
    name: Annotated[str | None, Argument(metavar="NAME", help="Leave it out for the list.")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="By default NAME.toml; - prints it.")
    ] = None,
    form: Annotated[str, Option("--format", metavar="toml|json|xlsx|csv", help="csv writes a folder.")] = "toml",
) -> None:
    """Write an example model to start from."""
    texts = {file.stem: file.read_text("utf-8") for file in sorted(EXAMPLES.glob("*.toml"))}
    if name is None and form != "toml":
        name = "warehouse"  # it fills most of a template's tables
    if name is None:
        print("\n".join(f"{stem:<12}{text.splitlines()[0].lstrip('# ')}" for stem, text in texts.items()))
        return
    name = keyword(name.removesuffix(".toml"), "example", texts)
    form = keyword(form, "format", ("toml", "json", "xlsx", "csv"))
    source = EXAMPLES / f"{name}.toml"
    suffix = "" if form == "csv" else f".{form}"
    target = output or Path(name + suffix)
    if str(target) == "-":
        print(_as_text(source, form), end="")
    elif is_stream(target):
        write_atomically(target, _as_text(source, form))
    elif form != "toml" and target.suffix.lower() != suffix:
        raise ValueError(f"{target}: its name does not fit the format {form}")
    elif _holds_other_work(target, texts[name]):
        raise ValueError(f"{target} exists already; name another file with --output")
    elif form != "toml" or target.suffix.lower() in (".json", ".xlsx"):
        frames.load(source).save(target)
        say_written(target)
    else:
        write_atomically(target, texts[name])  # with its comments
        say_written(target)


def _holds_other_work(target: Path, text: str) -> bool:
    if target.is_dir():
        return any(target.iterdir())
    return target.is_file() and target.read_bytes() not in (b"", text.encode())


def _as_text(source: Path, form: str) -> str:
    from frames.files.documents import to_document
    from frames.files.model_files import as_text

    if form not in ("toml", "json"):
        raise ValueError(f"the format {form} needs a file or a folder of its own")
    return source.read_text("utf-8") if form == "toml" else as_text(to_document(frames.load(source)), ".json")


def convert(
    model: Model,
    output: Annotated[
        Path, Argument(metavar="OUTPUT", help="A .toml, .json or .xlsx file, or a folder for CSV files.")
    ],
    connect: Annotated[bool, Option("--connect", help="Join the nodes and members that touch.")] = False,
    encoding: Encoding = None,
) -> None:
    """Write a model in another form."""
    frame = frames.load(model, encoding)
    for line in [*frame.warnings, *(frame.connect() if connect else ())]:
        print(line, file=sys.stderr)
    frame.save(output)
    say_written(output)


def schema() -> None:
    """Print the JSON Schema of the model file."""
    from frames.files.schema import json_schema

    print(json.dumps(json_schema(), indent=1))
