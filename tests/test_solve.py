"""Whole solves against known answers."""

import json
from collections import Counter
from pathlib import Path

import numpy as np
import planted
import public
import pytest
import scipy.optimize
import scipy.sparse as sp
import workloads
from checks import farkas_holds, is_feasible, is_right, ray_holds, satisfies_optimality

import minorant
from minorant import Problem, solve

INF = np.inf
HARD_CASES = sorted((Path(__file__).parent / "hard_cases").glob("*.json"))


def hard_case(path):
    case = json.loads(path.read_text())
    cols = len(case["c"])
    b_ub, b_eq = case["b_ub"] or [], case["b_eq"] or []
    problem = Problem(
        case["c"],
        np.reshape((case["A_ub"] or []) + (case["A_eq"] or []), (-1, cols)),
        row_lower=[-INF] * len(b_ub) + b_eq,
        row_upper=b_ub + b_eq,
        lower=[-INF if low is None else low for low, _ in case["bounds"]],
        upper=[INF if high is None else high for _, high in case["bounds"]],
    )
    return problem, case["status"], case["objective"]


HARD_ROUTES = [
    {},
    {"presolve": False},
    {"linear_solver": "sparse"},
    {"crossover": True},
    {"method": "simplex"},
    {"method": "primal-dual"},
]


@pytest.mark.parametrize("options", HARD_ROUTES, ids=str)
@pytest.mark.parametrize("path", HARD_CASES, ids=lambda path: path.stem)
def test_hard_cases(path, options):
    problem, status, objective = hard_case(path)
    result = solve(problem, **options)
    assert result.status == status
    if status == "optimal":
        assert is_right(problem, result, objective, floor=objective == 0)
        assert result.basis is not None or not options.get("crossover")
        if result.basis is not None:
            minorant.ranging(problem, result.basis)
    elif status == "unbounded":
        assert ray_holds(problem, result.certificate)
    elif np.all(problem.lower <= problem.upper):
        assert farkas_holds(problem, result.certificate)


@pytest.mark.slow
@pytest.mark.parametrize("suite", ["netlib", "kennington"])
def test_public_models(data_dir, suite):
    models = public.models(data_dir / suite)
    assert [name for name, p, objective in models if not is_right(p, solve(p), objective)] == []


@pytest.mark.slow
def test_the_barrier_method_on_netlib(data_dir):
    for name, problem, objective in public.models(data_dir / "netlib"):
        if problem.shape[0] <= 3000:
            assert is_right(problem, solve(problem, method="barrier"), objective), name


@pytest.mark.parametrize("method", ["auto", "barrier"])
def test_public_infeasible_models(data_dir, method):
    for name, problem, _ in public.models(data_dir / "netlib-infeasible"):
        result = solve(problem, method=method)
        if name == "cplex2" and result.status == "optimal":
            assert is_feasible(problem, result.x, 1e-9)  # it is infeasible by less than that
        else:
            assert result.status == "infeasible", name
            assert farkas_holds(problem, result.certificate), name


@pytest.mark.parametrize("name", ["brandy", "scfxm1", "stair"])
def test_a_loose_box_around_an_unbounded_face(data_dir, name):
    p = minorant.read(data_dir / "netlib" / f"{name}.mps.gz")
    rows = {"row_lower": p.row_lower, "row_upper": p.row_upper}
    boxed = Problem(p.c, p.A, lower=p.lower.clip(-1e12), upper=p.upper.clip(None, 1e12), **rows)
    assert is_right(boxed, solve(boxed), solve(p).objective)


@pytest.mark.parametrize("size", [1e9, 1e10])
def test_large_values_that_cancel(size):
    result = solve(Problem([1, 2], [[1, 1]], row_lower=1, lower=-size, upper=size))
    assert result.objective == pytest.approx(2 - size, rel=1e-8)
    assert result.x.sum() == pytest.approx(1, abs=1e-15 * size)
    assert solve(Problem([-1, 1], [[-1, 1]], row_lower=5, lower=size)).status == "optimal"


