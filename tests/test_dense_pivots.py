"""Pivots from the start. No Newton step shows that they reached the verdict by themselves."""

import numpy as np
import planted
import pytest
import scipy.sparse as sp
import workloads
from checks import farkas_holds, ray_holds, satisfies_optimality

from minorant import Problem, solve

INF = np.inf
TALL = ["random 7x300", "minimax 6x9000", "filter 24x1000", "chebyshev 3x20000", "tied 12x700"]
WIDE = ["standard 9x200", "quantile 5x400"]


def assert_vertex(problem, result):
    assert (result.status, result.iterations) == ("optimal", 0)
    assert satisfies_optimality(problem, result, 1e-10)
    status = np.r_[result.basis.col_status, result.basis.row_status]
    values = np.r_[result.x, problem.A @ result.x]
    lower, upper = np.r_[problem.lower, problem.row_lower], np.r_[problem.upper, problem.row_upper]
    assert np.count_nonzero(status == 1) == problem.shape[0]
    assert np.allclose(values[status == 0], lower[status == 0], rtol=1e-10, atol=1e-10)
    assert np.allclose(values[status == 2], upper[status == 2], rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize("name", [*workloads.TINY, *workloads.SUITES["small"], *TALL, *WIDE])
def test_the_families_end_at_a_vertex(name):
    for seed in range(5):
        problem = workloads.problem(name, seed)
        assert_vertex(problem, solve(problem))


@pytest.mark.parametrize("convert", [np.asarray, sp.csr_array])
@pytest.mark.parametrize(("rows", "cols"), [(1, 1), (5, 8), (17, 9), (30, 70), (400, 6)])
def test_degenerate_problems_with_every_kind_of_bound(rows, cols, convert):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        A, x = rng.integers(-2, 3, (rows, cols)), rng.integers(0, 2, cols)
        below, above = rng.choice([0, 1, INF], (2, rows))
        problem = Problem(
            rng.integers(-1, 2, cols),
            convert(A),
            row_lower=A @ x - below,
            row_upper=A @ x + above,
            lower=x - rng.choice([0, 1, 3], cols),
            upper=x + rng.choice([0, 1, 3], cols),
        )
        assert_vertex(problem, solve(problem, crossover=True))


@pytest.mark.parametrize("name", ["random 10x100", "standard 20x60", "game 25x25", "random 7x300"])
def test_units_do_not_stop_the_pivots(name):
    for seed in range(5):
        plain, rng = workloads.problem(name, seed), np.random.default_rng(seed)
        R, C = (10 ** rng.uniform(-3, 3, count) for count in plain.shape)
        sides = {"row_lower": plain.row_lower * R, "row_upper": plain.row_upper * R}
        result = solve(Problem(plain.c * C, plain.A * np.outer(R, C), lower=plain.lower, **sides))
        assert result.iterations == 0
        assert result.objective == pytest.approx(solve(plain).objective, rel=1e-9)


def test_a_split_variable_leaves_its_artificial_bound():
    problem = Problem([1, -1], [[1, -1]], row_lower=-3)
    result = solve(problem)
    assert_vertex(problem, result)
    assert result.x.tolist() == [0, 3]


def test_an_optimum_beyond_the_artificial_bound():
    chain = np.eye(4) - 1000 * np.eye(4, k=1)
    result = solve(Problem([-1, 0, 0, 0], chain, row_upper=[0, 0, 0, 1]))
    assert result.objective == pytest.approx(-1e9, rel=1e-12)


@pytest.mark.parametrize(("rows", "cols"), [(4, 3), (9, 20), (30, 12), (900, 5)])
def test_certificates(rows, cols):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        A, c = rng.standard_normal((rows, cols)), rng.standard_normal(cols)
        opposed = np.r_[A, [-A[:3].sum(axis=0)]]
        problem = Problem(
            c, opposed, row_lower=np.r_[np.ones(3), np.full(rows - 2, -2)], lower=-INF
        )
        result = solve(problem)
        assert (result.status, result.iterations) == ("infeasible", 0)
        assert farkas_holds(problem, result.certificate)

        problem = Problem(c, A * np.sign(A @ c)[:, None], row_upper=1, lower=-INF)
        result = solve(problem)
        assert (result.status, result.iterations) == ("unbounded", 0)
        assert ray_holds(problem, result.certificate)


def test_planted_problems_keep_their_verdicts():
    for case in map(planted.draw, range(5000, 5300)):
        assert planted.verdict(case, solve(case.problem())) == "right"


@pytest.mark.parametrize(
    "options",
    [
        {"method": "primal-dual"},
        {"crossover": False},
        {"presolve": False},
        {"step": "minorant"},
        {"linear_solver": "dense"},
        {"max_iter": 20},
        {"trace": True},
        {"callback": lambda iteration: False},
    ],
    ids=lambda options: next(iter(options)),
)
def test_options_that_speak_of_newton_steps_get_them(options):
    assert solve(workloads.problem("random 10x100"), **options).iterations > 0


def test_limits_stop_a_small_solve():
    problem = workloads.problem("random 10x100")
    assert solve(problem, max_iter=3).status == "iteration_limit"
    assert solve(problem, time_limit=0).status == "time_limit"
    assert solve(problem, method="simplex", max_iter=3).status == "iteration_limit"
