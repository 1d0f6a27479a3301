"""A linear-programming solver that takes its step lengths from a minorant of the barrier."""

import importlib as _importlib

from minorant import _kernels  # noqa: F401  (picks the instruction set before a module needs it)
from minorant._files import read
from minorant._interfaces.batch import solve_batch
from minorant._interfaces.batch_result import BatchResult
from minorant._interfaces.linprog import linprog
from minorant._model.problem import Problem
from minorant._model.progress import Iteration
from minorant._model.result import Result
from minorant._model.solver import Solver
from minorant._model.solving import solve
from minorant._model.status import Status
from minorant._version import __version__

__all__ = [
    "BatchResult",
    "Iteration",
    "Problem",
    "Result",
    "Solver",
    "Status",
    "__version__",
    "linprog",
    "read",
    "solve",
    "solve_batch",
]


def __getattr__(name: str) -> object:
    """Import the optional parts on first use."""
    if name in ("cvxpy", "paper", "plot"):
        return _importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
