"""One `Solver`, kept in step with an optlang model by passing on what changed between solves."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from minorant._adapters.translation import (
    Bounds,
    Terms,
    as_limits,
    as_matrix,
    as_problem,
    positions,
    same_options,
    shifted,
)
from minorant._model.problem import Problem
from minorant._model.result import Result
from minorant._model.solver import Solver


def _col_bounds(variables: Iterable[Any]) -> list[Bounds]:
    return [(variable.lb, variable.ub) for variable in variables]


def _row_bounds(constraints: Iterable[Any]) -> list[Bounds]:
    return [shifted((row.lb, row.ub), row._constant) for row in constraints]


def _differences(old: Terms, new: Terms) -> list[Any]:
    """The variables whose coefficients differ."""
    return [] if old == new else [key for key in {**old, **new} if old.get(key) != new.get(key)]


def whole_problem(
    variables: Sequence[Any], constraints: Sequence[Any], objective: Any, **names: Any
) -> Problem:
    return as_problem(
        dict(zip(variables, _col_bounds(variables), strict=True)),
        objective._terms,
        [row._terms for row in constraints],
        _row_bounds(constraints),
        offset=objective._constant,
        maximize=objective.direction == "max",
        **names,
    )


class Mirror:
    """The model reports what it touches. `solve` compares just that with what the solver has."""

    def __init__(self) -> None:
        self.touched_cols: set[Any] = set()
        self.touched_rows: set[Any] = set()
        self.reshaped = False  # whether a variable or a constraint was added or removed
        self.result: Result | None = None
        self._solver: Solver | None = None
        # What the solver has:
        self._options: dict[str, Any] = {}
        self._cols: dict[Any, int] = {}
        self._rows: dict[Any, int] = {}
        self._entries: dict[Any, Terms] = {}
        self._costs: Terms = {}
        self._offset_and_direction = (0.0, "max")

    def solve(self, model: Any, options: dict[str, Any]) -> Result:
        # An error half-way leaves no solver, so that the next solve starts anew.
        solver, self._solver, self.result = self._solver, None, None
        if solver is None:
            solver = Solver(self._take_all(model), **options)
        else:
            self._pass_on_changes(solver, model)
            if options.get("basis") not in (None, self._options.get("basis")):
                solver = Solver(solver.problem, **options)
            elif not same_options(options, self._options):
                solver._set_options(**options)
        self.touched_cols, self.touched_rows, self.reshaped = set(), set(), False
        self._solver, self._options = solver, options
        self.result = solver.solve()
        return self.result

    def _take_all(self, model: Any) -> Problem:
        variables, constraints = list(model.variables), list(model.constraints)
        objective = model.objective
        self._cols, self._rows = positions(variables), positions(constraints)
        self._entries = {row: dict(row._terms) for row in constraints}
        self._costs = dict(objective._terms)
        self._offset_and_direction = objective._constant, objective.direction
        return whole_problem(variables, constraints, objective)

    def _pass_on_changes(self, solver: Solver, model: Any) -> None:
        if self.reshaped:
            self._delete(solver, model)
        rows = [row for row in self.touched_rows if row in self._rows]
        cols = [col for col in self.touched_cols if col in self._cols]
        # Entries in new columns go in with those columns. Any other needs the whole matrix.
        entries_changed = any(
            col in self._cols
            for row in rows
            for col in _differences(self._entries[row], row._terms)
        )
        self._entries.update((row, dict(row._terms)) for row in rows)
        if self.reshaped:
            self._add_cols(solver, [col for col in model.variables if col not in self._cols], rows)
            self._add_rows(solver, [row for row in model.constraints if row not in self._rows])
        if entries_changed:
            solver.update(A=as_matrix([row._terms for row in self._rows], self._cols))
        if cols:
            lower, upper = as_limits(_col_bounds(cols))
            solver.update(cols=[self._cols[col] for col in cols], lower=lower, upper=upper)
        if rows:
            lower, upper = as_limits(_row_bounds(rows))
            solver.update(rows=[self._rows[row] for row in rows], row_lower=lower, row_upper=upper)
        self._update_objective(solver, model.objective)

    def _delete(self, solver: Solver, model: Any) -> None:
        if rows := [index for row, index in self._rows.items() if row.problem is not model]:
            solver.delete_rows(rows)
            self._rows = positions(row for row in self._rows if row.problem is model)
            self._entries = {row: self._entries[row] for row in self._rows}
        if cols := [index for col, index in self._cols.items() if col.problem is not model]:
            solver.delete_cols(cols)
            self._cols = positions(col for col in self._cols if col.problem is model)
            self._costs = {col: cost for col, cost in self._costs.items() if col in self._cols}

    def _add_cols(self, solver: Solver, cols: list[Any], touched_rows: list[Any]) -> None:
        if not cols:
            return
        new = positions(cols)
        entries: list[Terms] = [{}] * len(self._rows)
        for row in touched_rows:
            entries[self._rows[row]] = {col: a for col, a in row._terms.items() if col in new}
        lower, upper = as_limits(_col_bounds(cols))
        solver.add_cols(np.zeros(len(cols)), as_matrix(entries, new), lower=lower, upper=upper)
        self._cols.update({col: len(self._cols) + index for col, index in new.items()})

    def _add_rows(self, solver: Solver, rows: list[Any]) -> None:
        if not rows:
            return
        lower, upper = as_limits(_row_bounds(rows))
        A = as_matrix([row._terms for row in rows], self._cols)
        solver.add_rows(A, row_lower=lower, row_upper=upper)
        self._rows.update({row: len(self._rows) + index for index, row in enumerate(rows)})
        self._entries.update((row, dict(row._terms)) for row in rows)

    def _update_objective(self, solver: Solver, objective: Any) -> None:
        if cols := _differences(self._costs, objective._terms):
            self._costs = dict(objective._terms)
            costs = [self._costs.get(col, 0.0) for col in cols]
            solver.update(cols=[self._cols[col] for col in cols], c=costs)
        if self._offset_and_direction != (objective._constant, objective.direction):
            self._offset_and_direction = objective._constant, objective.direction
            solver.update(offset=objective._constant, maximize=objective.direction == "max")

    # The last solve's values: None for what it didn't have, and NaN if it found no optimum.

    def _read(self, field: str, index: int | None) -> float | None:
        if self.result is None or index is None:
            return None
        optimal = self.result.status == "optimal"
        return float(getattr(self.result, field)[index]) if optimal else math.nan

    def primal(self, variable: Any) -> float | None:
        return self._read("x", self._cols.get(variable))

    def reduced_cost(self, variable: Any) -> float | None:
        return self._read("col_duals", self._cols.get(variable))

    def shadow_price(self, constraint: Any) -> float | None:
        return self._read("row_duals", self._rows.get(constraint))

    def activity(self, constraint: Any) -> float | None:
        if self.result is None or constraint not in self._rows:
            return None
        if self.result.status != "optimal":
            return math.nan
        x, entries = self.result.x, self._entries[constraint].items()
        return math.fsum([constraint._constant, *(a * x[self._cols[col]] for col, a in entries)])

    def objective(self) -> float | None:
        if self.result is None:
            return None
        return self.result.objective if self.result.status == "optimal" else math.nan
