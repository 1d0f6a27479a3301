import itertools

import chains
import numpy as np
import planted
import public
import pytest
import scipy.sparse as sp
from checks import farkas_holds, is_feasible, stacked_bounds
from rational import solve_exactly

from minorant import Problem, Solver, iis, solve

INF = np.inf


def without_each_bound(problem, step=1):
    bounds, cols = np.array(stacked_bounds(problem)), problem.shape[1]
    for side, q in np.argwhere(np.isfinite(bounds))[::step]:
        lower, upper = loosened = bounds.copy()
        loosened[side, q] = INF if side else -INF
        sides = {"row_lower": lower[cols:], "row_upper": upper[cols:]}
        yield Problem(problem.c, problem.A, lower=lower[:cols], upper=upper[:cols], **sides)


def assert_is_part(conflict, problem):
    part, whole = conflict.problem, sp.csr_array(problem.A)[conflict.rows]
    assert (sp.csr_array(part.A) != whole[:, conflict.cols]).nnz == 0
    assert sp.csr_array(part.A).count_nonzero() == whole.count_nonzero()
    chosen = np.r_[conflict.cols, problem.shape[1] + conflict.rows]
    for kept, given in zip(stacked_bounds(part), stacked_bounds(problem), strict=True):
        assert np.all(np.isinf(kept) | (kept == given[chosen]))


@pytest.mark.parametrize("seed", range(40))
def test_the_conflict_is_irreducible_in_exact_arithmetic(seed):
    rng = np.random.default_rng(seed)
    case = planted.with_duplicate_rows(rng, planted.infeasible(rng, *rng.integers(1, 8, 2)))
    conflict = iis(case.problem())
    assert conflict.irreducible
    assert_is_part(conflict, case.problem())
    assert solve_exactly(conflict.problem)[0] == "infeasible"
    for loosened in without_each_bound(conflict.problem):
        assert solve_exactly(loosened)[0] == "optimal"


def test_names_and_only_the_bounds_that_matter():
    A = sp.csr_array([[1.0, 1, 1, 0], [0, 1, 0, 1], [0, 0, 1, 0]])
    sides = {"row_lower": [9, 0, 1], "row_upper": [9, 50, 2], "upper": [3, 3, 30, 1]}
    conflict = iis(Problem([1, 2, 3, 4], A, row_names=["r", "s", "t"], **sides))
    part = conflict.problem
    assert (conflict.rows.tolist(), conflict.cols.tolist()) == ([0, 2], [0, 1, 2])
    assert (part.row_names, part.c.tolist()) == (("r", "t"), [0, 0, 0])
    assert np.array(stacked_bounds(part)).T.tolist() == [
        [-INF, 3],
        [-INF, 3],
        [-INF, INF],
        [9, INF],
        [-INF, 2],
    ]


def test_bounds_that_cross_and_an_empty_row():
    crossed = iis(Problem([1, 1], [[1, 1]], row_lower=0, lower=[0, 2], upper=1))
    assert (crossed.rows.tolist(), crossed.cols.tolist(), crossed.irreducible) == ([], [1], True)
    crossed = iis(Problem([1, 1], [[1, 1], [1, 0]], row_lower=[0, 2], row_upper=1))
    assert (crossed.rows.tolist(), crossed.cols.tolist(), crossed.irreducible) == ([1], [0], True)
    empty = iis(Problem([1], [[1], [0]], row_lower=1))
    assert (empty.rows.tolist(), empty.cols.tolist(), empty.irreducible) == ([1], [], True)


def test_a_feasible_problem_is_refused():
    with pytest.raises(ValueError, match="is feasible"):
        iis(Problem([-1], [[1]], row_lower=1))
    with pytest.raises(ValueError, match="time_limit is -1"):
        iis(Problem([1], lower=2, upper=1), time_limit=-1)


def test_a_search_that_runs_out_of_time_says_so(monkeypatch):
    steps = sp.eye_array(200, 201, k=1) - sp.eye_array(200, 201)
    problem = Problem(np.zeros(201), steps, row_lower=1, upper=199)
    with pytest.raises(TimeoutError):
        iis(problem, time_limit=0)
    monkeypatch.setattr("minorant._analysis.conflict.time.monotonic", itertools.count().__next__)
    conflict = iis(problem, time_limit=2)
    assert not conflict.irreducible
    assert "time ran out" in conflict.message
    assert solve(conflict.problem).status == "infeasible"


