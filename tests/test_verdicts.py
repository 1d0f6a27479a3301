"""Everyday noise, offsets and degeneracy, on seeded families whose answers are known exactly."""

import itertools
from dataclasses import replace
from types import SimpleNamespace

import documented
import numpy as np
import planted
import public
import pytest
import scipy.sparse as sp

from minorant import Problem, linprog, solve

INF = np.inf
ROUTES = [{}, {"presolve": False}, {"method": "simplex"}, {"method": "primal-dual"}]


def schedule(rng):
    """Waits along a chain that starts far from zero, with a deadline that is just met or missed."""
    n, start = rng.integers(3, 30), 10.0 ** rng.integers(5, 10)
    steps, waits, late = np.diff(np.eye(n), axis=0), rng.integers(1, 60, n - 1), rng.integers(2)
    sides = {"row_lower": np.r_[waits, -INF], "row_upper": np.full(n, INF)}
    sides["row_upper"][-1] = waits.sum() - 0.001 * late
    span = steps.sum(axis=0)
    return Problem(span, np.r_[steps, [span]], lower=start, **sides), None if late else waits.sum()


def rounded_masses(rng):
    """Transport on a line, between masses from float32 or printed to eight decimals."""
    n = rng.integers(2, 9)
    masses = rng.dirichlet(np.ones(n), 2)
    masses = masses.astype(np.float32).astype(float) if rng.integers(2) else masses.round(8)
    A = np.r_[np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))]
    cost = abs(np.subtract.outer(range(n), range(n))).ravel() / n
    moved = abs(np.cumsum(masses[0] - masses[1])[:-1]).sum() / n
    return Problem(cost, A, row_lower=masses.ravel(), row_upper=masses.ravel()), moved


def held_optimum(rng):
    """The optimum of an assignment is held as a row, and a second cost breaks the ties."""
    n = rng.integers(3, 7)
    first, second = rng.integers(1, 4, (n, n)) / 10, rng.random((n, n))
    values = [
        (round(first[range(n), order].sum(), 9), second[range(n), order].sum())
        for order in itertools.permutations(range(n))
    ]
    A = np.r_[np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))]
    held = solve(Problem(first.ravel(), A, row_lower=1, row_upper=1)).objective
    sides = {"row_lower": np.r_[np.ones(2 * n), -INF], "row_upper": np.r_[np.ones(2 * n), held]}
    return Problem(second.ravel(), np.r_[A, [first.ravel()]], **sides), min(values)[1]


def buried_conflict(rng):
    """A conflict of 0.001 among hundreds of redundant rows."""
    n, rows = rng.integers(2, 8), rng.integers(100, 700)
    A = np.r_[rng.random((rows, n)), np.ones((2, n))]
    lower, upper = np.r_[np.full(rows, -INF), 1.001, -INF], np.r_[np.full(rows, 1e3), INF, 1]
    return Problem(rng.random(n), A, row_lower=lower, row_upper=upper), None


def noisy_planted(rng):
    case = planted.noisy(rng, planted.optimal(rng, *rng.integers(1, 30, 2)))
    return case.problem(sp.csr_array), case.objective


def loose_box(rng):
    case = planted.optimal(rng, *rng.integers(1, 30, 2))
    far = 10.0 ** rng.integers(4, 16)
    boxed = replace(case, lower=case.lower.clip(-far), upper=case.upper.clip(None, far))
    return boxed.problem(), case.objective


@pytest.mark.parametrize("options", ROUTES, ids=str)
@pytest.mark.parametrize(
    "family", [schedule, rounded_masses, held_optimum, buried_conflict, noisy_planted, loose_box]
)
def test_families(family, options):
    for seed in range(60):
        problem, objective = family(np.random.default_rng(seed))
        result = solve(problem, **options)
        assert result.status == ("infeasible" if objective is None else "optimal"), seed
        assert documented.holds(problem, result), seed
        if objective is not None:
            assert result.objective == pytest.approx(objective, rel=1e-6, abs=1e-6), seed


@pytest.mark.parametrize("limit", range(12))
def test_a_run_that_is_cut_short_claims_nothing_untested(limit):
    for case in map(planted.draw, range(60)):
        result = solve(case.problem(), method="primal-dual", presolve=False, max_iter=limit)
        assert planted.verdict(case, result) in ("right", "iteration_limit")


def test_noise_in_a_single_datum():
    assert linprog([-1], [[1]], [-1e-16]).status == 0
    assert solve(Problem([1], lower=0.1 + 0.2, upper=0.3)).x == [0.3]
    assert solve(Problem([1, -5.6e-17], [[1, 1]], row_lower=1)).objective == pytest.approx(0)


