import inspect
import threading

import numpy as np
import planted
import pytest
import scipy.sparse as sp
import workloads
from checks import farkas_holds, is_right, ray_holds

from minorant import Basis, Problem, Solver, solve

INF = np.inf
NAMES = ["random 20x60", "standard 10x40", "chebyshev 5x2000", "median 4x100"]


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("name", NAMES)
def test_a_warm_start_saves_steps(name, presolve):
    problem, rng = workloads.problem(name), np.random.default_rng(0)
    solver = Solver(problem, presolve=presolve)
    solver.solve()
    warm = cold = 0
    for _ in range(8):
        change = 1 + 0.01 * rng.uniform(-1, 1, problem.shape[0])
        solver.update(row_lower=problem.row_lower * change, row_upper=problem.row_upper * change)
        result, reference = solver.solve(), solve(solver.problem, presolve=presolve)
        assert is_right(solver.problem, result, reference.objective)
        warm += result.iterations + result.pivots
        cold += reference.iterations + reference.pivots
    assert warm < cold


def test_a_cold_solve_gives_the_bits_of_solve():
    problem = workloads.problem("game 25x25")
    solver = Solver(problem)
    solver.solve()
    assert np.array_equal(solver.solve(warm_start=False).x, solve(problem).x)


@pytest.mark.parametrize("convert", [np.asarray, sp.csr_array])
def test_updates_that_change_everything_but_the_shape(convert):
    rng = np.random.default_rng(0)
    solver = Solver(planted.optimal(rng, 9, 12).problem(convert))
    for _ in range(150):
        case = rng.choice([planted.optimal, planted.infeasible, planted.unbounded])(rng, 9, 12)
        new = case.problem(convert)
        fields = ("c", "A", "lower", "upper", "row_lower", "row_upper")
        solver.update(**{name: getattr(new, name) for name in fields})
        result = solver.solve()
        assert planted.verdict(case, result) == "right"
        if case.status != "optimal":
            holds = farkas_holds if case.status == "infeasible" else ray_holds
            assert holds(new, result.certificate)


def test_a_failed_update_changes_nothing():
    solver = Solver(Problem([1, 2], [[1, 1]], row_lower=2))
    with pytest.raises(ValueError, match=r"upper\[1\] is nan"):
        solver.update(c=[5, 1], upper=[1, np.nan])
    with pytest.raises(ValueError, match="must keep"):
        solver.update(A=np.ones((2, 2)))
    with pytest.raises(TypeError, match="'b' cannot be updated"):
        solver.update(b=1)
    assert solver.solve().x.tolist() == [2, 0]


def test_the_solver_has_its_own_matrix():
    A = np.ones((1, 2))
    solver = Solver(Problem([1, 2], A, row_lower=2))
    A[:] = 4
    assert solver.solve().objective == 2


@pytest.mark.allocator
@pytest.mark.parametrize("name", NAMES)
def test_solving_again_allocates_nothing(name):
    problem = workloads.problem(name)
    solver = Solver(problem)
    solver.solve(), solver.solve()
    before = solver._allocations
    for factor in np.linspace(1, 1.1, 30):
        solver.update(c=problem.c * factor)
        solver.solve()
    assert solver._allocations == before


@pytest.mark.allocator
def test_the_same_solve_never_allocates_again():
    rng = np.random.default_rng(0)
    A = rng.standard_normal((10, 10_000)) * (rng.random((10, 10_000)) < 0.35)
    solver = Solver(Problem(rng.standard_normal(10_000), A, row_lower=A.mean(axis=1), upper=1))
    counts = {(solver.solve(warm_start=False).status, solver._allocations) for _ in range(4)}
    assert len(counts) == 1


@pytest.mark.allocator
@pytest.mark.parametrize("name", [*workloads.SUITES["small"], "random 200x400"])
def test_a_dense_solve_allocates_once(name):
    solver = Solver(workloads.problem(name))
    solver.solve()
    assert solver._allocations[0] == 1


