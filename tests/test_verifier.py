"""The compiled tests of the statuses, handed answers that are wrong by construction."""

import itertools

import documented
import numpy as np
import planted
import public
import pytest
import scipy.sparse as sp
import units
from checks import vertex_of
from rational import solve_exactly

from minorant import Basis, Problem, ranging, solve
from minorant._driver.probe import is_proof_once_cleaned
from minorant._verify.probe import Verifier

INF = np.inf


def is_optimal(problem, x, y, basis=None):
    """The compiled test's verdict, which the manual's must bear out."""
    passes = Verifier(problem).is_optimal(x, y, basis)
    assert passes == documented.accepts(problem, x, y, basis)
    return passes


def two_links(capacity):
    A = [[1, 0, -capacity], [0, 1, -capacity], [1, 1, 0]]
    return Problem([0, 0, 1], A, row_lower=[-INF, -INF, capacity], row_upper=[0, 0, capacity])


@pytest.mark.parametrize("capacity", 10.0 ** np.arange(-6, 20, 3))
def test_the_next_best_vertex_fails_however_small_its_prices(capacity):
    problem, price = two_links(capacity), 1 / capacity
    assert is_optimal(problem, [capacity / 2] * 2 + [0.5], np.array([-1, -1, 1]) * price / 2)
    for basis in None, Basis([1, 0, 1], [2, 1, 0]):
        assert not is_optimal(problem, [capacity, 0, 1], [-price, 0, price], basis)


def vertices(problem):
    """Every basis, with its x and y."""
    rows, cols = problem.shape
    lower, upper = np.r_[problem.lower, problem.row_lower], np.r_[problem.upper, problem.row_upper]
    resting = np.where(lower > -INF, 0, np.where(upper < INF, 2, 3))
    for basic in itertools.combinations(range(cols + rows), rows):
        status = resting.copy()
        status[list(basic)] = 1
        basis = Basis(status[:cols], status[cols:])
        try:
            values, duals = vertex_of(problem, basis)
        except RuntimeError:  # singular
            continue
        yield basis, values[:cols], duals[cols:] * (status[cols:] != 1)


@pytest.mark.parametrize(
    "family", [units.shared_load, units.fixed_charges, units.idle_route, units.rare_exits]
)
def test_of_all_the_vertices_only_the_best_pass(family):
    passed = refused = 0
    for seed in range(25):
        problem = family(np.random.default_rng(seed)).problem()
        if sum(problem.shape) > 10:
            continue
        verifier, best = Verifier(problem), solve_exactly(problem)[1]
        for basis, x, y in vertices(problem):
            if verifier.is_optimal(x, y) or verifier.is_optimal(x, y, basis):
                objective = problem.c @ x.clip(problem.lower, problem.upper)
                assert objective == pytest.approx(best, rel=1e-6, abs=0), seed
                passed += 1
            else:
                refused += 1
    assert refused > passed > 0


def test_a_violation_is_priced_though_its_row_has_no_dual():
    """x <= y, and y falls short of x by 1e-9 of its distance from 1: so x = y = 1. The point
    (0.9, 0.9) misses the second row by a hundredth of its allowance."""
    A, sides = [[1, -1], [-(1 - 2.0**-30), 1], [-(1 - 2.0**-30), 1]], [0, 2.0**-30, 0.9 * 2.0**-30]
    problem = Problem([1, 0], A, row_lower=sides, upper=1)
    assert is_optimal(problem, [1, 1], [2.0**30, 2.0**30, 0], Basis([1, 1], [0, 0, 1]))
    assert not is_optimal(problem, [0.9, 0.9], [2.0**30, 0, 2.0**30], Basis([1, 1], [0, 1, 0]))


@pytest.mark.parametrize("unit", [1e-8, 1, 1e8])
@pytest.mark.parametrize("far", 10.0 ** np.arange(2, 30, 3))
def test_a_point_far_along_a_ray_hides_no_conflict(far, unit):
    sides = {"row_lower": [unit, -INF], "row_upper": [INF, unit / 2]}
    x = np.array([far + 0.75, far]) * unit
    for box in INF, 1e3 * far * unit if unit >= 1 else INF:  # else the conflict is noise beside it
        assert not is_optimal(Problem([0, 0], [[1, -1], [1, -1]], upper=box, **sides), x, [0, 0])


