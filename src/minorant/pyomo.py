"""minorant as a Pyomo solver. Importing this module registers ``SolverFactory("minorant")``."""

import contextlib
import datetime
import functools
import re
import time
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from minorant._adapters import translation
from minorant._model.problem import Problem
from minorant._model.result import Result
from minorant._model.solving import solve
from minorant._version import __version__

with translation.importing("pyomo"):
    import pyomo.environ as pyo
    from pyomo.common.collections import ComponentMap
    from pyomo.common.timing import HierarchicalTimer
    from pyomo.contrib.solver.common import util
    from pyomo.contrib.solver.common.base import Availability, SolverBase
    from pyomo.contrib.solver.common.factory import SolverFactory
    from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
    from pyomo.contrib.solver.common.solution_loader import SolutionLoader
    from pyomo.core.expr import LinearExpression, identify_variables
    from pyomo.core.kernel.block import IBlock
    from pyomo.core.kernel.suffix import import_suffix_generator
    from pyomo.core.staleflag import StaleFlagManager
    from pyomo.network import Port
    from pyomo.repn import generate_standard_repn
    from pyomo.repn.util import categorize_valid_components

__all__ = ["Minorant"]

# Any other active component, such as an SOS or a disjunction, would change the model's meaning.
_COMPONENTS = {
    *(pyo.Block, pyo.Constraint, pyo.Objective, pyo.Var, pyo.Param, pyo.Expression),
    *(pyo.ExternalFunction, pyo.Set, pyo.SetOf, pyo.RangeSet, pyo.Suffix, Port),
}


class _Translated(NamedTuple):
    problem: Problem
    variables: list[Any]
    constraints: list[Any]
    has_objective: bool


def _refuse_other_components(model: Any) -> None:
    _, others = categorize_valid_components(model, active=True, valid=set(_COMPONENTS))
    for kind, components in others.items():
        raise util.IncompatibleModelError(
            f"minorant solves linear programs only, but {components[0].name} is an active "
            f"{kind.__name__}"
        )


def _linear(
    expression: Any, owner: Any, variables: dict[int, Any], dropped: dict[int, Any]
) -> tuple[dict[int, float], float]:
    """The terms by the id of their variable, and the constant. `variables` gains those of the
    terms, and `dropped` any whose coefficient may be zero: Pyomo leaves out such a term."""
    form = generate_standard_repn(expression, quadratic=False)
    if not form.is_linear():
        raise util.IncompatibleModelError(
            f"minorant solves linear programs only, but {owner.name} is not linear"
        )
    keys = list(map(id, form.linear_vars))
    variables.update(zip(keys, form.linear_vars, strict=True))
    if not (isinstance(expression, LinearExpression) and expression.nargs() == len(keys)):
        dropped.update((id(v), v) for v in identify_variables(expression, include_fixed=False))
    return dict(zip(keys, form.linear_coefs, strict=True)), float(form.constant)


def _idle_bounds(variable: Any) -> translation.Bounds:
    """Any value suits a variable that is in no term, so an integer one is fixed at a whole one."""
    (lower,), (upper,) = translation.as_limits([variable.bounds])
    whole = min(max(0.0, np.ceil(lower)), np.floor(upper))
    return (whole, whole) if variable.is_integer() and lower <= whole else (lower, upper)


def _translate(model: Any, relax: bool) -> _Translated:
    if not isinstance(model, IBlock) and not model.is_constructed():
        raise util.IncompatibleModelError("the model is abstract; solve its create_instance()")
    _refuse_other_components(model)
    variables: dict[int, Any] = {}
    dropped: dict[int, Any] = {}
    objective = util.get_objective(model)
    cost = 0 if objective is None else objective.expr
    costs, offset = _linear(cost, objective, variables, dropped)
    constraints = list(model.component_data_objects(pyo.Constraint, active=True))
    rows, row_bounds = [], []
    for constraint in constraints:
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        terms, constant = _linear(body, constraint, variables, dropped)
        rows.append(terms)
        row_bounds.append(translation.shifted((lower, upper), constant))
    bounds = {key: variable.bounds for key, variable in variables.items()}
    bounds |= {key: _idle_bounds(v) for key, v in dropped.items() if key not in variables}
    variables |= dropped
    if not relax:
        translation.refuse_integers(
            ((v.name, bounds[key]) for key, v in variables.items() if not v.is_continuous()),
            "set the solver option relax=True",
            util.IncompatibleModelError,
        )
    problem = translation.as_problem(
        bounds,
        costs,
        rows,
        row_bounds,
        offset=offset,
        maximize=objective is not None and objective.sense == pyo.maximize,
    )
    return _Translated(problem, list(variables.values()), constraints, objective is not None)


