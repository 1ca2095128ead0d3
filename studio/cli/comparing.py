"""The commands that compare solvers."""

import sys
from argparse import Namespace

from studio.cli import DONE, INFEASIBLE
from studio.cli.printing import options, print_json, print_tables
from studio.cli.searching import ProgressLine
from studio.core.results import (
    Comparison,
)
from studio.reports.wording import comparison_table
from studio.studies import comparison


def _print(compared: Comparison) -> None:
    table, lines = comparison_table(compared)
    print_tables(table)
    print("", *lines, sep="\n")


def compare(arguments: Namespace) -> None:
    compared = comparison.compare(*arguments.runs, target=arguments.target, db=arguments.db)
    (print_json if arguments.json else _print)(compared)


def study(arguments: Namespace) -> int:
    line = ProgressLine()
    arguments.solvers = [name for names in arguments.solvers for name in names.split(",") if name]
    try:
        compared = comparison.run_study(**options(arguments), progress=line)
    except KeyboardInterrupt:
        print("\nThe same command goes on with this study.", file=sys.stderr)
        raise
    finally:
        line.clear()
    (print_json if arguments.json else _print)(compared)
    return DONE if any(row["feasible_share"] for row in compared["solvers"]) else INFEASIBLE
