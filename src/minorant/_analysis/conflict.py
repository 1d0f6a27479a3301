"""`iis`: an irreducible infeasible subsystem.

The simplex method's Farkas multipliers rest on one basic variable and on nonbasic ones, which are
independent, so in exact arithmetic their support is irreducible (Gleeson and Ryan, 1990). A
deletion filter (Chinneck and Dravnieks, 1991) confirms each member, mostly in one pivot.
"""

import math
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from minorant._model.basis import Basis
from minorant._model.options import Options
from minorant._model.problem import Problem
from minorant._model.result import Result
from minorant._model.solver import Solver
from minorant._model.solving import solve

_Vector = NDArray[np.float64]
_Indices = NDArray[np.intp]

# A bound's multiplier below this share of its terms is a rounding error, as in the one test.
_ROUNDING = 1e-14

_IRREDUCIBLE = "These rows and bounds conflict, and without any one of them the rest are feasible."
_OUT_OF_TIME = "These rows and bounds conflict. The time ran out, so some may be needless."
_UNDECIDED = "These rows and bounds conflict. Some may be needless: that could not be verified."


@dataclass(frozen=True, eq=False)
class Conflict:
    """An infeasible part of a problem.

    rows, cols
        The indices of its rows, and of the columns that it involves.
    problem
        That part, with no objective, and with only the bounds that matter.
    irreducible, message
        Whether it was verified that no row and no bound can be spared, and why not.
    """

    rows: _Indices
    cols: _Indices
    problem: Problem
    irreducible: bool
    message: str


Conflict.__module__ = "minorant"


@dataclass(frozen=True)
class _Part:
    problem: Problem
    rows: _Indices
    cols: _Indices

    def bounds(self) -> tuple[_Vector, _Vector]:
        """Of the columns, and then of the rows."""
        p = self.problem
        return np.concatenate([p.lower, p.row_lower]), np.concatenate([p.upper, p.row_upper])

    def size(self) -> int:
        lower, upper = self.bounds()
        return int(np.count_nonzero(lower > -np.inf) + np.count_nonzero(upper < np.inf))

    def keeping(self, lowers: NDArray[np.bool_], uppers: NDArray[np.bool_]) -> "_Part":
        """With only these bounds, the rows that have one, and the columns that are involved."""
        p, count = self.problem, len(self.cols)
        lower, upper = self.bounds()
        lower, upper = np.where(lowers, lower, -np.inf), np.where(uppers, upper, np.inf)
        is_bounded = (lower > -np.inf) | (upper < np.inf)
        rows = np.flatnonzero(is_bounded[count:])
        A: Any = p.A[rows]
        cols = np.flatnonzero(is_bounded[:count] | (abs(A).sum(axis=0) > 0))
        part = Problem(
            np.zeros(len(cols)),
            A[:, cols],
            row_lower=lower[count + rows],
            row_upper=upper[count + rows],
            lower=lower[cols],
            upper=upper[cols],
            row_names=p.row_names and [p.row_names[i] for i in rows],
            col_names=p.col_names and [p.col_names[j] for j in cols],
        )
        return _Part(part, self.rows[rows], self.cols[cols])

    def support(self, y: _Vector) -> "_Part":
        A: Any = self.problem.A
        z = -(y @ A)
        multipliers = np.concatenate([z * (abs(z) > _ROUNDING * (abs(y) @ abs(A))), y])
        return self.keeping(multipliers > 0, multipliers < 0)

    def solver(self) -> Solver:
        """It starts from a basis, and so keeps one even where it finds no optimum."""
        slacks = Basis(np.zeros(len(self.cols)), np.ones(len(self.rows)))
        return Solver(self.problem, basis=slacks)


