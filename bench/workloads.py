"""The dense benchmark families. A size m×n gives the small side first."""

import numpy as np

from minorant import Problem

INF = np.inf


def random(m, n, rng):
    G = rng.standard_normal((n, m))
    cost = G.T @ rng.uniform(0.1, 1, n)
    h = G @ rng.standard_normal(m) - rng.uniform(0.1, 1, n)
    return {"c": cost, "A": G, "row_lower": h, "lower": -INF}


def tied(m, n, rng):
    """The cost is a sum of m/2 rows that are tight at one point, so the optimum is a face."""
    G, tight = rng.standard_normal((n, m)), m // 2
    cost = G[:tight].T @ rng.uniform(0.1, 1, tight)
    h = G @ rng.standard_normal(m) - np.r_[np.zeros(tight), rng.uniform(0.1, 1, n - tight)]
    return {"c": cost, "A": G, "row_lower": h, "lower": -INF}


def chebyshev(m, n, rng):
    """The largest ball inside Px <= h."""
    P = rng.standard_normal((n, m - 1))
    h = rng.uniform(1, 2, n) + P @ rng.standard_normal(m - 1)
    A = np.column_stack([P, np.linalg.norm(P, axis=1)])
    return {"c": -np.eye(m)[-1], "A": A, "row_upper": h, "lower": -INF}


def _uniform_fit(X, y):
    """Minimise t subject to −t <= Xw − y <= t."""
    minus_one = -np.ones((len(X), 1))
    A = np.block([[X, minus_one], [-X, minus_one]])
    return {"c": np.eye(A.shape[1])[-1], "A": A, "row_upper": np.r_[y, -y], "lower": -INF}


def minimax(m, n, rng):
    X = rng.standard_normal((n // 2, m - 1))
    return _uniform_fit(X, X @ rng.standard_normal(m - 1) + rng.uniform(-1, 1, n // 2))


def fir_filter(m, n, rng):
    """A low-pass filter: pass band to 0.4π, transition 4π/m."""
    pass_edge, transition = 0.4 * np.pi, 4 * np.pi / m
    grid = np.linspace(0, np.pi - transition, n // 2)
    passes = grid <= pass_edge
    frequencies = np.where(passes, grid, grid + transition)
    return _uniform_fit(np.cos(np.outer(frequencies, np.arange(m - 1))), passes.astype(float))


def standard(m, n, rng):
    A = rng.standard_normal((m, n))
    b = A @ rng.uniform(0.1, 1, n)
    cost = A.T @ rng.standard_normal(m) + rng.uniform(0.1, 1, n)
    return {"c": cost, "A": A, "row_lower": b, "row_upper": b}


def _regression_data(features, samples, rng):
    X = np.column_stack([np.ones(samples), rng.standard_normal((samples, features - 1))])
    return X, X @ rng.standard_normal(features) + rng.standard_t(3, samples)


def quantile(m, n, rng):
    """The dual of quantile regression."""
    X, y = _regression_data(m, n, rng)
    b = 0.3 * X.sum(axis=0)
    return {"c": -y, "A": np.ascontiguousarray(X.T), "row_lower": b, "row_upper": b, "upper": 1.0}


def game(m, n, rng):
    """The value of a zero-sum game: m − 1 probabilities and the value."""
    A = np.block([[rng.uniform(-1, 1, (n - 1, m - 1)), -np.ones((n - 1, 1))], [np.ones(m - 1), 0]])
    return {
        "c": -np.eye(m)[-1],
        "A": A,
        "row_lower": np.r_[np.zeros(n - 1), 1],
        "row_upper": np.r_[np.full(n - 1, INF), 1],
        "lower": np.r_[np.zeros(m - 1), -INF],
    }


def median_regression(m, n, rng):
    """As it is usually written: sparse [X, −X, I, −I], equalities, non-negative variables."""
    import scipy.sparse as sp

    X, y = _regression_data(m, n, rng)
    identity = sp.eye_array(n)
    A = sp.hstack([sp.csr_array(X), sp.csr_array(-X), identity, -identity], format="csr")
    return {"c": np.r_[np.zeros(2 * m), np.ones(2 * n)], "A": A, "row_lower": y, "row_upper": y}


FAMILIES = {
    "random": random,
    "tied": tied,
    "chebyshev": chebyshev,
    "minimax": minimax,
    "filter": fir_filter,
    "standard": standard,
    "quantile": quantile,
    "game": game,
    "median": median_regression,
}

SUITES = {
    "small": ["chebyshev 4x30", "random 10x100", "random 20x60", "game 25x25", "tied 10x100"],
    "medium": [
        "random 50x100",
        "random 50x500",
        "random 200x400",
        "random 500x1000",
        "standard 100x300",
        "game 200x200",
        "tied 200x400",
    ],
    "tall": [
        "minimax 20x20000",
        "filter 64x4000",
        "random 100x10000",
        "chebyshev 10x100000",
        "quantile 20x10000",
    ],
}

TINY = ["random 3x12", "chebyshev 4x30", "game 6x6", "standard 4x10"]


def arguments(name, seed=0):
    """The arguments of Problem for a name such as "random 50x100". All are minimisations."""
    family, size = name.split()
    m, n = map(int, size.split("x"))
    return FAMILIES[family](m, n, np.random.default_rng(seed))


def problem(name, seed=0):
    return Problem(**arguments(name, seed))


def stack(name, members, first_seed=0):
    """The arguments of solve_batch, with every array stacked, and those of each member."""
    each = [arguments(name, first_seed + k) for k in range(members)]
    stacked = [key for key, value in each[0].items() if np.ndim(value)]
    return each[0] | {key: np.array([one[key] for one in each]) for key in stacked}, each


def chebyshev_stack(members, size="4x30"):
    """As `stack`, with the cost shared."""
    stacked, each = stack(f"chebyshev {size}", members)
    return stacked | {"c": each[0]["c"]}, each
