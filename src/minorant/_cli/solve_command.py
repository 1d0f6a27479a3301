"""Solve an MPS or LP file. Exits with 0 if optimal, 1 on any other ending, 2 on bad input."""

import argparse
import functools
import json
import sys
import warnings
from typing import Any

from minorant import Conflict, Problem, Ranges, Repair, Result, iis, plot, ranging, repair, solve
from minorant._cli import explanation, solution
from minorant._cli.deadline import Deadline, Overdue
from minorant._cli.outputs import check_outputs, check_picture_format, say, write_picture
from minorant._files.basis import read_basis, write_basis
from minorant._files.portable import Model
from minorant._files.reader import read_source
from minorant._files.writers import format_of
from minorant._ipm.steps.registry import STEP_RULES
from minorant._linalg.registry import LINEAR_SOLVERS
from minorant._model.options import DEFAULTS, METHODS, NEWTON_METHODS, Options


def _numbers(text: str) -> list[float]:
    return [float(word) for word in text.replace(",", " ").split()]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", help="plain, .gz, .bz2 or .xz; - for standard input")
    add("--relax", action="store_true", help="drop integrality")
    add("--json", action="store_true", help="print one JSON object")
    add("--solution", metavar="OUT", help="write values, duals and slacks: .json, else CSV")
    add("--basis-in", metavar="FILE", help="start the simplex method from an MPS basis file")
    add("--basis-out", metavar="OUT", help="end at a vertex, and write its MPS basis file")
    add("--ranging", action="store_true", help="add how far each cost and bound may change")
    add(
        "--iis", metavar="OUT", help="if infeasible, name a least conflict, and write it as a model"
    )
    add(
        "--repair",
        nargs="?",
        const=True,
        metavar="OUT",
        help="if infeasible, name the least moves of the rows' bounds that mend it, and write the "
        "mended model",
    )
    add("--plot", metavar="OUT", help="draw the convergence (needs matplotlib)")
    add("-v", "--verbose", action="store_true", help="print the iteration log")
    add("--trace", action="store_true", help="with --json, include every iteration")
    add(
        "--method",
        choices=METHODS,
        metavar="METHOD",
        help="auto (the default) chooses between primal-dual, the fast interior-point method, "
        "simplex and pdhg, which needs no factor; barrier is the paper's, for study",
    )
    add(
        "--crossover",
        action=argparse.BooleanOptionalAction,
        help="always end at a vertex, or never pivot (default: pivot where it helps)",
    )
    add(
        "--step",
        choices=STEP_RULES,
        metavar="RULE",
        help="how a Newton step's length is chosen: minorant (the default) and majorant from a "
        "bound on the barrier, minorant-bisection as in the paper, wolfe, wolfe-textbook, "
        "goldstein and fibonacci by a line search, fraction as a fixed part of the way to the "
        "boundary",
    )
    add(
        "--linear-solver",
        choices=LINEAR_SOLVERS,
        metavar="NAME",
        help="how the Newton system is solved: by a dense or a sparse Cholesky factor, by the "
        "dense one through lapack at every size, or by cg (conjugate gradients), which needs "
        "least memory; auto (the default) goes by the matrix",
    )
    add("--tol", type=float, help=f"relative gap and residuals (default {DEFAULTS['tol']:g})")
    add("--max-iter", type=int, metavar="N", help="Newton steps; for simplex, pivots")
    add("--time-limit", type=float, metavar="SECONDS", help="for all of the work together")
    add(
        "--cutoff", type=float, metavar="VALUE", help="stop once the optimum is no better than this"
    )
    add("--presolve", action=argparse.BooleanOptionalAction, help="simplify the model first")
    add("--x0", type=_numbers, metavar="X,X,...", help="the barrier method's start")
    add("--eta0", type=float, help="the barrier method's first η")
    # Abbreviations that later flags would make ambiguous.
    add("--c", dest="crossover", action="store_const", const=True, help=argparse.SUPPRESS)
    add("--re", dest="relax", action="store_true", help=argparse.SUPPRESS)


def run(args: argparse.Namespace) -> int:
    options = _options(args)
    _check_files(args)
    deadline = Deadline(args.time_limit)
    try:
        with deadline.enforced():
            model = read_source(args.file, args.relax)
            if args.basis_in is not None:
                options["basis"] = read_basis(args.basis_in, model)
    except Overdue:
        _report_without_model(args)
        return 1
    options["time_limit"] = deadline.remaining()
    options["_log"] = functools.partial(say, stream=sys.stderr if args.json else sys.stdout)
    problem, tol = model.problem, options.get("tol", DEFAULTS["tol"])
    result = solve(problem, **options)
    if args.basis_out:
        _save_basis(args.basis_out, model, result)
    conflict = _save_conflict(args.iis, problem, result, tol, deadline) if args.iis else None
    ranges = _find_ranges(problem, result, tol, deadline) if args.ranging else None
    mended = (
        _save_repair(_mended_path(args), problem, result, tol, deadline) if args.repair else None
    )
    _report(args, problem, result, ranges, explanation.diagnosis(problem, conflict, mended))
    return 0 if result.status == "optimal" else 1


