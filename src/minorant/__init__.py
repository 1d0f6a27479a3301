"""A linear-programming solver that takes its step lengths from a minorant of the barrier."""

import minorant._kernels  # noqa: F401  (picks the instruction set before any module needs it)
from minorant._files import read
from minorant._model.problem import Problem
from minorant._model.progress import Iteration
from minorant._model.result import Result
from minorant._model.solving import solve
from minorant._model.status import Status

__all__ = ["Iteration", "Problem", "Result", "Status", "read", "solve"]
