"""Shortens the first run, by compiling some of its kernels on a second processor."""

import gc
import io
import multiprocessing
import sys
from collections.abc import Callable, Sequence
from typing import Any, cast

from studio.core.forking import can_fork
from studio.core.jit import Kernel

Use = tuple[Callable[..., Any], tuple[Any, ...]]  # a kernel, and arguments like those it will get


def prime(uses: Sequence[Use]) -> None:
    """Compile or load kernels. A fork works through the list from its other end, into the cache."""
    dispatchers = [cast(Kernel, function).dispatcher for function, _ in uses]
    caches = [getattr(d, "_cache", None) for d in dispatchers if not d.signatures]
    missing = [cache for cache in caches if not getattr(cache, "is_filled", True)]
    if missing[1:] and can_fork():
        multiprocessing.get_context("fork").Process(target=_help, args=(uses,), daemon=True).start()
    _compile(uses)


def _help(uses: Sequence[Use]) -> None:
    sys.stderr = io.StringIO()  # the parent tells the user
    _compile(uses[:0:-1])


def _compile(uses: Sequence[Use]) -> None:
    from numba import typeof

    thresholds = gc.get_threshold()
    gc.set_threshold(20_000, 10, 1000)  # the compiler would spend a tenth of its time collecting
    try:
        for function, arguments in uses:
            cast(Kernel, function).dispatcher.compile(tuple(map(typeof, arguments)))
    finally:
        gc.set_threshold(*thresholds)
