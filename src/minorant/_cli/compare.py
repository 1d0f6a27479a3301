"""``minorant compare``: the step rules side by side, on the paper's examples or on model files."""

import argparse
import itertools
import sys
from pathlib import Path

from minorant import plot, read
from minorant._cli.compare_report import as_csv, as_json, as_table
from minorant._cli.compare_runs import Case, Run, costs, measure, paper_cases
from minorant._cli.outputs import (
    check_outputs,
    check_picture_format,
    printable,
    say,
    write_picture,
    write_text,
)
from minorant._ipm.steps.registry import STEP_RULES
from minorant._linalg.registry import LINEAR_SOLVERS
from minorant._model.options import NEWTON_METHODS, Options

_PAPER_RULES = ("minorant", "minorant-bisection", "wolfe")
_SOLVE_OPTIONS = ("linear_solver", "tol", "max_iter", "time_limit")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="MPS or LP files (default: Tables I and II)")
    add(
        "--step",
        action="append",
        metavar="RULES",
        help=f"a comma-separated list from {', '.join(STEP_RULES)}, or all "
        f"(default: all on files, else {','.join(_PAPER_RULES)})",
    )
    add(
        "--method",
        action="append",
        metavar="METHODS",
        help=f"a comma-separated list from {', '.join(NEWTON_METHODS)}, or all "
        "(default: all on files, else barrier)",
    )
    add("--linear-solver", metavar="NAME", help=", ".join(LINEAR_SOLVERS))
    add("--tol", type=float, help="the tolerance (default: 1e-8 on files, else the paper's 1e-6)")
    add("--max-iter", type=int, metavar="N", help="the iteration limit of each solve")
    add("--time-limit", type=float, metavar="SECONDS", help="the time limit of each solve")
    add("--repeat", type=int, default=3, metavar="N", help="time the best of N solves (default: 3)")
    add("--relax", action="store_true", help="drop integrality")
    formats = parser.add_mutually_exclusive_group()
    formats.add_argument("--json", action="store_true", help="write one JSON object per solve")
    formats.add_argument("--csv", action="store_true", help="write one CSV line per solve")
    add("--output", type=Path, metavar="OUT", help="write to this file, not to standard output")
    add("--plot", type=Path, metavar="OUT", help="draw a performance profile of the times")
    add("--quiet", action="store_true", help="show no progress")


def run(args: argparse.Namespace) -> int:
    """Exit with 0 once the comparison is written, however the solves ended, or 2 on bad input."""
    given = {name: getattr(args, name) for name in _SOLVE_OPTIONS}
    options = {name: value for name, value in given.items() if value is not None}
    steps = _chosen("--step", args.step, STEP_RULES, STEP_RULES if args.files else _PAPER_RULES)
    methods = _chosen(
        "--method", args.method, NEWTON_METHODS, NEWTON_METHODS if args.files else ("barrier",)
    )
    Options(options)  # refuses a bad value now, and not after a long read
    if args.repeat < 1:
        raise ValueError(f"--repeat is {args.repeat}; it must be at least 1")
    check_outputs(dict.fromkeys(args.files, "the model itself"), args.output, picture=args.plot)
    if args.plot:
        check_picture_format(args.plot)
    cases = _read_cases(args.files, args.relax) if args.files else paper_cases()
    runs = []
    jobs = list(itertools.product(cases, methods, steps))
    for number, job in enumerate(jobs, 1):
        runs.append(measure(*job, args.repeat, **options))
        if not args.quiet:
            _show_progress(number, len(jobs), runs[-1])
    _write(args, runs)
    return 0


def _chosen(
    flag: str, given: list[str] | None, known: tuple[str, ...], default: tuple[str, ...]
) -> tuple[str, ...]:
    names = ",".join(given or default).replace(" ", "").split(",")
    for name in names:
        if name not in (*known, "all"):
            raise ValueError(f"{flag} names {name!r}; it must name {', '.join(known)} or all")
    return known if "all" in names else tuple(dict.fromkeys(names))


def _read_cases(files: list[str], relax: bool) -> list[Case]:
    files = list(dict.fromkeys(files))
    names = [Path(file).name for file in files]
    if len(set(names)) < len(names):
        names = files
    return [Case(name, read(file, relax=relax)) for name, file in zip(names, files, strict=True)]


def _show_progress(number: int, total: int, last: Run) -> None:
    line = f"[{number}/{total}] {printable(last.model)}, {last.method}, {last.step}: {last.status}"
    if sys.stderr.isatty():  # one line, rewritten, and erased at the end
        print("\r\x1b[K" + (line if number < total else ""), end="", file=sys.stderr, flush=True)
    else:
        print(line, file=sys.stderr, flush=True)


def _write(args: argparse.Namespace, runs: list[Run]) -> None:
    text = (as_json if args.json else as_csv if args.csv else as_table)(runs)
    if args.output:
        write_text(args.output, text)
    else:
        say(text.removesuffix("\n"))
    if args.plot:
        write_picture(args.plot, plot.profile(costs(runs, "solve_time"), "time"))
