"""Networks: their recognition, the network simplex method, and when it runs."""

import runpy
from pathlib import Path

import documented
import networks
import numpy as np
import pytest
import random_networks
import scipy.sparse as sp
from checks import ends_at_its_basis, farkas_holds, satisfies_optimality
from random_networks import GENERAL

import minorant
from minorant import Basis, Problem, Solver, solve
from minorant._driver.probe import run_engine

SMALL = {
    "clouds": 60,
    "histograms": 80,
    "assignment": 70,
    "random_flow": 300,
    "grid_flow": 15,
    "potentials": 400,
}
ALONE = ["network simplex", "simplex", "verification"]

every_family = pytest.mark.parametrize("family", SMALL)


def small(family, seed=0):
    return networks.FAMILIES[family](SMALL[family], seed).arguments


def logged(problem, **options):
    """The Result, and the stages of its log."""
    lines = []
    result = solve(problem, verbose=True, _log=lines.append, **options)
    return result, [line.split(": ")[0] for line in lines[1:-1]]


def agrees(problem, result):
    expected = solve(problem, **GENERAL).objective
    return (
        result.status == "optimal"
        and result.objective == pytest.approx(expected, rel=1e-8)
        and documented.holds(problem, result)
    )


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_random_networks_agree_with_the_general_simplex_method(first):
    statuses = {str(random_networks.check(seed)) for seed in range(first, first + 100)}
    assert statuses == {"optimal", "infeasible", "unbounded"}


@every_family
@pytest.mark.parametrize("storage", [sp.csc_array, sp.csr_array, sp.csr_array.toarray])
def test_each_family_needs_nothing_else(family, storage):
    arguments = small(family)
    problem = Problem(**arguments | {"A": storage(sp.csr_array(arguments["A"]))})
    result, stages = logged(problem, crossover=True)
    assert stages == ALONE
    assert agrees(problem, result)
    assert ends_at_its_basis(problem, result)
    assert family in ("clouds", "histograms") or np.array_equal(result.x, result.x.round())


@every_family
@pytest.mark.parametrize("span", [0, 6])
def test_the_order_and_the_units_of_rows_and_columns_do_not_hide_it(family, span):
    plain, rng = Problem(**small(family)), np.random.default_rng(1)
    R, C = (10 ** rng.uniform(-span / 2, span / 2, count) for count in plain.shape)
    i, j = (rng.permutation(count) for count in plain.shape)
    problem = Problem(
        (plain.c * C)[j],
        (sp.diags_array(-R) @ plain.A @ sp.diags_array(C))[i][:, j],
        row_lower=(-R * plain.row_upper)[i],
        row_upper=(-R * plain.row_lower)[i],
        lower=(plain.lower / C)[j],
        upper=(plain.upper / C)[j],
    )
    result, stages = logged(problem, crossover=True)
    assert stages == ALONE
    assert result.objective == pytest.approx(solve(plain).objective, rel=1e-9)


def test_columns_are_read_across_several_bands():
    problem = Problem(**networks.assignment(260).arguments | {"upper": 1})
    result, stages = logged(problem)
    assert stages == ALONE
    assert satisfies_optimality(problem, result)


@pytest.mark.parametrize("spoil", ["a gain", "a third entry", "an odd cycle"])
def test_what_is_nearly_a_network_is_refused(spoil):
    arguments = small("random_flow")
    A = sp.lil_array(arguments["A"])
    tail, head = A[:, [5]].nonzero()[0]
    if spoil == "a third entry":
        A[:, [6]] = 0
        A[max(tail, head) + 1, 5] = 1
    else:
        A[head, 5] *= 1 + 1e-9 if spoil == "a gain" else -1
    problem = Problem(**arguments | {"A": A})
    assert run_engine("network simplex", problem).pivots == 0


def test_presolve_uncovers_a_network():
    """Its capacities are written as rows."""
    plain = Problem(**small("random_flow"))
    cols = plain.shape[1]
    problem = Problem(
        plain.c,
        sp.vstack([plain.A, sp.eye(cols)]),
        row_lower=np.r_[plain.row_lower, np.full(cols, -np.inf)],
        row_upper=np.r_[plain.row_upper, plain.upper],
    )
    result, stages = logged(problem, crossover=True)
    assert stages == ["presolve", *ALONE]
    assert result.objective == solve(plain).objective
    assert ends_at_its_basis(problem, result)


@pytest.mark.parametrize("seed", range(20))
def test_tiny_masses_that_balance_only_to_rounding(seed):
    rng = np.random.default_rng(seed)
    supply, demand = (10 ** rng.uniform(-30, 0, count) for count in rng.integers(10, 60, 2))
    cost = rng.normal(size=(len(supply), len(demand)))
    case = networks.transport(supply / supply.sum(), demand / demand.sum(), cost)
    problem = Problem(**case.arguments)
    result, stages = logged(problem, crossover=True)
    assert stages == ALONE
    assert agrees(problem, result)
    assert problem.A @ result.x == pytest.approx(problem.row_lower, rel=1e-9, abs=0)


@pytest.mark.parametrize(("excess", "status"), [(1e-8, "optimal"), (1e-3, "infeasible")])
def test_an_imbalance_is_shared_out_or_refuted(excess, status):
    arguments = small("clouds")
    masses = arguments["row_lower"] * np.r_[np.full(60, 1 + excess), np.ones(66)]
    problem = Problem(**arguments | {"row_lower": masses, "row_upper": masses})
    result, stages = logged(problem, crossover=True)
    assert (result.status, stages[0]) == (status, "network simplex")
    assert "presolve" not in stages
    assert status == "optimal" or farkas_holds(problem, result.certificate)
    assert documented.holds(problem, result)


