"""The examples of the paper, each in its form (1): minimise ``b @ x`` with ``A.T @ x >= c``.

A. Leulmi, "A Comparative Numerical Study between Minorant Functions and Line Search Methods in
Penalty Methods for Linear Optimization", vol. 13 no. 1, 2023, pp. 10073–10077. The data are
restored so that they have the printed optima; docs/method.md lists the changes.
"""

import operator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from minorant._model.problem import Problem

__all__ = ["Example", "table_1", "table_2", "variable_size"]


@dataclass(frozen=True, eq=False)
class Example:
    """A problem from the paper."""

    name: str
    problem: Problem
    x0: NDArray[np.float64] | None
    """The printed start, or None where that is not strictly feasible."""
    objective: float
    """The optimal value."""
    published_iterations: dict[str, int]
    """The paper's iteration counts for "minorant" and "wolfe"; empty if it gives none."""


_A1 = [[2, 3, 1, 2], [3, 0, -2, 1]]
_A2 = [[2, 1, 0, -1, 0, 0], [0, 0, 1, 0, 1, -1], [1, 1, 1, 1, 1, 1]]
# Examples 3 to 5 append an identity to these.
_A3 = [[1, -1, 1], [1, 1, 0], [2, 2, 1]]
_A4 = [
    [1, 0, -4, 3, 1, 1],
    [5, 3, 1, 0, -1, 3],
    [4, 5, -3, 3, -4, 1],
    [0, -1, 0, 2, 1, -5],
    [-2, 1, 1, 1, 2, 2],
    [2, -3, 2, -1, 4, 5],
]
_A5 = [
    [1, 2, 3, 4, 5, 5, 4, 3, 2, 1],
    [6, 7, 8, 9, 10, 5, 2, 8, 3, 1],
    [11, 12, 13, 14, 15, 6, 7, 80, 90, 10],
    [1, 10, 20, 30, 40, 50, 60, 80, 90, 10],
    [3, 9, 27, 60, 45, 60, 75, 8, 9, 46],
]
_TABLE_2 = {50: (1, 49), 100: (1, 50), 200: (2, 51), 400: (3, 52), 500: (3, 52)}


def _with_identity(A: list[list[int]], b: list[int], c: list[int]) -> Problem:
    return Problem.inequality_form(np.hstack([A, np.eye(len(b))]), b, c + [0] * len(b))


def _counts(minorant: int, wolfe: int) -> dict[str, int]:
    return {"minorant": minorant, "wolfe": wolfe}


def table_1() -> list[Example]:
    """The five examples of fixed size."""
    first = Problem.inequality_form(_A1, [2, 0], [-4, -1, -2, 0])
    second = Problem.inequality_form(_A2, [0, 0, 1], [-3, 1, -1, 0, 0, 0])
    third = _with_identity(_A3, [6, 2, 4], [-4, -2, -2])
    fourth = _with_identity(_A4, [1, 4, 4, 5, 7, 5], [4, 5, 1, 3, -5, 8])
    fifth = _with_identity(_A5, [10_000] * 5, [1] * 10)
    return [
        Example("example 1", first, None, -2 / 3, _counts(5, 13)),
        Example("example 2", second, np.array([1.0, 1, 2]), 0.5, _counts(6, 33)),
        Example("example 3", third, np.array([0.5, 1, 1]), 0.0, _counts(7, 34)),
        Example("example 4", fourth, None, 17.0, _counts(9, 34)),
        Example("example 5", fifth, np.ones(5), 310_000 / 321, _counts(8, 22)),
    ]


def table_2() -> list[Example]:
    """The example of variable size, at the five sizes that the paper measures."""
    return [variable_size(m) for m in _TABLE_2]


def variable_size(m: int) -> Example:
    """The example with m variables and 2m constraints: A = [I I], b = 2 and c = 0."""
    if operator.index(m) < 1:
        raise ValueError(f"m is {m}; it must be at least 1")
    problem = Problem.inequality_form(np.tile(np.eye(m), 2), np.full(m, 2.0), np.zeros(2 * m))
    published = _counts(*_TABLE_2[m]) if m in _TABLE_2 else {}
    return Example(f"m = {m}", problem, np.ones(m), 0.0, published)
