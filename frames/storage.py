"""Text in and out of files: decoded as it was saved, and written whole or not at all."""

import codecs
import errno
import os
import re
import shutil
import stat
import sys
from contextlib import suppress
from os import PathLike
from pathlib import Path

from .errors import ModelError

FilePath = str | PathLike[str]
MAX_BYTES = 20_000_000
SAMPLE = 200  # bytes from which an encoding is guessed
STRAY_ZEROS = 0.1  # as a share of the sample; UTF-16 has up to a half
ANYONE_WRITES = 0o222  # permission bits; os.access alone would let root overwrite a read-only file
UNDECODED = re.compile("[\udc80-\udcff]")  # what `read_text` makes of a byte that is not UTF-8
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]


def read_text(path: FilePath, encoding: str | None, most: int = MAX_BYTES) -> str:
    """The text of a file. Bytes that are not UTF-8 come back as lone surrogates, for the caller to deal with."""
    try:
        with open(path, "rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        raise ModelError(f"cannot read it: {error.strerror}") from None
    if len(data) > most:
        raise ModelError(f"it is larger than the limit of {most // 1_000_000} MB")
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), encoding)
    encoding = encoding or _unmarked_utf16(data[:SAMPLE])
    try:
        text = data.decode(encoding) if encoding else data.decode("utf-8", "surrogateescape")
    except LookupError:
        raise ModelError(f"unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ModelError(f"line {line} is not valid {encoding} text") from None
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_utf16(start: bytes) -> str | None:
    """In UTF-16, Latin letters put a zero in every other byte. Stray zeros in other text fall on both sides."""
    even = start[::2].count(0)
    odd = start[1::2].count(0)
    if abs(odd - even) <= len(start) * STRAY_ZEROS:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def standard_stream(path: FilePath) -> int | None:
    """1 or 2 if the path leads to the pipe or file that standard output or standard error goes to."""
    for descriptor in (1, 2):
        with suppress(OSError):
            status = os.stat(path)
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)) and not stat.S_ISCHR(status.st_mode):
                return descriptor
    return None


def is_stream(path: FilePath) -> bool:
    """A pipe, a device, or a file that the shell has open for this process: it is added to, and never replaced."""
    target = Path(path)
    if target.is_dir() or not target.exists():
        return False
    is_descriptor = os.path.realpath(target.parent) == os.path.realpath("/dev/fd")
    return not target.is_file() or is_descriptor or standard_stream(path) is not None


def require_writable(path: FilePath) -> None:
    """Replacing a file needs only its folder's permission, so its own is looked at here."""
    if not Path(path).is_file() or is_stream(path):
        return
    if not (os.access(path, os.W_OK) and os.stat(path).st_mode & ANYONE_WRITES):
        raise PermissionError(errno.EACCES, "the file is read-only", os.fspath(path))


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Write a file so that an error or Ctrl-C leaves the old file as it was, and no partial one."""
    data = content.encode() if isinstance(content, str) else content
    require_writable(path)
    try:
        write = _append if is_stream(path) else _replace
        write(path, data)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _append(path: FilePath, data: bytes) -> None:
    """Through our own descriptor where there is one, so that what is printed before and after keeps its place."""
    sys.stdout.flush()
    descriptor = standard_stream(path)
    with open(os.dup(descriptor) if descriptor else path, "ab") as file:
        file.write(data)


def _replace(path: FilePath, data: bytes) -> None:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        if os.path.lexists(draft):
            draft.unlink()