class _Loader(SolutionLoader):  # type: ignore[misc]
    def __init__(self, model: Any, translated: _Translated, result: Result) -> None:
        self._pyomo_model = model
        self._variables, self._constraints = translated.variables, translated.constraints
        self._result = result

    def get_number_of_solutions(self) -> int:
        return int(self._result.status == "optimal")

    def _values(
        self, keys: list[Any], values: Any, wanted: Iterable[Any] | None, error: type[Exception]
    ) -> Any:
        if not self.get_number_of_solutions():
            raise error()
        found = ComponentMap(zip(keys, values.tolist(), strict=True))
        if wanted is None:
            return found
        return ComponentMap((key, found[key]) for key in wanted if key in found)

    def get_vars(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        return self._values(self._variables, self._result.x, vars_to_load, util.NoSolutionError)

    def get_reduced_costs(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        duals = self._result.col_duals
        return self._values(self._variables, duals, vars_to_load, util.NoReducedCostsError)

    def get_duals(self, cons_to_load: Iterable[Any] | None = None) -> dict[Any, float]:
        duals = self._result.row_duals
        return dict(self._values(self._constraints, duals, cons_to_load, util.NoDualsError))

    def load_import_suffixes(self) -> None:
        """Pyomo's own way fails on a model of `pyomo.kernel`."""
        if not isinstance(self._pyomo_model, IBlock):
            super().load_import_suffixes()
            return
        sources = {"dual": self.get_duals, "rc": self.get_reduced_costs}
        suffixes = import_suffix_generator(self._pyomo_model)  # a block's own come first
        for suffix in suffixes:
            suffix.clear()
            if source := sources.pop(suffix.storage_key, None):
                suffix.update(source())


def _results(model: Any, translated: _Translated, result: Result) -> Any:
    results = Results()
    name = translation.STATUS_NAMES[result.status].pyomo
    results.termination_condition = TerminationCondition[name]
    results.solution_loader = _Loader(model, translated, result)
    results.extra_info.result = result
    if result.status == "optimal":
        results.solution_status = SolutionStatus.optimal
        if translated.has_objective:
            results.incumbent_objective = results.objective_bound = result.objective
    elif translated.has_objective:
        results.objective_bound = result.bound
    return results


def _options(config: Any) -> dict[str, Any]:
    limits = {"time_limit": config.time_limit, "threads": config.threads or None}
    options = {name: value for name, value in limits.items() if value is not None}
    return options | dict(config.solver_options.value())


@contextlib.contextmanager
def _timed(timer: Any, stage: str) -> Iterator[None]:
    timer.start(stage)
    try:
        yield
    finally:
        timer.stop(stage)


def _failure(error: Any, result: Result) -> Any:
    return error(f"minorant ended as {result.status}. {error.default_message}")


@SolverFactory.register("minorant", doc="The minorant LP solver")
class Minorant(SolverBase):  # type: ignore[misc]
    """The `solver_options` are those of `minorant.solve`, and ``relax=True`` to drop integrality.

    ``results.extra_info.result`` is the `minorant.Result`.
    """

    CONFIG = SolverBase.CONFIG()

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d+", __version__)[:3]))

    def solve(self, model: Any, **settings: Any) -> Any:
        started, clock = datetime.datetime.now(datetime.UTC), time.perf_counter()
        config = self.config(value=settings, preserve_implicit=True)
        timer, options = config.timer or HierarchicalTimer(), _options(config)
        with _timed(timer, "translate"):
            translated = _translate(model, options.pop("relax", False))
        StaleFlagManager.mark_all_as_stale()
        with _timed(timer, "solve"):
            run = functools.partial(solve, translated.problem)
            result, log = translation.solve_with_log(
                run, translation.for_a_vertex(options), config.tee
            )

        results = _results(model, translated, result)
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config, results.solver_log = config, log or result.message
        if result.status != "optimal" and config.raise_exception_on_nonoptimal_result:
            raise _failure(util.NoOptimalSolutionError, result)
        if result.status != "optimal" and config.load_solutions:
            raise _failure(util.NoFeasibleSolutionError, result)
        if config.load_solutions:
            results.solution_loader.load_solution()
        results.timing_info.start_timestamp, results.timing_info.timer = started, timer
        results.timing_info.wall_time = time.perf_counter() - clock
        return results
