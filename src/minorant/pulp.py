"""minorant as a solver for PuLP 3 and 4: ``problem.solve(minorant.pulp.Minorant())``."""

import copy
import functools
import operator
import sys
import warnings
from typing import Any

import numpy as np

from minorant._adapters import translation
from minorant._model.problem import Problem
from minorant._model.result import Result
from minorant._model.solving import solve

with translation.importing("pulp"):
    import pulp

__all__ = ["Minorant", "as_problem"]

_PULP_4 = hasattr(pulp.LpSolver, "buildStats")
# Keywords that PuLP's solvers have in common, and that govern a tree search or its files.
_IGNORED = ("gapAbs", "gapRel", "keepFiles", "maxMemory", "maxNodes", "warmStart")
# PuLP 3 allows two variables one name. PuLP 4 makes a new object each time it gives a variable.
_key = operator.attrgetter("name") if _PULP_4 else id


def _parts(lp: Any) -> tuple[list[Any], list[Any]]:
    """The variables and the constraints."""
    if lp.has_sos() if _PULP_4 else lp.sos1 or lp.sos2:
        raise pulp.PulpSolverError("minorant solves linear programs only, but this one has an SOS")
    if _PULP_4:
        lp.checkDuplicateVars()
        return lp.exported_variables(), lp.constraints()
    rows = lp.constraints  # a dictionary until 3.3.1
    return lp.variables(), list(rows() if callable(rows) else rows.values())


def _row_names(lp: Any) -> list[str]:
    """PuLP 3 keeps the name that it makes up for a row as a key, and not on the row."""
    if _PULP_4:
        return [row.name for row in lp.constraints()]
    return list(lp._constraints if callable(lp.constraints) else lp.constraints)


def _terms(expression: Any) -> dict[Any, float]:
    return {_key(variable): value for variable, value in expression.items()}


def _row_bounds(row: Any) -> translation.Bounds:
    return (
        None if row.sense == pulp.LpConstraintLE else -row.constant,
        None if row.sense == pulp.LpConstraintGE else -row.constant,
    )


def _refuse_integers(variables: list[Any], remedy: str) -> None:
    translation.refuse_integers(
        ((v.name, (v.lowBound, v.upBound)) for v in variables if v.cat == pulp.LpInteger),
        remedy,
        pulp.PulpSolverError,
    )


def _translate(lp: Any, variables: list[Any], rows: list[Any], **names: Any) -> Problem:
    objective = lp.objective
    return translation.as_problem(
        {_key(variable): (variable.lowBound, variable.upBound) for variable in variables},
        {} if objective is None else _terms(objective),
        [_terms(row) for row in rows],
        map(_row_bounds, rows),
        offset=0.0 if objective is None else float(objective.constant),
        maximize=lp.sense == pulp.LpMaximize,
        **names,
    )


def as_problem(model: Any, *, relax: bool = False) -> Problem:
    """A `pulp.LpProblem` as a `Problem`, in its own names. `relax` drops integrality."""
    if not isinstance(model, pulp.LpProblem):
        raise TypeError(f"model is a {type(model).__name__}; it must be a pulp.LpProblem")
    variables, rows = _parts(model)
    if not relax:
        _refuse_integers(variables, "pass relax=True")
    col_names = [variable.name for variable in variables]
    return _translate(model, variables, rows, col_names=col_names, row_names=_row_names(model))


def _load(problem: Problem, result: Result, variables: list[Any], rows: list[Any]) -> None:
    """The duals and slacks have the signs of PuLP's default solver, CBC."""
    for variable, value, dual in zip(
        variables, result.x.tolist(), result.col_duals.tolist(), strict=True
    ):
        variable.varValue, variable.dj = value, dual
    activities = np.asarray(problem.A @ result.x).tolist()
    for row, activity, dual in zip(rows, activities, result.row_duals.tolist(), strict=True):
        row.slack, row.pi = -float(row.constant) - activity, dual


def _clear(variables: list[Any], rows: list[Any]) -> None:
    for variable in variables:
        variable.varValue = variable.dj = None
    for row in rows:
        row.slack = row.pi = None


def _options(given: dict[str, Any]) -> dict[str, Any]:
    """In PuLP, None and 0 threads mean the default. `crossover` has a use for None."""
    return {
        name: value
        for name, value in given.items()
        if name not in _IGNORED
        and (value is not None or name == "crossover")
        and not (name == "threads" and value == 0)
    }


class Minorant(pulp.LpSolver):  # type: ignore[misc]
    """Takes the keywords that PuLP's solvers have in common, and the options of `minorant.solve`.

    ``mip=False`` solves the relaxation of a problem with integer variables. After a solve,
    ``problem.solverModel`` is the `minorant.Result`.
    """

    name = "MINORANT"

    def __init__(
        self, mip: bool = True, msg: bool = True, timeLimit: float | None = None, **options: Any
    ) -> None:
        if options.pop("options", None):
            raise TypeError("give minorant's options as keywords, not as a list in `options`")
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit)
        self.optionsDict = options  # the base class drops None, which `crossover` takes

    def available(self) -> bool:
        return True

    def copy(self) -> "Minorant":
        twin = copy.copy(self)
        twin.optionsDict = dict(self.optionsDict)
        return twin

    def actualSolve(self, lp: Any, **options: Any) -> Any:
        start = pulp.apis.core.clocks() if _PULP_4 else None
        variables, rows = _parts(lp)
        if self.mip:
            _refuse_integers(variables, "use Minorant(mip=False)")
        problem = _translate(lp, variables, rows)
        result = lp.solverModel = self._solve(problem, self.optionsDict | options)
        solved = result.status == "optimal"
        if solved:
            _load(problem, result, variables, rows)
        else:
            _clear(variables, rows)
        name = translation.STATUS_NAMES[result.status].pulp
        if _PULP_4:
            return self.buildStats(lp, pulp.LpSolveStatus[name], solved, start=start)
        lp.assignStatus(  # PuLP 3 has no names for the endings without a verdict
            getattr(pulp, f"LpStatus{name}", pulp.LpStatusNotSolved),
            getattr(pulp, f"LpSolution{name}", pulp.LpSolutionNoSolutionFound),
        )
        return lp.status

    def _solve(self, problem: Problem, given: dict[str, Any]) -> Result:
        options = {"time_limit": self.timeLimit} | _options(given)
        if options.pop("timeMode", "elapsed") != "elapsed" and options["time_limit"] is not None:
            warnings.warn("timeMode is ignored: the limit is on the elapsed time", stacklevel=4)
        streams = [sys.stdout] if options.pop("verbose", self.msg) else []
        path = options.pop("logPath", None)
        run = functools.partial(solve, problem)
        return translation.solve_with_log(run, translation.for_a_vertex(options), streams, path)[0]


# Let pulp.getSolver, and so stored settings, find it by name. PuLP 3 has no public way.
if _PULP_4:
    pulp.apis.addSolver(Minorant)
else:
    pulp.apis._all_solvers.append(Minorant)
