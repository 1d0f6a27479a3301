import pickle

import numpy as np
import planted
import public
import pytest
import scipy.sparse as sp
from checks import basis_errors, vertex_of

from minorant import Basis, Problem, Solver, ranging, solve

INF = np.inf


def changed(problem, **update):
    solver = Solver(problem)
    solver.update(**update)
    return solver.problem


def moved_sides(problem, basis, activity, row):
    lower, upper, status = problem.row_lower[row], problem.row_upper[row], basis.row_status[row]
    if lower == upper:
        return ["row_lower", "row_upper"]
    is_lower = status == 0 or (status == 1 and activity - lower < upper - activity)
    return ["row_lower" if is_lower else "row_upper"]


def assert_range(error_at, datum, least, most):
    assert least <= datum + 1e-9
    assert datum - 1e-9 <= most
    for end, outward in (least, -1), (most, 1):
        if np.isfinite(end):
            assert error_at(end) <= 1e-9
            assert error_at(end + outward * (1 + abs(end))) > 1e-7
            assert error_at(end + outward * 1e-3) > 1e-12
        else:
            assert error_at(datum + outward * 1e4) <= 1e-9


def check_by_definition(problem, basis):
    ranges, (rows, cols) = ranging(problem, basis), problem.shape
    for j in range(cols):

        def dual_error(cost, j=j):
            return basis_errors(changed(problem, cols=j, c=cost), basis)[1]

        assert_range(dual_error, problem.c[j], ranges.cost_lower[j], ranges.cost_upper[j])
    activity = vertex_of(problem, basis)[0][cols:]
    for i in range(rows):
        sides = moved_sides(problem, basis, activity[i], i)
        bound = getattr(problem, sides[0])[i]

        def primal_error(bound, i=i, sides=sides):
            return basis_errors(changed(problem, rows=i, **dict.fromkeys(sides, bound)), basis)[0]

        if abs(2 * activity[i] - problem.row_lower[i] - min(problem.row_upper[i], 1e99)) < 1e-9:
            continue  # neither bound is the nearer
        if np.isfinite(bound):
            assert_range(primal_error, bound, ranges.rhs_lower[i], ranges.rhs_upper[i])
        else:
            assert (ranges.rhs_lower[i], ranges.rhs_upper[i]) == (-INF, INF)


@pytest.mark.parametrize("seed", range(24))
def test_the_basis_holds_to_each_end_and_no_further(seed):
    rng = np.random.default_rng(seed)
    case = planted.optimal(rng, *rng.integers(1, 8, 2))
    problem = case.problem(sp.csr_array if seed % 2 else np.asarray)
    if seed % 3 == 0:
        problem = changed(problem, c=-problem.c, maximize=True)
    check_by_definition(problem, solve(problem, crossover=True).basis)


@pytest.mark.parametrize("seed", range(10))
def test_the_ranges_are_highs_where_nothing_is_degenerate(seed):
    rng = np.random.default_rng(seed)
    A = rng.uniform(0.1, 1, (12, 18)) * 10.0 ** rng.integers(-2, 3, (12, 1))
    problem = Problem(-rng.uniform(1, 2, 18), A, row_upper=A.sum(axis=1) * rng.uniform(1, 2, 12))
    basis = solve(problem, crossover=True).basis
    highs = pytest.importorskip("sequences").loaded_highs(problem)
    highs.setOptionValue("threads", 0)  # its pool may have been started with another count
    highs.run()
    ours, (_, theirs) = ranging(problem, basis), highs.getRanging()
    active = basis.row_status != 1  # for a basic row HiGHS moves the activity, not the bound
    assert ours.cost_lower == pytest.approx(theirs.col_cost_dn.value_[:18], rel=1e-7)
    assert ours.cost_upper == pytest.approx(theirs.col_cost_up.value_[:18], rel=1e-7)
    assert ours.rhs_lower[active] == pytest.approx(np.array(theirs.row_bound_dn.value_)[active])
    assert ours.rhs_upper[active] == pytest.approx(np.array(theirs.row_bound_up.value_)[active])


