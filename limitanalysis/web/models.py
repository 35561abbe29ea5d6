"""Models on their way to and from the page, where one is the plain data of a model file."""

import tempfile
from pathlib import Path

from frames import Frame, ModelError, load
from frames.errors import keyword
from frames.files.documents import from_document, to_document
from frames.files.model_files import as_text

from .replies import Data

EXAMPLES = Path(__file__).parents[1] / "examples"
LIMITS = {"nodes": 1500, "members": 1500, "loads": 3000, "variables": 3000, "combinations": 100}
FORMATS = ("toml", "json", "xlsx", "xlsm", "xls", "ods")


def require_size(model: Data) -> None:
    for key, items in model.items():
        most = LIMITS.get(key.strip().casefold())
        if most and isinstance(items, dict | list) and len(items) > most:
            raise ModelError(
                f"the page takes up to {most} {key}, and this model has {len(items)}; use the command line"
            )


def frame_of(model: Data, combination: str | None = None) -> Frame:
    require_size(model)
    frame = from_document(model)
    return frame if combination is None else frame.under(combination)


def open_file(format: str, content: bytes) -> Data:
    """The upload is read from a folder and under a name of our own."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model.{keyword(format, 'file ending', FORMATS)}")
        path.write_bytes(content)
        try:
            frame = load(path)
        except ModelError as error:
            raise ModelError(str(error).removeprefix(f"{path}: ")) from None
    model = to_document(frame)
    require_size(model)
    return {"model": model, "notes": frame.warnings}


def save(model: Data, format: str) -> Data:
    return {"text": as_text(to_document(frame_of(model)), "." + keyword(format, "format", ("toml", "json")))}


def connect(model: Data, merge: bool) -> Data:
    frame = frame_of(model)
    return {"notes": frame.connect(merge=merge), "model": to_document(frame)}


def examples() -> Data:
    entries = []
    for path in sorted(EXAMPLES.glob("*.toml"), key=lambda path: path.stat().st_size):
        about = path.read_text("utf-8").partition("\n")[0].lstrip("# ")
        entries.append({"name": path.stem, "about": about, "model": to_document(load(path))})
    return {"examples": entries}