def _options(args: argparse.Namespace) -> dict[str, Any]:
    options = {name: value for name in DEFAULTS if (value := getattr(args, name, None)) is not None}
    options["trace"] = args.trace or bool(args.plot)
    if args.basis_out or args.basis_in or args.ranging:
        if args.crossover is False:
            raise ValueError("--no-crossover forbids the pivots that a basis needs")
        options["crossover"] = True
    with warnings.catch_warnings(action="ignore"):  # the solve gives them
        Options(options)  # refuses a bad value now, and not after a long read
    if args.trace and not args.json:
        _warn("--trace adds nothing without --json")
    pivots_only = args.method == "simplex" or (args.basis_in and args.method not in NEWTON_METHODS)
    if options["trace"] and (pivots_only or args.method == "pdhg"):
        kind = "first-order" if args.method == "pdhg" else "simplex"
        _warn(f"the trace and the plot are empty: the {kind} method takes no Newton steps")
    return options


def _check_files(args: argparse.Namespace) -> None:
    """Only a new basis may take the place of the one that was read."""
    model = {args.file: "the model itself"}
    models = args.iis, _mended_path(args)
    check_outputs(model, args.solution, args.basis_out, *models, picture=args.plot)
    if args.basis_in:
        basis = {args.basis_in: "the basis that is read"}
        check_outputs(basis, args.solution, *models, picture=args.plot)
    if args.file == args.basis_in == "-":
        raise ValueError("standard input cannot hold both the model and the basis")
    if args.json and args.basis_out == "-":
        raise ValueError("standard output cannot hold both the JSON and the basis")
    for path in filter(None, models):
        format_of(path)  # refuses an unknown ending
    if args.plot:
        check_picture_format(args.plot)


def _mended_path(args: argparse.Namespace) -> str | None:
    return args.repair if isinstance(args.repair, str) else None


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=1)


def _save_basis(path: str, model: Model, result: Result) -> None:
    if result.basis is None:
        _warn(f"{path} is not written: the solve ended at no vertex")
    else:
        write_basis(path, model, result.basis)


def _save_conflict(
    path: str, problem: Problem, result: Result, tol: float, deadline: Deadline
) -> Conflict | None:
    """Without one, the solve is still reported."""
    cause = f"the status is {result.status}"
    if result.status == "infeasible":
        try:
            conflict = iis(problem, tol=tol, time_limit=deadline.remaining())
        except (MemoryError, TimeoutError, ValueError) as error:
            cause = str(error) or "out of memory"
        else:
            conflict.problem.write(path)
            return conflict
    _warn(f"{path} is not written: {cause}")
    return None


def _save_repair(
    path: str | None, problem: Problem, result: Result, tol: float, deadline: Deadline
) -> Repair | None:
    """Without one, the solve is still reported."""
    cause = f"the status is {result.status}"
    if result.status == "infeasible":
        try:
            mended = repair(problem, tol=tol, time_limit=deadline.remaining())
        except (MemoryError, TimeoutError, ValueError) as error:
            cause = str(error) or "out of memory"
        else:
            if path:
                mended.problem.write(path)
            return mended
    _warn(f"{path} is not written: {cause}" if path else f"there is no repair: {cause}")
    return None


def _find_ranges(problem: Problem, result: Result, tol: float, deadline: Deadline) -> Ranges | None:
    """Without them, the solve is still reported."""
    cause = "the solve ended at no vertex"
    if result.basis is not None:
        try:
            return ranging(problem, result.basis, tol=tol, time_limit=deadline.remaining())
        except (MemoryError, TimeoutError, ValueError) as error:
            cause = str(error) or "out of memory"
    _warn(f"there are no ranges: {cause}")
    return None


def _report(
    args: argparse.Namespace,
    problem: Problem,
    result: Result,
    ranges: Ranges | None,
    diagnosis: dict[str, Any],
) -> None:
    explained = explanation.of_ranges(problem, ranges) | diagnosis
    if args.solution:
        figures = solution.headline(problem, result) | diagnosis
        solution.write_solution(args.solution, figures, solution.tables(problem, result, ranges))
    if args.plot:
        write_picture(args.plot, plot.convergence({args.step or "minorant": result}))
    if args.json:
        figures = solution.headline(problem, result, args.trace) | explained
        say(json.dumps(figures, allow_nan=False))
    else:
        say("\n".join([solution.summary(problem, result), *explanation.lines(explained)]))


def _report_without_model(args: argparse.Namespace) -> None:
    figures = solution.headline_without_model()
    if args.solution:
        solution.write_solution(args.solution, figures, {})
    for path in filter(None, (args.basis_out, args.iis, _mended_path(args), args.plot)):
        _warn(f"{path} is not written: the time ran out while the model was read")
    say(json.dumps(figures) if args.json else "status      {status}\n{message}".format(**figures))
