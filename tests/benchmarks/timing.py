"""Clocks for the benchmarks."""

import os
import time
from contextlib import contextmanager


def side_by_side(*calls, rounds=15):
    """The shortest time of each call. They take turns, so that a busy moment spares none."""
    shortest = [float("inf")] * len(calls)
    for _ in range(rounds):
        for k, call in enumerate(calls):
            began = time.perf_counter()
            call()
            shortest[k] = min(shortest[k], time.perf_counter() - began)
    return shortest


@contextmanager
def one_core():
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
