"""Presolve's undo, with HiGHS solving what is left and NumPy checking the original.

These go through the probe, because `solve` would hide a faulty undo by falling back.
"""

import csv

import numpy as np
import pytest
import scipy.sparse as sp

from minorant import Problem, read, solve
from minorant._transform.presolve.probe import Probe

highspy = pytest.importorskip("highspy")
inf = np.inf


def bounds(problem):
    return np.r_[problem.lower, problem.row_lower], np.r_[problem.upper, problem.row_upper]


def build(c, A, lower, upper, offset=0.0):
    n = len(c)
    sides = {"row_lower": lower[n:], "row_upper": upper[n:], "lower": lower[:n], "upper": upper[:n]}
    return Problem(c, A, offset=offset, **sides)


def reduced(probe):
    c, offset, lower, upper, csr = probe.reduced()
    A = sp.csr_array(csr, shape=(len(lower) - len(c), len(c)))
    assert np.all(A.data != 0)
    assert np.all(lower <= upper)
    return build(c, A.toarray() if A.nnz < 500 else A, lower, upper, offset)


def highs(problem, interior=False):
    """The status, and with it (x, y), Farkas multipliers or a ray."""
    if problem.shape == (0, 0):
        return "optimal", (np.zeros(0), np.zeros(0))
    solver, lp, A = highspy.Highs(), highspy.HighsLp(), sp.csc_array(problem.A)
    options = {"solver": "ipx", "run_crossover": "off", "ipm_optimality_tolerance": 1e-10}
    for option in {
        "output_flag": False,
        "presolve": "off",
        **(options if interior else {}),
    }.items():
        solver.setOptionValue(*option)
    lp.num_row_, lp.num_col_ = problem.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = problem.c, problem.lower, problem.upper
    lp.row_lower_, lp.row_upper_ = problem.row_lower, problem.row_upper
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = A.indptr, A.indices, A.data
    solver.passModel(lp)
    solver.run()
    status = solver.modelStatusToString(solver.getModelStatus()).lower()
    if status == "infeasible":
        return status, np.array(solver.getDualRay()[2])
    if status == "unbounded":
        return status, np.array(solver.getPrimalRay()[2])
    solution = solver.getSolution()
    return status, (np.array(solution.col_value), np.array(solution.row_dual))


def violation(problem, x, lower, upper):
    values, sizes = np.r_[x, problem.A @ x], np.r_[abs(x), abs(problem.A) @ abs(x)]
    return np.max(np.maximum(lower - values, values - upper) / (1 + sizes), initial=0)


def dual_bound(problem, c, y, far=inf):
    """The bound that y proves, the size of its terms, and the worst dual on a missing bound.

    A reduced cost on a bound beyond `far` counts as the latter: it is a dual residual.
    """
    duals = np.r_[c - problem.A.T @ y, y]
    sizes = np.r_[abs(c) + abs(problem.A).T @ abs(y), abs(y)]
    picked = np.where(duals > 0, *bounds(problem))
    finite = abs(picked) < np.r_[np.broadcast_to(far, len(c)), np.full(len(y), inf)]
    terms = duals[finite] * picked[finite]
    return terms.sum(), abs(terms).sum(), np.max((abs(duals) / (1 + sizes))[~finite], initial=0)


def optimality_error(problem, x, y):
    bound, _, stray = dual_bound(problem, problem.c, y, far=1e3 * (1 + abs(x)))
    gap = abs(problem.c @ x - bound) / (1 + abs(problem.c) @ abs(x))
    return max(violation(problem, x, *bounds(problem)), stray, gap)


def assert_farkas(problem, y):
    bound, size, stray = dual_bound(problem, 0 * problem.c, y / abs(y).max())
    assert bound > 1e-12 * size
    assert stray <= 1e-6 * bound


def assert_ray(problem, x):
    x = x / abs(x).max()
    cone = (np.where(np.isfinite(side), 0, side) for side in bounds(problem))
    assert violation(problem, x, *cone) <= 1e-9
    assert problem.c @ x < -1e-9 * (abs(problem.c) @ abs(x))


