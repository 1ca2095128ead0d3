"""When work may go to a forked process."""

import multiprocessing
import sys
import threading


def can_fork() -> bool:
    """A fork copies other threads' locks but not the threads, and a daemon may have no children."""
    alone = threading.active_count() == 1 and not multiprocessing.current_process().daemon
    return sys.platform == "linux" and alone
