"""The commands that turn a run or a drawing into something to look at or to build."""

from argparse import Namespace

import studio
from studio.cli.printing import options, print_json, print_tables
from studio.reports import wording


def report(arguments: Namespace) -> None:
    given = options(arguments)
    studio.report(*given.pop("runs"), **given)
    print(f"Wrote {arguments.output}.")


def export(arguments: Namespace) -> None:
    first, *others = studio.export(**options(arguments))
    print(f"Wrote {first}{f' and {len(others)} more beside it' * bool(others)}.")


def tolerances(arguments: Namespace) -> None:
    study = studio.tolerances(**options(arguments))
    if arguments.json:
        return print_json(study)
    line, tables = wording.tolerance_tables(study)
    print(line)
    print_tables(*tables)
