"""The commands that turn a run into something to look at or to build."""

from argparse import Namespace

from studio.cli.printing import options, print_json, print_tables


def report(arguments: Namespace) -> None:
    from studio.reports import documents

    given = options(arguments)
    documents.report(*given.pop("runs"), **given)
    print(f"Wrote {arguments.output}.")


def export(arguments: Namespace) -> None:
    from studio.reports import exports

    exports.export(**options(arguments))
    print(f"Wrote {arguments.output}.")


def tolerances(arguments: Namespace) -> None:
    from studio.reports import subject, wording

    study = subject.tolerances(**options(arguments))
    if arguments.json:
        return print_json(study)
    line, tables = wording.tolerance_tables(study)
    print(line)
    print_tables(*tables)
