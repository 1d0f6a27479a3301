"""What a tree search asks of a Solver: a node's basis, rows of the tableau, names and copies."""

import copy
import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import public
import pytest
import scipy.sparse as sp

from minorant import Basis, Problem, Solver, solve

every_storage = pytest.mark.parametrize("is_dense", [True, False], ids=["dense", "sparse"])


def packing(is_dense):
    """Half the columns have no cost, so that many could rest on either bound."""
    rng = np.random.default_rng(0)
    rows, cols, density = (30, 50, 0.6) if is_dense else (200, 400, 0.03)
    A = rng.uniform(-0.3, 1, (rows, cols)) * (rng.random((rows, cols)) < density)
    c = rng.uniform(1, 2, cols) * rng.integers(2, size=cols)
    return Problem(c, A if is_dense else sp.csr_array(A), row_upper=1, upper=1, maximize=True)


def branch(solver, result):
    solver.update(cols=np.argsort(abs(result.x - 0.5))[:3], upper=0)


@every_storage
def test_a_solve_goes_back_to_a_basis_with_no_pivot(is_dense):
    solver = Solver(packing(is_dense))
    node = parent = solver.solve(crossover=True)
    for _ in range(4):
        branch(solver, node)
        node = solver.solve()
        assert node.pivots > 0
    solver.update(upper=1)
    for again in solver.solve(basis=parent.basis), solver.solve(parent.basis):
        assert (again.pivots, again.basis) == (0, parent.basis)
        assert again.x == pytest.approx(parent.x, abs=1e-9)
    assert solver.solve(False, basis=parent.basis).pivots == 0
    assert Solver(solver.problem).solve(basis=parent.basis).pivots == 0


@every_storage
def test_any_statuses_will_do_for_a_start(is_dense):
    problem, rng = packing(is_dense), np.random.default_rng(1)
    solver, optimum = Solver(problem), solve(problem).objective
    for _ in range(10):
        rows, cols = (rng.integers(4, size=count) for count in problem.shape)
        assert solver.solve(basis=Basis(cols, rows)).objective == pytest.approx(optimum)


def test_a_cold_start_from_a_basis_forgets_the_earlier_solves():
    problem = packing(False)
    used, slacks = Solver(problem), Basis(np.zeros(400), np.ones(200))
    for _ in range(3):
        branch(used, used.solve(method="simplex"))
    first, second = (s.solve(False, basis=slacks) for s in (used, Solver(used.problem)))
    assert (first.pivots, first.x.tobytes()) == (second.pivots, second.x.tobytes())


def test_options_hold_for_one_solve():
    solver = Solver(packing(False), method="simplex", max_iter=5)
    assert solver.solve(max_iter=2).pivots == 2
    assert solver.solve().pivots == 5
    assert solver.solve(method="primal-dual", max_iter=None).iterations > 0
    assert solver.solve(cutoff=1e9).status == "cutoff"
    assert solver.solve(warm_start=False).status == "iteration_limit"


@pytest.mark.filterwarnings("error")
def test_a_method_for_one_solve_sets_the_first_basis_aside():
    problem = packing(True)
    solver = Solver(problem, basis=solve(problem, crossover=True).basis)
    assert solver.solve(method="barrier").iterations > 0


def assert_is_tableau_row(row, k, problem, basic):
    cols = problem.shape[1]
    assert row[basic].tolist() == (basic == k).tolist()
    terms = abs(row[:cols]) + abs(row[cols:]) @ abs(problem.A)
    assert np.all(abs(row[:cols] + row[cols:] @ problem.A) <= 1e-11 * terms.max())


def basic_variables(basis):
    return np.flatnonzero(np.r_[basis.col_status, basis.row_status] == 1)


