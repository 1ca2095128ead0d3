"""Writing a user's file whole or not at all."""

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from studio.errors import InputError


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
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: can't be written ({error.strerror}). Choose another place."
        ) from None
