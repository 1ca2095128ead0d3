"""Sends jobs to a Dask scheduler. If a worker dies, Dask runs its jobs again elsewhere."""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from studio.core.errors import InputError
from studio.core.problem import Problem
from studio.core.trial import Trial
from studio.solvers.base import Job
from studio.studies.workers import Pool

BUNDLE = 4  # jobs to a task, since a task costs about as long as a job takes
PATIENCE = 10  # seconds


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


@dataclass
class _Bundle:
    client: Any
    problem: Any  # a future, which the scheduler can make again if its worker dies
    jobs: list[Job] = field(default_factory=list)
    future: Any = None
    trials: list[list[Trial]] | None = None

    def send(self) -> None:
        self.future = self.future or self.client.submit(_work, self.problem, self.jobs, pure=False)


@dataclass
class _Share:
    bundle: _Bundle
    place: int

    def result(self, timeout: float) -> list[Trial]:
        from distributed import wait

        bundle = self.bundle
        bundle.send()
        if bundle.trials is None:
            wait(bundle.future, timeout)
            bundle.trials = bundle.future.result()
        return bundle.trials[self.place]

    def cancel(self) -> None:
        self.bundle.future = None  # Dask drops a task that nobody holds


@contextmanager
def connect(problem: Problem, address: str) -> Iterator[Pool]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            "--cluster needs Dask. Install it with `pip install distributed`, "
            "or from the project's folder with `pip install '.[cluster]'`."
        ) from None
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{address}: no scheduler answers ({error}). Start one: dask scheduler"
        ) from None
    with client, client.as_current():
        try:
            client.wait_for_workers(1, PATIENCE)
            (held := client.submit(_warmed, problem, pure=False)).result()
        except TimeoutError:
            raise InputError(
                f"{address}: has no workers. Start one: dask worker {address}"
            ) from None
        except ImportError as error:
            raise InputError(
                f"{address}: {error}. Install the same packages on every worker."
            ) from None
        bundle = _Bundle(client, held)

        def submit(job: Job) -> _Share:
            nonlocal bundle
            bundle = _Bundle(client, held) if bundle.future or bundle.trials else bundle
            bundle.jobs.append(job)
            if len(bundle.jobs) == (BUNDLE if problem.screens else 1):
                bundle.send()
            return _Share(bundle, len(bundle.jobs) - 1)

        try:
            yield Pool(submit, 3 * BUNDLE * sum(client.nthreads().values()))
        except (CancelledError, KilledWorker, OSError):
            raise InputError(
                f"{address}: the cluster was lost. Go on with `studio resume`."
            ) from None