@pytest.mark.parametrize("huge", 2.0 ** np.arange(10, 100, 10))
def test_huge_duals_that_cancel_hide_no_better_point(huge):
    problem = Problem([2, 1], [[1, 1], [1, 1]], row_lower=1, row_upper=1)
    assert is_optimal(problem, [0, 1], [3, -2])
    for y in [huge + 2, -huge], [huge + 1.5, -huge], [huge, -huge]:
        assert not is_optimal(problem, [1, 0], y)


def test_a_basis_must_be_optimal_itself():
    """The point is optimal in each case, as the second column has almost no room."""
    problem = Problem([1, 1 - 2.5e-5], [[1, 1]], row_lower=1, upper=[INF, 1e-6])
    assert is_optimal(problem, [1, 0], [1])
    assert not is_optimal(problem, [1, 0], [1], Basis([1, 0], [0]))  # dual infeasible
    best = [1 - 1e-6, 1e-6]
    assert is_optimal(problem, best, [1], Basis([1, 2], [0]))
    for wrong in Basis([1, 0], [0]), Basis([1, 1], [0]), Basis([1, 2], [1]), Basis([0, 2], [1]):
        assert not Verifier(problem).is_optimal(best, [1], wrong)


@pytest.mark.parametrize("n", range(3, 16))
def test_the_solution_of_a_stiff_chain_is_no_certificate(n):
    """Each row of the near-ray is off by as little as 2e-15 of its terms."""
    A = 10 * np.eye(n) - 9 * np.eye(n, k=1) - np.eye(n, k=-1)
    A[-1, -1], first = 1, np.eye(n)[0]
    times = np.cumsum([(9 ** (n - k) - 1) // 8 for k in range(n)])
    assert np.array_equal(A @ times, np.ones(n))
    assert not Verifier(Problem(-first, A, row_upper=1)).is_ray(times / times[-1])
    dual = Problem(np.ones(n), A.T, row_lower=first)
    assert not Verifier(dual).is_farkas_proof(times / times[-1])


@pytest.mark.parametrize("length", [1e-20, 1, 1e20])
def test_a_certificate_must_prove_more_than_noise(length):
    for conflict, holds in (1e-6, True), (1e-9, False), (0, False), (-1, False):
        rows = Problem([0], [[1], [1]], row_lower=[1 + conflict, -INF], row_upper=[INF, 1])
        assert Verifier(rows).is_farkas_proof([length, -length]) == holds
        costs = Problem([1, -1 - conflict], [[1, -1]], row_lower=0)
        assert Verifier(costs).is_ray([length, length]) == holds
    assert not Verifier(costs).is_ray([-length, -length])


def test_only_a_conflict_that_exists_waives_a_price():
    def verifier(conflict):
        sides = {"row_lower": [1 + conflict, -INF], "row_upper": [INF, 1]}
        return Verifier(Problem([1e4], [[1], [1]], offset=-1e4, **sides))

    conflicting, roomy = verifier(1e-8), verifier(-1e-8)
    for tests in conflicting, roomy:
        assert not tests.is_optimal([1 - 2e-8], [1e4, 0])
        assert not tests.is_farkas_proof([1, -1])
    assert conflicting.is_optimal([1 - 2e-8], [1e4, 0])
    assert not conflicting.is_optimal([1 - 2e-7], [1e4, 0])
    assert not roomy.is_optimal([1 - 2e-8], [1e4, 0])


@pytest.mark.parametrize("first", range(0, 2400, 400))
def test_verdicts_in_awkward_units_are_the_exact_ones(first):
    verdicts = {seed: units.judge(seed) for seed in range(first, first + 400)}
    assert {seed: v for seed, v in verdicts.items() if v not in ("right", "noise")} == {}


def benders_master(rng, cuts=120):
    """Tangents to a convex cost, at points that converge on its minimum. That is the optimum."""
    n, scale = cuts // 5, 10.0 ** rng.integers(3, 7)
    root, best, slope = rng.normal(size=(n, n)), rng.uniform(10, 100, n), scale * rng.normal(size=n)
    steps = rng.normal(size=(cuts, n)) * np.logspace(1, -rng.integers(6, 10), cuts)[:, None]
    gradients = steps @ root @ root.T * scale / n
    sides = 1e3 * scale - (gradients * (best + steps / 2)).sum(axis=1)
    bounds = {"lower": np.r_[np.zeros(n), -INF], "upper": np.r_[np.full(n, 200), INF]}
    A = np.c_[-gradients - slope, np.ones(cuts)]
    return Problem(np.r_[-slope, 1], A, row_lower=sides, **bounds), 1e3 * scale


@pytest.mark.parametrize("options", [{}, {"method": "simplex"}], ids=str)
def test_nearly_parallel_cuts(options):
    for seed in [*range(60), 215, 220, 249, 268, 887, 998]:
        problem, objective = benders_master(np.random.default_rng(seed))
        result = solve(problem, **options)
        assert result.status == "optimal", seed
        assert result.objective == pytest.approx(objective, rel=1e-8), seed
        if result.basis is not None:
            ranging(problem, result.basis)


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"crossover": True}], ids=str)
def test_public_models_in_groups_of_units(data_dir, options):
    """Entries of 1e-16 are real here, though they look negligible. Ranging takes each basis."""
    for name, p, objective in public.models(data_dir / "netlib", 700, 6000):
        rng = np.random.default_rng(p.shape)
        rows, cols = (rng.choice([1, 1e10, 1e-6], count) for count in p.shape)
        bounds = {"lower": p.lower * cols, "upper": p.upper * cols}
        sides = {"row_lower": p.row_lower * rows, "row_upper": p.row_upper * rows}
        A = sp.diags_array(rows) @ p.A @ sp.diags_array(1 / cols)
        problem = Problem(1e6 * p.c / cols, A, offset=1e6 * p.offset, **bounds, **sides)
        result = solve(problem, **options)
        assert result.status == "optimal", name
        assert result.objective == pytest.approx(1e6 * objective, rel=1e-7), name
        if options:
            ranging(problem, result.basis)


