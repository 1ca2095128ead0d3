"""A process that searches for the server. It has one thread, so it may fork, and it stays warm.

Each line that it reads is an order, and each that it writes is news, both in JSON. After news of
progress it waits for a line that says whether to go on. So it stops when the server is gone.
"""

import json
import os
import sys
import traceback
from contextlib import suppress
from pathlib import Path
from typing import TextIO

import studio
from studio.core.arrays import Record
from studio.core.jit.declarations import WHEN_COMPILING
from studio.files.text import confinement
from studio.solvers import (
    sqp,  # noqa: F401  (SciPy is slow to import, and every search needs it)
    usual_for,
)
from studio.studies.loop import Progress
from studio.web.sheet import Sheet

FUNCTIONS = "run", "refit", "resume", "rerun", "run_study", "vary"


class _StoppedError(Exception):
    pass


class _Worker:
    def __init__(self, news: TextIO) -> None:
        self.news = news
        self.pid = os.getpid()

    def tell(self, **news: object) -> None:
        if os.getpid() == self.pid:  # and not from a fork that helps to compile
            print(json.dumps(news), file=self.news, flush=True)

    def report(self, progress: Progress) -> None:
        self.tell(progress=progress._asdict())
        if sys.stdin.readline().strip() != "go":
            raise _StoppedError

    def obey(self, order: Record) -> Record:
        options = order["options"]
        if order["sheet"]:
            options["problem"] = Sheet(**order["sheet"]).problem()
        if order["function"] == "run":
            options.setdefault("solver", usual_for(options["problem"]))
        if order["function"] == "vary":
            options.setdefault("solvers", [usual_for(options["problem"])])
        if order["function"] in FUNCTIONS:
            result = getattr(studio, order["function"])(**options, progress=self.report)
            return {"run": result.get("run")}
        options["problem"].warm_up()
        return {}

    def work(self) -> None:
        while line := sys.stdin.readline():
            try:
                outcome = self.obey(json.loads(line))
            except (_StoppedError, studio.Interrupted):
                self.tell(ended="stopped")
            except studio.InputError as error:
                self.tell(ended="failed", error=str(error))
            except BrokenPipeError:
                raise
            except Exception as error:
                traceback.print_exc()
                self.tell(
                    ended="failed", error=f"The search crashed: {type(error).__name__}: {error}"
                )
            else:
                self.tell(ended="done", **outcome)


if __name__ == "__main__":
    worker = _Worker(sys.stdout)
    sys.stdout = sys.stderr
    WHEN_COMPILING.append(lambda: worker.tell(compiling=True))
    confinement.set(Path.cwd().resolve())
    with suppress(BrokenPipeError):
        worker.work()
    os._exit(0)  # nothing is left to save, and the server may be gone