def test_placeholders_that_bind_are_honoured():
    far = Problem([-1, -1], [[1, -1]], row_lower=-1, row_upper=1, upper=1e12)
    assert is_right(far, solve(far), -2e12)
    dear = Problem([1, 2, 1e15], [[1, 1, 1], [1, 3, 0]], row_lower=[3, 0], row_upper=[3, 2])
    assert is_right(dear, solve(dear, presolve=False), 1e15 + 2)


@pytest.mark.parametrize(
    ("options", "convert"),
    [
        ({}, np.asarray),
        ({}, sp.csr_array),
        ({"presolve": False}, np.asarray),
        ({"linear_solver": "sparse"}, np.asarray),
    ],
)
def test_verdicts_under_scaling_permutation_duplication_and_dualisation(options, convert):
    cases = map(planted.draw, range(600))
    verdicts = Counter(planted.verdict(c, solve(c.problem(convert), **options)) for c in cases)
    assert verdicts <= Counter({"right": 600, "within noise": 3})


@pytest.mark.parametrize(
    "options", [{"method": "barrier"}, {"method": "simplex"}, {"linear_solver": "cg"}], ids=str
)
def test_verdicts_of_the_other_methods(options):
    cases = map(planted.draw, range(300))
    verdicts = Counter(planted.verdict(c, solve(c.problem(), **options)) for c in cases)
    assert verdicts <= Counter({"right": 300, "within noise": 1})


RARE_DRAWS = {
    "drift in phase 1": (18624, {}),
    "bounds that are all noise": (23037, {}),
    "a conflict that is a rounding error": (184934, {}),
    "a false certificate that leans on nearly negligible entries": (192374, {}),
    "a free line with noisy costs, levelled from both ends": (68595, {}),
    "the same beside boxed columns": (15414, {}),
    "a ray of noise that only negligible entries block": (80197, {}),
    "a row of negligible entries alone": (23661, {}),
    "a negligible entry that decides a conflict": (49332, {}),
    "rounding is spent before the tolerance": (1028, {"crossover": True}),
    "a certificate with a remainder": (5823, {"method": "primal-dual"}),
    "a certificate that no finer pivot mends": (189210, {"method": "primal-dual"}),
    "drift along the optimal face": (125267, {"presolve": False}),
    "a barrier run that stays centred": (6959, {"method": "barrier"}),
}


@pytest.mark.parametrize("name", RARE_DRAWS)
def test_rare_draws(name):
    seed, options = RARE_DRAWS[name]
    case = planted.draw(seed)
    assert planted.is_sound(case, solve(case.problem(), **options))


@pytest.mark.parametrize("seed", [3687, 11387])
def test_a_point_far_enough_out_to_hide_a_conflict_is_refused_without_pivots(seed):
    case = planted.draw(seed)
    assert case.status == "infeasible"
    assert solve(case.problem(), crossover=False).status in ("infeasible", "inaccurate")


@pytest.mark.parametrize("seed", range(40))
def test_duals_and_certificates_hold_in_numpy(seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 25, 2)
    problem = planted.optimal(rng, *shape).problem()
    assert satisfies_optimality(problem, solve(problem))
    problem = planted.infeasible(rng, *shape).problem()
    assert farkas_holds(problem, solve(problem).certificate)
    problem = planted.unbounded(rng, *shape).problem()
    assert ray_holds(problem, solve(problem).certificate)