def test_ranging_refuses_the_next_best_vertex():
    with pytest.raises(ValueError, match="not optimal"):
        ranging(two_links(1e10), Basis([1, 0, 1], [2, 1, 0]))


def test_ranging_takes_every_basis_that_a_solve_gives():
    cases = [*map(units.draw, range(300)), *map(planted.draw, range(300))]
    for problem in (case.problem() for case in cases):
        result = solve(problem, crossover=True)
        if result.status == "optimal":
            ranges = ranging(problem, result.basis)
            assert np.all((ranges.cost_lower <= problem.c) & (problem.c <= ranges.cost_upper))
            assert solve(problem, basis=result.basis).status == "optimal"


def test_only_rows_that_force_their_columns_may_have_huge_duals():
    """Each column may be ten times the last, and the first is held at zero."""
    n = 30
    A, duals = np.eye(n) - 10 * np.eye(n, k=-1), -(10.0 ** np.arange(n)[::-1])
    assert is_optimal(Problem(-np.eye(n)[-1], A, row_upper=0), np.zeros(n), duals)
    pair = Problem([-1, 0], [[1, -1], [-1, 1]], row_upper=0, upper=1)
    assert not is_optimal(pair, [0, 0], [-1e20, -1e20])


@pytest.mark.parametrize("dust", [1e-15, 1e-14, 1e-13])
def test_multipliers_are_cleaned_of_a_remainder_on_another_row(dust):
    A = np.random.default_rng(0).integers(-9, 10, (4, 30)).astype(float)
    A[2], A[3] = -A[0] - A[1], 10 * A[3]
    problem = Problem(np.zeros(30), A, row_lower=1, lower=-INF)
    assert not Verifier(problem).is_farkas_proof([1, 1, 1, dust])
    assert is_proof_once_cleaned(problem, np.array([1, 1, 1, dust]))
    assert not is_proof_once_cleaned(problem, np.array([1, 1, 0, dust]))


@pytest.mark.parametrize("cost", [-1e-9, -1e-10, -1e-11])
def test_a_cost_that_the_duals_overlook_fails_unless_it_is_noise(cost):
    """The chain lets the first column reach 2³⁹, far beyond any estimate of its room."""
    chain = np.eye(39, 41) - 2 * np.eye(39, 41, 1)
    sides = {"lower": np.r_[np.zeros(40), 1], "upper": np.r_[np.full(39, INF), 1, INF]}
    x, y = np.r_[np.zeros(40), 1], np.zeros(39)
    for c, passes in (cost, False), (-cost, True), (-1e-12, True):
        problem = Problem(np.r_[c, np.zeros(39), 1], chain, row_upper=0, **sides)
        assert is_optimal(problem, x, y) == passes
