"""What makes an answer right, in NumPy, independent of the solver's own checks."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu


def picked(multipliers, lower, upper):
    return np.where(multipliers > 0, lower, np.where(multipliers < 0, upper, 0.0))


def is_feasible(problem, x, tol=1e-6):
    activity, size = problem.A @ x, 1 + abs(problem.A) @ abs(x)
    rows = np.maximum(problem.row_lower - activity, activity - problem.row_upper)
    bounds = np.maximum(problem.lower - x, x - problem.upper)
    return bool(np.all(rows <= tol * size) and np.all(bounds <= tol * (1 + abs(x))))


def is_right(problem, result, objective, floor=1.0):
    return (
        result.status == "optimal"
        and abs(result.objective - objective) <= 1e-6 * (floor + abs(objective))
        and is_feasible(problem, result.x)
    )


def satisfies_optimality(problem, result, tol=1e-7):
    """Feasibility, stationarity, the duals' signs and a zero duality gap."""
    sense = -1 if problem.maximize else 1
    y, z = result.row_duals, result.col_duals
    size = 1 + abs(problem.c) + abs(problem.A).T @ abs(y)
    dual_objective = (
        y @ picked(sense * y, problem.row_lower, problem.row_upper)
        + z @ picked(sense * z, problem.lower, problem.upper)
        + problem.offset
    )
    return bool(
        is_feasible(problem, result.x, tol)
        and np.all(abs(problem.c - problem.A.T @ y - z) <= tol * size)
        and abs(dual_objective - result.objective) <= tol * (1 + abs(result.objective))
    )


def farkas_holds(problem, y):
    y = y / abs(y).max()
    multipliers = np.r_[y, -(problem.A.T @ y)]
    bounds = picked(
        multipliers,
        np.r_[problem.row_lower, problem.lower],
        np.r_[problem.row_upper, problem.upper],
    )
    finite = np.isfinite(bounds)
    value = multipliers[finite] @ bounds[finite]
    return bool(value > 0 and np.all(abs(multipliers[~finite]) <= 1e-6 * value))


def ray_holds(problem, ray):
    ray = ray / abs(ray).max()
    gain = (1 if problem.maximize else -1) * (problem.c @ ray)
    change = np.r_[problem.A @ ray, ray]
    blocked = picked(
        -change, np.r_[problem.row_lower, problem.lower], np.r_[problem.row_upper, problem.upper]
    )
    return bool(gain > 0 and np.all(abs(change[np.isfinite(blocked)]) <= 1e-6 * gain))


def stacked_bounds(problem):
    return np.r_[problem.lower, problem.row_lower], np.r_[problem.upper, problem.row_upper]


def vertex_of(problem, basis):
    """(x, Ax), and the reduced costs of the minimisation, from the statuses alone."""
    rows = problem.shape[0]
    M = sp.hstack([sp.csc_array(problem.A), -sp.eye_array(rows)], format="csc")
    status, (lower, upper) = np.r_[basis.col_status, basis.row_status], stacked_bounds(problem)
    values = np.select([status == 0, status == 2], [lower, upper], 0.0)
    cost = np.r_[-problem.c if problem.maximize else problem.c, np.zeros(rows)]
    basic = np.flatnonzero(status == 1)
    assert len(basic) == rows
    if rows == 0:
        return values, cost
    factors = splu(M[:, basic])
    for _ in range(2):  # the second pass refines
        values[basic] -= factors.solve(M @ values)
        cost = cost - M.T @ factors.solve(cost[basic], "T")
    return values, cost


def basis_errors(problem, basis):
    """The worst violation of a bound and of a reduced cost's sign, each beside its terms."""
    values, reduced = vertex_of(problem, basis)
    status, (lower, upper) = np.r_[basis.col_status, basis.row_status], stacked_bounds(problem)
    cols, sizes = problem.shape[1], abs(problem.A)
    primal = np.maximum(lower - values, values - upper)
    primal /= 1 + np.r_[abs(values[:cols]), sizes @ abs(values[:cols])]
    dual = np.select([status == 0, status == 2], [-reduced, reduced], abs(reduced))
    dual /= 1 + np.r_[abs(problem.c) + abs(reduced[cols:]) @ sizes, np.zeros(len(status) - cols)]
    return primal.max(initial=0), dual[lower < upper].max(initial=0)


def ends_at_its_basis(problem, result, tol=1e-7):
    """The basis is optimal and gives x, whose nonbasic entries are exactly on their bounds."""
    x = vertex_of(problem, result.basis)[0][: problem.shape[1]]
    nonbasic = result.basis.col_status != 1
    return bool(
        max(basis_errors(problem, result.basis)) <= tol
        and np.array_equal(result.x[nonbasic], x[nonbasic])
        and np.all(abs(result.x - x) <= 10 * tol * (1 + abs(x)))
    )
