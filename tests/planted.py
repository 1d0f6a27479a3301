"""Random LPs whose status and optimum are known by construction, and changes that keep them."""

from dataclasses import dataclass, replace

import documented
import numpy as np

from minorant import Problem

INF = np.inf


@dataclass
class Case:
    """Minimise c·x with lower <= (x, Ax) <= upper. Before scaling, all data are integers."""

    c: np.ndarray
    A: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    status: str
    objective: float = np.nan
    unit: float = 1.0  # of the objective
    offset: float = 0.0
    col_units: np.ndarray | float = 1.0

    def problem(self, convert=np.asarray):
        n = len(self.c)
        return Problem(
            self.c,
            convert(self.A),
            lower=self.lower[:n],
            upper=self.upper[:n],
            row_lower=self.lower[n:],
            row_upper=self.upper[n:],
            offset=self.offset,
        )


def _matrix(rng, rows, cols):
    density = rng.choice([0.15, 0.4, 1.0])
    return rng.integers(-9, 10, (rows, cols)) * (rng.random((rows, cols)) < density) * 1.0


def _bounds_around(rng, values, duals):
    """Bounds that hold at `values`, active where `duals` needs it and now and then elsewhere."""
    below, above = rng.choice([0, 1, 3, 20, INF, INF, INF], (2, len(values)))
    return values - np.where(duals > 0, 0, below), values + np.where(duals < 0, 0, above)


def _sparse_integers(rng, count, share):
    return rng.integers(-5, 6, count) * (rng.random(count) < share) * 1.0


def optimal(rng, rows, cols):
    A = _matrix(rng, rows, cols)
    x = _sparse_integers(rng, cols, 0.7)
    duals = _sparse_integers(rng, cols + rows, min(1, rng.uniform(0.3, 1.3) * cols / (cols + rows)))
    c = duals[:cols] + A.T @ duals[cols:]
    return Case(c, A, *_bounds_around(rng, np.r_[x, A @ x], duals), "optimal", c @ x)


def infeasible(rng, rows, cols):
    A = _matrix(rng, rows, cols)
    x, y = _sparse_integers(rng, cols, 0.7), _sparse_integers(rng, rows, 0.4)
    y[0] = 1
    if rng.random() < 0.5:  # the rows contradict each other without the bounds' help
        A[0] -= A.T @ y
    lower, upper = _bounds_around(rng, np.r_[x, A @ x], np.r_[-A.T @ y, y])
    lower[cols] += 1
    upper[cols] += 1
    return Case(_sparse_integers(rng, cols, 0.7), A, lower, upper, "infeasible")


def unbounded(rng, rows, cols):
    A = _matrix(rng, rows, cols)
    x, ray, c = (_sparse_integers(rng, cols, share) for share in (0.7, 0.4, 0.7))
    ray[0] = 1
    A[:, 0] -= (A @ ray) * (rng.random(rows) < 0.6)
    c[0] -= c @ ray + 1
    lower, upper = _bounds_around(rng, np.r_[x, A @ x], np.zeros(cols + rows))
    change = np.r_[ray, A @ ray]
    lower[change < 0], upper[change > 0] = -INF, INF
    return Case(c, A, lower, upper, "unbounded")


def permuted(rng, case):
    rows, cols = (rng.permutation(size) for size in case.A.shape)
    order = np.r_[cols, len(cols) + rows]
    A, lower, upper = case.A[rows][:, cols], case.lower[order], case.upper[order]
    return replace(case, c=case.c[cols], A=A, lower=lower, upper=upper)


def with_duplicate_rows(rng, case):
    rows, cols = case.A.shape
    again = rng.integers(0, rows, rng.integers(1, rows + 1))
    factors = rng.choice([-3.0, -1.0, 1.0, 2.0], len(again))
    ends = np.array([case.lower[cols + again], case.upper[cols + again]]) * factors
    return replace(
        case,
        A=np.r_[case.A, case.A[again] * factors[:, None]],
        lower=np.r_[case.lower, ends.min(axis=0)],
        upper=np.r_[case.upper, ends.max(axis=0)],
    )


def dualised(case):
    """One non-negative column for each finite bound. The case must be feasible."""
    rows = np.r_[np.eye(len(case.c)), case.A]
    below, above = np.isfinite(case.lower), np.isfinite(case.upper)
    A = np.c_[rows[below].T, -rows[above].T]
    count = A.shape[1]
    return Case(
        np.r_[-case.lower[below], case.upper[above]],
        A,
        np.r_[np.zeros(count), case.c],
        np.r_[np.full(count, INF), case.c],
        "optimal" if case.status == "optimal" else "infeasible",
        -case.objective,
    )


