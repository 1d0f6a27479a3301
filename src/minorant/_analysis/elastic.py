"""`repair`: the least change of the bounds that makes a problem feasible.

In the elastic LP each bound that may move has a column, which stretches it at the bound's weight.
"""

import importlib
import math
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from minorant._model.arrays import as_real
from minorant._model.options import Options
from minorant._model.problem import Problem
from minorant._model.result import Result
from minorant._model.solving import solve

_Vector = NDArray[np.float64]

# A least repair leaves no room, so rounding would decide what is feasible, and the duals of the
# mended problem would be huge. A bound goes this share of `tol` further; less if all the moves
# are short, and never more than a small share of its own.
_ROOM = 0.05
_SHORT_MOVE = 1e-3
_SHARE_OF_MOVE = 0.005


@dataclass(frozen=True, eq=False)
class Repair:
    """A least change of the bounds that makes a problem feasible. It prints in the model's names.

    cost
        The weighted sum of the moves.
    row_shifts, col_shifts
        Negative where a lower bound falls, and positive where an upper one rises.
    problem
        With those bounds, and all else as it was.
    """

    cost: float
    row_shifts: _Vector
    col_shifts: _Vector
    problem: Problem

    def __str__(self) -> str:
        lines = [f"The bounds move at a cost of {self.cost:.10g}."]
        for kind, shifts, names in (
            ("row", self.row_shifts, self.problem.row_names),
            ("column", self.col_shifts, self.problem.col_names),
        ):
            for k in np.flatnonzero(shifts).tolist():
                move = "lower bound falls" if shifts[k] < 0 else "upper bound rises"
                name = repr(names[k]) if names else k
                lines.append(f"  {kind} {name}: the {move} by {abs(shifts[k]):.10g}")
        return "\n".join(lines)


Repair.__module__ = "minorant"


def _read_weights(name: str, given: ArrayLike, count: int, per: str) -> _Vector:
    weights = as_real(name, given)
    if weights.shape not in ((), (count,)):
        raise ValueError(
            f"{name} has shape {weights.shape}; it must be one number, or {count}, one per {per}"
        )
    for k in np.flatnonzero(~(weights >= 0)):
        place = f"[{k}]" if weights.ndim else ""
        raise ValueError(f"{name}{place} is {weights.flat[k]}; it must be 0 or more")
    return np.broadcast_to(weights, count)


def _with_bounds(c: ArrayLike, A: Any, lower: _Vector, upper: _Vector, **rest: Any) -> Problem:
    """The bounds are the columns', and then the rows'."""
    cols = A.shape[1]
    rest |= {"row_lower": lower[cols:], "row_upper": upper[cols:]}
    return Problem(c, A, lower=lower[:cols], upper=upper[:cols], **rest)


