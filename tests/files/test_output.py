"""No file of a user's is replaced unasked, and a file is written whole or not at all."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import ezdxf
import pytest

import studio
from studio.files.output import SCRATCH, replacing, require_replaceable
from tests.processes import ENVIRONMENT
from tests.support import ROOT

RELEASED = ZipFile(ROOT / "tests" / "promises" / "exports.zip")  # the tables are cut short
COMMANDS = [
    ("export crank-rocker -o", "a.svg"),
    ("export crank-rocker -o", "a.DXF"),
    ("export crank-rocker -o", "a.toml"),
    ("export crank-rocker -o", "a.csv"),
    ("export crank-rocker --parts -o", "a.csv"),
    ("export crank-rocker --plot output -o", "a.svg"),
    ("analyse shaper --step 30 -o", "a.csv"),
    ("analyse stewart -o", "a.svg"),
    pytest.param("workspace 3-rrr --cells 9 -o", "a.svg", marks=pytest.mark.slow),
]


@pytest.mark.parametrize(("command", "name"), COMMANDS)
def test_only_an_empty_file_or_an_unchanged_export_is_replaced_unasked(cli, command, name):
    (file := Path(name)).touch()
    words = *command.split(), name
    assert [cli(*words).status, cli(*words).status] == [0, 0]
    own = file.read_bytes()
    for mine in b"\nx,y\n0,0\n", own + b"mine\n", own.replace(b".0", b".00"):
        file.write_bytes(mine)
        outcome = cli(*words)
        assert (outcome.status, outcome.err.count("\n"), file.read_bytes()) == (2, 1, mine)
        assert "--force" in outcome.err
    assert cli(*words, "--force").status == 0
    file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))  # as git may leave it on Windows
    assert cli(*words).status == 0


@pytest.mark.parametrize("name", RELEASED.namelist())
def test_what_a_release_exported_is_replaced(name):
    RELEASED.extract(name)
    require_replaceable(name, force=False)


def test_a_released_export_that_was_worked_on_is_kept():
    edits = {
        "46b8384-linkage.toml": lambda text: text + "# Measured on the machine.\n",
        "46b8384-sweep.csv": lambda text: text.replace(",0.0,", ",0,"),
        "46b8384-linkage.svg": lambda text: text.replace("</svg>", '<rect width="9"/></svg>'),
        "46b8384-error.svg": lambda text: text.replace("font-weight: 700", "font-weight: 400"),
        "46b8384-linkage.dxf": str,
    }
    for name, edit in edits.items():
        Path(name).write_text(edit(RELEASED.read(name).decode()))
    studio.export("crank-rocker", "new.dxf")
    for name in "46b8384-linkage.dxf", "new.dxf":
        drawing = ezdxf.readfile(name)
        drawing.modelspace().add_circle((0, 0), 1)
        drawing.save()
    for name in *edits, "new.dxf":
        with pytest.raises(studio.InputError, match="did not write"):
            require_replaceable(name, force=False)


def test_a_new_problem_file_replaces_only_an_empty_one_unasked(cli):
    Path("problem.toml").touch()
    assert [cli("new").status, cli("new").status, cli("new", "--force").status] == [0, 2, 0]


def test_a_link_does_not_get_round_the_check(cli):
    Path("housing.svg").write_text("<svg/>")
    Path("a.png").symlink_to("housing.svg")
    assert cli("export", "crank-rocker", "-o", "a.png").status == 2


def write(name, content):
    with replacing(name, force=True) as file:
        file.write(content)


@pytest.mark.parametrize("has_nameless_files", [True, False])
def test_a_file_keeps_its_mode_and_its_links(monkeypatch, has_nameless_files):
    if not has_nameless_files:
        monkeypatch.setattr(os, "O_TMPFILE", os.O_DIRECTORY, raising=False)  # as on old kernels
    write("a.toml", b"first")
    Path("plain").touch()
    assert Path("a.toml").stat().st_mode == Path("plain").stat().st_mode
    Path("a.toml").chmod(0o600)
    Path("soft.toml").symlink_to("a.toml")
    write("soft.toml", b"second")
    assert Path("soft.toml").is_symlink() and Path("a.toml").read_bytes() == b"second"
    assert Path("a.toml").stat().st_mode & 0o777 == 0o600
    Path("hard.toml").hardlink_to("a.toml")
    write("hard.toml", b"third")
    assert Path("a.toml").read_bytes() == b"third" and len(list(Path().iterdir())) == 4


def test_a_writer_that_is_killed_leaves_the_old_file_and_no_other():
    write("a.toml", b"old")
    script = (
        "import os; from studio.files.output import replacing\n"
        "with replacing('a.toml', True) as file: file.write(b'new'); file.flush(); os.kill(os.getpid(), 9)"
    )
    process = subprocess.Popen([sys.executable, "-c", script], env=ENVIRONMENT)
    assert process.wait() == -signal.SIGKILL
    assert {file.name: file.read_bytes() for file in Path().iterdir()} == {"a.toml": b"old"}
    for writer in process.pid, os.getppid():
        shutil.copy("a.toml", f"{SCRATCH}{writer}-0")
    write("a.toml", b"new")
    assert [file.name for file in Path().glob(".*")] == [f"{SCRATCH}{os.getppid()}-0"]
