"""Where jobs run: threads on this machine, or a Dask cluster."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple, Protocol

from studio.problem import Problem
from studio.solvers.base import Job, ending
from studio.trial import Trial


class Pending(Protocol):
    def result(self, timeout: float) -> list[Trial]:
        """The job's trials. Raises `TimeoutError` while it still runs."""

    def cancel(self) -> object: ...


class Pool(NamedTuple):
    submit: Callable[[Job], Pending]
    depth: int  # how many jobs to keep under way


@contextmanager
def threads(problem: Problem, count: int) -> Iterator[Pool]:
    """Kernels release the GIL, so threads use every core with nothing to copy or to start."""
    from threadpoolctl import threadpool_limits

    ended = threading.Event()
    executor = ThreadPoolExecutor(count, initializer=ending.set, initargs=(ended,))
    try:
        with threadpool_limits(1):  # the matrices are small, and BLAS threads would only spin
            yield Pool(lambda job: executor.submit(job, problem), 8 * count)
    finally:
        ended.set()
        executor.shutdown(cancel_futures=True)
