"""The options of the commands that search."""

from studio.cli import options
from studio.cli.options import RUN, AddCommand


def _run(command: AddCommand) -> None:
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


def _resume(command: AddCommand) -> None:
    resume = command(
        "resume", "searching:resume", "go on with a run; a new budget counts from its start"
    )
    resume.add_argument("run", type=options.run, metavar="RUN", help=RUN)
    options.add_budget(resume)
    options.add_machines(resume)


def _rerun(command: AddCommand) -> None:
    rerun = command("rerun", "searching:rerun", "make a run again, from the database alone")
    rerun.add_argument("run", type=options.run, metavar="RUN", help=RUN)
    rerun.add_argument("--seed", type=int, metavar="N")
    options.add_machines(rerun)


def _refit(command: AddCommand) -> None:
    refit = command("refit", "searching:refit", "fit a run's design to a changed problem")
    refit.add_argument("run", type=options.run, metavar="RUN", help=RUN)
    refit.add_argument("problem", metavar="PROBLEM")
    refit.add_argument("--trial", type=int, metavar="N", help="default: the best")
    options.add_database(refit)


COMMANDS = _run, _resume, _rerun, _refit
