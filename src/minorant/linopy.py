"""minorant as a solver for linopy, and so for PyPSA.

After ``minorant.linopy.register()``, they take ``solver_name="minorant"``.
"""

from typing import Any

from minorant._adapters import translation
from minorant._model import solving
from minorant._model.problem import Problem

with translation.importing("linopy"):
    from linopy import constants

    from minorant._adapters import linopy_solver
    from minorant._adapters.linopy_model import Translated

__all__ = ["as_problem", "register", "solve"]


def register() -> None:
    """Make "minorant" one of linopy's solvers, in this process and those that it starts.

    ``model.solve(solver_name="minorant")`` then takes the options of `minorant.solve` and `relax`,
    and ``model.compute_infeasibilities()`` follows it. linopy's default solver stays the same. A
    second call does nothing.
    """
    linopy_solver.register()


def as_problem(model: Any, *, relax: bool = False) -> Problem:
    """A `linopy.Model` as a `Problem`, with names such as ``demand[north, 3]``.

    Masked entries are left out, and so is any `scaling`. `relax` drops integrality.
    """
    return Translated(model, relax).as_written(model)


def solve(model: Any, *, relax: bool = False, **options: Any) -> tuple[str, str]:
    """Solve a `linopy.Model` in place, and return its status and termination condition.

    This needs no `register`. The options are those of `minorant.solve`, and `relax` drops
    integrality. The status is "ok" only for a verified optimum. After any other the model holds no
    solution.
    """
    translated = Translated(model, relax)
    result = solving.solve(translated.problem, **translation.for_a_vertex(options))
    status, solution, report = translated.outcome(result)
    model.reset_solution()
    model.solver = None  # another solver's state would outlive its answer
    outcome: tuple[str, str] = model.assign_result(
        constants.Result(status, solution, solver_name=linopy_solver.NAME, report=report)
    )
    return outcome
