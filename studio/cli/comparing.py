"""The commands that compare solvers."""

from argparse import Namespace

from studio import comparison
from studio.arrays import Record
from studio.cli import DONE, INFEASIBLE
from studio.cli.printing import cell, print_json, print_table
from studio.cli.searching import ProgressLine, options

_HEADINGS = {
    "feasible_share": "feasible",
    "best": "best",
    "better_quartile": "quartile",
    "median": "median",
    "worse_quartile": "quartile",
    "reached_share": "reached",
    "seconds_to_target": "seconds",
    "evaluations_to_target": "evaluations",
    "p_value": "p",
    "hypervolume": "hypervolume",
}


def _print(compared: Record) -> None:
    rows = compared["solvers"]
    keys = [key for key in _HEADINGS if any(row[key] is not None for row in rows)]
    title = f"{cell(compared['problem'])}: {cell(compared['objectives'][0]['name'])} by solver, the best first"
    body = [[row["solver"], len(row["runs"]), *(row[key] for key in keys)] for row in rows]
    print_table(["solver", "runs", *map(_HEADINGS.__getitem__, keys)], body, title)
    print(f"\nSeconds and evaluations are medians, to reach {cell(compared['target'])}.")
    if "p_value" in keys:
        print("p is a rank test's, against the first solver: under 0.05, it isn't luck.")
    for note in compared["notes"]:
        print(note)


def compare(arguments: Namespace) -> None:
    compared = comparison.compare(*arguments.runs, target=arguments.target, db=arguments.db)
    (print_json if arguments.json else _print)(compared)


def study(arguments: Namespace) -> int:
    line = ProgressLine()
    arguments.solvers = [name for names in arguments.solvers for name in names.split(",") if name]
    try:
        compared = comparison.run_study(**options(arguments), progress=line)
    finally:
        line.clear()
    (print_json if arguments.json else _print)(compared)
    return DONE if any(row["feasible_share"] for row in compared["solvers"]) else INFEASIBLE
