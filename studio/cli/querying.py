"""The commands that read or tidy the run database."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable
from contextlib import closing
from dataclasses import fields, replace
from itertools import chain, islice

from studio.cli.printing import print_json, print_table
from studio.cli.summary import print_result
from studio.core.arrays import Record
from studio.core.errors import InputError
from studio.files.spreadsheet import write_csv
from studio.store.database import Database
from studio.store.queries import Query, find_trials, trial_columns
from studio.studies import results

TABLE_ROWS = 20
_RUN_COLUMNS = (
    "run created problem solver seed status trials search_seconds feasible objective tags"
)
_TRIAL_COLUMNS = "run trial kind stop feasible objective violation family evaluations"


def show(arguments: Namespace) -> None:
    result = results.show(arguments.run, trial=arguments.trial, db=arguments.db)
    (print_json if arguments.json else print_result)(result)


def _filters(arguments: Namespace) -> Record:
    if arguments.json and arguments.csv:
        raise InputError("--json and --csv can't both be printed. Choose one.")
    return {field.name: getattr(arguments, field.name, None) for field in fields(Query)}


def _print(arguments: Namespace, records: Iterable[Record], columns: list[str], usual: str) -> None:
    if arguments.json:  # piece by piece, since a run may have millions of trials
        pieces = (("," if k else "") + json.dumps(record) for k, record in enumerate(records))
        sys.stdout.writelines(chain("[", pieces, "]\n"))
    elif arguments.csv:
        write_csv(sys.stdout, columns, (map(record.get, columns) for record in records))
    elif listed := list(records):
        asked = [name for name, _, _ in Query(where=arguments.where).conditions()]
        shown = list(dict.fromkeys([*usual.split(), *asked, arguments.sort or "run"]))
        print_table(shown, [[record.get(name) for name in shown] for record in listed])
    else:
        print("Nothing matches.")


def runs(arguments: Namespace) -> None:
    records = results.runs(db=arguments.db, **_filters(arguments))
    _print(arguments, records, list(dict.fromkeys(chain(*records))), _RUN_COLUMNS)


def trials(arguments: Namespace) -> None:
    if arguments.run is not None:
        arguments.run = results.run_number(arguments.run, arguments.db)
    query = Query(**_filters(arguments))
    is_table = not (arguments.json or arguments.csv)
    with Database(arguments.db) as database:
        if is_table:
            limit = TABLE_ROWS + 1 if query.limit is None else query.limit
            query = replace(query, sort=query.sort or "objective", limit=limit)
        is_cut = is_table and arguments.limit is None
        columns = trial_columns(database, query) if arguments.csv else []
        with closing(find_trials(database, query)) as records:
            _print(
                arguments, islice(records, TABLE_ROWS if is_cut else None), columns, _TRIAL_COLUMNS
            )
            if next(records, None):
                print("There are more: use --limit, --csv or --json.")


def tag(arguments: Namespace) -> None:
    results.tag(arguments.run, *arguments.tags, remove=arguments.remove, db=arguments.db)


def delete(arguments: Namespace) -> None:
    # By number, since another run may be the last by the time the user has answered.
    numbers = dict.fromkeys(results.run_number(run, arguments.db) for run in arguments.runs)
    doomed = [results.runs(run=run, db=arguments.db) for run in numbers]
    what = ", ".join(f"run {r['run']} ({r['trials']:,} trials)" for r in chain(*doomed))
    if what and not arguments.yes:
        try:
            answer = input(f"Delete {what} for good? [y/N] ")
        except EOFError:
            raise InputError("Nothing was deleted, as there was no answer. Add --yes.") from None
        if answer.strip().lower() not in ("y", "yes"):
            print("Nothing was deleted.")
            return
    results.delete(*numbers, db=arguments.db)
    print(f"Deleted {what}.")
