"""Opening the file: is it ours, is it current, and what to say when SQLite can't go on."""

import os
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path, PurePath
from typing import Literal, Self
from urllib.parse import quote

from sqlalchemy import Connection, NullPool, create_engine
from sqlalchemy.exc import DBAPIError

from studio.core.errors import InputError
from studio.core.permissions import is_writable
from studio.store.tables import APPLICATION_ID, REVISION

DEFAULT_PATH = "runs/studio.db"
PATIENCE = 60.0  # seconds to wait for another writer
OLDEST_SQLITE = 3, 30
CHECKED_BYTES = 30_000_000  # a larger file takes too long to check before every run

_READ_ONLY = "can't be written. Make the file and its folder writable, or choose another with --db."
_DAMAGED = "is damaged. Restore a backup, or choose another file with --db."
_FOREIGN = "is not a Mechanism Studio database. Choose another file with --db."
_OLD = "needs SQLite 3.30 or later, and this Python has an older one. Install a newer Python."
_FULL = (
    "can't be written: the disk is full or failing. What was logged is safe. "
    "Free some space, then use `studio resume`."
)
_ADVICE = {
    sqlite3.SQLITE_BUSY: "is locked by another program. Close that, and try again.",
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: "can't be opened. Check that it is a file, in a folder you may write to.",
    sqlite3.SQLITE_IOERR: _FULL,
    sqlite3.SQLITE_FULL: _FULL,
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: _FOREIGN,
}

# One engine serves every file, so that a query is compiled only once.
_opener: ContextVar[Callable[[], sqlite3.Connection]] = ContextVar("opener")
_engine = create_engine("sqlite://", creator=lambda: _opener.get()(), poolclass=NullPool)


