"""minorant as a solver for linopy, and so for PyPSA: ``minorant.linopy.solve(model)``."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from minorant._adapters import translation
from minorant._model import solving
from minorant._model.problem import Problem
from minorant._model.result import Result

with translation.importing("linopy"):
    from linopy import Model, constants

__all__ = ["solve"]


def _refuse_what_is_not_linear(model: Any) -> None:
    if not isinstance(model, Model):
        raise TypeError(f"model is a {type(model).__name__}; it must be a linopy.Model")
    features = {
        "a quadratic objective": model.is_quadratic,
        "semi-continuous variables": model.variables.semi_continuous,
        "an SOS": model.variables.sos,
        "indicator constraints": model.indicator_constraints,
    }
    for feature, present in features.items():
        if present:
            raise ValueError(f"minorant solves linear programs only, but the model has {feature}")


def _refuse_integers(model: Any) -> None:
    integers = []
    for name in (*model.binaries, *model.integers):
        variable = model.variables[name]
        active = variable.labels.values != -1
        bounds = zip(variable.lower.values[active], variable.upper.values[active], strict=True)
        integers += [(name, pair) for pair in bounds]
    translation.refuse_integers(integers, "pass relax=True")


def _as_problem(matrices: Any, sense: str) -> Problem:
    return Problem(
        matrices.c,
        matrices.A,
        row_lower=np.where(matrices.sense == "<", -np.inf, matrices.b),
        row_upper=np.where(matrices.sense == ">", np.inf, matrices.b),
        lower=matrices.lb,
        upper=matrices.ub,
        maximize=sense == "max",
    )


def _by_label(values: NDArray[np.float64], labels: Any, groups: Any) -> NDArray[np.float64]:
    """Masked and removed entries have labels too, and get NaN."""
    spread = np.full(max((group.range[1] for _, group in groups.items()), default=0), np.nan)
    spread[labels] = values
    return spread


def _status(result: Result) -> Any:
    status = constants.Status.from_termination_condition(
        translation.STATUS_NAMES[result.status].linopy
    )
    if status.is_ok and result.status != "optimal":  # PyPSA would take "ok" for an answer
        status.status = constants.SolverStatus.warning
    status.legacy_status = result.message
    return status


def solve(model: Any, *, relax: bool = False, **options: Any) -> tuple[str, str]:
    """Solve a `linopy.Model` in place, and return its status and termination condition.

    The options are those of `minorant.solve`, and `relax` drops integrality. The status is "ok"
    only for a verified optimum. After any other the model holds no solution.
    """
    _refuse_what_is_not_linear(model)
    if not relax:
        _refuse_integers(model)
    matrices = model.matrices
    problem = _as_problem(matrices, model.objective.sense)
    result = solving.solve(problem, **translation.for_a_vertex(options))
    solution = constants.Solution()
    if result.status == "optimal":
        solution = constants.Solution(
            _by_label(result.x, matrices.vlabels, model.variables),
            _by_label(result.row_duals, matrices.clabels, model.constraints),
            result.objective,
        )
    report = constants.SolverReport(runtime=result.solve_time)
    model.reset_solution()
    model.solver = None  # another solver's state would outlive its answer
    outcome: tuple[str, str] = model.assign_result(
        constants.Result(_status(result), solution, solver_name="minorant", report=report)
    )
    return outcome
