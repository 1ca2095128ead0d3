"""The kernel cache, on a copy of the package that can be upgraded."""

import os
import shutil
from pathlib import Path

import pytest

from tests.processes import finish, no_room
from tests.support import ROOT

CALLER = """
from studio.callee import answer
from studio.core.jit import kernel

@kernel
def ask():
    return answer()
"""
CALLEE = """
from studio.core.jit import kernel

@kernel
def answer():
    return {}
"""


@pytest.fixture
def ask():
    shutil.copytree(ROOT / "studio", "studio", ignore=shutil.ignore_patterns("__pycache__"))
    Path("studio/caller.py").write_text(CALLER)
    Path("asking.py").write_text("from studio.caller import ask\nprint(ask())")
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1", "NUMBA_CACHE_DIR": "cache"}

    def call(upgrade=None, **options):
        """The answer, and whether it had to be compiled."""
        if upgrade:
            Path("studio/callee.py").write_text(CALLEE.format(upgrade))
        _, out, err = finish(module="asking", env=environment, **options)
        return int(out or -1), "Compiling" in err

    return call


def test_a_change_to_a_kernel_in_another_file_is_noticed(ask):
    assert [ask(1), ask(), ask(2)] == [(1, True), (1, False), (2, True)]
    assert len(list(Path("cache").rglob("caller*.nbc"))) == 1


@pytest.mark.slow
def test_a_cache_that_is_damaged_or_cannot_be_written_is_done_without(ask):
    ask(1)
    assert ask(2, preexec_fn=no_room(2000)) == (2, True)  # there is room for the index alone
    assert ask() == (2, True)
    for file in Path("cache").rglob("*.nbi"):
        file.write_bytes(b"spoilt")
    assert [ask(), ask()] == [(2, True), (2, False)]


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        "del caching.IndexDataCacheFile",
        "caching.Cache.__init__ = lambda self, function: None",
        "del caching.Cache._load_overload",
    ],
)
def test_without_numbas_private_parts_it_compiles_each_time(ask, change):
    script = Path("asking.py")
    script.write_text(f"from numba.core import caching\n{change}\n{script.read_text()}")
    assert [ask(1), ask()] == [(1, True), (1, True)]
