"""Sends jobs to a Dask scheduler. If a worker dies, Dask runs its jobs again elsewhere."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from studio.core.errors import InputError
from studio.core.problem import Problem
from studio.core.trial import Trial
from studio.solvers.base import Job
from studio.studies.workers import Pool

BUNDLE = 4  # jobs to a task, since a task costs about as long as a job takes
PATIENCE = 10  # seconds to wait for a scheduler, and for its first worker
SILENCE = 6  # seconds with no sign of life from any worker; each gives one twice a second
LOOK = 0.5  # seconds between looks for such a sign


def _warmed(problem: Problem) -> Problem:
    problem.warm_up()
    return problem


@cache
def _use_one_thread() -> None:
    """As on a local run, since more threads would add numbers up in another order."""
    from threadpoolctl import threadpool_limits

    threadpool_limits(1)


def _work(problem: Problem, jobs: list[Job]) -> list[list[Trial]]:
    _use_one_thread()
    return [job(problem) for job in jobs]


class _NoWorkersError(Exception):
    pass


class _Watch:
    """Dask itself would wait for ever for a new worker, and for minutes for one that is cut off."""

    def __init__(self, client: Any) -> None:
        self.client, self.signs = client, set[tuple[str, float]]()
        self.heard = self.looked = time.monotonic()

    def result(self, future: Any, timeout: float) -> Any:
        from distributed import wait

        try:
            wait(future, timeout)
            result = future.result(SILENCE)  # its worker may fall silent before handing it over
        except TimeoutError:
            self._look()
            raise
        self.heard = time.monotonic()
        return result

    def _look(self) -> None:
        if (now := time.monotonic()) - max(self.looked, self.heard) < LOOK:
            return
        if self.client.status != "running":
            raise ConnectionError
        try:
            about = self.client.sync(self.client.scheduler.identity, callback_timeout=SILENCE)
        except TimeoutError:
            raise ConnectionError from None
        signs = {(name, worker["last_seen"]) for name, worker in about["workers"].items()}
        if signs - self.signs:
            self.heard = now
        self.signs, self.looked = signs, now
        if now - self.heard > SILENCE:
            raise _NoWorkersError


@dataclass
class _Bundle:
    watch: _Watch
    problem: Any  # a future, which the scheduler can make again if its worker dies
    jobs: list[Job] = field(default_factory=list)
    future: Any = None
    trials: list[list[Trial]] | None = None

    def send(self) -> None:
        self.future = self.future or self.watch.client.submit(
            _work, self.problem, self.jobs, pure=False
        )


@dataclass
class _Share:
    bundle: _Bundle
    place: int

    def result(self, timeout: float) -> list[Trial]:
        bundle = self.bundle
        bundle.send()
        if bundle.trials is None:
            bundle.trials = bundle.watch.result(bundle.future, timeout)
        return bundle.trials[self.place]

    def cancel(self) -> None:
        self.bundle.future = None  # Dask drops a task that nobody holds


@contextmanager
def _unlogged() -> Iterator[None]:
    """Dask would log a traceback for each try to reach a scheduler that is lost."""
    handlers, silencer = logging.getLogger("distributed").handlers, logging.Filter("studio")
    for handler in handlers:
        handler.addFilter(silencer)
    try:
        yield
    finally:
        for handler in handlers:
            handler.removeFilter(silencer)


@contextmanager
def _client(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--cluster needs Dask. Install it with `pip install distributed`, "
            "or from the project's folder with `pip install '.[cluster]'`."
        ) from None
    with _unlogged():
        try:
            client = Client(address, timeout=PATIENCE, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"{address}: no scheduler answers ({error}). Start one: dask scheduler"
            ) from None
        try:
            with client.as_current():
                yield client
        finally:
            with suppress(Exception):  # the first error is the one to tell
                client.close(timeout=2)


def _pool(client: Any, problem: Problem, address: str) -> Pool:
    try:
        client.wait_for_workers(1, PATIENCE)
    except TimeoutError:
        raise InputError(f"{address}: has no workers. Start one: dask worker {address}") from None
    watch, held = _Watch(client), client.submit(_warmed, problem, pure=False)
    while True:
        try:
            watch.result(held, LOOK)
            break
        except TimeoutError:
            continue
        except ImportError as error:
            raise InputError(
                f"{address}: {error}. Install the same packages on every worker."
            ) from None
    bundle = _Bundle(watch, held)

    def submit(job: Job) -> _Share:
        nonlocal bundle
        bundle = _Bundle(watch, held) if bundle.future or bundle.trials else bundle
        bundle.jobs.append(job)
        if len(bundle.jobs) == (BUNDLE if problem.screens else 1):
            bundle.send()
        return _Share(bundle, len(bundle.jobs) - 1)

    return Pool(submit, 3 * BUNDLE * sum(client.nthreads().values()))


@contextmanager
def connect(problem: Problem, address: str) -> Iterator[Pool]:
    with _client(address) as client:
        from distributed import KilledWorker

        try:
            yield _pool(client, problem, address)
        except (_NoWorkersError, KilledWorker):
            raise InputError(
                f"{address}: its last worker has gone. What was logged is safe. Start a worker "
                f"with `dask worker {address}`, and go on with `studio resume`."
            ) from None
        except Exception as error:  # Dask raises many kinds once its scheduler has gone
            if client.status == "running" and not isinstance(error, CancelledError | OSError):
                raise
            raise InputError(
                f"{address}: the scheduler was lost. What was logged is safe. Start the cluster "
                "again, and go on with `studio resume`."
            ) from None
