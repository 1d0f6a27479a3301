"""A fast solver for linear programs, which verifies every answer on the user's own data.

Its speed comes from presolve, a primal-dual interior-point method and simplex pivots. It is named
for the step rule of ``method="barrier"``, which minimises the barrier with a minorant's help. In
the default method that rule gains nothing.
"""

import importlib as _importlib
import typing as _typing

from minorant import _kernels  # noqa: F401  (picks the instruction set before a module needs it)
from minorant._analysis.conflict import Conflict, iis
from minorant._analysis.elastic import Repair, repair
from minorant._analysis.ranges import Ranges
from minorant._analysis.ranging import ranging
from minorant._files import read
from minorant._model.basis import Basis
from minorant._model.problem import Problem
from minorant._model.progress import Iteration
from minorant._model.result import Result
from minorant._model.solver import Solver
from minorant._model.solving import solve
from minorant._model.status import Status
from minorant._version import __version__

if _typing.TYPE_CHECKING:
    from minorant._batch.result import BatchResult
    from minorant._batch.solving import solve_batch
    from minorant._linprog.linprog import linprog

__all__ = [
    "Basis",
    "BatchResult",
    "Conflict",
    "Iteration",
    "Problem",
    "Ranges",
    "Repair",
    "Result",
    "Solver",
    "Status",
    "__version__",
    "iis",
    "linprog",
    "ranging",
    "read",
    "repair",
    "solve",
    "solve_batch",
]

# These are imported on first use, to keep `import minorant` brief.
_SUBMODULES = ("cvxpy", "linopy", "optlang", "paper", "plot", "pulp", "pyomo")
_INTERFACES = {
    "solve_batch": "_batch.solving",
    "BatchResult": "_batch.result",
    "linprog": "_linprog.linprog",
}


def __getattr__(name: str) -> object:
    if name in _SUBMODULES:
        return _importlib.import_module(f"{__name__}.{name}")
    if name in _INTERFACES:
        module = _importlib.import_module(f"{__name__}.{_INTERFACES[name]}")
        return globals().setdefault(name, getattr(module, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
