"""Every command and option."""

import re
from argparse import Action, ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Sequence

DATABASE = "runs/studio.db"


class _Chosen(Action):
    """Notes that an option was given, since its default depends on another."""

    def __call__(
        self,
        parser: ArgumentParser,
        namespace: Namespace,
        values: object,
        option: str | None = None,
    ) -> None:
        setattr(namespace, self.dest, values)
        namespace.chosen += (self.dest,)


def numbers(text: str) -> float | list[float]:
    values = [float(word) for word in text.split() or [""]]
    return values if values[1:] else values[0]


def with_numbers_joined(words: Sequence[str]) -> list[str]:
    """`--at 115 70` as one word. As a list, the option would swallow a file's name that follows it."""
    joined: list[str] = []
    for word in words:
        option, has_value, _ = (joined or [""])[-1].partition("=")
        is_open = joined[:1] == ["analyse"] and option in ("--at", "--speed", "--acceleration")
        if is_open and re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", word, re.IGNORECASE):
            joined[-1] += f" {word}" if has_value else f"={word}"
        else:
            joined.append(word)
    return joined


def _database(command: ArgumentParser, json: bool = True) -> None:
    command.add_argument("--db", default=DATABASE, metavar="PATH", help=f"default: {DATABASE}")
    if json:
        _json(command)


