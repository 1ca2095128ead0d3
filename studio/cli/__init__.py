"""The `studio` command: parse, call the library, print."""

import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import TextIO

from studio.cli.options import with_numbers_joined
from studio.cli.parser import build_parser
from studio.cli.status import BAD_INPUT, DONE, INTERRUPTED
from studio.core.errors import InputError
from studio.files.output import is_full, unwritten


def main(argv: Sequence[str] | None = None) -> int:
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # a console may lack ° or a user's script
            stream.reconfigure(errors="replace")
    gc.set_threshold(50_000, 20, 100)  # else a fifth of the imports' time goes on collecting
    warnings.formatwarning = lambda message, *_, **__: f"Note: {message}\n"
    try:
        try:
            return _dispatch(argv)
        finally:
            sys.stdout.flush()
    except InputError as error:
        return _complain(error, BAD_INPUT)
    except KeyboardInterrupt:
        return _complain("Interrupted.", INTERRUPTED)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        _silence(sys.stdout)
        return DONE
    except OSError as error:
        if not is_full(error):
            raise
        _silence(sys.stdout)
        return _complain(f"{unwritten('the output', error)} Runs are saved.", BAD_INPUT)


def command() -> int:
    """`main`, in a process that is about to end, and so needn't collect its garbage."""
    status = main()
    gc.freeze()
    return status


def _dispatch(argv: Sequence[str] | None) -> int:
    parser = build_parser()
    arguments = parser.parse_args(with_numbers_joined(sys.argv[1:] if argv is None else argv))
    if not arguments.command:
        parser.print_help()
        return DONE
    # A command's module is imported only now, so that --help needs no heavy library.
    module, function = arguments.handler.split(":")
    return getattr(import_module(f"studio.cli.{module}"), function)(arguments) or DONE


def _complain(message: object, status: int) -> int:
    try:
        print(message, file=sys.stderr, flush=True)
    except OSError:
        _silence(sys.stderr)
    return status


def _silence(stream: TextIO) -> None:
    """Python would try to write what is left in the stream once more, as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
