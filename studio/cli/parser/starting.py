"""The options of the commands that give a user something to start from."""

from studio.cli import options
from studio.cli.options import AddCommand


def _serve(command: AddCommand) -> None:
    serve = command("serve", "starting:serve", "open the studio in a browser")
    serve.add_argument(
        "--port", type=int, metavar="N", help="0 for any; default: 8642, if it is free"
    )
    serve.add_argument(
        "--no-browser", action="store_false", dest="browser", help="only print the address"
    )
    options.add_database(serve, json=False)


def _examples(command: AddCommand) -> None:
    examples = command("examples", "starting:examples", "list the examples, or print one")
    examples.add_argument("name", nargs="?", metavar="NAME")
    options.add_json(examples)


def _new(command: AddCommand) -> None:
    new = command("new", "starting:new", "write a commented problem file to edit")
    new.add_argument("file", nargs="?", default="problem.toml", metavar="FILE")
    new.add_argument("--task", default="function", help="default: function")
    new.add_argument(
        "--process",
        metavar="NAME",
        help="how you will make it: printed (the default), laser-cut, machined, or none for on paper",
    )
    new.add_argument(
        "--within",
        metavar="VALUE",
        help="how close it must be: an rms error, a share of the target's size such as 1%% "
        "(the default), or best",
    )
    options.add_force(new)


COMMANDS = _serve, _examples, _new
