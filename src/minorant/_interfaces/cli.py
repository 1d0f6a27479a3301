"""The command line."""

import argparse
import os
import sys
from collections.abc import Sequence

import minorant
from minorant._interfaces import compare, solve_command

_INTERRUPTED = 130  # as a shell reports Ctrl-C

_COMMANDS = {
    "solve": (solve_command, "solve an MPS or LP file"),
    "compare": (compare, "compare the step rules, on the paper's examples or on files"),
}


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="minorant", description="Solve linear programs.")
    parser.add_argument("--version", action="version", version=f"minorant {minorant.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (module, summary) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    args = parser.parse_args(argv)
    if hasattr(sys.stdout, "reconfigure"):  # a model's names may not fit the terminal's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status: int = args.run(args)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("minorant: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:  # as in `minorant solve ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status
