"""The `studio` command: parse, call the library, print."""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from studio.cli.parser import build_parser
from studio.errors import InputError

DONE, INFEASIBLE, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # a console may lack ° or a user's script
            stream.reconfigure(errors="replace")
    warnings.formatwarning = lambda message, *_, **__: f"Note: {message}\n"
    parser = build_parser()
    arguments = parser.parse_args(argv)
    if not arguments.command:
        parser.print_help()
        return DONE
    # A command's module is imported only now, so that --help needs no heavy library.
    module, function = arguments.handler.split(":")
    try:
        status: int | None = getattr(import_module(f"studio.cli.{module}"), function)(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE
    return status or DONE
