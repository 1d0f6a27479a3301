"""A linopy model as a `Problem`, and a `Result` in linopy's terms."""

import itertools
from typing import Any

import numpy as np
from linopy import Model, common, constants
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array

from minorant._adapters import translation
from minorant._model.problem import Problem
from minorant._model.result import Result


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


def _matrices(model: Any) -> Any:
    """linopy caches the rows' labels, and keeps them when a solve masks a row with no finite side
    or no term. So none are taken from that cache, and none are left in it."""
    model.constraints.label_index.invalidate()
    matrices = model.matrices
    model.constraints.label_index.invalidate()
    return matrices


def _label_count(groups: Any) -> int:
    """Masked and removed entries have labels too."""
    return int(max((group.range[1] for _, group in groups.items()), default=0))


def _by_label(values: NDArray[np.float64], labels: Any, count: int) -> NDArray[np.float64]:
    spread = np.full(count, np.nan)
    spread[labels] = values
    return spread


def _coordinates(labels: Any) -> list[list[str]]:
    """Along each dimension, as linopy prints them. It prefers an auxiliary coordinate to the
    index, but one that repeats can't tell the entries apart."""
    spelled = []
    printed = common.get_printout_labels(labels, labels.dims)
    for dimension, values in zip(labels.dims, printed, strict=True):
        distinct = values if len(set(values)) == len(values) else labels.get_index(dimension)
        spelled.append([common.format_coord([value])[1:-1] for value in distinct])
    return spelled


def _names(groups: Any, labels: Any) -> list[str]:
    names = np.empty(_label_count(groups), dtype=object)
    for name, group in groups.items():
        entries = itertools.product(*_coordinates(group.labels))
        names[slice(*group.range)] = [
            f"{name}[{', '.join(at)}]" if at else f"{name}" for at in entries
        ]
    return list(names[labels])


def _status(result: Result) -> Any:
    status = constants.Status.from_termination_condition(
        translation.STATUS_NAMES[result.status].linopy
    )
    if status.is_ok and result.status != "optimal":  # PyPSA would take "ok" for an answer
        status.status = constants.SolverStatus.warning
    status.legacy_status = result.message
    return status


class Translated:
    """The problem that linopy gives a solver, with any `scaling` applied, and its labels."""

    def __init__(self, model: Any, relax: bool) -> None:
        _refuse_what_is_not_linear(model)
        if not relax:
            _refuse_integers(model)
        matrices = _matrices(model)
        self.col_labels, self.row_labels = matrices.vlabels, matrices.clabels
        self._col_scaling = matrices.var_scaling
        self._counts = _label_count(model.variables), _label_count(model.constraints)
        self.problem = Problem(
            matrices.c,
            matrices.A,
            row_lower=np.where(matrices.sense == "<", -np.inf, matrices.b),
            row_upper=np.where(matrices.sense == ">", np.inf, matrices.b),
            lower=matrices.lb,
            upper=matrices.ub,
            maximize=model.objective.sense == "max",
        )

    def as_written(self, model: Any) -> Problem:
        """In the model's own names and units: linopy's solvers see R A C⁻¹ and C x."""
        scaled, cols = self.problem, self._col_scaling
        rows = np.ones(self._counts[1])
        for _, group in model.constraints.items():
            rows[slice(*group.range)] = group.scaling.values.ravel()
        rows = rows[self.row_labels]
        return Problem(
            scaled.c * cols / model.objective.scaling,
            diags_array(1 / rows) @ csr_array(scaled.A) @ diags_array(cols),
            row_lower=scaled.row_lower / rows,
            row_upper=scaled.row_upper / rows,
            lower=scaled.lower / cols,
            upper=scaled.upper / cols,
            maximize=scaled.maximize,
            row_names=_names(model.constraints, self.row_labels),
            col_names=_names(model.variables, self.col_labels),
        )

    def outcome(self, result: Result) -> tuple[Any, Any, Any]:
        """linopy's status, solution and report. Only an optimum is a solution."""
        solution = constants.Solution()
        if result.status == "optimal":
            solution = constants.Solution(
                _by_label(result.x, self.col_labels, self._counts[0]),
                _by_label(result.row_duals, self.row_labels, self._counts[1]),
                result.objective,
            )
        report = constants.SolverReport(
            runtime=result.solve_time,
            dual_bound=result.bound,
            barrier_iterations=result.iterations,
            simplex_iterations=result.pivots,
        )
        return _status(result), solution, report
