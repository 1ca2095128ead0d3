"""The options of the commands that read or tidy the run database."""

from studio.cli import options
from studio.cli.options import RUN, AddCommand


def _show(command: AddCommand) -> None:
    show = command("show", "querying:show", "show what a run found")
    show.add_argument("run", type=options.run, metavar="RUN", help=RUN)
    show.add_argument("--trial", type=int, metavar="N", help="show this one in place of the best")
    options.add_database(show)


def _runs(command: AddCommand) -> None:
    options.add_filters(command("runs", "querying:runs", "list runs"))
    trials = command("trials", "querying:trials", "list the trials of a run, or of all that match")
    trials.add_argument("run", type=options.run, nargs="?", metavar="RUN", help=RUN)
    options.add_filters(trials)


def _tag(command: AddCommand) -> None:
    tag = command("tag", "querying:tag", "tag a run")
    tag.add_argument("run", type=options.run, metavar="RUN", help=RUN)
    tag.add_argument("tags", nargs="+", metavar="NAME")
    tag.add_argument("--remove", action="store_true")
    options.add_database(tag, json=False)


def _delete(command: AddCommand) -> None:
    delete = command("delete", "querying:delete", "delete runs with their trials")
    delete.add_argument("runs", type=options.run, nargs="+", metavar="RUN", help=RUN)
    delete.add_argument("--yes", action="store_true", help="don't ask")
    options.add_database(delete, json=False)


COMMANDS = _show, _runs, _tag, _delete