def assert_vertex(problem, x, y):
    """Complementary without a tolerance where that can be, and no more basic values than rows."""
    (lower, upper), (m, n) = bounds(problem), problem.shape
    values, sizes = np.r_[x, problem.A @ x], np.r_[0 * x, 1 + abs(problem.A) @ abs(x)]
    inside = np.minimum(values - lower, upper - values) > 1e-8 * sizes
    assert np.all(y[inside[n:]] == 0)
    reduced_costs = (problem.c - problem.A.T @ y) / (1 + abs(problem.A).T @ abs(y))
    assert np.all(abs(reduced_costs[inside[:n]]) <= 1e-7)
    assert np.sum(inside & (values != 0)) <= m


def check(problem, interior=False, tol=1e-9):
    """Solve through presolve, check the answer on the original, and return its status."""
    probe = Probe(problem)
    if probe.farkas is not None:
        assert_farkas(problem, probe.farkas)
        return "infeasible"
    rest = reduced(probe)
    status, answer = highs(rest, interior)
    if status == "infeasible":
        assert_farkas(problem, probe.restore(y=answer))
    elif status == "unbounded":
        assert_ray(problem, probe.restore(x=answer))
    elif status == "optimal":
        x, y = probe.restore(*answer)
        if probe.ray is not None:
            assert_ray(problem, probe.ray)
            assert violation(problem, x, *bounds(problem)) <= tol
            return "unbounded"
        assert optimality_error(problem, x, y) <= tol + 100 * optimality_error(rest, *answer)
        if not interior:
            assert_vertex(problem, x, y)
        assert problem.c @ x + problem.offset == pytest.approx(
            rest.c @ answer[0] + rest.offset, rel=1e-6, abs=1e-6
        )
    return status


