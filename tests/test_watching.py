"""A log, and an option at its default value, change no bit of a solve."""

import families
import numpy as np
import planted
import pytest
import scipy.sparse as sp
import workloads

from minorant import Solver, solve
from minorant._model.options import DEFAULTS

NAMES = [
    "random 10x100",
    "random 50x500",
    "tied 100x200",
    "minimax 10x3000",
    "standard 10x3000",
    "quantile 10x5000",
    "median 5x400",
]
METHODS = ["auto", "simplex", "primal-dual", "barrier"]


def problems():
    yield from map(workloads.problem, NAMES)
    yield families.transport(40, 40)
    for seed in range(60):
        yield planted.draw(seed).problem(sp.csr_array if seed % 2 else np.asarray)


def bits(result):
    basis = result.basis and (result.basis.col_status, result.basis.row_status)
    arrays = [result.x, result.row_duals, result.certificate, *(basis or ())]
    counts = result.status, result.iterations, result.pivots
    return counts, [array.tobytes() for array in arrays if array is not None]


@pytest.mark.parametrize("method", METHODS)
def test_the_log_shows_the_solve_that_runs_without_it(method, capsys):
    for problem in problems():
        result = solve(problem, method=method, verbose=True)
        assert bits(result) == bits(solve(problem, method=method))
        lines = capsys.readouterr().out.splitlines()
        assert sum(line.split()[0].isdigit() for line in lines) == result.iterations
        assert result.pivots == 0 or any("pivots" in line for line in lines)


@pytest.mark.parametrize("method", METHODS)
def test_no_option_at_its_default_has_an_effect(method):
    for problem in problems():
        every_option = DEFAULTS | {"method": method}
        assert bits(solve(problem, **every_option)) == bits(solve(problem, method=method))


@pytest.mark.parametrize("method", METHODS)
def test_limits_that_are_not_reached_have_no_effect(method):
    for problem in problems():
        limited = solve(problem, method=method, max_iter=100_000, time_limit=1e6)
        assert bits(limited) == bits(solve(problem, method=method))


@pytest.mark.parametrize("name", NAMES)
def test_the_log_of_solving_again(name):
    problem = workloads.problem(name)
    quiet, logged = Solver(problem), Solver(problem, verbose=True)
    for step in range(4):
        assert bits(quiet.solve()) == bits(logged.solve())
        for solver in quiet, logged:
            solver.update(c=problem.c * (1 + 0.02 * np.sin(step + np.arange(len(problem.c)))))
