"""Where jobs run on this machine: forked processes where that is safe, and else threads."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from ctypes import c_bool
from functools import lru_cache
from multiprocessing.context import BaseContext
from typing import Any, NamedTuple, Protocol

from threadpoolctl import OpenBLASController, ThreadpoolController

from studio.core.errors import InputError
from studio.core.forking import can_fork
from studio.core.problem import Problem
from studio.core.trial import Trial
from studio.solvers.base import Job, ending

_problem: ContextVar[Problem] = ContextVar("problem")


class Pending(Protocol):
    def result(self, timeout: float) -> list[Trial]:
        """The job's trials. Raises `TimeoutError` while it still runs."""

    def cancel(self) -> object: ...


class Pool(NamedTuple):
    submit: Callable[[Job], Pending]
    depth: int  # how many jobs to keep under way


@lru_cache(maxsize=1)
def _thread_pools(modules: int) -> ThreadpoolController:
    """Finding them is slow, and only an import can add one."""
    return ThreadpoolController()


_limits: list[Any] = []  # one for each search under way; the first knows what to restore
_limiting = threading.Lock()


@contextmanager
def _in_control() -> Iterator[None]:
    """From version 3.8, threadpoolctl silently ignores every thread but the first that used it."""
    release = getattr(OpenBLASController, "clear_controlling_thread", lambda force: None)
    with _limiting:
        release(force=True)
        yield
        release(force=True)


@contextmanager
def _one_thread() -> Iterator[None]:
    """More BLAS threads would only spin, and add numbers up in another order."""
    with _in_control():
        _limits.append(_thread_pools(len(sys.modules)).limit(limits=1))
    try:
        yield
    finally:
        with _in_control():
            last = _limits.pop()
            if not _limits:
                last.restore_original_limits()


def _forks() -> BaseContext:
    """Forks that can be ended. A broken pool ends them with SIGTERM, which workers ignore."""
    from multiprocessing.context import ForkContext, ForkProcess  # Windows has neither

    class Worker(ForkProcess):
        terminate = ForkProcess.kill

    class Forks(ForkContext):
        Process = Worker

    return Forks()


def _enter(problem: Problem, ended: c_bool, parent: int) -> None:
    _problem.set(problem)
    ending.set(ended)
    if os.getpid() != parent:
        for number in signal.SIGINT, signal.SIGTERM:  # the parent decides when to stop
            signal.signal(number, signal.SIG_IGN)
        threading.Thread(target=_follow, args=(parent,), daemon=True).start()


def _follow(parent: int) -> None:
    """Don't outlive a parent that was killed."""
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(1)


def _work(job: Job) -> list[Trial]:
    return job(_problem.get())


def local(problem: Problem, count: int) -> AbstractContextManager[Pool]:
    """Forks start at once with the kernels loaded, and run SciPy's Python side by side.

    A user's own code gets threads, so that whatever it keeps count of stays in their process.
    """
    executor: Executor
    if count > 1 and can_fork() and not problem.needs_code:
        context = _forks()
        ended = context.RawValue(c_bool)
        executor = ProcessPoolExecutor(count, context, _enter, (problem, ended, os.getpid()))
        with _one_thread():
            executor.submit(int)  # its first job makes it fork
    else:
        ended = c_bool()
        executor = ThreadPoolExecutor(count, "studio", _enter, (problem, ended, os.getpid()))
    return _pool(executor, ended, count)


@contextmanager
def _pool(executor: Executor, ended: c_bool, count: int) -> Iterator[Pool]:
    with _one_thread():
        try:
            yield Pool(lambda job: executor.submit(_work, job), 8 * count)
        except BrokenExecutor:
            raise InputError(
                "a worker was killed, perhaps for memory. Go on with `studio resume`."
            ) from None
        finally:
            ended.value = True
            executor.shutdown(cancel_futures=True)
