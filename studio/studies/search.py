"""A handle on a search that is under way."""

import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import NamedTuple, Self

import numpy as np

from studio import solvers
from studio.core.arrays import Record
from studio.core.errors import InputError, whole
from studio.core.problem import Problem
from studio.core.results import Result, Solution
from studio.solvers.base import Solver
from studio.store import log, reading
from studio.store.database import Database
from studio.studies import results, workers
from studio.studies.cluster import connect
from studio.studies.loop import Loop, Progress
from studio.studies.spending import spend

POLISH = "+polish"
Report = Callable[[Progress], None]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a run. Its trials are saved, and `result` is what it had found."""

    def __init__(self, result: Result) -> None:
        super().__init__(f"run {result['run']} is saved and can be resumed")
        self.result = result


class Launch(NamedTuple):
    problem: Problem
    settings: Record
    run: int | None  # None for a new one
    tags: Sequence[str]
    workers: int | None
    cluster: str | None
    db: str | Path


class Search:
    """It goes on in a thread of its own, and any thread may use these methods.

    `run` is its number. `progress` is renewed four times a second. As a context manager, it is
    cancelled on the way out.
    """

    def __init__(self, launch: Launch) -> None:
        self._launch, problem, settings = launch, launch.problem, launch.settings
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        count = whole("workers", cores or 1 if launch.workers is None else launch.workers, 1, 1024)
        given = np.array(settings["given"]).reshape(-1, len(problem.variables))
        solver = solvers.create(settings["solver"], problem, settings["seed"], given)
        with Database(launch.db, "create"):  # to refuse it before anything is compiled
            pass
        problem.warm_up()
        self._cancelled, self._reports = threading.Event(), SimpleQueue[Progress | None]()
        self._opened, self._outcome = Future[Progress](), Future[Result]()
        # Workers are forked here, as that is safe only while there is one thread.
        pool = connect(problem, launch.cluster) if launch.cluster else workers.local(problem, count)
        self._thread = threading.Thread(target=self._work, args=(solver, pool), daemon=True)
        self._thread.start()
        try:
            self.run: int = self._opened.result().run
        except BaseException:
            self.cancel()
            self._thread.join()
            raise

    @property
    def done(self) -> bool:
        return self._outcome.done()

    def best(self) -> Solution | None:
        """The best design that has been logged so far."""
        with Database(self._launch.db) as database:
            outline = results.Outline(reading.get_run(database, self.run))
            found = reading.best_trials(database, self.run, 1)
        return results.design_record(self._launch.problem, outline, *found[0]) if found else None

    def cancel(self) -> None:
        """End it soon. Every trial is kept, and the run can be resumed."""
        self._cancelled.set()

    def wait(self, timeout: float | None = None) -> Result:
        """What `show` would give, once it has ended. Raises `TimeoutError` if it has not."""
        if error := self._outcome.exception(timeout):
            self._thread.join()
            raise error
        self._thread.join()
        return self._outcome.result()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()
        self._thread.join()

    def _report(self, progress: Progress) -> None:
        self.progress = progress
        self._reports.put(progress)

    def _work(self, solver: Solver, pool: AbstractContextManager[workers.Pool]) -> None:
        try:
            self._outcome.set_result(self._search(solver, pool))
        except BaseException as error:
            self._outcome.set_exception(error)
            if not self._opened.done():
                self._opened.set_exception(error)
        self._reports.put(None)

    def _search(self, solver: Solver, opening: AbstractContextManager[workers.Pool]) -> Result:
        problem, settings, run, tags, _, _, db = self._launch
        with ExitStack() as outer:
            with opening as pool:
                database = outer.enter_context(Database(db, "create", is_sound=True))
                if run is None:
                    run = log.add_run(database, problem, settings, tags)
                else:
                    log.reopen_run(database, run, settings)
                try:
                    loop = Loop(database, run, pool, self._report, self._cancelled)
                    self.progress = loop.progress
                    self._opened.set_result(self.progress)
                    solver.restore(reading.all_trials(database, run))
                    loop.start_clock()
                    ended = spend(loop, solver, settings)
                except BaseException:
                    with suppress(InputError):  # the first error is the one to tell
                        log.close_run(database, run, "interrupted")
                    raise
            status = "interrupted" if self._cancelled.is_set() else "finished"
            found = results.findings(database, reading.get_run(database, run), problem)
            if ended:
                found["ended"] = ended
            log.close_run(database, run, status, found)
            return results.result(database, run)


def see_through(search: Search, report: Report | None) -> Result:
    """Wait for a search, reporting in this thread. Ctrl-C cancels it; a second one gives it up."""
    with _cancelling_on_signals(search):
        try:
            while not (search.done and search._reports.empty()):
                with suppress(Empty):  # on Windows, a wait with no end can't be interrupted
                    if (progress := search._reports.get(timeout=0.2)) and report:
                        report(progress)
        except BaseException:
            is_given_up = search._cancelled.is_set()
            search.cancel()
            search._thread.join(0 if is_given_up else None)
            raise
    if (result := search.wait())["status"] == "interrupted":
        raise Interrupted(result)
    return result


@contextmanager
def _cancelling_on_signals(search: Search) -> Iterator[None]:
    def stop(*_: object) -> None:
        if search._cancelled.is_set():
            raise KeyboardInterrupt
        search.cancel()

    is_main = threading.current_thread() is threading.main_thread()
    earlier = {n: signal.signal(n, stop) for n in (signal.SIGINT, signal.SIGTERM) if is_main}
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