@pytest.mark.parametrize("method", ["primal-dual", "barrier"])
@pytest.mark.parametrize("name", ["random 6x20", "chebyshev 3x600", "median 3x40"])
def test_any_failed_allocation_raises_and_leaves_the_solver_usable(name, method):
    solver = Solver(workloads.problem(name), method=method)
    expected, request = solver.solve(), 0
    while True:
        request += 1
        solver._fail_request(request)
        try:
            result = solver.solve(warm_start=False)
            break
        except MemoryError:
            pass
    assert request > 30
    assert np.array_equal(result.x, expected.x)


def test_an_error_in_the_callback_leaves_the_solver_usable():
    errors = [ZeroDivisionError()]

    def callback(iteration):
        if errors:
            raise errors.pop()

    solver = Solver(workloads.problem("random 20x60"), callback=callback)
    with pytest.raises(ZeroDivisionError):
        solver.solve()
    assert solver.solve().status == "optimal"


def test_a_time_limit_leaves_the_solver_usable():
    solver = Solver(workloads.problem("random 20x60"), time_limit=0)
    assert [solver.solve().status for _ in range(2)] == ["time_limit"] * 2


def test_a_second_thread_is_refused():
    inside, release, results = threading.Event(), threading.Event(), []

    def hold(iteration):
        inside.set()
        release.wait()

    solver = Solver(workloads.problem("random 20x60"), callback=hold)
    thread = threading.Thread(target=lambda: results.append(solver.solve()))
    thread.start()
    inside.wait()
    try:
        for use in (solver.solve, solver.update):
            with pytest.raises(RuntimeError, match="already in use"):
                use()
    finally:
        release.set()
        thread.join()
    assert results[0].status == "optimal"


def test_warm_start_is_a_flag():
    with pytest.raises(TypeError, match="warm_start is 'no'"):
        Solver(Problem([1])).solve(warm_start="no")


def test_signatures_can_be_inspected():
    assert inspect.signature(Problem).parameters["row_lower"].default == -INF
    assert list(inspect.signature(Solver).parameters) == ["problem", "options"]
    assert list(inspect.signature(solve).parameters) == ["problem", "options"]
    assert "warm_start" in inspect.signature(Solver.solve).parameters


@pytest.mark.parametrize("shape", ["full", "upper", "lower", "sparse"])
def test_a_factorisation_that_the_time_limit_cuts_short_leaves_a_usable_basis(shape):
    """The limits fall in each of its stages, as the machine's speed has it."""
    rng, m = np.random.default_rng(0), 450
    kept = {"full": 1, "upper": np.tri(m).T, "lower": np.tri(m), "sparse": rng.random((m, m)) < 0.1}
    B = rng.random((m, m)) * kept[shape] + m * np.eye(m)
    problem = Problem(np.ones(m), sp.csr_array(B), row_lower=B.sum(axis=1))
    optimal = Basis(np.ones(m), np.zeros(m))
    assert solve(problem, basis=optimal).pivots == 0
    assert not np.allclose(solve(problem, basis=optimal, time_limit=0).x, 1)
    for limit in 0, 0.002, 0.004, 0.008, 0.016:
        solver = Solver(problem, basis=optimal, time_limit=limit)
        assert solver.solve().status in ("time_limit", "optimal")
        solver._set_options(method="simplex")
        assert solver.solve().x == pytest.approx(np.ones(m))


def test_the_time_limit_covers_the_set_up_of_the_simplex_method():
    """With no time, it gets no further than a part of the matrix, and so to no point."""
    A = np.random.default_rng(0).random((300, 300))
    problem = Problem(np.ones(300), A + 300 * np.eye(300), row_lower=1)
    optimal = Basis(np.ones(300), np.zeros(300))
    solver = Solver(problem, basis=optimal, time_limit=0, max_iter=10**6)
    for result in solve(problem, basis=optimal, time_limit=0), solver.solve():
        assert (result.status, np.isnan(result.x).all()) == ("time_limit", True)
    solver._set_options(method="simplex")
    assert solver.solve().pivots == 0
