"""Writing a file whole or not at all, and never over a user's own work."""

import errno
import os
import secrets
import shutil
import stat
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from studio.core.errors import InputError
from studio.core.permissions import is_writable

SCRATCH = ".studio-scratch-"  # and then the writer's process number, and random digits


def _suffix(path: str | Path) -> str:
    return Path(path).suffix.lower().lstrip(".")


def suffix_of(path: str | Path, allowed: Collection[str]) -> str:
    if (suffix := _suffix(path)) not in allowed:
        listed = ", ".join(f".{name}" for name in allowed)
        raise InputError(
            f"{path}: its ending names no format that fits. End it with one of {listed}."
        )
    return suffix


def _resolved(path: str | Path) -> Path:
    """A symbolic link stays, and the file that it leads to is written."""
    return Path(os.path.realpath(Path(path).expanduser()))


def is_vacant(path: str | Path) -> bool:
    """Whether writing there would lose nothing."""
    with _explained(path):
        return not (target := _resolved(path)).is_file() or not target.stat().st_size


def require_replaceable(path: str | Path, force: bool) -> None:
    """A file in a format that the studio reads may be the only copy of a user's input."""
    from studio.files.authorship import READABLE, is_own

    target = _resolved(path)
    with _explained(path):
        if target.is_file() and not is_writable(target):
            raise InputError(
                f"{path}: is read-only, and is left as it is. Choose another name, or unprotect it."
            )
    if force or is_vacant(path):
        return
    suffix = next((s for s in map(_suffix, (target, path)) if s in READABLE), None)
    if suffix and not is_own(target, suffix):
        raise InputError(
            f"{path}: holds something that the studio did not write, so it is left as it is. "
            "Choose another name, or add --force to replace it."
        )


@contextmanager
def replacing(path: str | Path, force: bool = False) -> Iterator[IO[bytes]]:
    """A file to write, which then takes the path's place. `force` replaces a user's own file too."""
    require_replaceable(path, force)
    target = _resolved(path)
    with _explained(path):
        if _is_shared(target):
            with tempfile.TemporaryFile() as file:
                yield file
                _copy(file, target)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        remove_leftovers(target.parent)
        with _nameless_file(target.parent) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
            _move(file, target)


def save_export(path: str | Path, content: bytes, force: bool = False) -> None:
    """Write a file that a later export may replace."""
    from studio.files.authorship import sealed

    with replacing(path, force) as file:
        file.write(sealed(content, _suffix(path)))


def _is_shared(target: Path) -> bool:
    """A device, or a file with several names, must be written where it is."""
    return target.exists() and not (target.is_file() and target.stat().st_nlink == 1)


def _nameless_file(folder: Path) -> IO[bytes]:
    """It vanishes if the process is killed. On Linux, it can be given a name once it is whole."""
    with suppress(AttributeError, OSError):
        return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666), "w+b")
    return tempfile.TemporaryFile(dir=folder)


def _copy(file: IO[bytes], path: Path) -> None:
    file.seek(0)
    with path.open("wb") as copy:
        shutil.copyfileobj(file, copy)


def _move(file: IO[bytes], target: Path) -> None:
    scratch = target.with_name(f"{SCRATCH}{os.getpid()}-{secrets.token_hex(8)}")
    old = target.stat() if target.exists() else None
    try:
        try:
            # Python follows the link in /proc only if it is given a descriptor.
            os.link(f"/proc/self/fd/{file.fileno()}", scratch, src_dir_fd=file.fileno())
        except (OSError, NotImplementedError):
            _copy(file, scratch)
        if old:
            with suppress(AttributeError, OSError):
                os.chown(scratch, old.st_uid, old.st_gid)
            with suppress(OSError):  # some file systems have no modes
                scratch.chmod(stat.S_IMODE(old.st_mode))
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def remove_leftovers(folder: Path) -> None:
    """A process that was killed in the instant before its last step has left its scratch file."""
    with suppress(OSError):
        for file in folder.glob(f"{SCRATCH}*-*"):
            from psutil import pid_exists

            writer = file.name.removeprefix(SCRATCH).partition("-")[0]
            if writer.isdecimal() and not pid_exists(int(writer)):
                file.unlink(missing_ok=True)


@contextmanager
def _explained(path: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(unwritten(path, error)) from None


def is_full(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def unwritten(place: object, error: OSError) -> str:
    remedy = "Free some space, or choose" if is_full(error) else "Choose"
    return f"{place}: can't be written ({error.strerror or error}). {remedy} another place."
