"""minorant as a Pyomo solver. Importing this module registers ``SolverFactory("minorant")``."""

import contextlib
import datetime
import functools
import re
import time
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from minorant._adapters import translation
from minorant._model.problem import Problem
from minorant._model.result import Result
from minorant._version import __version__

with translation.importing("pyomo"):
    from pyomo.common.collections import ComponentMap
    from pyomo.common.config import ConfigValue, Path
    from pyomo.common.timing import HierarchicalTimer
    from pyomo.contrib.solver.common import util
    from pyomo.contrib.solver.common.base import Availability, PersistentSolverBase
    from pyomo.contrib.solver.common.factory import SolverFactory
    from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
    from pyomo.contrib.solver.common.solution_loader import SolutionLoader
    from pyomo.core.kernel.block import IBlock
    from pyomo.core.kernel.suffix import import_suffix_generator
    from pyomo.core.staleflag import StaleFlagManager

    from minorant._adapters.pyomo_legacy import TolerantWrapper, from_text
    from minorant._adapters.pyomo_mirror import Mirror, Translated
    from minorant._adapters.pyomo_warm import WarmSolver

__all__ = ["Minorant", "as_problem"]


def as_problem(model: Any, *, relax: bool = False) -> Problem:
    """The model as a `Problem`, with the names of its constraints and variables.

    Its rows and columns are in the order of a solve's `Result`. A fixed variable is a constant.
    Integer variables are refused unless `relax` is True.
    """
    return Mirror(model).translate(None if relax else "pass relax=True", with_names=True).problem


class _Loader(SolutionLoader):  # type: ignore[misc]
    def __init__(self, model: Any, translated: Translated, result: Result) -> None:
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

    def load_vars(self, vars_to_load: Iterable[Any] | None = None) -> None:
        if vars_to_load is not None or not self.get_number_of_solutions():
            super().load_vars(vars_to_load)
            return
        # To build the map of `get_vars` would take longer than this.
        for variable, value in zip(self._variables, self._result.x.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)

    def get_reduced_costs(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        duals = self._result.col_duals
        return self._values(self._variables, duals, vars_to_load, util.NoReducedCostsError)

    def get_duals(self, cons_to_load: Iterable[Any] | None = None) -> dict[Any, float]:
        duals = self._result.row_duals
        if cons_to_load is None and self.get_number_of_solutions():
            return dict(zip(self._constraints, duals.tolist(), strict=True))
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


def _results(model: Any, translated: Translated, result: Result) -> Any:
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
    return options | from_text(config.solver_options.value())


@contextlib.contextmanager
def _timed(timer: Any, stage: str) -> Iterator[None]:
    timer.start(stage)
    try:
        yield
    finally:
        timer.stop(stage)


def _failure(error: Any, result: Result) -> Any:
    return error(f"minorant ended as {result.status}. {error.default_message}")


class _Instance(NamedTuple):
    mirror: Mirror
    solver: WarmSolver


class Minorant(PersistentSolverBase):  # type: ignore[misc]
    """The `solver_options` are those of `minorant.Solver.solve`, and ``relax=True`` to drop
    integrality. ``results.extra_info.result`` is the `minorant.Result`.

    Another solve of the same model finds what has changed, and goes on from the last basis. The
    methods that report a change are needed only where ``config.auto_updates`` turns a check off.
    """

    CONFIG = PersistentSolverBase.CONFIG()
    CONFIG.declare("logfile", ConfigValue(domain=Path(), description="A file for the log."))

    _instance: _Instance | None = None

    def __getstate__(self) -> dict[str, Any]:
        """A copy starts anew: it must not share the solver, and not every model can be pickled."""
        return vars(self) | {"_instance": None}

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d+", __version__)[:3]))

    def solve(self, model: Any, **settings: Any) -> Any:
        started, clock = datetime.datetime.now(datetime.UTC), time.perf_counter()
        config = self.config(value=settings, preserve_implicit=True)
        timer, options = config.timer or HierarchicalTimer(), _options(config)
        remedy = None if options.pop("relax", False) else "set the solver option relax=True"
        # It is taken away meanwhile, so that a solve in a callback or a thread makes its own.
        instance = self.__dict__.pop("_instance", None)
        try:
            with _timed(timer, "translate"):
                if instance is not None and instance.mirror.model is model:
                    instance.mirror.update(config.auto_updates)
                else:
                    instance = _Instance(Mirror(model), WarmSolver())
                translated = instance.mirror.translate(remedy)
            StaleFlagManager.mark_all_as_stale()
            with _timed(timer, "solve"):
                run = functools.partial(instance.solver.solve, translated)
                result, log = translation.solve_with_log(
                    run, translation.for_a_vertex(options), config.tee, config.logfile
                )
        finally:
            self._instance = instance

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

    def set_instance(self, model: Any) -> None:
        """Read the whole model, and forget the earlier solves."""
        self._instance = None
        self._instance = _Instance(Mirror(model), WarmSolver())

    def _mirror(self) -> Mirror:
        if self._instance is None:
            raise RuntimeError("the solver has no model yet; call set_instance or solve first")
        return self._instance.mirror

    def update(self, timer: Any = None) -> None:
        """Make the checks of ``config.auto_updates``, as each solve does."""
        with _timed(timer or HierarchicalTimer(), "translate"):
            self._mirror().update(self.config.auto_updates)

    def set_objective(self, obj: Any) -> None:
        self._mirror().set_objective(obj)

    def add_constraints(self, cons: Iterable[Any]) -> None:
        self._mirror().add_constraints(list(cons))

    def remove_constraints(self, cons: Iterable[Any]) -> None:
        self._mirror().remove_constraints(list(cons))

    def add_block(self, block: Any) -> None:
        self._mirror().add_block(block)

    def remove_block(self, block: Any) -> None:
        self._mirror().remove_block(block)

    def update_variables(self, variables: Iterable[Any]) -> None:
        """The next solve reads all the variables again, and not only these."""
        self._mirror().variables_changed = True

    def update_parameters(self, params: Iterable[Any] | None = None) -> None:
        """The next solve reads all the parameters again, and not only these."""
        self._mirror().parameters_changed = True


class _LegacyMinorant(TolerantWrapper, Minorant):
    """What the factory in `pyomo.environ` makes."""


SolverFactory.register("minorant", doc="The minorant LP solver")(Minorant, _LegacyMinorant)
