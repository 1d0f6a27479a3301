"""The simplex method and crossover: bases that hold up on their own."""

import pickle

import numpy as np
import planted
import public
import pytest
import scipy.sparse as sp
from checks import (
    ends_at_its_basis,
    farkas_holds,
    is_feasible,
    is_right,
    ray_holds,
    satisfies_optimality,
)
from rational import solve_exactly

from minorant import Basis, Problem, linprog, solve
from minorant._driver.probe import is_stall

INF = np.inf
WAYS_TO_A_VERTEX = {
    "default": {"crossover": True},
    "simplex": {"method": "simplex"},
    "revised simplex": {"method": "simplex", "presolve": False, "max_iter": 10_000},
    "primal-dual": {"method": "primal-dual", "crossover": True},
    "barrier": {"method": "barrier", "crossover": True},
}


def degenerate(rng):
    rows, cols = rng.integers(1, 8, 2)
    lower = rng.choice([0, 0, 0, -1, -INF], cols)
    row_upper = rng.choice([0, 0, 0, 1, INF], rows)
    return Problem(
        rng.integers(-2, 3, cols),
        rng.integers(-2, 3, (rows, cols)) * (rng.random((rows, cols)) < 0.7),
        lower=lower,
        upper=np.maximum(lower, 0) + rng.choice([0, 1, INF, INF], cols),
        row_lower=np.minimum(row_upper, 1) - rng.choice([0, 1, INF, INF], rows),
        row_upper=row_upper,
    )


@pytest.fixture(scope="module")
def exactly_solved():
    problems = [degenerate(np.random.default_rng(seed)) for seed in range(400)]
    return [(problem, *solve_exactly(problem)) for problem in problems]


@pytest.mark.parametrize("way", WAYS_TO_A_VERTEX)
def test_degenerate_problems_agree_with_exact_arithmetic(exactly_solved, way):
    assert len({status for _, status, _ in exactly_solved}) == 3
    for problem, status, objective in exactly_solved:
        result = solve(problem, **WAYS_TO_A_VERTEX[way])
        assert result.status == status
        assert result.pivots < 100
        if status == "optimal":
            assert result.objective == pytest.approx(float(objective), rel=1e-11, abs=1e-11)
            assert ends_at_its_basis(problem, result, 1e-12)
        else:
            holds = farkas_holds if status == "infeasible" else ray_holds
            assert holds(problem, result.certificate)
            assert result.basis is None


def test_beales_example_does_not_cycle():
    A = [[0.25, -60, -0.04, 9], [0.5, -90, -0.02, 3], [0, 0, 1, 0]]
    problem = Problem([-0.75, 150, -0.02, 6], A, row_upper=[0, 0, 1])
    assert is_right(problem, solve(problem, basis=Basis([0] * 4, [1] * 3)), -0.05)


@pytest.mark.parametrize("convert", [np.asarray, sp.csr_array])
def test_any_statuses_are_repaired_to_a_start(convert):
    rng = np.random.default_rng(0)
    for seed in range(300):
        case = planted.draw(seed)
        problem, share = case.problem(convert), rng.choice([0, 0.3, 1])
        statuses = [
            np.where(rng.random(count) < share, 1, rng.choice([0, 2, 3], count))
            for count in problem.shape[::-1]
        ]
        assert planted.is_sound(case, solve(problem, basis=Basis(*statuses))), seed


def assignment(size, seed=0):
    A = sp.vstack([sp.kron(sp.eye(size), np.ones(size)), sp.kron(np.ones(size), sp.eye(size))])
    return np.random.default_rng(seed).integers(1, 4, size * size), A.tocsr()


def test_an_optimal_basis_needs_no_pivot():
    problem = Problem(*assignment(30), row_lower=1, row_upper=1)
    first = solve(problem, crossover=True)
    again = solve(problem, basis=pickle.loads(pickle.dumps(first)).basis)
    assert (again.pivots, again.iterations, again.objective) == (0, 0, first.objective)


def test_a_bad_basis_is_refused():
    problem = Problem([1, 2], [[1, 1]], row_lower=1)
    with pytest.raises(ValueError, match="basis has 1 columns and 1 rows; the problem has 2 and 1"):
        solve(problem, basis=Basis([1], [0]))
    with pytest.raises(ValueError, match=r"row_status\[0\] is 4"):
        Basis([1, 0], [4])
    with pytest.raises(TypeError, match=r"must be a minorant\.Basis"):
        solve(problem, basis=([1, 0], [0]))


def test_limits_stop_the_pivots():
    problem = Problem(*assignment(40), row_lower=1, row_upper=1)
    result = solve(problem, method="simplex", max_iter=7)
    assert (result.status, result.pivots, result.basis) == ("iteration_limit", 7, None)
    assert solve(problem, method="simplex", time_limit=0).status == "time_limit"
    assert solve(problem, crossover=False).pivots == 0


