"""Shortens the first run, by compiling the core's kernels on a second processor."""

import gc
import io
import multiprocessing
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numba
import numpy as np

from studio.forking import can_fork
from studio.kinematics.planar.motion import turn_drive
from studio.kinematics.planar.rates import differentiate
from studio.kinematics.planar.sensitivities import load_cosine, pull_back


def _compile() -> None:
    steps, drawn, field = np.zeros((1, 1), np.int64), np.zeros(1, complex), np.zeros((1, 1, 1))
    calls: list[tuple[Any, ...]] = [  # in the order that a search's kernel needs them
        (differentiate, steps, drawn, field, field, field, True, True),
        (load_cosine, steps, 0, drawn, field, field, field, 0),
        (pull_back, steps, drawn, field, field, field, 0),
        (turn_drive, np.zeros(1), field),
    ]
    for function, *arguments in calls:
        function.compile(tuple(map(numba.typeof, arguments)))


def _help() -> None:
    sys.stderr = io.StringIO()  # the parent tells the user
    _compile()


@contextmanager
def primed(kernel: Any) -> Iterator[None]:
    """While `kernel` compiles for the first time, a fork fills the cache with what it calls."""
    if kernel.signatures or getattr(kernel._cache, "is_filled", True):
        yield
        return
    if can_fork():
        multiprocessing.get_context("fork").Process(target=_help, daemon=True).start()
    thresholds = gc.get_threshold()
    gc.set_threshold(20_000, 10, 1000)  # the compiler would spend a tenth of its time collecting
    try:
        yield
        _compile()  # so that no later command has to
    finally:
        gc.set_threshold(*thresholds)
