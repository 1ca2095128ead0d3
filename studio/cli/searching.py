"""The commands that search."""

import sys
from argparse import Namespace
from typing import TYPE_CHECKING

import studio
from studio.cli.printing import db_option, options, print_json
from studio.cli.status import DONE, INFEASIBLE, INTERRUPTED
from studio.cli.summary import print_result
from studio.core.results import Result

if TYPE_CHECKING:
    from studio.studies.loop import Progress


class ProgressLine:
    """Rewrites one line on a terminal. In a log, adds a line every few seconds."""

    def __init__(self) -> None:
        self.live = sys.stderr.isatty()
        self.shown = (0, 0.0)

    def __call__(self, progress: "Progress") -> None:
        best = "none feasible yet" if progress.objective is None else f"{progress.objective:.6g}"
        text = (
            f"run {progress.run}: {progress.seconds:.0f} s, {progress.trials:,} trials, best {best}"
        )
        if self.live:
            print(f"\r{text}\x1b[K", end="", file=sys.stderr, flush=True)
        elif progress.seconds >= (self.shown[1] + 5 if progress.run == self.shown[0] else 1):
            print(text, file=sys.stderr, flush=True)
            self.shown = progress.run, progress.seconds

    def clear(self) -> None:
        if self.live:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def _search(arguments: Namespace, function: str) -> int:
    line = ProgressLine()
    status = DONE
    try:
        result: Result = getattr(studio, function)(**options(arguments), progress=line)
    except studio.Interrupted as interruption:
        result = interruption.result
        status = INTERRUPTED
    finally:
        line.clear()
    run = result["run"]
    db = db_option(arguments.db)
    if arguments.json:
        print_json(result)
    else:
        print_result(result)
        print(f"\nSee it move: studio report {run} -o run-{run}.html{db}")
    if status == INTERRUPTED:
        print(
            f"Interrupted. Every trial is saved. To go on: studio resume {run}{db}", file=sys.stderr
        )
    return status or (DONE if result["best"] and result["best"]["feasible"] else INFEASIBLE)


def run(arguments: Namespace) -> int:
    # Read first, so that bad input is refused without waiting for the other libraries.
    arguments.problem = studio.load_problem(arguments.problem)
    return _search(arguments, "run")


def resume(arguments: Namespace) -> int:
    return _search(arguments, "resume")


def rerun(arguments: Namespace) -> int:
    return _search(arguments, "rerun")


def refit(arguments: Namespace) -> int:
    return _search(arguments, "refit")