def shifted(rng, case):
    """The origin moves far away, by whole numbers. An offset may put the objective back."""
    move = np.rint(rng.standard_normal(len(case.c)) * 10.0 ** rng.integers(2, 7))
    change, offset = np.r_[move, case.A @ move], -case.c @ move * rng.integers(2)
    moved = replace(case, lower=case.lower + change, upper=case.upper + change, offset=offset)
    return replace(moved, objective=case.objective + case.c @ move + offset)


def noisy(rng, case):
    """Noise in the bounds and the costs, and rounding errors among the zeros of A."""
    size, A = 10.0 ** rng.uniform(-16, -12), case.A
    change, c = (size * rng.uniform(-1, 1, len(v)) for v in (case.lower, case.c))
    tiny = 1e-16 * rng.uniform(-1, 1, A.shape) * (rng.random(A.shape) < rng.choice([0, 0.05]))
    tiny *= np.outer(A.any(axis=1), A.any(axis=0))
    return replace(
        case, c=case.c + c, A=A + tiny, lower=case.lower + change, upper=case.upper + change
    )


def scaled(rng, case, decades=9):
    """No bound and no cost falls below 1e-9: much less would be noise, which proves nothing."""
    cols = len(case.c)
    factors = 10.0 ** rng.uniform(-decades, decades, len(case.lower))
    unit = max(10.0 ** rng.uniform(-decades, decades), 1e-9 * factors[:cols].max(initial=0))
    return with_units(case, factors, unit)


def with_units(case, factors, unit):
    """Each variable's values are multiplied by its factor, and the objective by `unit`."""
    cols = len(case.c)
    return replace(
        case,
        c=unit * case.c / factors[:cols],
        A=factors[cols:, None] * case.A / factors[:cols],
        lower=case.lower * factors,
        upper=case.upper * factors,
        objective=unit * case.objective,
        unit=unit * case.unit,
        offset=unit * case.offset,
        col_units=factors[:cols],
    )


def draw(seed, largest=30):
    """A case of any status, under a random choice of the changes above."""
    rng = np.random.default_rng(seed)
    kind = rng.choice([optimal, optimal, optimal, infeasible, unbounded])
    case = kind(rng, *rng.integers(1, largest + 1, 2))
    if case.status != "infeasible" and rng.random() < 0.3:
        case = dualised(case)
    if rng.random() < 0.3:
        case = with_duplicate_rows(rng, case)
    case = permuted(rng, case)
    decades = rng.choice([0, 3, 6, 9])
    if decades == 0 and rng.random() < 0.6:  # scaling would raise noise to the size of data
        case = noisy(rng, case)
    if rng.random() < 0.2:
        case = shifted(rng, case)
    return scaled(rng, case, decades) if decades else case


def is_sound(case, result):
    return verdict(case, result) in ("right", "within noise")


def is_within_noise(case, problem, result):
    """Scaling has shrunk the planted conflict or the ray's gain to what a datum printed to eight
    decimals may be off by, as the answer's own residuals show. Then either verdict is sound."""
    if case.status == "infeasible" and result.status != "infeasible":
        activity = problem.A @ result.x
        residuals = np.maximum(problem.row_lower - activity, activity - problem.row_upper)
        planted_size = np.minimum(abs(result.x), 1e8 * case.col_units)  # drift excuses nothing
        return np.all(residuals <= 1e-7 + 1e-14 * abs(problem.A) @ planted_size)
    if case.status == "unbounded" and result.status == "optimal":
        residuals = abs(problem.c - problem.A.T @ result.row_duals - result.col_duals)
        return np.all(residuals <= 1e-7 + 1e-14 * abs(result.row_duals) @ abs(problem.A))
    return False


def verdict(case, result):
    """One of "right", "wrong" and "within noise", or the status of a solve that made no claim."""
    problem = case.problem()
    if result.status not in ("optimal", "infeasible", "unbounded"):
        return str(result.status)
    if not documented.holds(problem, result):
        return "wrong"
    if result.status != case.status:
        return "within noise" if is_within_noise(case, problem, result) else "wrong"
    error = abs(result.objective - case.objective) if case.status == "optimal" else 0
    return "wrong" if error > 1e-6 * (case.unit + abs(case.objective)) else "right"