def _json(command: ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print one JSON value")


def _budget(command: ArgumentParser) -> None:
    add = command.add_argument_group("budget (the first one spent ends the search)").add_argument
    add("--time", type=float, metavar="SECONDS", help="with no budget, a search stops by itself")
    add("--trials", type=int, metavar="N")
    add("--evaluations", type=int, metavar="N", help="a gradient counts once for each variable")
    add("--target", type=float, metavar="VALUE", help="stop at a feasible design this good")


def _machines(command: ArgumentParser) -> None:
    command.add_argument("--workers", type=int, metavar="N", help="default: every core")
    command.add_argument("--cluster", metavar="ADDRESS", help="a Dask scheduler to do the work")
    _database(command)


def _filters(command: ArgumentParser) -> None:
    add = command.add_argument
    for name in "problem", "solver", "study", "tag":
        add(f"--{name}", metavar="NAME")
    add("--since", metavar="DATE", help="such as 2026-03-31 (UTC)")
    add("--until", metavar="DATE", help="up to and including this date")
    add("--feasible", action=BooleanOptionalAction)
    add("--where", action="append", default=[], metavar="CONDITION", help='such as "B.x < 0.5"')
    add("--sort", metavar="COLUMN", help="rising; `objective` puts the best first")
    add("--descending", action="store_true")
    add("--limit", type=int, metavar="N")
    add("--csv", action="store_true", help="print every column as CSV")
    _database(command)


def _design(command: ArgumentParser) -> None:
    command.add_argument("--trial", type=int, metavar="N", help="default: the best")
    command.add_argument(
        "--size", type=float, metavar="LENGTH", help="scale the longest link to this"
    )
    command.add_argument(
        "--scale", type=float, metavar="FACTOR", help="or multiply every length by this"
    )


def _point(command: ArgumentParser) -> None:
    command.add_argument(
        "--point", metavar="NAME", help="plot this point's path, velocity and acceleration"
    )


def _tolerances(command: ArgumentParser) -> None:
    add = command.add_argument_group(
        "tolerances, at that size (default: the problem's, or 0.0005 of it)"
    ).add_argument
    add("--length", type=float, metavar="PLUS_MINUS", help="on the place of each hole in a link")
    add("--pivot", type=float, metavar="PLUS_MINUS", help="on each coordinate of a fixed pivot")


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="studio",
        description="Design linkages and parallel manipulators by constrained optimisation.",
        epilog="Try: studio serve, or studio run double-dwell",
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, handler: str, summary: str) -> ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.set_defaults(handler=handler)
        return added

    serve = command("serve", "starting:serve", "open the studio in a browser")
    serve.add_argument(
        "--port", type=int, metavar="N", help="0 for any; default: 8642, if it is free"
    )
    serve.add_argument(
        "--no-browser", action="store_false", dest="browser", help="only print the address"
    )
    _database(serve, json=False)

    examples = command("examples", "starting:examples", "list the examples, or print one")
    examples.add_argument("name", nargs="?", metavar="NAME")
    _json(examples)

    new = command("new", "starting:new", "write a commented problem file to edit")
    new.add_argument("file", nargs="?", default="problem.toml", metavar="FILE")
    new.add_argument("--task", default="function", help="default: function")

    run = command("run", "searching:run", "search for the best design")
    run.add_argument("problem", metavar="PROBLEM", help="a problem file, or an example's name")
    run.add_argument(
        "--solver",
        default="sqp",
        metavar="NAME",
        help="sqp (default), de, ga, pso, cmaes, nsga2, tpe or gp",
    )
    run.add_argument("--seed", type=int, default=0, metavar="N")
    run.add_argument("--polish", action="store_true", help="finish the best designs with SQP")
    run.add_argument("--start-from", type=int, metavar="RUN", help="try that run's designs first")
    run.add_argument("--study", metavar="NAME", help="count this run as part of a study")
    run.add_argument("--tag", action="append", default=[], dest="tags", metavar="NAME")
    _budget(run)
    _machines(run)

    resume = command(
        "resume", "searching:resume", "go on with a run; a new budget counts from its start"
    )
    resume.add_argument("run", type=int, metavar="RUN")
    _budget(resume)
    _machines(resume)

    rerun = command("rerun", "searching:rerun", "make a run again, from the database alone")
    rerun.add_argument("run", type=int, metavar="RUN")
    rerun.add_argument("--seed", type=int, metavar="N")
    _machines(rerun)

    refit = command("refit", "searching:refit", "fit a run's design to a changed problem")
    refit.add_argument("run", type=int, metavar="RUN")
    refit.add_argument("problem", metavar="PROBLEM")
    refit.add_argument("--trial", type=int, metavar="N", help="default: the best")
    _database(refit)

    study = command("study", "comparing:study", "compare solvers, or what a requirement costs")
    study.add_argument("problem", metavar="PROBLEM")
    study.add_argument("--name", required=True, help="for `compare`, `report` and `runs --study`")
    study.add_argument(
        "--solvers",
        nargs="+",
        action=_Chosen,
        default=["sqp", "de", "cmaes"],
        metavar="NAME",
        help="such as sqp de+polish tpe",
    )
    study.add_argument(
        "--seeds",
        type=int,
        action=_Chosen,
        default=5,
        metavar="N",
        help="runs seeds 1 to N; default: 5",
    )
    study.add_argument(
        "--vary",
        nargs="+",
        action="extend",
        default=[],
        metavar="KEY=A,B",
        help="solve for each value of a key, or each pair of two; by default with sqp, on one seed",
    )
    study.set_defaults(chosen=())
    _budget(study)
    _machines(study)

    compare = command("compare", "comparing:compare", "compare runs by solver, or a study's cases")
    compare.add_argument("runs", nargs="+", metavar="RUN", help="a run's number, or a study's name")
    compare.add_argument(
        "--target", type=float, metavar="VALUE", help="default: within 5 %% of the best"
    )
    _database(compare)

    show = command("show", "querying:show", "show what a run found")
    show.add_argument("run", type=int, metavar="RUN")
    show.add_argument("--trial", type=int, metavar="N", help="show this one in place of the best")
    _database(show)

    _filters(command("runs", "querying:runs", "list runs"))
    trials = command("trials", "querying:trials", "list the trials of a run, or of all that match")
    trials.add_argument("run", type=int, nargs="?", metavar="RUN")
    _filters(trials)

    report = command(
        "report", "reporting:report", "write a design, or a comparison, as one HTML file"
    )
    report.add_argument(
        "runs", nargs="+", metavar="RUN", help="a run's number, a study's name or a mechanism file"
    )
    report.add_argument("-o", "--output", default="report.html", metavar="FILE.html")
    _design(report)
    _point(report)
    _tolerances(report)
    _database(report, json=False)

    export = command("export", "reporting:export", "write a design as a file")
    add = export.add_argument
    add("run", metavar="RUN", help="a run's number, or a mechanism file")
    add(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help=".toml, .csv, .dxf, .svg, .stl, .step, .gif, .png or .pdf",
    )
    _design(export)
    add("--hole", type=float, metavar="DIAMETER", help="of the holes in the parts")
    add("--parts", action="store_true", help="a file for each solid; with .csv, the parts list")
    add(
        "--unit",
        default="mm",
        help="of the design's lengths, if it doesn't say: mm (default), cm, m or in",
    )
    add("--plot", metavar="NAME", help="save this plot, such as error, as .png, .svg or .pdf")
    _point(export)
    _database(export, json=False)

    tolerances = command("tolerances", "reporting:tolerances", "see what errors of manufacture do")
    tolerances.add_argument("run", metavar="RUN", help="a run's number, or a mechanism file")
    tolerances.add_argument("--builds", type=int, default=1000, metavar="N", help="default: 1000")
    _design(tolerances)
    _tolerances(tolerances)
    _database(tolerances)

    tag = command("tag", "querying:tag", "tag a run")
    tag.add_argument("run", type=int, metavar="RUN")
    tag.add_argument("tags", nargs="+", metavar="NAME")
    tag.add_argument("--remove", action="store_true")
    _database(tag, json=False)

    delete = command("delete", "querying:delete", "delete runs with their trials")
    delete.add_argument("runs", type=int, nargs="+", metavar="RUN")
    delete.add_argument("--yes", action="store_true", help="don't ask")
    _database(delete, json=False)

    analyse = command("analyse", "analysing:analyse", "move a linkage or a manipulator")
    analyse.add_argument("mechanism", metavar="MECHANISM", help="a file, or an example's name")
    add = analyse.add_argument_group("linkages").add_argument
    add("--at", type=numbers, metavar="DEGREES", help="of each input; for an actuator, its travel")
    add("--speed", type=numbers, metavar="RAD_PER_S", help="of each input; default: 1")
    add("--acceleration", type=numbers, metavar="RAD_PER_S2", help="of each input; default: 0")
    for name in "start", "stop", "step":
        add(f"--{name}", type=float, metavar="DEGREES", help="of a sweep; default: the whole reach")
    add = analyse.add_argument_group("manipulators (default: the home pose)").add_argument
    add("--pose", type=float, nargs="+", metavar="VALUE", help="such as x y z alpha beta gamma")
    add("--joints", type=float, nargs="+", metavar="VALUE", help="the driven joints, leg by leg")
    add(
        "--near",
        type=float,
        nargs="+",
        metavar="VALUE",
        help="with --joints: take the assembly nearest this pose",
    )
    analyse.add_argument(
        "--table", metavar="FILE", help="of poses, or of a linkage's inputs; a row for each"
    )
    analyse.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write the sweep or the table as .csv, a page as .html, or a manipulator as .png, .svg or .pdf",
    )
    _point(analyse)
    _json(analyse)

    workspace = command("workspace", "manipulating:workspace", "map a manipulator's workspace")
    add = workspace.add_argument
    add(
        "manipulators",
        nargs="+",
        metavar="MANIPULATOR",
        help="a file or example, or two to compare",
    )
    add("--axes", nargs=2, metavar="NAME", help="of the slice; default: the first two coordinates")
    add(
        "--at",
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME=VALUE",
        help="default: the home pose",
    )
    add(
        "--ranges",
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME=LOW:HIGH",
        help="default: its reach, on its side of the base",
    )
    add("--cells", type=int, default=200, metavar="N", help="along each axis; default: 200")
    add("--characteristic-length", type=float, metavar="L", help="default: the first file's")
    add("--maps", nargs="+", default=[], metavar="NAME", help="such as joints, parasitic or all")
    add("-o", "--output", metavar="FILE", help="draw the maps as .png, .svg or .pdf")
    _json(workspace)

    mobility = command("mobility", "analysing:mobility", "count a mechanism's freedoms")
    mobility.add_argument("mechanism", metavar="MECHANISM", help="a file, or an example's name")
    _json(mobility)
    return parser
