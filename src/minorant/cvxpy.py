"""minorant as a CVXPY solver: ``problem.solve(solver=minorant.cvxpy.Minorant())``."""

import copy
from typing import Any

import numpy as np

from minorant._adapters.translation import importing, same_array, same_options
from minorant._model.problem import Problem
from minorant._model.result import Result
from minorant._model.solver import Solver

with importing("cvxpy"):
    from cvxpy import settings
    from cvxpy.reductions.solution import Solution, failure_solution
    from cvxpy.reductions.solvers import utilities
    from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

__all__ = ["Minorant"]

_STATUSES = {
    "optimal": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "iteration_limit": settings.USER_LIMIT,
    "time_limit": settings.USER_LIMIT,
    "stopped": settings.USER_LIMIT,
    "cutoff": settings.USER_LIMIT,
}
_NEARLY_OPTIMAL = 1e-5  # an inaccurate point with larger errors is a failure
_FOR_CVXPY = ("use_quad_obj",)  # options that CVXPY reads and still passes on


def _status(result: Result) -> Any:
    errors = np.array([result.gap, result.primal_residual, result.dual_residual])
    if result.status == "inaccurate" and np.all(errors <= _NEARLY_OPTIMAL):
        return settings.OPTIMAL_INACCURATE
    return _STATUSES.get(result.status, settings.SOLVER_ERROR)


class _Kept:
    """A `Solver` in a CVXPY problem's cache, with the data and the options that it has."""

    def __init__(self, arrays: dict[str, Any], options: dict[str, Any]) -> None:
        self.solver = Solver(Problem(**arrays), **options)
        self.arrays, self.options = copy.deepcopy(arrays), options

    def fits(self, arrays: dict[str, Any], options: dict[str, Any]) -> bool:
        return arrays["A"].shape == self.arrays["A"].shape and same_options(options, self.options)

    def update(self, arrays: dict[str, Any]) -> None:
        """Pass on only what differs, since a solver that keeps its matrix keeps its factors."""
        changes = {
            name: new for name, new in arrays.items() if not same_array(self.arrays[name], new)
        }
        self.solver.update(**changes)
        self.arrays |= copy.deepcopy(changes)

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle of the CVXPY problem gets None in its place, and starts cold."""
        return type(None), ()


class Minorant(ConicSolver):  # type: ignore[misc]
    """Takes the options of `minorant.solve`. All but `method` can also go to CVXPY's ``solve``.

    A problem is solved again from its last basis, unless ``warm_start=False``.
    ``problem.solver_stats.extra_stats`` is the `minorant.Result`. The duals of an infeasible
    problem are its Farkas certificate.
    """

    BOUNDED_VARIABLES = True

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self._options = options

    def __eq__(self, other: object) -> bool:
        """CVXPY compiles a problem again unless the solver equals the last one."""
        return type(other) is type(self) and same_options(self._options, other._options)

    def __hash__(self) -> int:
        return hash(type(self))

    def name(self) -> str:
        return "MINORANT"

    def import_solver(self) -> None:
        """Importing this module has done it."""

    def cite(self, data: dict[str, Any]) -> str:
        return "@misc{minorant, title = {minorant: a linear-programming solver for Python}}"

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> Result:
        # CVXPY's form is Ax + s = b, with s = 0 in the first rows and s >= 0 in the rest.
        b = data[settings.B]
        lower, upper = data.get(settings.LOWER_BOUNDS), data.get(settings.UPPER_BOUNDS)
        arrays = {
            "c": data[settings.C],
            "A": data[settings.A],
            "row_lower": np.where(np.arange(len(b)) < data[self.DIMS].zero, b, -np.inf),
            "row_upper": b,
            "lower": -np.inf if lower is None else lower,
            "upper": np.inf if upper is None else upper,
        }
        given = {name: value for name, value in solver_opts.items() if name not in _FOR_CVXPY}
        options: dict[str, Any] = {"verbose": verbose} | self._options | given
        cache = {} if solver_cache is None else solver_cache
        kept: _Kept | None = cache.get(self.name())
        if warm_start and kept is not None and kept.fits(arrays, options):
            kept.update(arrays)
        else:
            kept = cache[self.name()] = _Kept(arrays, options)
        return kept.solver.solve()

    def invert(self, result: Result, inverse_data: Any) -> Any:
        status = _status(result)
        statistics = {
            settings.SOLVE_TIME: result.solve_time,
            settings.NUM_ITERS: result.iterations,
            settings.EXTRA_STATS: result,
        }

        def by_constraint(multipliers: Any) -> Any:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            return utilities.get_dual_values(
                0.0 - multipliers, utilities.extract_dual_value, constraints
            )

        if status in settings.SOLUTION_PRESENT:
            objective = result.objective + inverse_data[settings.OFFSET]
            values = {inverse_data[self.VAR_ID]: result.x}
            return Solution(status, objective, values, by_constraint(result.row_duals), statistics)
        failure = failure_solution(status, statistics)
        if status == settings.INFEASIBLE:
            failure.dual_vars = by_constraint(result.certificate)
        return failure
