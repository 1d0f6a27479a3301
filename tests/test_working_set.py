"""Tall and wide problems, where what is left out must never decide."""

import documented
import numpy as np
import pytest
import scipy.sparse as sp
import workloads
from checks import ends_at_its_basis, farkas_holds, is_right, ray_holds, satisfies_optimality

from minorant import Problem, Solver, solve

INF = np.inf


def dual(c, A, row_upper):
    """Of min c·x with Ax <= row_upper and x free. Its optimum is the negative."""
    return Problem(row_upper, A.T, row_lower=-c, row_upper=-c)


def cone(seed):
    """Rows that all let x[0] grow."""
    A = np.random.default_rng(seed).standard_normal((3000, 4))
    A[:, 0] = -abs(A[:, 0])
    return np.array([-1.0, 0, 0, 0]), A, np.ones(3000)


@pytest.mark.parametrize("convert", [np.asarray, sp.csr_array])
@pytest.mark.parametrize("seed", range(4))
def test_one_row_among_thousands_bounds_the_problem(seed, convert):
    c, A, b = cone(seed)
    A[1234], b[1234] = [1, 0, 0, 0], 7
    tall, wide = Problem(c, convert(A), row_upper=b, lower=-INF), dual(c, convert(A), b)
    for problem, objective in ((tall, -7), (wide, 7)):
        result = solve(problem)
        assert is_right(problem, result, objective)
        assert satisfies_optimality(problem, result)


@pytest.mark.parametrize("seed", range(4))
def test_certificates_cover_the_whole_problem(seed):
    c, A, b = cone(seed)
    tall, wide = Problem(c, A, row_upper=b, lower=-INF), dual(c, A, b)
    assert ray_holds(tall, solve(tall).certificate)
    assert farkas_holds(wide, solve(wide).certificate)

    A = A.copy()
    A[[5, 2900]], b[2900] = [[0, 1, 1, 0], [0, -1, -1, 0]], -1.5  # the ray stays, but no point
    tall = Problem(c, A, row_upper=b, lower=-INF)
    result = solve(tall)
    assert result.status == "infeasible"
    assert farkas_holds(tall, result.certificate)


@pytest.mark.parametrize("seed", range(4))
def test_every_kind_of_line(seed):
    rng = np.random.default_rng(seed)
    A, x = rng.standard_normal((2500, 6)), rng.standard_normal(6)
    below, above = rng.choice([0.5, 1, INF], (2, 2500)) + rng.random((2, 2500))
    below[:2] = above[:2] = 0
    tall = Problem(A[9], A, row_lower=A @ x - below, row_upper=A @ x + above, lower=x - 3)

    y = rng.standard_normal(2500)
    kind = rng.choice(3, 2500, p=[0.49, 0.49, 0.02])  # a lower bound, an upper one, both
    bounds = {"lower": np.where(kind == 1, -INF, y - 1), "upper": np.where(kind == 0, INF, y + 1)}
    c = A @ x + np.where(kind == 1, -1, 1) * rng.random(2500)
    wide = Problem(c, A.T, row_lower=A.T @ y, row_upper=A.T @ y, **bounds)
    for problem in (tall, wide):
        result = solve(problem)
        assert is_right(problem, result, solve(problem, presolve=False).objective)
        assert satisfies_optimality(problem, result)


@pytest.mark.parametrize("name", ["chebyshev 5x3000", "filter 16x1000", "standard 5x3000"])
def test_wild_units(name):
    p, rng = workloads.problem(name), np.random.default_rng(0)
    rows, cols = (10.0 ** rng.uniform(-9, 9, size) for size in p.shape)
    bounds = {"row_lower": p.row_lower * rows, "row_upper": p.row_upper * rows}
    scaled = Problem(p.c * cols, rows[:, None] * p.A * cols, lower=p.lower / cols, **bounds)
    assert is_right(scaled, solve(scaled), solve(p, presolve=False).objective)


