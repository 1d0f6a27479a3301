"""A linear-programming solver that takes its step lengths from a minorant of the barrier."""

import minorant._kernels  # noqa: F401  (picks the instruction set before any module needs it)
from minorant._files import read
from minorant._model.problem import Problem

__all__ = ["Problem", "read"]
