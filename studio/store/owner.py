"""Telling a run that is still going from one whose process was killed."""

import os
import platform
import time

from studio.core.arrays import Record

SILENCE = 120.0  # seconds without a heartbeat, after which another machine's run counts as dead


def this_process() -> Record:
    import psutil

    return {"host": platform.node(), "pid": os.getpid(), "started": psutil.Process().create_time()}


def is_alive(owner: Record | None, heartbeat: float) -> bool:
    import psutil

    if not owner or owner["host"] != platform.node():
        return bool(owner) and time.time() - heartbeat < SILENCE
    try:
        process = psutil.Process(owner["pid"])
        # A process number can be used again, so the starting time must match too.
        same = abs(process.create_time() - owner["started"]) < 2
        return bool(same and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False
