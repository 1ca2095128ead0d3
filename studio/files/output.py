"""Writing a user's file whole or not at all."""

import errno
import os
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from studio.core.errors import InputError
from studio.core.permissions import is_writable


def suffix_of(path: str | Path, allowed: Collection[str]) -> str:
    if (suffix := Path(path).suffix.lower().lstrip(".")) not in allowed:
        listed = ", ".join(f".{name}" for name in allowed)
        raise InputError(
            f"{path}: its ending names no format that fits. End it with one of {listed}."
        )
    return suffix


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """A scratch file that takes the path's place once it is written."""
    target = Path(path).expanduser()
    scratch = target.with_name(f".{os.getpid()}{target.suffix}")
    try:
        if target.exists() and not is_writable(target):
            raise InputError(
                f"{path}: is read-only, and is left as it is. Choose another name, or unprotect it."
            )
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(unwritten(path, error)) from None


def is_full(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def unwritten(place: object, error: OSError) -> str:
    remedy = "Free some space, or choose" if is_full(error) else "Choose"
    return f"{place}: can't be written ({error.strerror or error}). {remedy} another place."


def spare_users_file(path: str | Path) -> None:
    """A table or a drawing that the studio didn't write may be the only copy of a user's input."""
    with suppress(OSError), Path(path).expanduser().open("rb") as file:
        start = file.read(100_000).split(b"\n")[0]
        if start and not re.search(
            rb"^# Run \d+, trial|^# A copy of a drawing|points\..*position\.x|^cycle_percent,|,joint1,"
            rb"|part,kind,from_layer",
            start,
        ):
            raise InputError(
                f"{path}: holds something else, and is left as it is. Choose another name."
            )
