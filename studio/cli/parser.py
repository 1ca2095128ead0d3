"""Every command, with its options."""

from argparse import ArgumentParser

from studio.cli import options
from studio.reports import formats

RUN = "a run's number, or last for the newest"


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
    options.add_database(serve, json=False)

    examples = command("examples", "starting:examples", "list the examples, or print one")
    examples.add_argument("name", nargs="?", metavar="NAME")
    options.add_json(examples)

    new = command("new", "starting:new", "write a commented problem file to edit")
    new.add_argument("file", nargs="?", default="problem.toml", metavar="FILE")
    new.add_argument("--task", default="function", help="default: function")
    options.add_force(new)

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
    run.add_argument(
        "--start-from", type=options.run, metavar="RUN", help="try that run's designs first"
    )
    run.add_argument("--study", metavar="NAME", help="count this run as part of a study")
    run.add_argument("--tag", action="append", default=[], dest="tags", metavar="NAME")
    options.add_budget(run)
    options.add_machines(run)

    resume = command(
        "resume", "searching:resume", "go on with a run; a new budget counts from its start"
    )
    resume.add_argument("run", type=options.run, metavar="RUN", help=RUN)
    options.add_budget(resume)
    options.add_machines(resume)

    rerun = command("rerun", "searching:rerun", "make a run again, from the database alone")
    rerun.add_argument("run", type=options.run, metavar="RUN", help=RUN)
    rerun.add_argument("--seed", type=int, metavar="N")
    options.add_machines(rerun)

    refit = command("refit", "searching:refit", "fit a run's design to a changed problem")
    refit.add_argument("run", type=options.run, metavar="RUN", help=RUN)
    refit.add_argument("problem", metavar="PROBLEM")
    refit.add_argument("--trial", type=int, metavar="N", help="default: the best")
    options.add_database(refit)

    study = command("study", "comparing:study", "compare solvers, or what a requirement costs")
    study.add_argument("problem", metavar="PROBLEM")
    study.add_argument("--name", required=True, help="for `compare`, `report` and `runs --study`")
    study.add_argument(
        "--solvers",
        nargs="+",
        action=options.Chosen,
        default=["sqp", "de", "cmaes"],
        metavar="NAME",
        help="such as sqp de+polish tpe",
    )
    study.add_argument(
        "--seeds",
        type=int,
        action=options.Chosen,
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
    options.add_budget(study)
    options.add_machines(study)

    compare = command("compare", "comparing:compare", "compare runs by solver, or a study's cases")
    compare.add_argument("runs", nargs="+", metavar="RUN", help=f"{RUN}; or a study's name")
    compare.add_argument(
        "--target", type=float, metavar="VALUE", help="default: within 5 %% of the best"
    )
    options.add_database(compare)

    show = command("show", "querying:show", "show what a run found")
    show.add_argument("run", type=options.run, metavar="RUN", help=RUN)
    show.add_argument("--trial", type=int, metavar="N", help="show this one in place of the best")
    options.add_database(show)

    options.add_filters(command("runs", "querying:runs", "list runs"))
    trials = command("trials", "querying:trials", "list the trials of a run, or of all that match")
    trials.add_argument("run", type=options.run, nargs="?", metavar="RUN", help=RUN)
    options.add_filters(trials)

    report = command(
        "report", "reporting:report", "write a design, or a comparison, as one HTML file"
    )
    report.add_argument(
        "runs", nargs="+", metavar="RUN", help=f"{RUN}; or a study's name, or a mechanism file"
    )
    report.add_argument("-o", "--output", default="report.html", metavar="FILE.html")
    options.add_design(report)
    options.add_point(report)
    options.add_tolerances(report)
    options.add_database(report, json=False)

    export = command("export", "reporting:export", "write a design as a file")
    add = export.add_argument
    add("run", metavar="RUN", help=f"{RUN}; or a mechanism file")
    add(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help=formats.listed(),
    )
    options.add_design(export)
    add("--hole", type=float, metavar="DIAMETER", help="of the holes in the parts")
    add("--parts", action="store_true", help="a file for each solid; with .csv, the parts list")
    add(
        "--unit",
        action=options.Chosen,
        default="mm",
        help="of the design's lengths, if it doesn't say: mm (default), cm, m or in",
    )
    add("--plot", metavar="NAME", help="save this plot, such as error, as .png, .svg or .pdf")
    export.set_defaults(chosen=())
    options.add_point(export)
    options.add_force(export)
    options.add_database(export, json=False)

    tolerances = command("tolerances", "reporting:tolerances", "see what errors of manufacture do")
    tolerances.add_argument("run", metavar="RUN", help=f"{RUN}; or a mechanism file")
    tolerances.add_argument("--builds", type=int, default=1000, metavar="N", help="default: 1000")
    options.add_design(tolerances)
    options.add_tolerances(tolerances)
    options.add_database(tolerances)

    tag = command("tag", "querying:tag", "tag a run")
    tag.add_argument("run", type=options.run, metavar="RUN", help=RUN)
    tag.add_argument("tags", nargs="+", metavar="NAME")
    tag.add_argument("--remove", action="store_true")
    options.add_database(tag, json=False)

    delete = command("delete", "querying:delete", "delete runs with their trials")
    delete.add_argument("runs", type=options.run, nargs="+", metavar="RUN", help=RUN)
    delete.add_argument("--yes", action="store_true", help="don't ask")
    options.add_database(delete, json=False)

    analyse = command("analyse", "analysing:analyse", "move a linkage or a manipulator")
    analyse.add_argument("mechanism", metavar="MECHANISM", help="a file, or an example's name")
    add = analyse.add_argument_group("linkages").add_argument
    add(
        "--at",
        type=options.numbers,
        metavar="DEGREES",
        help="of each input; for an actuator, its travel",
    )
    add("--speed", type=options.numbers, metavar="RAD_PER_S", help="of each input; default: 1")
    add(
        "--acceleration",
        type=options.numbers,
        metavar="RAD_PER_S2",
        help="of each input; default: 0",
    )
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
    options.add_point(analyse)
    options.add_force(analyse)
    options.add_json(analyse)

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
    options.add_force(workspace)
    options.add_json(workspace)

    mobility = command("mobility", "analysing:mobility", "count a mechanism's freedoms")
    mobility.add_argument("mechanism", metavar="MECHANISM", help="a file, or an example's name")
    options.add_json(mobility)
    return parser