@pytest.mark.slow
def test_the_public_infeasible_models(data_dir):
    for name, problem, _ in public.models(data_dir / "netlib-infeasible"):
        if name == "cplex2":  # which is feasible within the tolerance
            continue
        conflict = iis(problem)
        assert conflict.irreducible, name
        assert_is_part(conflict, problem)
        assert farkas_holds(conflict.problem, solve(conflict.problem).certificate), name
        for loosened in without_each_bound(conflict.problem):
            assert is_feasible(loosened, solve(loosened).x), name


def test_the_tolerance_decides_what_conflicts():
    sides = {"row_lower": [1 + 1e-8, -INF, 0], "row_upper": [INF, 1, 9]}
    problem = Problem([1, 1], [[1, 1], [1, 1], [1, 0]], **sides)
    conflict = iis(problem, tol=1e-11)
    assert (conflict.rows.tolist(), conflict.irreducible) == ([0, 1], True)
    with pytest.raises(ValueError, match="is feasible"):
        iis(problem, tol=1e-6)


@pytest.fixture
def solves(monkeypatch):
    """The options of each that `iis` makes, but for those of its deletion filter."""
    made = []
    monkeypatch.setattr(
        "minorant._analysis.conflict.solve", lambda p, **k: made.append(k) or solve(p, **k)
    )
    return made


def test_each_solve_gets_only_the_time_that_is_left(monkeypatch, solves):
    monkeypatch.setattr("minorant._analysis.conflict.time.monotonic", itertools.count().__next__)
    assert iis(Problem([1, 1], [[1, 1]], row_lower=3, upper=1), time_limit=1000).irreducible
    assert solves[0]["time_limit"] == 1000 > solves[1]["time_limit"]


def test_bounds_that_cross_by_noise_are_not_all_tried_first(solves):
    problem = Problem(np.ones(500), lower=[0.1 + 0.2] * 499 + [1], upper=0.3)
    assert (iis(problem).cols.tolist(), len(solves)) == ([499], 2)


@pytest.mark.parametrize("chain", chains.CHAINS)
def test_a_long_chain_takes_a_few_solves(chain, solves, monkeypatch):
    monkeypatch.setattr("minorant._analysis.conflict._set_bounds", None)  # the filter would fail
    conflict = iis(chains.CHAINS[chain](6000))
    assert conflict.irreducible
    assert len(conflict.rows) >= 2000
    assert len(solves) <= 5


@pytest.mark.parametrize("chain", chains.CHAINS)
def test_a_short_chain_is_irreducible_in_exact_arithmetic(chain):
    conflict = iis(chains.CHAINS[chain](8))
    for loosened in without_each_bound(conflict.problem):
        assert solve_exactly(as_dense(loosened))[0] == "optimal"
    assert solve_exactly(as_dense(conflict.problem))[0] == "infeasible"


def as_dense(p):
    sides = {name: getattr(p, name) for name in ("row_lower", "row_upper", "lower", "upper")}
    return Problem(p.c, p.A.toarray(), **sides)


@pytest.mark.parametrize("dust", [0, 1e-17])
def test_multipliers_of_several_conflicts_or_with_dust_confirm_no_needless_row(dust, monkeypatch):
    problem = Problem([0], [[1], [1], [1]], row_lower=[2, 3, -INF], row_upper=[9, 9, 1], lower=-INF)
    y = np.array([dust or 1, 1, -1 if dust else -2])
    monkeypatch.setattr("minorant._analysis.conflict._prove_infeasible", lambda *_: y)
    conflict = iis(problem)
    assert (len(conflict.rows), conflict.irreducible) == (2, True)


def test_the_filter_alone_finds_an_irreducible_conflict(monkeypatch):
    monkeypatch.setattr("minorant._analysis.conflict._Search.reduce", lambda _: None)
    for seed in range(10):
        problem = planted.infeasible(np.random.default_rng(seed), 5, 4).problem()
        conflict = iis(problem)
        assert conflict.irreducible
        for row in range(len(conflict.rows)):
            solver = Solver(conflict.problem)
            solver.delete_rows(row)
            assert solve_exactly(solver.problem)[0] == "optimal"
