"""The command line."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence

import minorant
from minorant._interfaces import compare, solve_command
from minorant._interfaces.solution import printable

_BAD_INPUT = 2
_INTERRUPTED = 130  # as a shell reports Ctrl-C

_COMMANDS = {
    "solve": (solve_command, "solve an MPS or LP file"),
    "compare": (compare, "compare the step rules, on the paper's examples or on files"),
}


def _complain(message: object) -> None:
    print(f"minorant: {printable(str(message))}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="minorant", description="Solve linear programs.")
    parser.add_argument("--version", action="version", version=f"minorant {minorant.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (module, summary) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    if hasattr(sys.stdout, "reconfigure"):  # η and a model's names may not fit its encoding
        sys.stdout.reconfigure(errors="backslashreplace")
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
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ImportError, MemoryError, OSError, ValueError) as error:
        _complain(str(error) or "out of memory")  # only Python's MemoryError has no message
        return _BAD_INPUT
    return status
