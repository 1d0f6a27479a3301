"""What makes an answer right, in NumPy, independent of the solver's own checks."""

import numpy as np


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
