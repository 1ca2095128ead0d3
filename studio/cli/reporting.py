"""The commands that turn a run or a drawing into something to look at or to build."""

from argparse import Namespace

import studio
from studio.cli.printing import cell, options, print_json, print_tables
from studio.reports.tolerance_tables import tolerance_tables
from studio.store import reading
from studio.store.database import Database
from studio.studies import results
from studio.studies.opening import is_run


def report(arguments: Namespace) -> None:
    given = options(arguments)
    studio.report(*given.pop("runs"), **given)
    print(f"Wrote {arguments.output}.")


def export(arguments: Namespace) -> None:
    given = options(arguments)
    source = arguments.run
    if "unit" not in given.pop("chosen"):
        del given["unit"]
    if is_run(source):
        with Database(arguments.db) as database:
            run = reading.get_run(database, results.run_number(source, arguments.db))
        given["run"] = run["run"]
        source = f"run {run['run']} ({run['problem']})"
    first, *others = studio.export(**given)
    more = f" and {len(others)} more beside it" if others else ""
    print(f"Wrote {first}{more}, from {cell(source)}.")


def tolerances(arguments: Namespace) -> None:
    study = studio.tolerances(**options(arguments))
    if arguments.json:
        return print_json(study)
    line, tables = tolerance_tables(study)
    print(line)
    print_tables(*tables)
