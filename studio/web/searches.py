"""The searches that the page has started, and the processes that they run in."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Self

from studio.core.arrays import Record
from studio.core.errors import InputError
from studio.core.problem import Problem

MOST_AT_ONCE = 2
REMEMBERED = 200  # that have ended


@dataclass
class RunningSearch:
    """`function` is one that `studio` exports; without one, the sheet's kernels are only loaded."""

    function: str | None
    sheet: Record | None
    options: Record
    news: Record = field(default_factory=lambda: {"version": 0, "ended": None})
    is_stopped: bool = False
    then: Callable[[], None] | None = None


def _apart_from_the_console() -> Record:
    """Ctrl-C is for the server, which then stops its searches."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


class _Process:
    def __init__(self) -> None:
        # With -P, no file in the served folder can stand in for a library.
        self.child = subprocess.Popen(
            [sys.executable, "-P", "-m", "studio.web.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            **_apart_from_the_console(),
        )
        self.jobs: list[RunningSearch] = []  # the first is under way

    def say(self, line: str) -> None:
        assert self.child.stdin
        with suppress(OSError, ValueError):  # if it has died, its listener will say so
            print(line, file=self.child.stdin, flush=True)

    def begin(self) -> None:
        for job in self.jobs[:1]:
            self.say(
                json.dumps({key: getattr(job, key) for key in ("function", "sheet", "options")})
            )

    @property
    def is_searching(self) -> bool:
        return any(job.function for job in self.jobs)


class Searches:
    """Any thread may use it."""

    def __init__(self, db: str) -> None:
        self.db, self.changed = db, threading.Condition()
        self.processes: list[_Process] = []
        self.jobs: dict[int, RunningSearch] = {}
        self.warmed: set[tuple[str, ...]] = set()
        self.is_compiling = False

    def __enter__(self) -> Self:
        with self.changed:
            self._free_process()
        return self

    def __exit__(self, *_: object) -> None:
        with self.changed:
            for job in self.jobs.values():
                job.is_stopped = True
            self.changed.wait_for(lambda: not any(p.is_searching for p in self.processes), 5)
            for process in self.processes:
                process.child.kill()

    def _free_process(self) -> _Process:
        if not (free := [process for process in self.processes if not process.is_searching]):
            self.processes += (free := [_Process()])
            threading.Thread(target=self._listen, args=free, daemon=True).start()
        return free[0]

    def _queue(self, job: RunningSearch) -> None:
        process = self._free_process()
        process.jobs.append(job)
        if len(process.jobs) == 1:
            process.begin()

    def start(self, function: str, sheet: Record | None, options: Record) -> Record:
        def has_room() -> bool:
            return sum(process.is_searching for process in self.processes) < MOST_AT_ONCE

        with self.changed:
            # One that has been told to stop will soon leave a warm process free.
            self.changed.wait_for(
                lambda: not any(job.is_stopped for p in self.processes for job in p.jobs), 3
            )
            if not has_room():
                raise InputError(
                    f"{MOST_AT_ONCE} searches are running, which is the limit. Wait for one, or stop "
                    "it under Runs."
                )
            number, job = (
                max(self.jobs, default=0) + 1,
                RunningSearch(function, sheet, options | {"db": self.db}),
            )
            job.news |= {"search": number, "function": function, "study": options.get("name")}
            job.news["run"] = options["run"] if function == "resume" else None
            old = [k for k, other in self.jobs.items() if other.news["ended"]][:-REMEMBERED]
            self.jobs = {k: other for k, other in self.jobs.items() if k not in old} | {number: job}
            self._queue(job)
            return dict(job.news)

    def warm(self, sheet: Record, problem: Problem) -> None:
        """Have an idle process compile a new mix of features. The server then loads the kernels too."""
        features = (
            problem.task,
            *(o.name for o in problem.objectives),
            *(c.name for c in problem.constraints),
        )
        with self.changed:
            if features not in self.warmed and any(not process.jobs for process in self.processes):
                self.warmed.add(features)
                self._queue(RunningSearch(None, sheet, {}, then=problem.warm_up))

    def _job(self, number: int) -> RunningSearch:
        if number not in self.jobs:
            raise InputError(f"search {number} is not known. Look for its run under Runs.")
        return self.jobs[number]

    def stop(self, number: int) -> None:
        with self.changed:
            self._job(number).is_stopped = True

    def news(self, number: int, seen: int) -> Record:
        """As soon as it is later than the version `seen`, or after a second."""
        with self.changed:
            job = self._job(number)
            self.changed.wait_for(lambda: job.news["version"] > seen or job.news["ended"], 1)
            return job.news | {"compiling": self.is_compiling}

    def all_news(self) -> Record:
        with self.changed:
            listed = [dict(job.news) for job in self.jobs.values()]
            return {"compiling": self.is_compiling, "searches": listed}

    def _listen(self, process: _Process) -> None:
        assert process.child.stdout
        for line in process.child.stdout:
            with self.changed:
                self._hear(process, json.loads(line))
        code = process.child.wait()
        cause = (
            f"was killed by signal {-code}, perhaps for memory"
            if code < 0
            else f"ended with {code}"
        )
        with self.changed:
            self.processes.remove(process)
            while process.jobs:
                error = f"The search's process {cause}. What it logged is safe, and can be resumed."
                self._hear(process, {"ended": "failed", "error": error})

    def _hear(self, process: _Process, news: Record) -> None:
        job, self.is_compiling = process.jobs[0], news.pop("compiling", False)
        if progress := news.pop("progress", None):
            process.say("stop" if job.is_stopped else "go")
        if news or progress:
            job.news |= (progress or news) | {"version": job.news["version"] + 1}
        if job.news["ended"]:
            process.jobs.pop(0)
            process.begin()
            if job.then and job.news["ended"] == "done":
                threading.Thread(target=job.then, daemon=True).start()
        self.changed.notify_all()
