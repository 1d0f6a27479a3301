"""`iis`: an irreducible infeasible subsystem.

The simplex method's Farkas multipliers rest on one basic variable and on nonbasic ones, which are
independent, so in exact arithmetic their support is irreducible (Gleeson and Ryan, 1990). One test
of that independence confirms every member whose multiplier is plainly not zero. A deletion filter
(Chinneck and Dravnieks, 1991) takes the others one at a time.
"""

import importlib
import itertools
import math
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from minorant._model.basis import Basis
from minorant._model.options import Options
from minorant._model.problem import Problem
from minorant._model.solver import Solver
from minorant._model.solving import solve
from minorant._verify.probe import Verifier

_Vector = NDArray[np.float64]
_Indices = NDArray[np.intp]
_Member = tuple[bool, int]  # is it a row, and its index in the whole

# A bound's multiplier below this share of its terms is a rounding error, as in the one test.
_ROUNDING = 1e-14
# One that weighs less than this share of the heaviest may be the error of a solve ...
_LIGHT = 1e-9
# ... unless it has this share in a column's sum, beside one that is not, as along a leaking store.
_LINK = 1e-4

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

    def members(self) -> list[_Member]:
        """For each variable."""
        return [(False, j) for j in self.cols.tolist()] + [(True, i) for i in self.rows.tolist()]

    def multipliers(self, y: _Vector) -> _Vector:
        A: Any = self.problem.A
        z = -(y @ A)
        return np.concatenate([z * (abs(z) > _ROUNDING * (abs(y) @ abs(A))), y])

    def support(self, y: _Vector) -> "_Part":
        multipliers = self.multipliers(y)
        return self.keeping(multipliers > 0, multipliers < 0)

    def line_sizes(self) -> _Vector:
        """Of each variable, as a sum over the columns."""
        A: Any = self.problem.A
        return np.concatenate([np.ones(len(self.cols)), abs(A).sum(axis=1)])

    def linked(self, multipliers: _Vector, is_sure: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The multipliers that a chain of sums joins to a sure one."""
        if is_sure[multipliers != 0].all():
            return is_sure
        sparse = importlib.import_module("scipy.sparse")
        lines = sparse.vstack([sparse.eye_array(len(self.cols)), sparse.csr_array(self.problem.A)])
        terms = sparse.coo_array(abs(sparse.diags_array(multipliers) @ lines))
        terms.data = terms.data > _LINK * terms.sum(axis=0)[terms.col]
        terms.eliminate_zeros()
        graph = sparse.block_array([[None, terms], [terms.T, None]])
        groups = importlib.import_module("scipy.sparse.csgraph").connected_components(graph)[1]
        return np.isin(groups[: len(is_sure)], groups[: len(is_sure)][is_sure])

    def pinned(self, is_pinned: NDArray[np.bool_]) -> Problem:
        """With these variables at arbitrary values, and the others free."""
        count, sizes = len(self.cols), self.line_sizes()
        values = sizes * np.random.default_rng(0).uniform(-1, 1, len(sizes))
        lower, upper = np.where(is_pinned, values, -np.inf), np.where(is_pinned, values, np.inf)
        sides: dict[str, Any] = {"row_lower": lower[count:], "row_upper": upper[count:]}
        A = self.problem.A
        return Problem(np.zeros(count), A, lower=lower[:count], upper=upper[:count], **sides)

    def solver(self) -> Solver:
        """It starts from a basis, and so keeps one even where it finds no optimum."""
        slacks = Basis(np.zeros(len(self.cols)), np.ones(len(self.rows)))
        return Solver(self.problem, basis=slacks)


class _Search:
    """`y` proves `part` infeasible at all times: they are replaced only once that is verified."""

    def __init__(self, part: _Part, y: _Vector, tol: float, deadline: float) -> None:
        self.part, self.y, self.tol, self.deadline = part, y, tol, deadline
        self.needed: set[_Member] = set()
        self.is_undecided = False

    def remaining(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    def options(self) -> dict[str, Any]:
        return {"method": "simplex", "tol": self.tol, "time_limit": self.remaining()}

    def adopts(self, part: _Part) -> bool:
        result = solve(part.problem, **self.options())
        if result.status != "infeasible" or result.certificate is None:
            return False
        self.part, self.y = part, result.certificate
        return True

    def shrink(self) -> None:
        while (support := self.part.support(self.y)).size() < self.part.size():
            y = self.y[np.searchsorted(self.part.rows, support.rows)]
            if Verifier(support.problem, self.tol).is_farkas_proof(y):
                self.part, self.y = support, y
            elif not self.adopts(support):
                return

    def confirms_heavy_members(self) -> bool:
        """If the lines are independent but for the heaviest, then y is their only dependence.
        Without a member that it needs, they can take any values."""
        multipliers = self.part.multipliers(self.y)
        weights = abs(multipliers) * self.part.line_sizes()
        lower, upper = self.part.bounds()
        others = (lower > -np.inf) | (upper < np.inf)
        others[weights.argmax()] = False
        options: dict[str, Any] = self.options() | {"method": "auto", "crossover": True}
        basis = solve(self.part.pinned(others), **options).basis
        if basis is None or 1 in np.concatenate([basis.col_status, basis.row_status])[others]:
            return False
        is_heavy = self.part.linked(multipliers, weights > _LIGHT * weights.max())
        self.needed.update(itertools.compress(self.part.members(), is_heavy))
        return True

    def reduce(self) -> None:
        """Multipliers that are not the simplex method's may add up several conflicts."""
        self.shrink()
        if not self.confirms_heavy_members() and self.adopts(self.part):
            self.shrink()
            self.confirms_heavy_members()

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
        part, members = self.part, self.part.members()
        solver, (lower, upper), count = part.solver(), part.bounds(), len(part.cols)
        for q in np.flatnonzero((lower > -np.inf) | (upper < np.inf)).tolist():
            if members[q] in self.needed or self.remaining() == 0:
                continue
            _set_bounds(solver, q, count, -math.inf, math.inf)
            status = solver.solve(**self.options()).status
            _set_bounds(solver, q, count, lower[q], upper[q])
            others = np.arange(len(lower)) != q
            if status == "infeasible" and self.adopts(part.keeping(others, others)):
                return True
            self.needed.add(members[q])
            self.is_undecided |= status != "optimal"
        return False


def _set_bounds(solver: Solver, variable: int, cols: int, lower: float, upper: float) -> None:
    if variable < cols:
        solver.update(cols=variable, lower=lower, upper=upper)
    else:
        solver.update(rows=variable - cols, row_lower=lower, row_upper=upper)


def _without_objective(problem: Problem) -> Problem:
    fields = ("row_lower", "row_upper", "lower", "upper", "row_names", "col_names")
    rest = {name: getattr(problem, name) for name in fields}
    return Problem(np.zeros(problem.shape[1]), problem.A, **rest)


def _prove_infeasible(constraints: Problem, tol: float, time_limit: float | None) -> _Vector:
    result = solve(constraints, tol=tol, time_limit=time_limit)
    if result.status == "optimal":
        raise ValueError("the problem is feasible, so no constraints conflict")
    if result.status == "time_limit":
        raise TimeoutError("the time ran out before the problem was found to be infeasible")
    if result.status != "infeasible" or result.certificate is None:
        raise ValueError(f"the problem is not known to be infeasible: {result.message}")
    return result.certificate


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
    problem = _without_objective(problem)
    y = _prove_infeasible(problem, tol, time_limit)
    rows, cols = problem.shape
    everything = np.ones(rows + cols, bool)
    search = _Search(_Part(problem, np.arange(rows), np.arange(cols)), y, tol, deadline)
    if not search.finds_crossed_bounds():
        search.reduce()
        while search.drops_a_member():
            search.reduce()
    part, is_late = search.part, search.remaining() == 0
    if part.problem is problem:
        part = part.keeping(everything, everything)
    message = _OUT_OF_TIME if is_late else _UNDECIDED if search.is_undecided else _IRREDUCIBLE
    return Conflict(part.rows, part.cols, part.problem, message == _IRREDUCIBLE, message)
