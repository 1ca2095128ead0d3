"""Writing a user's file whole or not at all."""

import os
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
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


def spare_users_file(path: str | Path) -> None:
    """A table or a drawing that the studio didn't write may be the only copy of a user's input."""
    with suppress(OSError), Path(path).expanduser().open("rb") as file:
        start = file.read(100_000).split(b"\n")[0]
        if start and not re.search(
            rb"^# Run \d+, trial|points\..*position\.x|^cycle_percent,|,joint1,", start
        ):
            raise InputError(
                f"{path}: holds something else, and is left as it is. Choose another name."
            )
