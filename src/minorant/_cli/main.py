"""The command line."""

import argparse
import contextlib
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import minorant
from minorant._cli import compare, solve_command
from minorant._cli.outputs import printable, say

_BAD_INPUT = 2
_INTERRUPTED = 130  # as a shell reports Ctrl-C

_COMMANDS = {
    "solve": (solve_command, "solve an MPS or LP file"),
    "compare": (compare, "compare the step rules, on the paper's examples or on files"),
}


def _complain(message: object) -> None:
    say(f"minorant: {printable(str(message))}", sys.stderr)


class _Parser(argparse.ArgumentParser):
    def print_help(self, file: Any = None) -> None:
        with contextlib.suppress(BrokenPipeError):
            say(self.format_help().removesuffix("\n"), file)


def _drop_unwritten_output() -> None:
    """Python would try again at exit, and print a traceback. The broken pipe may be another."""
    try:
        sys.stdout.flush()
    except BrokenPipeError:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())


def main(argv: Sequence[str] | None = None) -> int:
    parser = _Parser(prog="minorant", description="Solve linear programs.")
    parser.add_argument("--version", action="version", version=f"minorant {minorant.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (module, summary) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    args = parser.parse_args(argv)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _complain(f"warning: {message}")
            status: int = args.run(args)
        sys.stdout.flush()
    except KeyboardInterrupt:
        _complain("interrupted")
        return _INTERRUPTED
    except BrokenPipeError:  # as in `minorant solve ... | head`
        _drop_unwritten_output()
        return 1
    except (ImportError, MemoryError, OSError, ValueError) as error:
        _complain(str(error) or "out of memory")  # only Python's MemoryError has no message
        return _BAD_INPUT
    return status
