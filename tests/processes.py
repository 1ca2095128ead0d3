"""Running the command as a process of its own."""

import os
import resource
import subprocess
import sys
import time
from contextlib import suppress

import studio
from tests.support import ROOT

ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}


def no_room(size=0):
    """For `preexec_fn`: no file may grow past this size, as on a full disk."""
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def launch(*arguments, module="studio", **options):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    usual = {"env": ENVIRONMENT, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, text=True, start_new_session=True, **usual | options)


def finish(*arguments, **options):
    """The exit status, and what was printed on each stream."""
    process = launch(*arguments, **options)
    out, err = process.communicate(timeout=200)
    return process.returncode, out, err


def wait_until(is_ready, patience=120):
    deadline = time.monotonic() + patience
    while time.monotonic() < deadline:
        with suppress(studio.InputError, IndexError):
            if is_ready():
                return
        time.sleep(0.02)
    raise TimeoutError


def logged(run, db="runs/studio.db"):
    """A run's trials, without what may differ between two runs that are the same."""
    return [trial | {"run": None, "seconds": None} for trial in studio.trials(run, db=db)]
