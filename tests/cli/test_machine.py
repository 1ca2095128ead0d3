"""The machine around the studio: full disks, protected files, old libraries, a user's settings."""

import os
import re
import sqlite3
from contextlib import closing
from pathlib import Path, PureWindowsPath

import numpy as np
import pytest
from PIL import Image
from sqlalchemy import NullPool, create_engine

import studio
from studio.store import database
from studio.store.database import address_of, is_shared
from tests.processes import ENVIRONMENT, finish, no_room

DATABASE = Path("runs/studio.db")


@pytest.fixture
def run():
    return studio.run("log-scale", trials=16)


def test_reading_a_read_only_database_leaves_nothing_behind(run):
    DATABASE.chmod(0o444)
    studio.show(1, db=DATABASE)
    with studio.store.database.Database(DATABASE):  # an administrator's would be tidied on closing
        assert list(DATABASE.parent.iterdir()) == [DATABASE]


def test_side_files_that_another_reader_left_read_only_are_freed(run):
    with closing(sqlite3.connect(DATABASE)) as other:
        other.execute("SELECT * FROM runs")
        (shared := Path(f"{DATABASE}-shm")).chmod(0o444)
        studio.tag(1, "kept")
        assert shared.stat().st_mode & 0o200


@pytest.mark.parametrize("crashed", [False, True])
def test_a_database_on_a_full_disk_can_be_read(run, crashed):
    with closing(sqlite3.connect(DATABASE, isolation_level=None)) as other:
        other.execute("INSERT INTO tags VALUES (1, 'last words')")
        files = {ending: Path(f"{DATABASE}{ending}").read_bytes() for ending in ("", "-wal")}
    for ending, content in files.items() if crashed else ():
        Path(f"{DATABASE}{ending}").write_bytes(content)
    status, out, _ = finish("runs", preexec_fn=no_room())
    assert status == 0 and "last words" in out


def test_a_windows_share_gets_an_address_that_sqlite_takes(tmp_path):
    share, local = PureWindowsPath(r"\\shop\cad files\a.db"), PureWindowsPath(r"C:\a#1.db")
    assert (address_of(share), address_of(local)) == (
        "file:////shop/cad%20files/a.db",
        "file:///C:/a%231.db",
    )
    assert is_shared(share) and not is_shared(local)
    sqlite3.connect(address_of(PureWindowsPath(f"/{tmp_path}/a.db")), uri=True).close()


def test_an_old_sqlite_works_or_is_named(monkeypatch):
    statements, connect = [], sqlite3.connect

    def traced(*arguments, timeout, **options):  # Python 3.15 takes the options by name only
        connection = connect(*arguments, timeout=timeout, **options)
        connection.set_trace_callback(statements.append)
        return connection

    monkeypatch.setattr(sqlite3, "connect", traced)
    monkeypatch.setattr(sqlite3.dbapi2, "sqlite_version_info", (3, 31, 1))
    engine = create_engine(
        "sqlite://", creator=lambda: database._opener.get()(), poolclass=NullPool
    )
    monkeypatch.setattr(database, "_engine", engine)  # it reads the version when it is made
    assert studio.run("log-scale", trials=1)["run"] == 1
    assert statements and not any("RETURNING" in statement for statement in statements)
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 22, 0))
    with pytest.raises(studio.InputError, match=r"needs SQLite 3\.30"):
        studio.show(1)


@pytest.mark.slow
def test_a_users_matplotlib_settings_change_no_picture(run):
    for name in "plain.png", "plain.gif":
        studio.export(1, name)
    Path("matplotlibrc").write_text(
        "text.usetex: True\nfigure.facecolor: red\nlines.linewidth: 9\nsavefig.bbox: tight"
    )
    notebook = ENVIRONMENT | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    for ending in "png", "gif":
        assert finish("export", 1, "-o", f"own.{ending}", env=notebook)[0] == 0
        assert Path(f"own.{ending}").read_bytes() == Path(f"plain.{ending}").read_bytes()
    assert finish("report", 1, env=notebook)[0] == 0


@pytest.mark.parametrize("arguments", [["show", 1], ["trials", "--csv"], ["examples"]])
def test_output_to_a_full_disk_is_no_verdict_on_the_design(run, arguments):
    with Path("out.txt").open("w") as file:
        status, _, err = finish(*arguments, stdout=file, preexec_fn=no_room())
    assert (status, err.count("\n")) == (2, 1) and "Free some space" in err


def test_a_new_file_that_does_not_fit_leaves_nothing(cli):
    assert finish("new", preexec_fn=no_room())[0] == 2
    assert not os.listdir()  # noqa: PTH208
    assert cli("new").status == 0


def test_a_read_only_file_is_not_replaced(run, cli):
    (kept := Path("parts.dxf")).write_text("mine")
    kept.chmod(0o444)
    assert "read-only" in cli("export", 1, "-o", kept, "--size", 9).err
    assert kept.read_text() == "mine"


def test_parts_with_no_scale_get_a_note(recwarn):
    studio.run("double-dwell", trials=16)
    studio.export(1, "parts.dxf", size=200)
    assert not [note for note in recwarn if "scale" in str(note.message)]
    with pytest.warns(UserWarning, match="no scale of its own.*--size"):
        studio.export(1, "parts.dxf")


def test_a_speed_for_a_manipulator_is_refused(cli):
    assert cli("analyse", "delta", "--speed", 3).status == 2


def test_maps_keep_their_labels_inside_the_picture(cli):
    cli("workspace", "hybrid", "stewart", "--axes", "x", "z", "--cells", 30, "-o", "maps.png")
    pixels = np.asarray(Image.open("maps.png").convert("L"))
    assert pixels[:, [0, -1]].min() == pixels[[0, -1]].min() == 255


@pytest.mark.parametrize(
    "arguments",
    [
        ["analyse", "3-psp", "--joints", 1, 1, 1],
        ["analyse", "hybrid"],
        ["analyse", "3-ppr"],
        ["analyse", "shaper"],
        ["analyse", "scotch-yoke", "--at", 90],
        ["run", "transfer-press", "--trials", 4],
    ],
)
def test_rounding_noise_is_printed_as_zero(cli, arguments):
    assert not re.search(r"\de-1\d", cli(*arguments).out)