@pytest.mark.parametrize("size", [3, 4, 7, 12, 25, 60, 120])
@pytest.mark.parametrize("dense", [False, True])
def test_linprog_gives_whole_numbers_on_tied_networks(size, dense):
    rng, (cost, A) = np.random.default_rng(size), assignment(size, size)
    supply = rng.integers(1, 9, size)
    arcs = A[:size] - A[size:]  # of the complete graph
    path = np.eye(size)[0] - np.eye(size)[-1]
    networks = {
        "assignment": (A, np.ones(2 * size), None),
        "transport": (A, np.r_[supply, rng.permutation(supply)], None),
        "shortest path": (arcs, path, None),
        "flow": (arcs, 2 * (size - 1) * path, 2),
    }
    for name, (matrix, b, capacity) in networks.items():
        matrix = matrix.toarray() if dense else matrix
        x = linprog(cost, A_eq=matrix, b_eq=b, bounds=(0, capacity)).x
        assert np.array_equal(x, x.round()), name
        assert np.array_equal(matrix @ x, b), name


@pytest.mark.parametrize("way", ["default", "simplex"])
def test_the_smaller_public_models_end_at_a_basis(data_dir, way):
    for name, problem, objective in public.models(data_dir / "netlib", 700, 8000):
        result = solve(problem, **WAYS_TO_A_VERTEX[way])
        assert is_right(problem, result, objective), name
        assert ends_at_its_basis(problem, result), name


@pytest.mark.slow
@pytest.mark.parametrize("suite", ["netlib", "kennington"])
def test_crossover_on_the_public_models(data_dir, suite):
    for name, problem, objective in public.models(data_dir / suite):
        result = solve(problem, crossover=True)
        assert is_right(problem, result, objective), name
        assert ends_at_its_basis(problem, result), name


@pytest.mark.slow
def test_the_simplex_method_on_the_public_models(data_dir):
    for name, problem, objective in public.models(data_dir / "netlib", 3100):
        assert is_right(problem, solve(problem, method="simplex"), objective), name


def test_the_simplex_method_on_the_public_infeasible_models(data_dir):
    for name, problem, _ in public.models(data_dir / "netlib-infeasible"):
        result = solve(problem, method="simplex")
        if name == "cplex2" and result.status == "optimal":
            assert is_feasible(problem, result.x, 1e-9)
        else:
            assert result.status == "infeasible", name
            assert farkas_holds(problem, result.certificate), name


def test_postsolve_restores_a_basis_that_needs_no_second_crossover(data_dir):
    refined = []
    for name, problem, _ in public.models(data_dir / "netlib", 700, 7000):
        lines = []
        result = solve(problem, crossover=True, verbose=True, _log=lines.append)
        assert ends_at_its_basis(problem, result), name
        assert sum(line.startswith("crossover: a basis") for line in lines) <= 1, name
        refined.append(any(line.startswith("simplex with refinement") for line in lines))
    assert np.mean(refined) < 0.2


def test_auto_tries_the_simplex_method_first_where_a_factor_is_costly(capsys):
    """The factor of a random sparse matrix fills in, but the optimum is a few pivots away."""
    rng = np.random.default_rng(0)
    A = sp.random_array((2500, 5000), density=0.002, random_state=rng)
    c = np.where(rng.random(5000) < 0.02, -1, 1) * rng.uniform(1, 2, 5000)
    A.data -= 0.3
    problem = Problem(c, A, row_upper=1, upper=5)
    result = solve(problem, verbose=True)
    assert "simplex trial" in capsys.readouterr().out
    assert result.iterations == 0
    assert satisfies_optimality(problem, result)
    by_barrier = solve(problem, method="primal-dual")
    assert by_barrier.iterations > 0
    assert by_barrier.objective == pytest.approx(result.objective, rel=1e-8)


def test_a_hopeless_factor_goes_to_the_simplex_method_or_is_refused(monkeypatch):
    monkeypatch.setattr("minorant._base.machine.container_memory", lambda: 2.0**28)
    rng = np.random.default_rng(0)
    A = sp.random_array((20000, 40000), density=0.0003, random_state=rng)
    A.data -= 0.3
    problem = Problem(np.where(rng.random(40000) < 0.01, -1, 1), A, row_upper=1, upper=5)
    assert satisfies_optimality(problem, solve(problem))
    with pytest.raises(MemoryError):
        solve(problem, method="primal-dual")


def test_a_spell_with_no_gain_or_with_hardly_a_pivot_is_a_stall():
    assert is_stall(3000, 0, 0) and is_stall(3000, 5, np.nan) and is_stall(40, 5, 0.1)
    assert not (is_stall(3000, -1, 0) or is_stall(3000, 5, 1e-9) or is_stall(40, -1, 0))
