import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

import studio
from studio.store import tables
from studio.store.database import Database


def execute(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute(statement)


@pytest.mark.filterwarnings("ignore:.*expression-based")
def test_the_migrations_make_the_schema_that_queries_use():
    with Database("new.db", "create") as database, database.transaction() as connection:
        context = MigrationContext.configure(connection)
        assert context.get_current_revision() == tables.REVISION
        assert [
            change
            for change in compare_metadata(context, tables.metadata)
            if "index" not in change[0]
        ] == []


def damage(path):
    content = bytearray(path.read_bytes())
    content[-3 * 4096 :] = b"\xff" * 3 * 4096
    path.write_bytes(content)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_text("shopping list " * 50), "not a Mechanism Studio database"),
        (
            lambda path: (path.unlink(), execute(path, "CREATE TABLE runs (x)")),
            "not a Mechanism Studio",
        ),
        (lambda path: execute(path, "UPDATE alembic_version SET version_num = '9999'"), "newer"),
        (lambda path: path.write_bytes(path.read_bytes()[:10000]), "damaged"),
        (damage, "damaged"),
        (lambda path: path.chmod(0o444), "can't be written"),
    ],
)
def test_a_file_that_cannot_be_used_is_named_and_left_alone(cli, spoil, message):
    path = Path("my runs #1?.db")
    studio.run("log-scale", trials=32, db=path, workers=1)
    spoil(path)
    before = path.read_bytes()
    outcome = cli("run", "log-scale", "--trials", 1, "--db", path)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith(str(path)) and message in outcome.err
    assert path.read_bytes() == before


def test_a_full_disk_keeps_what_was_logged(monkeypatch):
    connect = Database._connect

    def cramped(self):
        connection = connect(self)
        connection.execute("PRAGMA max_page_count = 60")
        return connection

    with monkeypatch.context() as patch, pytest.raises(studio.InputError, match="disk is full"):
        patch.setattr(Database, "_connect", cramped)
        patch.setattr("studio.studies.loop.FLUSH_SECONDS", 0)
        studio.run("log-scale", trials=800)
    (run,) = studio.runs()
    assert run["status"] == "interrupted" and 0 < run["trials"] == len(studio.trials(1))
    assert studio.resume(1)["trials"] == 800


def test_reading_makes_no_file(cli, tmp_path):
    assert cli("runs", "--json").json == []
    assert cli("show", 1).status == 2
    assert not list(tmp_path.iterdir())
