"""What the studio offers, as lines of text.

To pin a release, run this file with that release installed: python surface.py > COMMIT.txt
"""

import contextlib
import inspect
import io
import json
import sqlite3
import tempfile
from argparse import _SubParsersAction
from pathlib import Path

import studio
from studio.cli import main
from studio.cli.parser import build_parser

SEARCHES = {"double-dwell": 160, "ellipse-10": 32, "box-transfer": 32, "tune-jansen": 16}
SEARCHES |= {"quick-return": 32, "transfer-press": 4, "five-bar-sizing": 4}
COMMANDS = """
show 1 --trial 3
resume 1 --trials 176
rerun 6
runs --problem log-scale
trials 1 --limit 1
tolerances 1 --builds 10
compare s
examples
analyse shaper
analyse shaper --at 30
analyse boom
analyse ten-node --at 75
analyse 3-psp
analyse 3-ppr --joints 0.8 0.8 0.7
analyse hybrid
workspace 3-psp --cells 9
workspace stewart --cells 9
mobility geneva
mobility shaper
"""


# Margins are keyed by a file's limits, and this example has other limits now.
AS_RELEASED = {"3-psp": str(Path(__file__).with_name("3-psp.toml"))}


def signature(name, function):
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        default = "" if p.default is p.empty else f" = {p.default!r}"
        position = "keyword" if p.kind in (p.KEYWORD_ONLY, p.VAR_KEYWORD) else place
        yield f"{name}({p.name}{default}) {position}"


def python():
    for name in studio.__all__:
        thing = getattr(studio, name)
        yield f"studio.{name}"
        if not inspect.isclass(thing):
            yield from signature(name, thing)
            continue
        yield from (f"{name} is a {base.__name__}" for base in thing.__mro__[1:])
        for member, value in vars(thing).items():
            if member == "__init__" or not member.startswith("_"):
                yield f"{name}.{member}"
                yield from signature(f"{name}.{member}", value) if inspect.isfunction(value) else ()


def flags():
    (commands,) = (a for a in build_parser()._actions if isinstance(a, _SubParsersAction))
    for name, command in commands.choices.items():
        for action in command._actions:
            for flag in action.option_strings or [action.dest]:
                yield f"studio {name} {flag}: {action.nargs} values, default {action.default}"


def paths(value, path):
    yield path
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from paths(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value[:1]:
            yield from paths(inner, f"{path}[]") if isinstance(inner, dict) else ()


def printed(line):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        main([*(AS_RELEASED.get(word, word) for word in line.split()), "--json"])
    return json.loads(out.getvalue())


def json_keys():
    searches = [f"run {name} --trials {count}" for name, count in SEARCHES.items()]
    study = "study log-scale --name s --solvers sqp de --seeds 1 --trials 16"
    for line in *searches, study, *COMMANDS.strip().split("\n"):
        value = printed(line)
        if line.startswith("run box-transfer"):  # its variables depend on the type that wins
            value = {"best": dict.fromkeys(value["best"]) | {"segments": value["best"]["segments"]}}
        elif line.startswith(("run ", "rerun")) and "double-dwell" not in line:
            value = {key: value[key] for key in ("best", "front")}
        yield from paths(value, f"{line}: ")


def views():
    with contextlib.closing(sqlite3.connect("runs/studio.db")) as database:
        for (view,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'view'"):
            yield from (
                f"SQL {view}.{c[1]}" for c in database.execute(f"PRAGMA table_info({view})")
            )


def names():
    yield from (f"example {entry['name']}" for entry in printed("examples"))
    for run in range(1, len(SEARCHES) + 1):
        yield from (f"plot {name} of run {run}" for name in studio.figures(run))


def surface():
    return list(dict.fromkeys([*python(), *flags(), *json_keys(), *views(), *names()]))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        print(*surface(), sep="\n")