@pytest.mark.parametrize("options", [*ROUTES, {"crossover": False}], ids=str)
def test_a_negligible_entry_on_a_large_value_moves_no_optimum(options):
    """Taken as data, the entry of 1e-16 would hold the last column at zero."""
    A = [[1, 1, 1e-16], [1e5, 0, 1], [0, 1e5, 1]]
    problem = Problem([1, 1, -1], A, row_upper=[0, 2e5, 3e5])
    result = solve(problem, **options)
    assert result.objective == pytest.approx(-2e5)
    assert documented.holds(problem, result)


def with_matrix(problem, A, factors=1):
    sides = {"row_lower": problem.row_lower * factors, "row_upper": problem.row_upper * factors}
    return Problem(problem.c, A, lower=problem.lower, upper=problem.upper, **sides)


@pytest.mark.slow
def test_negligible_entries_move_no_optimum_of_the_public_models(data_dir):
    for name, problem, objective in public.models(data_dir / "netlib", 700, 7000):
        rows, cols = problem.shape
        for seed in range(50, 70):
            rng, count = np.random.default_rng(seed), rows * (1 + seed % 3)
            tiny = 1e-16 * rng.uniform(-1, 1, count)
            places = rng.integers(rows, size=count), rng.integers(cols, size=count)
            A = problem.A + sp.csr_array((tiny, places), problem.shape)
            result = solve(with_matrix(problem, A))
            assert result.status == "optimal", (name, seed)
            assert result.objective + problem.offset == pytest.approx(objective), (name, seed)


@pytest.mark.slow
def test_degenerate_public_models_get_a_verdict_under_noise_near_the_tolerance(data_dir):
    """Their dependent rows become nearly dependent, and invite pivots on the noise."""
    for name, problem, _ in public.models(data_dir / "netlib", 700, 7000):
        for seed in range(40):
            rng, size = np.random.default_rng(seed), 10.0 ** -(6 + seed % 4)
            A = sp.csr_array(problem.A, copy=True)
            A.data *= 1 + size * rng.uniform(-1, 1, A.nnz)
            noisy = with_matrix(problem, A, 1 + size * rng.uniform(-1, 1, A.shape[0]))
            assert solve(noisy).status in ("optimal", "infeasible", "unbounded"), (name, seed)


@pytest.mark.slow
def test_a_cut_off_just_beyond_the_optimum_is_infeasible(data_dir):
    for name, p, objective in public.models(data_dir / "netlib", 700, 15_000):
        cut_off = objective - p.offset - 1e-6 * (1 + abs(objective))
        sides = {"row_lower": np.r_[p.row_lower, -INF], "row_upper": np.r_[p.row_upper, cut_off]}
        problem = Problem(p.c, sp.vstack([p.A, [p.c]]), lower=p.lower, upper=p.upper, **sides)
        assert solve(problem).status == "infeasible", name


@pytest.mark.parametrize("options", ROUTES, ids=str)
def test_an_accepted_point_stays_feasible_once_it_is_fixed(options):
    """The row is off by less than its terms allow, though its bound of zero allows less."""
    x = np.array([11.4, 97.6, 109 + 9e-9])
    problem = Problem([1, 1, 1], [[1, 1, -1]], row_lower=0, row_upper=0, lower=x, upper=x)
    result = solve(problem, **options)
    assert result.status == "optimal"
    assert documented.holds(problem, result)


def test_tol_widens_what_counts_as_feasible():
    problem = Problem([1], [[1], [1]], row_lower=[1 + 1e-5, -INF], row_upper=[INF, 1])
    assert solve(problem).status == "infeasible"
    result = solve(problem, tol=1e-5)
    assert result.status == "optimal"
    assert documented.holds(problem, result, 1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_the_documented_tests_refuse_a_spoilt_answer(seed):
    rng = np.random.default_rng(seed)
    for kind, field in (
        (planted.optimal, "col_duals"),
        (planted.infeasible, "certificate"),
        (planted.unbounded, "certificate"),
    ):
        problem = kind(rng, 8, 8).problem()
        result = solve(problem)
        names = ("status", "x", "row_duals", "col_duals", "certificate", "basis", "_waived")
        fields = {name: getattr(result, name) for name in names}
        fields[field] = fields[field] + 1e-5 if field == "col_duals" else -fields[field]
        with np.errstate(invalid="ignore"):
            assert not documented.holds(problem, SimpleNamespace(**fields))


@pytest.mark.parametrize("options", [*ROUTES[1:], {"crossover": True}, {"tol": 1e-15}], ids=str)
def test_a_callback_that_fills_a_shared_matrix_corrupts_nothing(options):
    """The sanitisers are the judge. The answer may be to either problem, or to none."""
    for shape in (30, 40), (600, 8), (8, 1500):
        case = planted.optimal(np.random.default_rng(0), *shape)
        case.A[np.random.default_rng(1).random(shape) < 0.9] = 0
        problem = replace(case, lower=case.lower - 200, upper=case.upper + 200).problem()
        assert np.shares_memory(problem.A, case.A)
        result = solve(problem, callback=lambda _, A=case.A: A.fill(1.5), **options)
        assert result.x.shape == (shape[1],)
