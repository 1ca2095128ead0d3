"""The commands that give a user something to start from."""

import shlex
import tomllib
from argparse import Namespace
from pathlib import Path

import studio
from studio.cli.printing import print_json, print_table
from studio.core.errors import InputError, suggest
from studio.files import document
from studio.files.output import is_vacant, replacing

TEMPLATES = Path(__file__).parent / "templates"


def examples(arguments: Namespace) -> None:
    if arguments.name:
        text = document.find(arguments.name).read_text(encoding="utf-8")
        print_json(tomllib.loads(text)) if arguments.json else print(text, end="")
        return
    records = document.catalogue()
    if arguments.json:
        print_json(records)
    else:
        print_table(("name", "command", "about"), [list(record.values()) for record in records])


def new(arguments: Namespace) -> None:
    tasks = {path.stem: path for path in sorted(TEMPLATES.glob("*.toml"))}
    if (task := arguments.task.lower()) not in tasks:
        raise InputError(f"there is no task '{arguments.task}'. {suggest(task, tasks)}")
    path = Path(arguments.file if Path(arguments.file).suffix else f"{arguments.file}.toml")
    if not (arguments.force or is_vacant(path)):
        raise InputError(
            f"{path}: exists already, and is left as it is. "
            "Choose another name, or add --force to replace it."
        )
    from studio.cli.asking import answered  # late: the other commands here need no task

    text = answered(tasks[task], arguments.process, arguments.within)
    with replacing(path, force=True) as file:
        file.write(text.encode())
    print(f"Wrote {path}. Edit it, then: studio run {shlex.quote(str(path))}")


def serve(arguments: Namespace) -> None:
    studio.serve(port=arguments.port, browser=arguments.browser, db=arguments.db)