class _Search:
    """`part` is infeasible at all times: another takes its place only once that is verified."""

    def __init__(self, part: _Part, tol: float, deadline: float) -> None:
        self.part, self.tol, self.deadline = part, tol, deadline
        self.needed: set[tuple[bool, int]] = set()  # is it a row, and its index in the whole
        self.is_undecided = False

    def remaining(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    def solve(self, solver: Solver) -> Result:
        solver._set_options(method="simplex", tol=self.tol, time_limit=self.remaining())
        return solver.solve()

    def adopts(self, part: _Part) -> Result | None:
        result = self.solve(part.solver())
        if result.status != "infeasible":
            return None
        self.part = part
        return result

    def shrink(self, result: Result | None) -> None:
        while result is not None and result.certificate is not None:
            support = self.part.support(result.certificate)
            result = self.adopts(support) if support.size() < self.part.size() else None

    def finds_crossed_bounds(self) -> bool:
        """Those that cross by noise are no conflict, so the widest crossing is tried first."""
        lower, upper = self.part.bounds()
        crossed = np.flatnonzero((lower > upper) | (lower == np.inf) | (upper == -np.inf))
        with np.errstate(invalid="ignore", over="ignore"):
            widths = np.nan_to_num(lower[crossed] - upper[crossed], nan=np.inf)
        for q in crossed[np.argsort(-widths, kind="stable")]:
            alone = np.arange(len(lower)) == q
            if self.adopts(self.part.keeping(alone, alone)):
                return True
            if self.remaining() == 0:
                break
        return False

    def drops_a_member(self) -> bool:
        part = self.part
        solver, (lower, upper), count = part.solver(), part.bounds(), len(part.cols)
        for q in np.flatnonzero((lower > -np.inf) | (upper < np.inf)).tolist():
            member = (True, part.rows[q - count]) if q >= count else (False, part.cols[q])
            if member in self.needed or self.remaining() == 0:
                continue
            _set_bounds(solver, q, count, -math.inf, math.inf)
            status = self.solve(solver).status
            _set_bounds(solver, q, count, lower[q], upper[q])
            if status == "infeasible":
                others = np.arange(len(lower)) != q
                if result := self.adopts(part.keeping(others, others)):
                    self.shrink(result)
                    return True
            self.needed.add(member)
            self.is_undecided |= status != "optimal"
        return False


def _set_bounds(solver: Solver, variable: int, cols: int, lower: float, upper: float) -> None:
    if variable < cols:
        solver.update(cols=variable, lower=lower, upper=upper)
    else:
        solver.update(rows=variable - cols, row_lower=lower, row_upper=upper)


def _prove_infeasible(problem: Problem, tol: float, time_limit: float | None) -> Result:
    sides = {name: getattr(problem, name) for name in ("row_lower", "row_upper", "lower", "upper")}
    constraints = Problem(np.zeros(problem.shape[1]), problem.A, **sides)
    result = solve(constraints, tol=tol, time_limit=time_limit)
    if result.status == "optimal":
        raise ValueError("the problem is feasible, so no constraints conflict")
    if result.status == "time_limit":
        raise TimeoutError("the time ran out before the problem was found to be infeasible")
    if result.status != "infeasible":
        raise ValueError(f"the problem is not known to be infeasible: {result.message}")
    return result


def iis(problem: Problem, *, tol: float = 1e-8, time_limit: float | None = None) -> Conflict:
    """A `Conflict` in an infeasible problem, from which no row and no bound can be dropped.

    `tol` decides what is feasible, as in `solve`. After `time_limit` seconds it gives the smallest
    conflict so far, or raises `TimeoutError` if it has none. A feasible problem raises
    `ValueError`.
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"problem is a {type(problem).__name__}; it must be a minorant.Problem")
    Options({"tol": tol, "time_limit": time_limit})  # refuses a bad value
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    result = _prove_infeasible(problem, tol, time_limit)
    rows, cols = problem.shape
    everything = np.ones(rows + cols, bool)
    search = _Search(_Part(problem, np.arange(rows), np.arange(cols)), tol, deadline)
    if not search.finds_crossed_bounds():
        search.shrink(result)
        while search.drops_a_member():
            pass
    part, is_late = search.part, search.remaining() == 0
    if part.problem is problem:
        part = part.keeping(everything, everything)
    message = _OUT_OF_TIME if is_late else _UNDECIDED if search.is_undecided else _IRREDUCIBLE
    return Conflict(part.rows, part.cols, part.problem, message == _IRREDUCIBLE, message)
