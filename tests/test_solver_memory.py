"""What a Solver recalls of earlier solves: a basis to go back to, and a slight conflict."""

import numpy as np
import pytest
import scipy.sparse as sp
from checks import farkas_holds, satisfies_optimality

from minorant import Problem, Solver, solve


def packing(seed=0, rows=300, cols=600):
    rng = np.random.default_rng(seed)
    is_entry = rng.random((rows, cols)) < 0.02
    is_entry[np.arange(cols) % rows, np.arange(cols)] = True
    A = sp.csr_array(rng.uniform(0.3, 1, (rows, cols)) * is_entry)
    return Problem(rng.uniform(1, 2, cols), A, row_upper=1, upper=5, maximize=True)


def solved_twice(problem):
    solver = Solver(problem, method="simplex")
    solver.solve()
    return solver, solver.solve()


@pytest.mark.parametrize("is_feasible", [True, False])
@pytest.mark.parametrize("of_rows", [True, False])
def test_a_change_that_is_undone_takes_no_pivot_to_undo(of_rows, is_feasible):
    solver, base = solved_twice(packing())
    for index in np.argsort(base.row_values if of_rows else base.x)[-5:]:
        if of_rows:
            cut = {"rows": index, "row_upper": 0.1 if is_feasible else -1}
            back = {"rows": index, "row_upper": 1}
        else:
            cut = {"cols": index} | ({"upper": 0} if is_feasible else {"lower": 5})
            back = {"cols": index, "lower": 0, "upper": 5}
        solver.update(**cut)
        assert solver.solve().status == ("optimal" if is_feasible else "infeasible")
        solver.update(**back)
        again = solver.solve()
        assert (again.pivots, again.objective) == (0, pytest.approx(base.objective, rel=1e-12))


def test_knock_outs_in_a_row_cost_what_each_does_from_the_first_basis():
    solver, base = solved_twice(packing())
    twin, pivots = solved_twice(packing())[0], np.zeros(2)
    for col in np.argsort(base.x)[-20:]:
        for each in solver, twin:
            each.update(upper=np.where(np.arange(600) == col, 0, 5))
        pivots += solver.solve().pivots, twin.solve(basis=base.basis).pivots
    assert 0 < pivots[0] <= 1.1 * pivots[1]


def test_a_change_within_a_change_is_undone_by_itself():
    solver, base = solved_twice(packing())
    first, second = np.argsort(base.x)[-2:]
    solver.update(cols=first, upper=0)
    parent = solver.solve()
    assert parent.pivots > 0 == solver.solve().pivots
    solver.update(cols=second, upper=0)
    assert solver.solve().pivots > 0
    solver.update(cols=second, upper=5)
    again = solver.solve()
    assert (again.pivots, again.objective) == (0, pytest.approx(parent.objective, rel=1e-12))
    solver.update(cols=first, upper=5)
    again = solver.solve()
    assert (again.pivots, again.objective) == (0, pytest.approx(base.objective, rel=1e-12))


def test_new_costs_end_a_detour():
    solver, base = solved_twice(packing())
    col = np.argmax(base.x)
    solver.update(cols=col, upper=0)
    solver.solve()
    solver.update(c=np.where(np.arange(600) == col, -1, packing(1).c))
    solver.solve()
    solver.update(cols=col, upper=5)
    assert solver.solve().pivots == 0


@pytest.mark.parametrize("seed", range(4))
def test_any_order_of_cuts_undoings_and_other_changes_gives_the_optimum(seed):
    rng, solver = np.random.default_rng(seed), Solver(packing(seed), crossover=True)
    result = solver.solve()
    for kind in rng.choice(6, 60, p=[0.4, 0.3, 0.1, 0.1, 0.05, 0.05]):
        if kind in (1, 2):
            solver.update(upper=5)
        if kind in (0, 2):
            solver.update(cols=rng.choice(np.flatnonzero(result.x), 2, replace=False), upper=0)
        elif kind == 3:
            solver.update(cols=rng.integers(600), c=rng.uniform(1, 3))
        elif kind == 4:
            solver.add_rows(sp.csr_array(1.0 * (rng.random((1, 600)) < 0.02)), row_upper=1)
        elif kind == 5:
            solver.set_entries([rng.integers(300)], [np.argmax(result.x)], [1])
        result = solver.solve()
        assert result.status == "optimal" and satisfies_optimality(solver.problem, result)


def held_at_its_optimum(excess):
    """As in flux variability, with the objective's bound too high by this share."""
    p = packing()
    best = solve(p, crossover=True).objective
    solver = Solver(p, crossover=True)
    solver.add_rows(sp.csr_array([p.c]), row_lower=best * (1 + excess))
    return solver, best


def with_log(solver):
    lines = []
    return solver.solve(verbose=True, _log=lines.append), "\n".join(lines)


def test_a_conflict_of_noise_is_not_sought_again_under_each_cost():
    solver, rounds = held_at_its_optimum(3e-15)[0], []
    for col in range(40):
        solver.update(c=np.arange(600) == col)
        result, log = with_log(solver)
        assert result.status == "optimal" and satisfies_optimality(solver.problem, result)
        rounds.append("refinement: round" in log)
    assert any(rounds) and sum(rounds) <= 8


def test_a_recalled_conflict_is_judged_on_the_new_data():
    solver, best = held_at_its_optimum(3e-15)
    for col in range(40):
        solver.update(c=np.arange(600) == col)
        waived = solver.solve()._waived[0]
    assert waived > 0
    solver.update(rows=300, row_lower=1.001 * best)
    result = solver.solve()
    assert (result.status, result.pivots) == ("infeasible", 0)
    assert farkas_holds(solver.problem, result.certificate)
    solver.update(rows=300, row_lower=0.999 * best)
    result = solver.solve()
    assert (result.status, result._waived[0]) == ("optimal", 0)


def test_a_conflict_above_noise_relaxes_no_solve_that_has_not_met_it():
    """Its rows would be widened from the start, and the optimum would move with them."""
    solver = held_at_its_optimum(1e-10)[0]
    for col in range(5):
        solver.update(c=np.arange(600) == col)
        result, log = with_log(solver)
        assert result.status == "optimal"
        assert result._waived[0] == 0 or "refinement: round" in log
    assert result._waived[0] > 0