class Database:
    """One connection, for one thread. Any number of processes may have the file open."""

    def __init__(
        self,
        path: str | Path,
        mode: Literal["read", "write", "create"] = "read",
        is_sound: bool = False,
    ) -> None:
        """Before it is written to, a file is checked for damage, unless it `is_sound`."""
        self.path = Path(path).expanduser()
        if sqlite3.sqlite_version_info < OLDEST_SQLITE:
            raise self.error(_OLD)
        with self._explained():
            if mode != "create" and not self.path.exists():
                raise self.error("does not exist. Start a study with `studio run`, or give --db.")
            if mode != "read" and self.path.exists() and not is_writable(self.path):
                raise self.error(_READ_ONLY)
            if mode == "create":
                self.path.parent.mkdir(parents=True, exist_ok=True)
            if mode != "read":
                self._free_side_files()
            _opener.set(self._connect_to_read if mode == "read" else self._connect)
            self.connection = _engine.connect()
        try:
            self._prepare(mode != "read", is_sound)
        except BaseException:
            self.connection.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        # SQLite folds its log into the file when the last connection closes.
        self.connection.close()

    def error(self, message: str) -> InputError:
        return InputError(f"{self.path}: {message}")

    def _side_file(self, ending: str) -> Path:
        return Path(f"{self.path}-{ending}")

    def _free_side_files(self) -> None:
        """Whoever read the file while it was read-only may have left these, read-only too."""
        for file in map(self._side_file, ("shm", "wal")):
            with suppress(OSError):
                if not is_writable(file):
                    file.chmod(self.path.stat().st_mode)

    def _connect(self, options: str = "", locking: str = "NORMAL") -> sqlite3.Connection:
        connection = sqlite3.connect(
            address_of(self.path.absolute()) + options,
            timeout=PATIENCE,
            isolation_level=None,  # the driver's own transactions would let DDL survive a rollback
            uri=True,
        )
        try:
            connection.execute(f"PRAGMA locking_mode = {locking}")
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("PRAGMA schema_version")  # the first read makes the side files
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    def _connect_to_read(self) -> sqlite3.Connection:
        """Do without side files where they can't be made, or would be left behind."""
        log = self._side_file("wal")
        if log.exists() or (is_writable(self.path) and os.access(self.path.parent, os.W_OK)):
            try:
                return self._connect()
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY:
                    raise
            if log.exists() and log.stat().st_size:  # a sole reader keeps its index in memory
                return self._connect(locking="EXCLUSIVE")
        return self._connect("?immutable=1")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error) as error:
            cause = getattr(error, "orig", error)
            advice = _ADVICE.get(getattr(cause, "sqlite_errorcode", 0) & 0xFF)
            raise self.error(
                advice or f"can't be used ({cause}). Check the options, or choose another file."
            ) from None
        except OSError as error:
            raise self.error(
                f"can't be used ({error.strerror}). Choose another with --db."
            ) from None

    @contextmanager
    def transaction(self, writing: bool = False) -> Iterator[Connection]:
        """A writer takes its lock at once: one that began by reading could not wait for it."""
        with self._explained():
            if self.connection.in_transaction():
                yield self.connection
                return
            with self.connection.begin():
                self.connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
                yield self.connection

    def _pragma(self, text: str) -> object:
        with self._explained(), self.connection.begin():
            result = self.connection.exec_driver_sql(f"PRAGMA {text}")
            return result.scalar() if result.returns_rows else None

    def _revision(self) -> str | None:
        """The file's format, or None if it is still empty."""
        with self.transaction() as connection:
            ask = connection.exec_driver_sql
            if ask("PRAGMA application_id").scalar() == APPLICATION_ID:
                return str(ask("SELECT version_num FROM alembic_version").scalar())
            if ask("SELECT count(*) FROM sqlite_master").scalar():
                raise self.error(_FOREIGN)
        return None

    def _prepare(self, writing: bool, is_sound: bool) -> None:
        revision = self._revision()
        if revision is None and not writing:
            raise self.error("has no runs. Start a study with `studio run`.")
        if revision and not (revision.isdigit() and revision <= REVISION):
            raise self.error(
                "was written by a newer Mechanism Studio. Upgrade it to open this file."
            )
        is_checked = writing and not is_sound and self.path.stat().st_size < CHECKED_BYTES
        if is_checked and self._pragma("quick_check") != "ok":
            raise self.error(_DAMAGED)
        if revision != REVISION:
            self._migrate()
        if writing and not is_shared(self.path):
            self._use_log()

    def _migrate(self) -> None:
        from alembic import command
        from alembic.config import Config

        config = Config(attributes={"connection": self.connection})
        folder = str(Path(__file__).parent / "migrations")
        config.set_main_option("script_location", folder.replace("%", "%%"))
        self._pragma("foreign_keys = OFF")  # rebuilding a table would delete its children
        with self.transaction(writing=True) as connection:
            command.upgrade(config, "head")
            connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")
        self._pragma("foreign_keys = ON")

    def _use_log(self) -> None:
        """Write ahead, so that readers and writers don't block each other."""
        deadline = time.monotonic() + PATIENCE
        while True:
            try:
                self._pragma("journal_mode = WAL")
                break
            except InputError as error:  # changing the mode doesn't wait for other writers
                if _ADVICE[sqlite3.SQLITE_BUSY] not in str(error) or time.monotonic() > deadline:
                    raise
                time.sleep(0.02)
        self._pragma("synchronous = NORMAL")
        # Each batch of trials touches pages all over the index: keep them, and copy them back seldom.
        self._pragma("cache_size = -16000")
        self._pragma("wal_autocheckpoint = 16000")


def is_shared(path: PurePath) -> bool:
    """Whether it is on a Windows share, where a log's shared memory doesn't work."""
    return path.drive.startswith("\\\\") and not path.drive.endswith(":")


def address_of(path: PurePath) -> str:
    """A URI with no host, since SQLite refuses one. A share's server is part of the path."""
    text = path.as_posix()
    return f"file://{'/' * (not text.startswith('/'))}{quote(os.fsencode(text), safe='/:')}"
