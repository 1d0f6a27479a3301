"""`repair`, against an elastic LP that is written out in another way."""

import pickle

import numpy as np
import planted
import public
import pytest
import scipy.optimize
import scipy.sparse as sp
from checks import is_feasible, stacked_bounds
from rational import solve_exactly

from minorant import Problem, repair, solve

INF = np.inf


def elastic(problem, weights):
    """Free columns, and a row for each bound with a stretch of its own: Gx + stretch >= h."""
    lines = sp.vstack([sp.eye_array(problem.shape[1]), sp.csr_array(problem.A)])
    lower, upper = stacked_bounds(problem)
    h, weights = np.r_[lower, -upper], np.tile(weights, 2)
    G, weights, h = sp.vstack([lines, -lines], "csr")[h > -INF], weights[h > -INF], h[h > -INF]
    stretches = sp.eye_array(len(h), format="csc")[:, weights < INF]
    c = np.r_[np.zeros(G.shape[1]), weights[weights < INF]]
    least = np.r_[np.full(G.shape[1], -INF), np.zeros(stretches.shape[1])]
    return c, sp.hstack([G, stretches], "csr"), h, least


def assert_is_mended(mended, problem, weights):
    shifts = np.r_[mended.col_shifts, mended.row_shifts]
    assert mended.cost == pytest.approx(weights[shifts != 0] @ abs(shifts[shifts != 0]))
    (lower, upper), (new_lower, new_upper) = map(stacked_bounds, (problem, mended.problem))
    assert new_lower == pytest.approx(lower + np.minimum(shifts, 0), abs=1e-9)
    assert new_upper == pytest.approx(upper + np.maximum(shifts, 0), abs=1e-9)
    result = solve(mended.problem)
    assert result.status in ("optimal", "unbounded")
    assert is_feasible(mended.problem, result.x)


@pytest.mark.parametrize("seed", range(60))
def test_the_cost_is_the_least_in_exact_arithmetic(seed):
    rng = np.random.default_rng(seed)
    rows, cols = rng.integers(1, 6, 2)
    problem = planted.infeasible(rng, rows, cols).problem([np.asarray, sp.csr_array][seed % 2])
    weights = rng.choice([0, 1, 2, 5, 5, INF, INF, INF], sum(problem.shape))
    c, G, h, least = elastic(problem, weights)
    status, cost = solve_exactly(Problem(c, G.toarray(), row_lower=h, lower=least))
    col_weights, row_weights = np.split(weights, [problem.shape[1]])
    if status == "infeasible":
        with pytest.raises(ValueError, match="the bounds that are held conflict"):
            repair(problem, row_weights, col_weights)
    else:
        mended = repair(problem, row_weights, col_weights)
        assert mended.cost == pytest.approx(cost, rel=1e-9, abs=1e-12)
        assert_is_mended(mended, problem, weights)


@pytest.mark.slow
@pytest.mark.parametrize("col_weight", [INF, 1])
def test_the_public_infeasible_models(data_dir, col_weight):
    for name, problem, _ in public.models(data_dir / "netlib-infeasible"):
        weights = np.repeat([col_weight, 1], problem.shape[::-1])
        c, G, h, least = elastic(problem, weights)
        strict = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
        bounds = np.c_[least, np.full(len(c), INF)]
        theirs = scipy.optimize.linprog(c, -G, -h, bounds=bounds, options=strict)
        mended = repair(problem, col_weights=col_weight)
        assert mended.cost == pytest.approx(theirs.fun, rel=1e-6, abs=1e-8), name
        assert_is_mended(mended, problem, weights)


def plan(**changes):
    names = {"row_names": ["need", "cap"], "col_names": ["x", "y"]}
    sides = {"row_lower": [5, -INF], "row_upper": [INF, 2], "upper": [INF, 2]}
    return Problem([1, 1], [[1, 1], [2, 0]], offset=3, maximize=True, **names | sides | changes)


def test_it_reports_in_the_models_names_and_keeps_the_rest():
    mended = pickle.loads(pickle.dumps(repair(plan())))
    assert str(mended).splitlines()[1:] == ["  row 'need': the lower bound falls by 2"]
    assert (mended.cost, solve(mended.problem).objective) == (2, 6)
    assert mended.problem.col_names == ("x", "y")
    assert "column 'y': the upper bound rises by 2" in str(repair(plan(), 3, [INF, 1]))
    assert repair(plan(), [3, 1]).row_shifts.tolist() == [0, 4]


@pytest.mark.parametrize("unit", [1e-10, 1e-7, 0.1, 1 / 3, 1e9])
def test_units_do_not_matter(unit):
    mended = repair(Problem([1, 1], [[unit, unit]], row_lower=5 * unit, upper=[1, 2]))
    assert mended.cost / unit == pytest.approx(2)
    assert mended.problem.row_lower / unit == pytest.approx([3])
    assert unit != 0.1 or mended.problem.row_lower.tolist() == [0.3]


def test_a_feasible_problem_stays_as_it_is_even_if_moves_are_free():
    mended = repair(plan(row_lower=[1, -INF]), 0, 0)
    assert (mended.cost, mended.row_shifts.any(), mended.col_shifts.any()) == (0, False, False)


def test_bounds_that_cross_move_to_where_the_rest_allows():
    problem = Problem([0], [[1]], row_lower=2, row_upper=2, lower=5, upper=1)
    mended = repair(problem, INF, 1)
    assert (mended.cost, mended.col_shifts.tolist()) == (4, [-4])
    assert (mended.problem.lower.tolist(), mended.problem.upper.tolist()) == ([2], [2])
    with pytest.raises(ValueError, match="held conflict"):
        repair(problem)
    assert repair(Problem([0], lower=5, upper=1), col_weights=2).cost == 8


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"row_weights": -1}, "row_weights is -1.0; it must be 0 or more"),
        ({"col_weights": [1, np.nan]}, r"col_weights\[1\] is nan"),
        ({"row_weights": [1, 2, 3]}, r"row_weights has shape \(3,\)"),
        ({"col_weights": "light"}, "col_weights is 'light'"),
        ({"tol": 2}, "tol is 2"),
        ({"problem": None}, "problem is a NoneType"),
        ({"problem": plan(row_lower=[INF, 0])}, "a bound of row 0 is infinitely far off"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        repair(**{"problem": plan()} | arguments)


def test_the_time_limit():
    with pytest.raises(TimeoutError):
        repair(planted.infeasible(np.random.default_rng(0), 200, 200).problem(), time_limit=0)