class _Elastic:
    """Variables are the columns, and then the rows."""

    def __init__(self, problem: Problem, weights: _Vector, tol: float, deadline: float) -> None:
        self.problem, self.weights, self.tol, self.deadline = problem, weights, tol, deadline
        self.cols = problem.shape[1]
        self.lower = np.concatenate([problem.lower, problem.row_lower])
        self.upper = np.concatenate([problem.upper, problem.row_upper])

    def solve(self, problem: Problem, crossover: bool | None) -> Result:
        limit = max(0.0, self.deadline - time.monotonic())
        result = solve(problem, tol=self.tol, time_limit=limit, crossover=crossover)
        if result.status == "time_limit":
            raise TimeoutError("the time ran out before a repair was found")
        return result

    def is_feasible(self) -> bool:
        constraints = _with_bounds(np.zeros(self.cols), self.problem.A, self.lower, self.upper)
        return self.solve(constraints, None).status == "optimal"

    def stretched_bounds(self) -> tuple[_Vector, _Vector]:
        """Any value between two bounds that cross costs the same, so those change places."""
        sparse = importlib.import_module("scipy.sparse")
        cols, A = self.cols, sparse.csc_array(self.problem.A)
        is_elastic = self.weights < np.inf
        is_crossed = is_elastic & (self.lower > self.upper)
        lower = np.where(is_crossed, self.upper, self.lower)
        upper = np.where(is_crossed, self.lower, self.upper)
        falling, rising = (np.flatnonzero(is_elastic & np.isfinite(v)) for v in (lower, upper))
        moved = np.concatenate([falling, rising])
        signs = np.repeat([-1.0, 1.0], [len(falling), len(rising)])
        moves = sparse.csc_array((signs, (moved, np.arange(len(moved)))), (len(lower), len(moved)))
        elastic = _with_bounds(
            np.concatenate([np.zeros(cols), self.weights[moved]]),
            sparse.hstack([A, A @ moves[:cols] - moves[cols:]]),
            np.insert(lower, cols, np.zeros(len(moved))),
            np.insert(upper, cols, np.full(len(moved), np.inf)),
        )
        result = self.solve(elastic, True)
        if result.status == "infeasible":
            raise ValueError(
                "no repair exists: the bounds that are held conflict; give more of them a finite "
                "weight in row_weights or col_weights"
            )
        if result.status != "optimal":
            raise ValueError(f"no repair could be verified: {result.message}")
        stretch = moves @ result.x[cols:]
        x = result.x[:cols] + stretch[:cols]
        values, may_move = np.concatenate([x, A @ x]), is_crossed | (stretch != 0)
        return (
            np.where(may_move, np.minimum(self.lower, values), self.lower),
            np.where(may_move, np.maximum(self.upper, values), self.upper),
        )

    def with_room(self, bounds: _Vector, moves: _Vector, longest: float) -> _Vector:
        """One that has moved to a short decimal needs none."""
        short = bounds.round(6)
        is_short = (moves != 0) & np.isclose(bounds, short, rtol=1e-15, atol=0)
        room = _ROOM * self.tol * min(longest / _SHORT_MOVE, 1)
        return np.where(is_short, short, bounds + np.clip(_SHARE_OF_MOVE * moves, -room, room))

    def repair(self) -> Repair:
        p, cols = self.problem, self.cols
        for q in np.flatnonzero((self.lower == np.inf) | (self.upper == -np.inf)):
            kind, index = ("column", q) if q < cols else ("row", q - cols)
            raise ValueError(f"no repair exists: a bound of {kind} {index} is infinitely far off")
        lower, upper = (self.lower, self.upper) if self.is_feasible() else self.stretched_bounds()
        falls = np.subtract(self.lower, lower, np.zeros(len(lower)), where=lower < self.lower)
        rises = np.subtract(upper, self.upper, np.zeros(len(lower)), where=upper > self.upper)
        shifts = np.where(falls > rises, -1, 1) * (falls + rises)
        cost = float(self.weights[shifts != 0] @ abs(shifts[shifts != 0]))
        rest = {name: getattr(p, name) for name in ("offset", "maximize", "row_names", "col_names")}
        longest = float(abs(shifts).max(initial=0))
        lower, upper = self.with_room(lower, -falls, longest), self.with_room(upper, rises, longest)
        mended = _with_bounds(p.c, p.A, lower, upper, **rest)
        return Repair(cost, shifts[cols:], shifts[:cols], mended)


def repair(
    problem: Problem,
    row_weights: ArrayLike = 1,
    col_weights: ArrayLike = math.inf,
    *,
    tol: float = 1e-8,
    time_limit: float | None = None,
) -> Repair:
    """Move bounds by the least weighted sum that makes the problem feasible, and give a `Repair`.

    A weight is a number or an array, and an infinite one holds those bounds. If the bounds that are
    held conflict, it raises `ValueError`. `tol` decides what is feasible, as in `solve`. After
    `time_limit` seconds it raises `TimeoutError`.
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"problem is a {type(problem).__name__}; it must be a minorant.Problem")
    Options({"tol": tol, "time_limit": time_limit})  # refuses a bad value
    rows, cols = problem.shape
    weights = [
        _read_weights("col_weights", col_weights, cols, "column"),
        _read_weights("row_weights", row_weights, rows, "row"),
    ]
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    return _Elastic(problem, np.concatenate(weights), tol, deadline).repair()
