"""Solve an MPS or LP file. Exits with 0 if optimal, 1 on any other ending, 2 on bad input."""

import argparse
import contextlib
import json
import sys

from minorant import Problem, Result, plot, read, solve
from minorant._interfaces.outputs import check_outputs
from minorant._interfaces.solution import headline, summary, write_solution
from minorant._model.options import DEFAULTS, METHODS
from minorant._linalg.registry import LINEAR_SOLVERS
from minorant._steps.registry import STEP_RULES


def _numbers(text: str) -> list[float]:
    return [float(word) for word in text.replace(",", " ").split()]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", help="plain, .gz, .bz2 or .xz; - for standard input")
    add("--relax", action="store_true", help="drop integrality")
    add("--json", action="store_true", help="print one JSON object")
    add("--solution", metavar="OUT", help="write values, duals and slacks: .json, else CSV")
    add("--plot", metavar="OUT", help="draw the convergence (needs matplotlib)")
    add("-v", "--verbose", action="store_true", help="print the iteration log")
    add("--trace", action="store_true", help="with --json, include every iteration")
    add("--method", choices=METHODS)
    add("--step", choices=STEP_RULES)
    add("--linear-solver", choices=LINEAR_SOLVERS)
    add("--tol", type=float, help=f"relative gap and residuals (default {DEFAULTS['tol']:g})")
    add("--max-iter", type=int, metavar="N", help=f"(default {DEFAULTS['max_iter']})")
    add("--time-limit", type=float, metavar="SECONDS")
    add("--presolve", action=argparse.BooleanOptionalAction)
    add("--x0", type=_numbers, metavar="X,X,...", help="the barrier method's start")
    add("--eta0", type=float, help="the barrier method's first η")


def _solve(args: argparse.Namespace) -> tuple[Problem, Result]:
    check_outputs([args.file], args.solution, args.plot)
    problem = read(args.file, relax=args.relax)
    options = {name: value for name in DEFAULTS if (value := getattr(args, name, None)) is not None}
    options["trace"] = args.trace or bool(args.plot)
    with contextlib.redirect_stdout(sys.stderr if args.json else sys.stdout):
        return problem, solve(problem, **options)


def _report(args: argparse.Namespace, problem: Problem, result: Result) -> None:
    if args.solution:
        write_solution(args.solution, problem, result)
    if args.plot:
        plot.convergence({args.step or DEFAULTS["step"]: result}).savefig(args.plot)
    if args.json:
        print(json.dumps(headline(problem, result, with_trace=args.trace), allow_nan=False))
    else:
        print(summary(problem, result))


def run(args: argparse.Namespace) -> int:
    problem, result = _solve(args)
    _report(args, problem, result)
    return 0 if result.status == "optimal" else 1
