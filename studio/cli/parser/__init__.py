"""Every command, with its options. Nothing here may import a heavy library."""

from argparse import ArgumentParser

from studio.cli.parser import analysing, comparing, querying, reporting, searching, starting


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

    for group in starting, searching, comparing, querying, reporting, analysing:
        for add in group.COMMANDS:
            add(command)
    return parser