def boxed(kind, seed):
    rng, m, n = np.random.default_rng(seed), 4, 4000
    if kind.endswith("knapsack"):
        A = rng.random((m, n))
        room = A.sum(axis=1) * (0.3 if kind == "knapsack" else 0.001)
        return Problem(rng.random(n), A, row_upper=room, upper=1, maximize=True)
    X = np.c_[np.ones(n), rng.lognormal(0, 1.5 if kind == "outliers" else 0.3, (n, m - 1))]
    y, b = X @ rng.standard_normal(m) + rng.standard_normal(n), 0.7 * X.sum(axis=0)
    lower, upper = np.zeros(n), np.ones(n)
    if kind == "ties":
        y = np.round(y)
    if kind == "mixed":  # fixed, one-sided and free columns among the boxed ones
        upper[:50], upper[np.argsort(y - X @ np.linalg.lstsq(X, y, rcond=None)[0])[:300]] = 0, INF
        lower[60], upper[60] = -INF, INF
    return Problem(-y, X.T, row_lower=b, row_upper=b, lower=lower, upper=upper)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["knapsack", "tight knapsack", "outliers", "ties", "mixed"])
def test_boxed_columns_rest_on_either_bound(kind, seed):
    problem = boxed(kind, seed)
    solver = Solver(problem)
    for factor in (1, 1.01, 0.6):
        solver.update(row_lower=problem.row_lower * factor, row_upper=problem.row_upper * factor)
        result = solver.solve()
        assert is_right(solver.problem, result, solve(solver.problem, presolve=False).objective)
        assert satisfies_optimality(solver.problem, result)


@pytest.mark.parametrize("reachable", [True, False])
def test_one_boxed_column_among_thousands_decides_feasibility(reachable):
    rng = np.random.default_rng(0)
    A = np.r_[rng.standard_normal((2, 5000)), np.zeros((1, 5000))]
    A[2, 3210] = 1
    b = np.r_[0, 0, 0.9 if reachable else 1.1]
    problem = Problem(rng.standard_normal(5000), A, row_lower=b, row_upper=b, upper=1)
    result = solve(problem)
    if reachable:
        assert result.x[3210] == pytest.approx(0.9)
        assert satisfies_optimality(problem, result)
    else:
        assert farkas_holds(problem, result.certificate)


@pytest.mark.parametrize("name", ["chebyshev 3x30000", "standard 3x30000"])
def test_a_start_from_another_problem_only_proposes(name):
    solver = Solver(workloads.problem(name))
    solver.solve()
    for seed in range(1, 4):
        arguments = workloads.arguments(name, seed)
        solver.update(**arguments)
        reference = solve(Problem(**arguments), presolve=False)
        assert is_right(solver.problem, solver.solve(), reference.objective)


def test_a_few_real_rows_among_placeholders_need_few_steps():
    rng = np.random.default_rng(1)
    A, upper = rng.standard_normal((20_000, 20)), np.full(20_000, 1e9)
    upper[rng.choice(20_000, 80, replace=False)] = 1e-3
    problem = Problem(rng.standard_normal(20), A, row_upper=upper, lower=-INF)
    result, reference = solve(problem), solve(problem, presolve=False)
    assert is_right(problem, result, reference.objective, floor=0)
    assert result.iterations <= reference.iterations


def network(rng, kind):
    """A flow on many more arcs than nodes, or its dual."""
    nodes, arcs = rng.integers(5, 60), rng.integers(2000, 5000)
    ends, each = rng.integers(nodes, size=(2, arcs)), np.arange(arcs)
    A = sp.csc_array((np.repeat([1.0, -1], arcs), (ends.ravel(), np.tile(each, 2))))
    supply, cost = A @ (rng.random(arcs) < 0.05), rng.integers(1, 30, arcs) * 1.0
    supply[0] += kind == "unbalanced"
    cost[:40] -= 40 * (kind in ("negative cycles", "capacities", "conflicting dual"))
    if "dual" in kind:
        return Problem(supply, A.T, row_upper=cost, lower=-np.inf, maximize=True)
    upper = rng.integers(1, 4, arcs) if kind == "capacities" else np.inf
    return Problem(cost, A, row_lower=supply, row_upper=supply, upper=upper)


@pytest.mark.parametrize("crossover", [None, True])
@pytest.mark.parametrize(
    "kind", ["plain", "capacities", "unbalanced", "negative cycles", "dual", "conflicting dual"]
)
def test_sparse_networks_are_sifted(kind, crossover, capsys):
    for seed in range(12):
        problem = network(np.random.default_rng(seed), kind)
        without = ["row generation", "network simplex"]
        result = solve(problem, crossover=crossover, verbose=True, _without=without)
        whole = solve(problem, method="primal-dual")
        assert "sifting" in capsys.readouterr().out
        assert result.status == whole.status
        assert result.objective == pytest.approx(whole.objective, rel=1e-8, nan_ok=True)
        assert documented.holds(problem, result)
        if crossover and result.status == "optimal":
            assert ends_at_its_basis(problem, result)
