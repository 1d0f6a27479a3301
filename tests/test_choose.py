"""Which engines run, asked of the one module that chooses, and with no solve."""

import ast
import re
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
import workloads

from minorant import Problem, solve
from minorant._driver.plans import ENGINE_NAMES
from minorant._driver.probe import choices

MANUAL = Path(__file__).parent.parent / "docs" / "choosing.md"
EXAMPLE = re.compile(r"([\d,]*\d) × ([\d,]*\d)(?:, (\d+) in a column)?(.*)")
SITUATIONS = {
    "in a batch": {"in_batch": True},
    "solved before": {"again": True},
    "a costly factor": {"work": 1e8},
    "a close contest": {"work": 6e8, "forecast": 1e9, "threads": 2},
    "a very costly factor and no pivots": {"work": 1e12, "crossover": False},
}


def shaped(rows, cols, per_column=None, upper=np.inf):
    if per_column is None:
        A = np.ones((rows, cols))
    else:
        places = np.arange(cols * per_column)
        A = sp.csr_array((np.ones(len(places)), (places % rows, places // per_column)))
    return Problem(np.ones(cols), A, row_lower=1, upper=upper)


def documented_rows():
    table = MANUAL.read_text("utf-8").split("| Engine | Runs on | Example |\n|---|---|---|\n")[1]
    return [line.strip("| ").split(" | ") for line in table.split("\n\n")[0].splitlines()]


@pytest.mark.parametrize(
    "row", [row for row in documented_rows() if row[2:]], ids=lambda row: row[0]
)
def test_the_manual_names_the_first_engine_for_each_example(row):
    name, _, example = row
    rows, cols, per_column, rest = EXAMPLE.fullmatch(example).groups()
    sizes = [ast.literal_eval(size.replace(",", "")) for size in (rows, cols, per_column or "None")]
    problem = shaped(*sizes, upper=1 if "boxed" in rest else np.inf)
    situation = next((value for key, value in SITUATIONS.items() if key in rest), {})
    assert next(each for each in choices(problem, **situation) if each != "presolve") == name


def test_the_manual_lists_every_engine():
    assert sorted(row[0] for row in documented_rows()) == sorted(ENGINE_NAMES)


@pytest.mark.parametrize("shape", [(30, 4), (20_000, 10), (8000, 100), (8000, 150), (10, 20_000)])
@pytest.mark.parametrize("density", [1, 0.5, 0.05])
def test_the_first_engine_does_not_depend_on_the_storage(shape, density):
    """But for the kind of sifting: only a sparse matrix shows that sparse parts would pay."""
    A = np.random.default_rng(0).random(shape)
    A[density < A] = 0
    c = np.ones(shape[1])
    sparse, dense = (choices(Problem(c, each, row_lower=1))[0] for each in (sp.csr_array(A), A))
    is_sifted_sparsely = density < 0.2 and (sparse, dense) == ("sparse sifting", "fine sifting")
    assert sparse == dense or is_sifted_sparsely


@pytest.mark.parametrize("name", ["minimax 8x6000", "standard 8x6000", "random 100x300"])
def test_a_full_sparse_matrix_gives_the_bits_of_its_dense_twin(name):
    arguments = workloads.arguments(name)
    dense = solve(Problem(**arguments))
    sparse = solve(Problem(**arguments | {"A": sp.csc_array(arguments["A"])}))
    assert (sparse.pivots, sparse.x.tobytes()) == (dense.pivots, dense.x.tobytes())


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, ["row generation", "fine sifting", "interior point with early crossover"]),
        ({"method": "simplex"}, ["row generation", "fine sifting"]),
        ({"method": "primal-dual"}, ["fine sifting", "interior point with early crossover"]),
        ({"step": "wolfe"}, ["fine sifting", "interior point with early crossover"]),
        ({"max_iter": 5}, ["fine sifting", "interior point with early crossover"]),
        ({"method": "barrier"}, ["interior point with early crossover"]),
        ({"crossover": False}, ["fine sifting", "interior point"]),
        ({"presolve": False}, ["interior point"]),
        ({"linear_solver": "sparse"}, ["fine sifting", "interior point"]),
        ({"_without": ["row generation"]}, ["fine sifting", "interior point with early crossover"]),
    ],
    ids=str,
)
def test_options_rule_engines_out(options, expected):
    assert choices(shaped(3000, 10), **options) == expected


def test_boxed_columns_are_sifted_sparsely_only_in_a_network():
    network = shaped(50, 20_000, 2, upper=1)
    regression = Problem(network.c, 0.3 * network.A, row_lower=1, upper=1)
    assert choices(network)[:2] == ["network simplex", "sparse sifting"]
    assert choices(regression)[:2] == ["network simplex", "boxed sifting"]


def test_the_estimate_of_the_factor_decides_between_the_two_methods():
    problem = shaped(2000, 4000, 5)
    assert choices(problem, work=1e6) == ["presolve", "interior point"]
    assert choices(problem, work=1e8) == ["presolve", "simplex trial", "interior point"]
    assert choices(problem, work=1e12)[1:3] == ["simplex trial", "first-order method"]
    assert choices(problem, work=np.inf) == ["presolve", "simplex trial", "first-order method"]
    assert choices(problem, work=np.inf, crossover=False) == ["presolve", "first-order method"]
    assert choices(problem, work=np.inf, method="primal-dual") == ["presolve", "interior point"]


@pytest.mark.parametrize(
    "name", ["random 4x30", "random 10x3000", "quantile 10x20000", "random 100x300"]
)
def test_the_log_names_the_engine_that_was_chosen(name):
    problem, lines = workloads.problem(name), []
    solve(problem, verbose=True, _log=lines.append)
    assert lines[1].split(": ")[0] == choices(problem)[0]


def test_a_large_problem_has_its_trial_before_the_analysis():
    assert choices(shaped(20_000, 40_000, 5)) == ["presolve", "simplex trial", "interior point"]


@pytest.mark.parametrize(
    ("forecast", "threads", "expected"),
    [(2e9, 2, "side by side"), (2e9, 1, "interior point"), (1e10, 2, "interior point")],
)
def test_the_methods_run_side_by_side_only_in_a_close_contest(forecast, threads, expected):
    problem = shaped(2000, 4000, 5)
    assert choices(problem, work=1e9, forecast=forecast, threads=threads)[-1] == expected