def structured(seed):
    """A small degenerate LP, full of what the rules look for. Most have a planted optimum."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 14, 2)
    values = [-3, -2, -1, -1, -0.3, 0.1, 1, 1, 2, 7]
    A = rng.choice(values, (m, n)) * (rng.random((m, n)) < rng.uniform(0.1, 0.6))
    for _ in range(2 * rng.integers(4)):
        extra = (
            A[rng.integers(len(A))]
            if rng.random() < 0.6
            else rng.permutation(np.eye(A.shape[1]))[0]
        )
        A = np.vstack([A, rng.choice(values) * extra]).T
    m, n = A.shape
    x = rng.choice([0, 0, 1, -2, 0.7, 5], n)
    point = np.r_[x, np.round(A @ x, 10)]
    below, above = rng.choice([0, 0, 0, 1, 2.5, 1e5, inf, inf, inf], (2, n + m))
    above[n:][(below[n:] == 0) & (rng.random(m) < 0.5)] = 0
    duals = rng.choice([0, 1, 0.3], n + m) * (below == 0) - rng.choice([0, 2], n + m) * (above == 0)
    c = np.round(duals[:n] + A.T @ duals[n:], 10)
    if seed % 4 == 1:
        c = rng.choice([0, *values], n)
    if seed % 4 == 2:
        point[rng.integers(n + m)] += rng.choice(values)
    return build(c, A, point - below, point + above)


@pytest.mark.parametrize("interior", [False, True])
def test_random_answers_hold_on_the_original(interior):
    seeds = range(0, 1200, 4) if interior else range(1200)
    statuses = [check(structured(seed), interior) for seed in seeds]
    assert statuses.count("optimal") > 290
    if not interior:
        assert min(statuses.count("infeasible"), statuses.count("unbounded")) > 50


def network(seed):
    """Flows with gains or none, and side constraints. Most columns have only a lower bound."""
    rng = np.random.default_rng(seed)
    nodes, sides = rng.integers(3, 14), rng.integers(0, 9)
    n = nodes + rng.integers(0, 12)
    tail = rng.integers(nodes, size=n)
    head = (tail + rng.integers(1, nodes, n)) % nodes
    units = rng.choice([1, 1, 0.3, 2], (nodes, 1))
    flow = units * (np.eye(nodes)[:, head] * rng.choice([1, 0.9], n) ** (seed % 2))
    side = rng.choice([1, 1, 2, -1, 0.1], (sides, n)) * (rng.random((sides, n)) < 0.25)
    A, x = np.r_[flow - units * np.eye(nodes)[:, tail], side], rng.choice([0, 0, 1, 0.7, 5], n)
    b, row_lower = np.round(A @ x, 10), np.full(nodes + sides, -inf)
    b[0] += seed % 7 == 0
    row_lower[:nodes] = np.where(rng.random(nodes) < 0.2 * (seed % 3 == 0), -inf, b[:nodes])
    b[nodes:] += rng.choice([0, 1, 9], sides)
    c, upper = rng.choice([0, 1, 1, 3, -0.3], n), x + rng.choice([0, 2, inf, inf, inf], n)
    return Problem(c, A, row_lower=row_lower, row_upper=b, upper=upper)


def test_answers_hold_on_random_networks():
    statuses = [check(network(seed), interior=seed % 7 == 1) for seed in range(700)]
    assert min(map(statuses.count, ("optimal", "infeasible", "unbounded"))) >= 5


@pytest.mark.parametrize("noise", [1e-16, 1e-12])
@pytest.mark.parametrize("family", [structured, network])
def test_noise_is_neither_certified_nor_amplified(family, noise):
    for seed in range(300):
        clean, rng = family(seed), np.random.default_rng(seed)
        status, answer = highs(clean)
        if status != "optimal":
            continue
        m, n = clean.shape
        shift, c = np.r_[np.zeros(n), rng.uniform(-noise, noise, m)], rng.uniform(-noise, noise, n)
        probe = Probe(build(clean.c + c, clean.A, *(side + shift for side in bounds(clean))))
        assert probe.farkas is probe.ray is None
        x, y = probe.restore(*highs(reduced(probe))[1])
        assert violation(clean, x, *bounds(clean)) <= 1e-9
        assert dual_bound(clean, clean.c, y)[2] <= 1e-9
        assert clean.c @ x == pytest.approx(clean.c @ answer[0], rel=1e-9, abs=1e-6)


def test_decisions_do_not_depend_on_units():
    """As long as they push no datum down into the noise."""
    for seed in range(1000):
        problem, rng = structured(seed), np.random.default_rng(seed)
        rows, cols = (10.0 ** rng.uniform(-3, 3, count) for count in problem.shape)
        scaled = build(
            problem.c * cols * 10.0 ** rng.uniform(-3, 9),
            problem.A * rows[:, None] * cols,
            *(side * np.r_[1 / cols, rows] for side in bounds(problem)),
        )
        one, other = Probe(problem), Probe(scaled)
        assert (one.farkas is None, one.ray is None) == (other.farkas is None, other.ray is None)
        if one.farkas is None:
            assert one.reduced()[-1][1:] == other.reduced()[-1][1:]


@pytest.mark.parametrize("folder", ["netlib", "netlib-infeasible"])
def test_public_models(data_dir, folder):
    with (data_dir / folder / "index.csv").open() as index:
        models = [model for model in csv.DictReader(index) if int(model["nonzeros"]) < 4000]
    for model in models:
        assert check(read(data_dir / folder / model["file"])) == model["status"], model["file"]


def median_regression(samples=50, features=3):
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(samples, features)), rng.normal(size=samples)
    c = np.r_[np.zeros(2 * features), np.ones(2 * samples)]
    return Problem(c, np.c_[X, -X, np.eye(samples), -np.eye(samples)], row_lower=y, row_upper=y)


def test_median_regression_loses_its_split_columns():
    problem = median_regression()
    rest = reduced(Probe(problem))
    assert rest.shape == (50, 53)
    assert np.all(rest.lower[:3] == -inf)
    assert check(problem) == check(problem, interior=True) == "optimal"


def test_opposed_rows_become_an_equation():
    row = np.array([0.1, 0.7, 0.3])
    problem = Problem([1, 2, 4], [row, -3 * row, [1, -1, 2]], row_upper=[1.1, -3.3, 1], upper=9)
    rest = reduced(Probe(problem))
    assert rest.shape == (2, 3)
    assert rest.row_lower[0] == rest.row_upper[0] == pytest.approx(1.1, rel=1e-15)


def test_a_column_is_implied_free_by_a_row_other_than_its_equation():
    A = [[1, 1, -1, -1], [1, 0, 0, -1], [0, 1, 2, 3]]
    problem = Problem([1, 2, 1, -2], A, row_lower=[1, 0, 2], row_upper=[1, 9, 7])
    assert reduced(Probe(problem)).shape == (0, 0)
    assert check(problem) == "optimal"


def test_a_row_is_kept_by_the_bounds_that_others_imply():
    A = [[1, 2, 0], [0, 1, 2], [2, 0, 1], [1, 1, 1]]
    problem = Problem([-3, -4, -5], A, row_upper=[2, 2, 2, 3])
    assert list(reduced(Probe(problem)).row_upper) == [2, 2, 2]
    assert check(problem) == "optimal"


def test_a_column_is_dominated_by_the_bounds_that_others_put_on_the_duals():
    A = [[1, 2, 0, 1], [0, 1, 2, 1], [2, 0, 1, 1]]
    problem = Problem([2, 2, 2, 3], A, row_lower=[3, 4, 5])
    assert list(reduced(Probe(problem)).c) == [2, 2, 2]
    assert check(problem) == "optimal"


def transport(supply, demand):
    n, b = len(supply), np.r_[supply, demand].astype(float)
    A = np.r_[np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))]
    return Problem(np.random.default_rng(0).random(n * n), A, row_lower=b, row_upper=b)


def test_a_dependent_equation_goes_and_the_rest_share_its_rounding():
    masses = np.random.default_rng(1).random((2, 40), dtype=np.float32)
    problem = transport(*(mass / mass.sum() for mass in masses))
    assert abs(problem.row_lower[:40].sum() - problem.row_lower[40:].sum()) > 1e-8
    assert reduced(Probe(problem)).shape == (79, 1600)
    assert check(problem, tol=1e-8) == "optimal"


def test_dependent_equations_that_disagree_are_a_certificate():
    farkas = Probe(transport([1, 2, 3], [2, 2, 2.001])).farkas
    assert list(farkas) == [-1, -1, -1, 1, 1, 1]


def test_large_terms_hide_no_conflict():
    start = 1.7e9
    problem = Problem([0, 0], [[1, -1]], row_lower=60, lower=start, upper=start + 59.999)
    assert list(Probe(problem).farkas) == [1]


def test_a_substitution_leaves_no_entry_that_is_only_rounding():
    rows = np.array([[1, 0.1, 0, 0], [3, 0.3, 1, 2], [0, 1, 1, -1]], dtype=np.float32)
    problem = Problem([1, 1, 1, 2], rows, row_lower=[1, 4, 0], row_upper=[1, 9, 3], upper=20)
    entries = abs(reduced(Probe(problem)).A)
    assert entries[entries > 0].min() > 0.01


def test_a_chain_of_forcing_rows_has_huge_duals_that_are_right():
    """A unit that is off can about double its output in a period, so it stays off."""
    n = 80
    A = np.eye(n) - np.eye(n, k=-1) - 2 * np.eye(n, k=-2)
    problem = Problem(np.full(n, -0.1), A * 0.7, row_upper=0, upper=1)
    x, y = Probe(problem).restore([], [])
    assert not x.any()
    assert y.max() < 0
    assert y.min() < -1e20
    assert np.all(abs(problem.c - problem.A.T @ y) <= 1e-15 * (abs(problem.A).T @ abs(y)))


def test_presolve_stops_at_the_time_limit():
    problem = median_regression()
    probe = Probe(problem, time_limit=0)
    assert reduced(probe).shape == problem.shape
    assert optimality_error(problem, *probe.restore(*highs(problem)[1])) <= 1e-9


def test_a_loose_side_that_cannot_bind_is_dropped():
    problem = Problem([1, 2], [[1, 1], [1, -1]], row_lower=[1, -1], row_upper=[1e12, 0], upper=9)
    assert list(reduced(Probe(problem)).row_upper) == [inf, 0]


def test_only_a_loose_column_bound_is_dropped():
    problem = Problem([-1, -1], [[1, 2], [3, 1]], row_upper=4, upper=[1e12, 9])
    assert list(reduced(Probe(problem)).upper) == [inf, 9]


def test_a_penalty_stays_out_of_other_costs():
    A = [[0.3, 1, 0, 0], [0, 1, 1, 1], [0, 1, -1, 2]]
    problem = Problem([1e15, -1, 2, 1], A, row_lower=[1, 2, 0], row_upper=[1, 5, 1], upper=4)
    assert list(reduced(Probe(problem)).c) == [1e15, -1, 2, 1]


def test_a_long_decaying_chain_does_not_overflow():
    n = 3000
    chain = sp.diags_array([-0.5, 1], offsets=[0, 1], shape=(n - 1, n))
    lower = np.r_[1, np.full(n - 1, -inf)]
    problem = Problem(np.ones(n), chain.tocsr()[::-1], row_lower=0, row_upper=0, lower=lower)
    probe = Probe(problem)
    rest = reduced(probe)
    assert probe.ray is None
    assert rest.shape[1] < n / 10
    assert solve(problem).objective == pytest.approx(2, rel=1e-8)


@pytest.mark.parametrize(
    ("c", "A", "sides", "x", "y"),
    [
        pytest.param([1, -2], [[0, 0]], {"upper": 3}, [0, 3], [0], id="empty"),
        pytest.param([3], [[2], [-4]], {"row_upper": [9, -2]}, [0.5], [0, -0.75], id="singletons"),
        pytest.param(
            [1, 6], [[1, 2]], {"row_lower": 3, "upper": 1}, [1, 1], [3], id="forcing"
        ),
        pytest.param(
            [1, 1], [[1, 1]], {"row_upper": 0.3, "lower": [0.1, 0.2]}, [0.1, 0.2], [0],
            id="forcing but for rounding",
        ),
        pytest.param(
            [0, 1], [[1, 1e-20]], {"row_lower": 1, "lower": [1, 0], "upper": 1}, [1, 0], [0],
            id="not forcing a lost term",
        ),
        pytest.param(
            [1, 1], [[1, -2]], {"row_lower": 1, "row_upper": 1, "lower": [5, 0]}, [5, 2], [-0.5],
            id="doubleton",
        ),
        pytest.param(
            [2, -2], [[1, -1]], {"row_lower": -3, "row_upper": 4}, [0, 3], [2], id="split"
        ),
    ],
)  # fmt: skip
def test_settled_alone(c, A, sides, x, y):
    result = solve(Problem(c, A, **sides))
    assert (result.status, result.iterations) == ("optimal", 0)
    assert (list(result.x), list(result.row_duals)) == (x, y)


def test_crossed_implied_bounds_are_certified_in_the_rows():
    problem = Problem([1, 1], [[2, 0], [1, 1], [-1, 0]], row_upper=[2, 9, -3])
    result = solve(problem)
    assert (result.status, result.iterations) == ("infeasible", 0)
    assert list(result.certificate / abs(result.certificate).max()) == [-0.5, 0, -1]


def test_a_ray_needs_a_feasible_point():
    A = [[-1, 1, 0], [0, 1, 1]]
    result = solve(Problem([-1, 0, 0], A, row_upper=[0, 1]))
    assert (result.status, result.iterations) == ("unbounded", 0)
    assert solve(Problem([-1, 0, 0], A, row_upper=[0, -1])).status == "infeasible"


def test_a_stray_reduced_cost_does_not_pick_a_loose_row():
    A = [[1, 0], [1, 2], [3, 1]]
    probe = Probe(Problem([-4, -3], A, row_upper=[1e12, 4, 4], lower=-inf))
    _, y = probe.restore([0.8, 1.6], [-1 + 1e-9, -1])
    assert y[0] == 0


def test_an_indifferent_column_stays_off_a_loose_bound():
    A = [[0.3, 2, 0.3], [0.3, 2, 0]]
    sides = {"row_lower": [0.8, -inf], "row_upper": [0.8, 3.3], "lower": [-1e12, 0.7, -1e12]}
    result = solve(Problem([-0.3, 0.7, -0.3], A, upper=1e12, **sides))
    assert result.objective == pytest.approx(1.09, rel=1e-9)
