"""Running the command as a process of its own."""

import os
import subprocess
import sys
import time
from contextlib import suppress

import studio
from tests.support import ROOT

ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}


def launch(*arguments, module="studio"):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    pipe = subprocess.PIPE
    return subprocess.Popen(
        command, env=ENVIRONMENT, stdout=pipe, stderr=pipe, text=True, start_new_session=True
    )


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