def highs_objective(p):
    rows = scipy.optimize.LinearConstraint(p.A, p.row_lower, p.row_upper)
    return scipy.optimize.milp(p.c, constraints=rows, bounds=(p.lower, p.upper)).fun


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("size", ["5x12", "23x70", "12x1500", "170x230"])
@pytest.mark.parametrize("family", [name for name in workloads.FAMILIES if name != "median"])
def test_workloads_agree_with_highs(family, size, presolve):
    problem = workloads.problem(f"{family} {size}", seed=1)
    result = solve(problem, presolve=presolve)
    objective = highs_objective(problem)
    if objective is None:
        assert ray_holds(problem, result.certificate)
    else:
        assert is_right(problem, result, objective)
        assert satisfies_optimality(problem, result)


def test_median_regression_as_usually_written():
    problem = workloads.problem("median 5x400")
    assert is_right(problem, solve(problem), highs_objective(problem))


def test_maximisation_offset_and_the_meaning_of_a_dual():
    def profit(capacity, upper):
        A = [[1, 0], [0, 2], [3, 2]]
        bounds = {"row_upper": [4, 12, capacity], "upper": [INF, upper]}
        return solve(Problem([3, 5], A, offset=10, maximize=True, **bounds))

    result = profit(18, 5)
    assert result.objective == pytest.approx(43)
    assert result.row_duals[2] == pytest.approx(profit(19, 5).objective - 43)
    assert result.col_duals[1] == pytest.approx(profit(18, 6).objective - 43)


@pytest.mark.parametrize("method", ["primal-dual", "barrier"])
@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize(
    ("arguments", "x"),
    [
        ({"c": []}, []),
        ({"c": [1, -1], "lower": -2, "upper": 3}, [-2, 3]),
        ({"c": [1, 2], "A": [[1, 1]], "row_lower": 2}, [2, 0]),
        ({"c": [-1], "A": [[1], [2]], "row_upper": [3, 4]}, [2]),
        ({"c": [1, 1], "A": [[1, 2], [1, -1]], "row_lower": [3, 0], "row_upper": [3, 0]}, [1, 1]),
        ({"c": [-3, -5], "A": [[1, 0], [0, 2], [3, 2]], "row_upper": [4, 12, 18]}, [2, 6]),
    ],
)
def test_smallest_shapes_have_clean_answers(arguments, x, presolve, method):
    result = solve(Problem(**arguments), presolve=presolve, method=method)
    assert (result.status, result.x.tolist()) == ("optimal", x)


@pytest.mark.parametrize("options", [{"presolve": False}, {"crossover": False}], ids=str)
def test_several_optima_give_a_point_inside_the_face(options):
    A = np.random.default_rng(0).uniform(0, 0.4, (9, 3))
    result = solve(Problem([-1, -1, -1], np.r_[A, np.ones((1, 3))], row_upper=1), **options)
    assert result.objective == pytest.approx(-1, abs=1e-14)
    assert result.x.min() > 0.05


def test_crossed_bounds_are_a_status_that_names_them():
    result = solve(Problem([1, 1], lower=[0, 2], upper=1, col_names=["x", "y"]))
    assert (result.status, result.iterations) == ("infeasible", 0)
    assert "column 'y'" in result.message
    assert solve(Problem([1], lower=INF)).status == "infeasible"


def test_an_unreachable_tolerance_is_not_optimal():
    assert solve(workloads.problem("random 20x60"), tol=1e-30).status == "inaccurate"


def test_a_factor_too_large_for_memory_is_refused():
    size = 2_000_000
    problem = Problem(np.ones(size), sp.eye_array(size), row_lower=1)
    with pytest.raises(MemoryError, match="dense matrix needs"):
        solve(problem, linear_solver="dense", presolve=False)


@pytest.mark.parametrize("option", [{"step": "wolfe"}, {"linear_solver": "cg"}, {"callback": id}])
@pytest.mark.parametrize("start", [{"method": "simplex"}, {"basis": minorant.Basis([0], [1])}])
def test_the_simplex_method_says_which_options_it_has_no_use_for(option, start):
    with pytest.warns(UserWarning, match=f"{next(iter(option))} is ignored"):
        assert solve(Problem([1], [[1]], row_lower=2), **start, **option).objective == 2
