"""One `Solver`, taken from each translation of a Pyomo model to the next with its basis."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from minorant._adapters.pyomo_mirror import Translated
from minorant._adapters.translation import positions, same_array, same_options
from minorant._model.basis import Basis
from minorant._model.problem import Problem
from minorant._model.result import Result
from minorant._model.solver import Solver

Indices = NDArray[np.intp]

# Whoever changes one of these wants to see that method run, and not a few pivots from the last end.
_CHOICES_OF_METHOD = ("method", "crossover", "step", "linear_solver", "presolve")
_ARRAYS = ("c", "A", "lower", "upper", "row_lower", "row_upper")


def _destinations(old: list[Any], new: list[Any]) -> Indices:
    """The place in `new` of each of `old`, or -1. A variable's == builds an expression."""
    before, after = list(map(id, old)), list(map(id, new))
    if before == after[: len(before)]:
        return np.arange(len(before))
    places = positions(after)
    return np.array([places.get(key, -1) for key in before], np.intp)


def _reshape(solver: Solver, problem: Problem, rows: Indices, cols: Indices) -> Indices:
    """Delete the lines that have no destination, and append the new ones. Give the place in
    `problem` of each of the solver's variables, which are its columns and then its rows."""
    if (rows < 0).any():
        solver.delete_rows(rows < 0)
    if (cols < 0).any():
        solver.delete_cols(cols < 0)
    rows, cols = rows[rows >= 0], cols[cols >= 0]
    height, width = problem.shape
    if len(cols) < width:
        new = np.setdiff1d(np.arange(width), cols, assume_unique=True)
        entries = csr_array(problem.A)[rows][:, new]
        solver.add_cols(problem.c[new], entries, lower=problem.lower[new], upper=problem.upper[new])
        cols = np.concatenate([cols, new])
    if len(rows) < height:
        new = np.setdiff1d(np.arange(height), rows, assume_unique=True)
        entries = csr_array(problem.A)[new][:, cols]
        solver.add_rows(entries, row_lower=problem.row_lower[new], row_upper=problem.row_upper[new])
        rows = np.concatenate([rows, new])
    return np.concatenate([cols, width + rows])


def _reordered(solver: Solver, problem: Problem, places: Indices) -> Solver:
    """A `Solver` cannot move its lines, but the state in its pickle is plain arrays."""
    state: Any = solver.__reduce__()
    restore, (version, fields) = state
    order, width, warm = np.argsort(places), problem.shape[1], fields["warm"]
    warm |= {name: part[order] for name, part in warm.items() if isinstance(part, np.ndarray)}
    if "basis" in warm:
        statuses = np.concatenate([warm["basis"].col_status, warm["basis"].row_status])[order]
        warm["basis"] = Basis(statuses[:width], statuses[width:])
    moved: Solver = restore(version, fields | {"problem": problem, "vertex": None})
    return moved


def _reorder_data(problem: Problem, places: Indices) -> Problem:
    order, width = np.argsort(places), problem.shape[1]
    cols, rows = order[:width], order[width:] - width
    return Problem(
        problem.c[cols],
        csr_array(problem.A)[rows][:, cols],
        row_lower=problem.row_lower[rows],
        row_upper=problem.row_upper[rows],
        lower=problem.lower[cols],
        upper=problem.upper[cols],
    )


def _overwrite(solver: Solver, problem: Problem) -> None:
    """A new matrix costs the factors and the scaling, so pass on only what differs."""
    old = solver.problem
    changes: dict[str, Any] = {
        name: getattr(problem, name)
        for name in _ARRAYS
        if not same_array(getattr(old, name), getattr(problem, name))
    }
    solver.update(offset=problem.offset, maximize=problem.maximize, **changes)


def _follow(solver: Solver, old: Translated, new: Translated) -> Solver:
    rows = _destinations(old.constraints, new.constraints)
    places = _reshape(solver, new.problem, rows, _destinations(old.variables, new.variables))
    # A basis, an `x0` or a certificate must mean the same as it does after a first solve.
    if (np.diff(places) < 0).any():
        solver = _reordered(solver, _reorder_data(solver.problem, places), places)
    _overwrite(solver, new.problem)
    return solver


class WarmSolver:
    def __init__(self) -> None:
        self._last: tuple[Solver, Translated, dict[str, Any]] | None = None

    def solve(self, translated: Translated, /, **options: Any) -> Result:
        # An error half-way leaves no solver, so that the next solve starts anew.
        last, self._last = self._last, None
        method = {name: options.get(name) for name in _CHOICES_OF_METHOD}
        if last is not None and same_options(method, last[2]) and options.get("x0") is None:
            solver = _follow(last[0], last[1], translated)
        else:
            solver = Solver(translated.problem)
        self._last = solver, translated, method
        return solver.solve(**options)