@pytest.mark.parametrize("seed", range(5))
def test_a_degenerate_grid_with_noise(seed):
    rng, A = np.random.default_rng(seed), networks.incidence(*networks.roads(20, 20), 400)
    c, upper = rng.integers(1, 4, (2, A.shape[1]))
    supply = A @ (upper * (rng.random(len(c)) < 0.3))
    exact = solve(Problem(c, A, row_lower=supply, row_upper=supply, upper=upper))
    c, upper, supply = (each + 1e-9 * rng.normal(size=len(each)) for each in (c, upper, supply))
    problem = Problem(c, A, row_lower=supply, row_upper=supply, upper=upper)
    result, stages = logged(problem, crossover=True)
    assert stages == ALONE
    assert result.objective == pytest.approx(exact.objective, rel=1e-7)
    assert documented.holds(problem, result)


@pytest.mark.parametrize("forbidden", [1e6, 1e12, 1e18])
def test_huge_costs_forbid_arcs(forbidden):
    arguments = small("clouds")
    is_barred = np.random.default_rng(0).random(len(arguments["c"])) < 0.5
    result = solve(Problem(**arguments | {"c": np.where(is_barred, forbidden, arguments["c"])}))
    expected = solve(Problem(**arguments | {"upper": np.where(is_barred, 0, np.inf)}))
    assert result.objective == pytest.approx(expected.objective, rel=1e-9)


@every_family
def test_its_basis_needs_no_pivot_and_serves_ranging(family):
    problem = Problem(**small(family))
    first = solve(problem, crossover=True)
    again, stages = logged(problem, basis=first.basis)
    assert (again.pivots, stages, again.basis) == (0, ALONE, first.basis)
    ranges = minorant.ranging(problem, first.basis)
    assert np.all((ranges.cost_lower <= problem.c) & (problem.c <= ranges.cost_upper))


@pytest.mark.parametrize("first", range(0, 200, 100))
def test_any_statuses_will_do_for_a_start(first):
    for seed in range(first, first + 100):
        problem, rng = random_networks.draw_problem(seed)[0], np.random.default_rng(seed)
        rows, cols = problem.shape
        expected = solve(problem, **GENERAL)
        result = solve(problem, basis=Basis(rng.integers(0, 4, cols), rng.integers(0, 4, rows)))
        assert result.status == expected.status
        assert result.status != "optimal" or agrees(problem, result)


@every_family
def test_a_solver_goes_on_from_its_tree(family):
    solver = Solver(Problem(**small(family)))
    first = solver.solve()
    j = np.argmax(abs(first.x) * (first.basis.col_status == 1))
    solver.update(upper=first.x[j] - 0.1 * abs(first.x[j]), cols=[j])
    second = solver.solve()
    assert agrees(solver.problem, second)
    assert second.pivots < first.pivots / 3


def test_a_batch_shares_its_network():
    arguments = small("random_flow")
    costs = np.random.default_rng(0).permuted(np.tile(arguments["c"], (4, 1)), axis=1)
    expected = [solve(Problem(**arguments | {"c": c}), **GENERAL).objective for c in costs]
    assert minorant.solve_batch(**arguments | {"c": costs}).objective == pytest.approx(expected)


@every_family
def test_the_limits_hold(family):
    problem = Problem(**small(family))
    result = solve(problem, method="simplex", max_iter=25)
    assert (result.status, result.pivots) == ("iteration_limit", 25)
    assert solve(problem, time_limit=0).status == "time_limit"


@pytest.mark.parametrize("options", [{"crossover": False}, {"method": "primal-dual"}], ids=str)
def test_newton_steps_can_still_be_asked_for(options):
    result, stages = logged(Problem(**small("grid_flow")), **options)
    assert result.iterations > 0
    assert "network simplex" not in stages


def test_a_long_narrow_network_is_handed_to_the_general_path():
    rng, A = np.random.default_rng(0), networks.incidence(*networks.roads(1500, 4), 6000)
    supply = np.r_[np.full(4, 30), np.zeros(5992), np.full(4, -30)]
    c, upper = rng.integers(1, 100, A.shape[1]), rng.integers(30, 60, A.shape[1])
    problem = Problem(c, A, row_lower=supply, row_upper=supply, upper=upper)
    result, stages = logged(problem)
    assert stages[:3] == ["network simplex", "simplex", "presolve"]
    assert stages.count("network simplex") == 1
    assert satisfies_optimality(problem, result)


def test_side_constraints_are_added_to_the_networks_optimum():
    plain, rng = Problem(**networks.random_flow(1500).arguments), np.random.default_rng(0)
    sides = rng.random((2, plain.shape[1])) * (rng.random((2, plain.shape[1])) < 0.2)
    problem = Problem(
        plain.c,
        sp.vstack([plain.A, sides]),
        row_lower=np.r_[plain.row_lower, -np.inf, -np.inf],
        row_upper=np.r_[plain.row_upper, 0.98 * sides @ solve(plain).x],
        upper=plain.upper,
    )
    result, stages = logged(problem, crossover=True)
    assert stages[:3] == ["presolve", "network", "simplex trial"]
    assert result.iterations == 0
    assert satisfies_optimality(problem, result)
    assert ends_at_its_basis(problem, result)


def test_the_example():
    found = runpy.run_path(str(Path(__file__).parent.parent / "examples" / "optimal_transport.py"))
    assert satisfies_optimality(found["problem"], found["result"])
    assert found["distance"] == pytest.approx(5, abs=0.2)
    assert np.count_nonzero(found["plan"]) < found["m"] + found["n"]