def test_a_textbook_example():
    problem = Problem([3, 5], [[1, 0], [0, 2], [3, 2]], row_upper=[4, 12, 18], maximize=True)
    ranges = pickle.loads(pickle.dumps(ranging(problem, solve(problem, crossover=True).basis)))
    assert np.c_[ranges.cost_lower, ranges.cost_upper].tolist() == [[0, 7.5], [2, INF]]
    assert np.c_[ranges.rhs_lower, ranges.rhs_upper].tolist() == [[2, INF], [6, 18], [12, 24]]


def test_only_an_optimal_basis_has_ranges():
    problem = Problem([1, 2], [[1, 1], [2, 2]], row_lower=[1, 0])
    for basis, cause in [
        (Basis([0, 1], [0, 1]), "not optimal"),
        (Basis([0, 0], [1, 1]), "not optimal"),
        (Basis([1, 1], [0, 0]), "singular"),
        (Basis([1, 0], [1, 1]), "exactly 2 basic"),
        (Basis([1], [0, 1]), "has 1 columns"),
    ]:
        with pytest.raises(ValueError, match=cause):
            ranging(problem, basis)
    with pytest.raises(TypeError, match="crossover=True"):
        ranging(problem, None)


def test_bounds_that_cross_have_no_ranges_unless_a_solve_takes_it_for_noise():
    with pytest.raises(ValueError, match="no value of column 0"):
        ranging(Problem([1], lower=2, upper=1), Basis([0], []))
    with pytest.raises(ValueError, match="no value of row 0"):
        ranging(Problem([1], [[1]], row_lower=2, row_upper=1), Basis([1], [0]))
    noisy = Problem([1], [[1]], row_lower=0.1 + 0.2, row_upper=0.3)
    ranges = ranging(noisy, solve(noisy, crossover=True).basis)
    assert (ranges.rhs_lower[0], ranges.rhs_upper[0]) == (0, INF)


def test_ranging_takes_the_tolerance_of_the_solve():
    problem = Problem([1, 1], [[1, 1], [1, 1]], row_lower=[1.0005, -INF], row_upper=[INF, 1])
    basis = solve(problem, crossover=True, tol=1e-3).basis
    assert np.all(ranging(problem, basis, tol=1e-3).cost_lower <= problem.c)
    with pytest.raises(ValueError, match="not optimal"):
        ranging(problem, basis)


def test_ranging_ends_at_its_time_limit():
    problem = Problem([1, 2], [[1, 1]], row_lower=1)
    with pytest.raises(TimeoutError):
        ranging(problem, Basis([1, 0], [0]), time_limit=0)
    with pytest.raises(ValueError, match="time_limit"):
        ranging(problem, Basis([1, 0], [0]), time_limit=-1)


def test_every_optimal_basis_of_the_public_models_has_ranges(data_dir):
    for name, problem, _ in public.models(data_dir / "netlib", 1000, 12_000):
        ranges = ranging(problem, solve(problem, crossover=True).basis)
        assert np.all((ranges.cost_lower <= problem.c) & (problem.c <= ranges.cost_upper)), name
        assert np.all(ranges.rhs_lower <= ranges.rhs_upper), name


def test_ranging_takes_the_basis_of_a_verified_optimum():
    """Envelopes of z = y² and w = z². The values are from exact arithmetic."""
    A = [
        [0, 4, -1, 0], [0, 204, -1, 0], [0, -104, 1, 0], [0, -104, 1, 0],
        [0, 0, 8, -1], [0, 0, 20808, -1], [0, 0, -10408, 1], [0, 0, -10408, 1],
        [2, 2, 1, -3],
    ]  # fmt: skip
    problem = Problem(
        [-3, -3, -4, 5],
        A,
        row_lower=[-np.inf] * 8 + [-56919622],
        row_upper=[4, 10404, -204, -204, 16, 108243216, -41616, -41616, -56919622],
        lower=[45, 2, 4, 16],
        upper=[55, 102, 10404, 108243216],
    )
    result = solve(problem, crossover=True)
    assert result.objective == pytest.approx(94851806.09362029, rel=1e-9)
    ranges = ranging(problem, result.basis)
    assert ranges.cost_lower == pytest.approx([-3.33325868, -3.33325857, -10405.5, 4.50012015])
    assert ranges.cost_upper == pytest.approx([np.inf, 239.333333, -1.66987179, 11.8584906])
