"""The simplex method against the interior point: its trial, and the two side by side."""

import threading

import documented
import families
import numpy as np
import pytest
import scipy.sparse as sp
from checks import satisfies_optimality

from minorant import Problem, solve
from minorant._driver.probe import run_engine


def few_pivots(rows=1500, per_column=5):
    """The factor fills in, but the optimum is a few pivots away."""
    rng = np.random.default_rng(0)
    cols = np.arange(2 * rows).repeat(per_column)
    A = sp.csr_array((rng.random(len(cols)) - 0.3, (rng.integers(rows, size=len(cols)), cols)))
    c = np.where(rng.random(2 * rows) < 0.02, -1, 1) * rng.uniform(1, 2, 2 * rows)
    return Problem(c, A, row_upper=1, upper=5)


def many_pivots():
    return families.energy(hours=72)


def bits(result):
    return result.status, result.iterations, result.pivots, result.x.tobytes()


def test_an_easy_large_problem_is_solved_before_the_analysis():
    problem, lines = few_pivots(rows=8000), []
    result = solve(problem, presolve=False, crossover=True, verbose=True, _log=lines.append)
    assert lines[1].startswith("simplex trial: before the analysis")
    assert not any("paused" in line for line in lines)
    assert result.status == "optimal"
    assert satisfies_optimality(problem, result)


def test_a_trial_that_promises_little_is_short():
    problem = families.multicommodity(side=12)
    result = solve(problem, threads=1)
    assert result.status == "optimal"
    assert result.iterations > 0
    assert result.pivots < problem.shape[0] / 2


@pytest.mark.parametrize("make", [few_pivots, many_pivots])
def test_pauses_change_no_pivot(make):
    in_slices, at_once = run_engine("simplex trial", make()), run_engine("revised simplex", make())
    assert bits(in_slices) == bits(at_once)


@pytest.mark.parametrize(("make", "pivots_win"), [(few_pivots, True), (many_pivots, False)])
def test_the_one_with_less_work_wins_in_every_run(make, pivots_win):
    """Other solves compete for the processors, so that either thread may be ahead."""
    problem, results = make(), []

    def run():
        results.extend(run_engine("side by side", problem, threads=2) for _ in range(3))

    rivals = [threading.Thread(target=run) for _ in range(3)]
    for rival in rivals:
        rival.start()
    for rival in rivals:
        rival.join()
    run()
    assert len(results) == 12
    assert len({bits(result) for result in results}) == 1
    assert results[0].status == "optimal"
    assert documented.holds(problem, results[0])
    assert (results[0].pivots > 0) == pivots_win


def test_the_pivots_beside_the_newton_steps_prove_infeasibility():
    given = few_pivots()
    A = sp.vstack([given.A, sp.csr_array(given.A)[[0]]])
    rows = A.shape[0]
    lower, upper = np.r_[np.full(rows - 1, -np.inf), 2], np.r_[np.ones(rows - 1), np.inf]
    problem = Problem(given.c, A, row_lower=lower, row_upper=upper, upper=5)
    result = run_engine("side by side", problem, threads=2)
    assert (result.status, result.pivots > 0) == ("infeasible", True)
    assert documented.holds(problem, result)


@pytest.mark.parametrize("limit", [0, 1e-3, 1e-2])
def test_the_time_limit_stops_both(limit):
    result = run_engine("side by side", families.energy(hours=1500), threads=2, time_limit=limit)
    assert result.status == "time_limit"