def test_tableau_rows_of_the_public_models(data_dir):
    for _, problem, _ in public.models(data_dir / "netlib", most_nonzeros=6000):
        solver = Solver(problem, crossover=True)
        basic = basic_variables(solver.solve().basis)
        for k in basic[:: len(basic) // 10 + 1]:
            assert_is_tableau_row(solver.tableau_row(k), k, problem, basic)


@every_storage
def test_the_tableau_follows_new_rows_and_changes_no_solve(is_dense):
    asked, spared = (Solver(packing(is_dense), method="simplex") for _ in range(2))
    for _ in range(3):
        first, second = asked.solve(), spared.solve()
        assert first.x.tobytes() == second.x.tobytes()
        basic, cut = basic_variables(first.basis), first.x > 0
        asked.tableau_row(basic[0])
        for solver in asked, spared:
            solver.add_rows(cut * 1.0, row_upper=0.9 * first.x.sum())
        basic = np.r_[basic, sum(asked.problem.shape) - 1]
        for k in basic[[0, -1]]:
            assert_is_tableau_row(asked.tableau_row(k), k, asked.problem, basic)


def test_there_is_no_tableau_without_a_basis():
    solver = Solver(packing(False))
    for options in ({"crossover": False}, {"method": "simplex", "max_iter": 1}):
        with pytest.raises(ValueError, match="there is no basis"):
            solver.tableau_row(0)
        solver.solve(False, **options)
    k = int(basic_variables(solver.solve(crossover=True).basis)[0])
    solver.set_entries(range(200), [k] * 200, 0)
    with pytest.raises(ValueError, match="no basis of the changed problem"):
        solver.tableau_row(k)


def test_a_zero_removes_an_entry_and_an_earlier_problem_keeps_it():
    solver = Solver(Problem([1, 1], sp.csr_array([[1.0, 2], [0, 3]])))
    before = solver.problem
    solver.set_entries([0, 1, 1], [1, 0, 0], [0, 4, 5])
    assert (solver.problem.A.nnz, solver.problem.A.toarray().tolist()) == (3, [[1, 0], [5, 3]])
    assert before.A.toarray().tolist() == [[1, 2], [0, 3]]


@pytest.mark.parametrize("cols", ["y", ["y"], {"y", 1}, np.array(["y"]), np.array(["y"], object)])
def test_the_forms_of_a_name(cols):
    solver = Solver(Problem([1, 1], col_names=["x", "y"]))
    solver.update(cols=cols, c=7)
    assert solver.problem.c.tolist() == [1, 7]


def test_a_name_that_fits_several_lines_is_refused():
    names = {"col_names": ["x", "x", "y"], "row_names": ["y"]}
    solver = Solver(Problem([1, 2, 3], [[1, 1, 1]], row_lower=1, **names))
    solver.solve()
    with pytest.raises(ValueError, match="more than one column has that name"):
        solver.update(cols="x", c=0)
    with pytest.raises(ValueError, match="more than one column or row has that name"):
        solver.tableau_row("y")


@every_storage
@pytest.mark.parametrize("solves", [1, 3])
@pytest.mark.parametrize("copier", [copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))])
def test_a_copy_is_as_warm_as_the_original(is_dense, solves, copier):
    solver = Solver(packing(is_dense), crossover=True)
    for _ in range(solves):
        result = solver.solve()
        branch(solver, result)
    twin, k = copier(solver), basic_variables(result.basis)[0]
    assert twin.tableau_row(k).tolist() == solver.tableau_row(k).tolist()
    theirs, ours = twin.solve(), solver.solve()
    assert (theirs.iterations, theirs.objective) == (0, pytest.approx(ours.objective))
    assert 0 < theirs.pivots <= ours.pivots + 2
    assert copier(solver).solve().pivots == 0


def test_a_worker_gets_a_warm_solver():
    solver = Solver(packing(False), method="simplex")
    optimum = solver.solve().objective
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        result = pool.submit(Solver.solve, solver).result()
    assert (result.pivots, result.objective) == (0, pytest.approx(optimum))


def test_a_solver_is_not_copied_while_it_solves():
    solver = Solver(packing(True))
    with pytest.raises(RuntimeError, match="already in use"):
        solver.solve(callback=lambda _: copy.copy(solver))


@pytest.mark.parametrize("name", ["point", "edge_weights", "units"])
def test_a_damaged_pickle_is_refused_or_solved_all_the_same(name):
    solver = Solver(packing(False), method="simplex")
    for _ in range(2):
        branch(solver, solver.solve())
    restore, (version, fields) = solver.__reduce__()
    vector, optimum = fields["warm"][name], solver.solve().objective
    fields["warm"][name] = vector[1:]
    with pytest.raises(ValueError, match=name):
        restore(version, fields)
    fields["warm"][name] = np.random.default_rng(0).permutation(vector)
    assert restore(version, fields).solve().objective == pytest.approx(optimum)
    with pytest.raises(ValueError, match="later minorant"):
        restore(version + 1, fields)
