"""An exact oracle for small LPs: the two-phase tableau method with Bland's rule, in integers.

The tableau is kept as a multiple of the true one, by the last pivot (Edmonds, 1967). Each division
is then exact, and no fraction needs reducing.
"""

from fractions import Fraction
from math import lcm

import numpy as np


class _Tableau:
    """Minimise c·z with Az = b and z >= 0. The last two rows are c and the cost of phase 1."""

    def __init__(self, c, A, b):
        body = [_as_integers(row if row[-1] >= 0 else -row)[0] for row in np.c_[A, b]]
        cost, self.cost_multiple = _as_integers(np.r_[c, 0])
        self.entries = np.array([*body, cost, -sum(body, 0 * cost)], object)
        self.cols, self.multiple = len(c), 1
        self.basic = [len(c) + row for row in range(len(b))]  # artificial: they never come back

    def exchange(self, row, col):
        pivot_row = self.entries[row] * (1 if self.entries[row, col] > 0 else -1)
        update = np.outer(self.entries[:, col], pivot_row)
        self.entries = (self.entries * pivot_row[col] - update) // self.multiple
        self.entries[row], self.multiple, self.basic[row] = pivot_row, pivot_row[col], col

    def minimise(self, cost_row):
        """False if it is unbounded."""
        while len(falling := np.flatnonzero(self.entries[cost_row, :-1] < 0)):
            column, values = self.entries[:-2, falling[0]], self.entries[:-2, -1]
            blocking = np.flatnonzero(column > 0)
            if len(blocking) == 0:
                return False
            row = min(blocking, key=lambda i: (Fraction(values[i], column[i]), self.basic[i]))
            self.exchange(row, falling[0])
        return True

    def solve(self):
        """None if it is infeasible."""
        self.minimise(-1)
        if self.entries[-1, -1] != 0:
            return None
        for row, variable in enumerate(self.basic):
            if variable >= self.cols and len(cols := np.flatnonzero(self.entries[row, :-1])):
                self.exchange(row, cols[0])
        if not self.minimise(-2):
            return -np.inf
        return Fraction(-self.entries[-2, -1], self.multiple * self.cost_multiple)


def _as_integers(values):
    """A multiple of them, and the factor."""
    ratios = [float(value).as_integer_ratio() for value in values]
    factor = lcm(*(denominator for _, denominator in ratios))
    return np.array([top * (factor // bottom) for top, bottom in ratios], object), factor


def solve_exactly(problem):
    """The status and the objective of a dense minimisation, by way of its dual: the least -h·z
    with Gᵀz = c and z >= 0, where Gx >= h holds every bound."""
    lines = np.r_[np.eye(problem.shape[1]), problem.A]
    G = np.r_[lines, -lines]
    h = np.r_[problem.lower, problem.row_lower, -problem.upper, -problem.row_upper]
    G, h = G[h > -np.inf], h[h > -np.inf]
    value = _Tableau(-h, G.T, problem.c).solve()
    if value is None:  # the dual is infeasible
        is_feasible = _Tableau(-h, G.T, 0 * problem.c).solve() == 0
        return "unbounded" if is_feasible else "infeasible", None
    return ("infeasible", None) if value == -np.inf else ("optimal", -value)
