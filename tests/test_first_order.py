"""The first-order method: alone, as method="pdhg", and where `auto` tries it."""

import re

import documented
import numpy as np
import planted
import pytest
import scipy.sparse as sp
import workloads
from checks import ends_at_its_basis

from minorant import Problem, Solver, solve
from minorant._driver.probe import run_engine


def alone(problem, **options):
    return run_engine("first-order method", problem, method="pdhg", **options)


def expander(rows, cols, per_column=6, seed=0):
    """A random sparse matrix, whose factor is nearly full."""
    rng = np.random.default_rng(seed)
    places = rng.integers(rows, size=cols * per_column), np.repeat(np.arange(cols), per_column)
    return rng, sp.csr_array((rng.normal(size=cols * per_column), places), shape=(rows, cols))


def easy(rows=3000):
    """The optimum has few nonzeros, whose columns are well conditioned. Gives it too."""
    rng, A = expander(rows, 3 * rows)
    x = rng.uniform(1, 2, 3 * rows) * (rng.random(3 * rows) < 0.03)
    c = A.T @ rng.normal(size=rows) + rng.uniform(1, 2, 3 * rows) * (x == 0)
    return Problem(c, A, row_lower=A @ x, row_upper=A @ x), c @ x


def hard(rows=2000):
    """The optimal basis is a random square matrix."""
    rng, A = expander(rows, 3 * rows)
    b = A @ rng.random(3 * rows)
    return Problem(rng.random(3 * rows), A, row_lower=b, row_upper=b)


def logged(problem, **options):
    lines = []
    return solve(problem, verbose=True, _log=lines.append, **options), "\n".join(lines)


@pytest.mark.parametrize("kind", [planted.optimal, planted.infeasible, planted.unbounded])
@pytest.mark.parametrize("seed", range(30))
def test_it_finds_points_and_certificates_by_itself(kind, seed):
    rng = np.random.default_rng(seed)
    case = kind(rng, *rng.integers(1, 31, 2))
    if kind is planted.infeasible:  # or it may have a ray too
        case.c[:] = 0
    result = alone(case.problem(sp.csr_array if seed % 2 else np.asarray))
    assert (result.status, result.pivots) == (case.status, 0)
    if kind is not planted.unbounded:  # one engine alone gives a ray, but no feasible point
        assert planted.verdict(case, result) == "right"


@pytest.mark.parametrize("seed", range(100))
def test_pivots_finish_what_it_cannot(seed):
    case = planted.draw(seed)
    assert planted.is_sound(case, solve(case.problem(sp.csr_array), method="pdhg"))


@pytest.mark.parametrize("shape", [(0, 3), (3, 0), (3, 3)])
def test_a_matrix_with_no_entries(shape):
    problem = Problem(-np.ones(shape[1]), sp.csr_array(shape), upper=2, row_lower=-1)
    for presolve in (False, True):
        result = solve(problem, method="pdhg", presolve=presolve, crossover=False)
        assert (result.status, result.objective) == ("optimal", pytest.approx(-2 * shape[1]))


def test_crossover_takes_over_from_its_point():
    problem, objective = easy(300)
    result = solve(problem, method="pdhg", crossover=True)
    assert result.iterations > 0
    assert result.objective == pytest.approx(objective)
    assert ends_at_its_basis(problem, result)


def test_the_threads_change_no_bit():
    problem, _ = easy(6000)
    one, three = (solve(problem, method="pdhg", threads=count) for count in (1, 3))
    assert one.status == "optimal"
    assert (one.iterations, one.x.tobytes()) == (three.iterations, three.x.tobytes())


@pytest.mark.parametrize("steps", [0, 1, 100])
def test_max_iter_counts_its_steps(steps):
    result = solve(hard(300), method="pdhg", max_iter=steps)
    assert (result.status, result.iterations, result.pivots) == ("iteration_limit", steps, 0)
    assert np.isfinite(result.x).all()


def test_it_stops_at_the_time_limit():
    result = solve(hard(5000), method="pdhg", time_limit=0.1)
    assert result.status == "time_limit"
    assert result.solve_time < 5


@pytest.mark.parametrize("option", [{"step": "wolfe"}, {"callback": print}], ids=["step", "call"])
def test_options_for_newton_steps_are_ignored_with_a_warning(option):
    with pytest.warns(UserWarning, match="the first-order method takes no Newton steps"):
        assert solve(easy(100)[0], method="pdhg", **option).status == "optimal"


def test_a_solver_solves_again():
    problem, objective = easy(100)
    solver = Solver(problem, method="pdhg")
    solver.solve()
    solver.update(c=2 * problem.c)
    result = solver.solve()
    assert result.objective == pytest.approx(2 * objective)
    assert documented.holds(solver.problem, result)


def test_auto_spares_a_costly_factor_where_it_converges_fast():
    problem, objective = easy()
    result, log = logged(problem)
    assert "first-order method: the factor is costly" in log
    assert "interior point" not in log
    assert (result.status, result.iterations) == ("optimal", 0)
    assert result.objective == pytest.approx(objective)
    assert result.x.tobytes() == solve(problem).x.tobytes()


def test_auto_soon_ends_a_trial_that_is_off_course():
    result, log = logged(hard())
    assert re.search(r"PDHG: ended after [\d,]{3,5} steps.*standard form", log, re.S)
    assert result.status == "optimal"


def test_auto_needs_no_pivot_where_the_factor_does_not_fit(monkeypatch):
    monkeypatch.setattr("minorant._base.machine.container_memory", lambda: 2.0**28)
    problem, objective = easy(20000)
    result, log = logged(problem, crossover=False)
    assert "first-order method: the factor is costly" in log
    assert (result.status, result.objective) == ("optimal", pytest.approx(objective))


@pytest.mark.parametrize("seed", range(6))
def test_one_side_goes_on_after_the_other_is_exact(seed):
    """In a tall LP x settles first, and the balance of the steps must not run away."""
    problem = Problem(**workloads.arguments("random 6x500", seed))
    assert solve(problem, method="pdhg", crossover=False).status == "optimal"


@pytest.mark.parametrize("seed", range(8, 14))
def test_it_stops_where_only_the_last_digits_pass(seed):
    """A bound of 10¹⁵ puts a price on any reduced cost that is more than rounding error."""
    arguments = workloads.arguments("random 6x1500", seed)
    lower, upper = np.full(6, -np.inf), np.full(6, 1e15)
    lower[0] = upper[0] = solve(Problem(**arguments)).x[0]
    problem = Problem(**arguments | {"lower": lower, "upper": upper})
    result = run_engine("first-order method", problem, "big-M", "presolve", method="pdhg")
    assert result.status == "optimal"
