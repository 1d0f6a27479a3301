"""An exact oracle for small LPs: the two-phase tableau method with Bland's rule, in fractions."""

from fractions import Fraction

import numpy as np


def _exchange(tableau, basic, row, col):
    tableau[row] /= tableau[row, col]
    for other in np.flatnonzero(tableau[:, col]):
        if other != row:
            tableau[other] -= tableau[other, col] * tableau[row]
    basic[row] = col


def _minimise(tableau, basic, cost_row, cols):
    """False if it is unbounded."""
    while len(falling := np.flatnonzero(tableau[cost_row, :cols] < 0)):
        col = falling[0]
        blocking = np.flatnonzero(tableau[: len(basic), col] > 0)
        if len(blocking) == 0:
            return False
        row = min(blocking, key=lambda i: (tableau[i, -1] / tableau[i, col], basic[i]))
        _exchange(tableau, basic, row, col)
    return True


def solve_exactly(problem):
    """The status and the objective of a dense minimisation, by way of its dual: the least -h·z
    with Gᵀz = c and z >= 0, where Gx >= h holds every bound."""
    lines = np.r_[np.eye(problem.shape[1]), problem.A]
    G = np.r_[lines, -lines]
    h = np.r_[problem.lower, problem.row_lower, -problem.upper, -problem.row_upper]
    G, h = G[h > -np.inf], h[h > -np.inf]
    value = _solve_standard_form(-h, G.T, problem.c)
    if value is None:  # the dual is infeasible
        is_feasible = _solve_standard_form(-h, G.T, 0 * problem.c) == 0
        return "unbounded" if is_feasible else "infeasible", None
    return ("infeasible", None) if value == -np.inf else ("optimal", -value)


def _solve_standard_form(c, A, b):
    rows, cols = A.shape
    body = np.c_[A, b] * np.where(b < 0, -1, 1)[:, None]
    tableau = np.vectorize(Fraction, [object])(np.r_[body, [np.r_[c, 0]], [-body.sum(axis=0)]])
    basic = list(range(cols, cols + rows))  # artificial variables, which never come back
    _minimise(tableau, basic, -1, cols)
    if tableau[-1, -1] != 0:
        return None
    for row in range(rows):
        if basic[row] >= cols and len(entries := np.flatnonzero(tableau[row, :cols])):
            _exchange(tableau, basic, row, entries[0])
    return -tableau[-2, -1] if _minimise(tableau, basic, -2, cols) else -np.inf
