"""Bytes to text, for every kind of file."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from tempfile import TemporaryDirectory

from studio.core.errors import InputError

TYPOGRAPHY = str.maketrans(
    {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
    | dict.fromkeys("−–‒‐‑", "-")
    | dict.fromkeys("\u00a0\u202f\u2009\u3000", " ")
    | {"\u200b": ""}
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


# A front end sets it, where a file's author may not be the one who started the program.
confinement: ContextVar[Path | None] = ContextVar("confinement", default=None)
_lent: ContextVar[Path | None] = ContextVar("lent", default=None)


@contextmanager
def temporary_file(name: str, text: str) -> Iterator[Path]:
    """It may be read whatever the `confinement`, which may be a folder that can't be written."""
    with TemporaryDirectory(prefix="studio-") as folder:
        (path := Path(folder, name)).write_text(text, encoding="utf-8")
        token = _lent.set(path)
        try:
            yield path
        finally:
            _lent.reset(token)


def confined(path: Path) -> Path:
    """The path, unless it leads out of the `confinement`, by a link or otherwise."""
    if not (folder := confinement.get()) or path == _lent.get():
        return path
    if "\0" in str(path) or not Path(os.path.realpath(path)).is_relative_to(folder):
        raise InputError("is outside the folder that is served. Keep the file in that folder.")
    return path


def read_bytes(path: Path, limit: int) -> bytes:
    confined(path)
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"can't be read ({cause}). Check the path.") from None
    if len(content) > limit:
        raise InputError(f"is larger than the limit of {limit / 1e6:g} MB. Leave out some of it.")
    return content


def decode(content: bytes, encoding: str | None = None) -> tuple[str, bool]:
    """The text with plain line ends, and whether its letters outside ASCII can be trusted.

    A legacy code page can't be told from its bytes, but they all agree on ASCII.
    """
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if not marked and content[:400].count(0) > len(content[:400]) / 5:
        marked = (
            "utf-16-le" if content[1:400:2].count(0) > content[:400:2].count(0) else "utf-16-be"
        )
    try:
        text, trusted = content.decode(marked or encoding or "utf-8"), True
    except LookupError:
        raise InputError(f"'{encoding}' is not an encoding. Try cp1252, cp949 or cp932.") from None
    except UnicodeError:
        if marked or encoding:
            raise InputError(
                f"is not valid {marked or encoding}. Save it again as UTF-8."
            ) from None
        text, trusted = content.decode("cp1252", errors="replace"), False
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("is not a text file. Save it as plain text in UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n"), trusted
