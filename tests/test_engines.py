"""Every engine, alone, against the contract of _driver/engine.pxd."""

import documented
import networks
import numpy as np
import pytest
import scipy.sparse as sp
import workloads
from checks import ends_at_its_basis

from minorant import Problem, solve
from minorant._driver.plans import ENGINE_NAMES
from minorant._driver.probe import run_engine

# Any engine that is not named here gets the first.
SHAPES = {
    None: "random 6x1500",
    "lanes": "random 4x30",
    "boxed sifting": "quantile 6x4000",
    "coarse sifting": "random 6x6000",
}
SPARSE = ["sparse sifting", "revised simplex", "simplex trial", "side by side", "interior point"]
ON_THE_FIRST_TASK = ["kept tableau", "kept factors", "simplex with refinement"]
METHODS = {"first-order method": "pdhg"}  # without which its steps are not counted
GIVE_NO_BASIS = ["interior point", "side by side", "first-order method"]

every_engine = pytest.mark.parametrize("engine", ENGINE_NAMES)


def arguments_for(engine, seed=0):
    if engine == "network simplex":  # the dual of a flow, posed like the others
        flow = networks.potentials(300, seed).arguments
        A, row_lower = -flow["A"].toarray(), -flow["row_upper"]
        return {"c": flow["c"], "A": A, "row_lower": row_lower, "lower": -np.inf}
    return workloads.arguments(SHAPES.get(engine, SHAPES[None]), seed)


def posed(engine, arguments):
    return Problem(**arguments | ({"A": sp.csr_array(arguments["A"])} if engine in SPARSE else {}))


def infeasible(arguments):
    """The first row's opposite asks for more than it allows."""
    A, lower = arguments["A"].copy(), arguments["row_lower"].copy()
    A[1], lower[1] = -A[0], 1 - lower[0]
    sides = {"row_upper": lower} if "row_upper" in arguments else {}
    return arguments | {"A": A, "row_lower": lower} | sides


def unbounded(arguments):
    """The first column is in no row, and gains without a bound."""
    A, c = arguments["A"].copy(), arguments["c"].copy()
    upper = np.full(len(c), arguments.get("upper", np.inf))
    moved = A[:, 0] * solve(Problem(**arguments)).x[0]
    sides = {key: arguments[key] - moved for key in ("row_lower", "row_upper") if key in arguments}
    A[:, 0], c[0], upper[0] = 0, -1, np.inf
    return arguments | {"A": A, "c": c, "upper": upper} | sides


@every_engine
@pytest.mark.parametrize("seed", range(3))
def test_it_finds_the_optimum(engine, seed):
    problem = posed(engine, arguments_for(engine, seed))
    result = run_engine(engine, problem, method=METHODS.get(engine, "auto"))
    assert result.status == "optimal"
    assert documented.holds(problem, result)
    assert result.objective == pytest.approx(solve(problem).objective, rel=1e-8)
    assert result.iterations + result.pivots > 0
    assert engine in GIVE_NO_BASIS or "sifting" in engine or ends_at_its_basis(problem, result)


@every_engine
@pytest.mark.parametrize("spoil", [infeasible, unbounded])
def test_it_proves_that_there_is_none_or_gives_up(engine, spoil):
    problem = posed(engine, spoil(arguments_for(engine)))
    status = run_engine(engine, problem).status
    may_give_up = engine == "lanes" or engine == "boxed sifting"
    assert status == spoil.__name__ or (may_give_up and status == "inaccurate")


@pytest.mark.parametrize("engine", [name for name in ENGINE_NAMES if name not in ON_THE_FIRST_TASK])
def test_it_runs_on_a_stack_of_transformations(engine):
    arguments = arguments_for(engine)
    lower = np.full(len(arguments["c"]), arguments.get("lower", 0.0))
    upper = np.full(len(lower), arguments.get("upper", 1e15))
    lower[0] = upper[0] = solve(Problem(**arguments)).x[0]
    problem = posed(engine, arguments | {"lower": lower, "upper": upper})
    result = run_engine(engine, problem, "big-M", "presolve")
    assert result.status == "optimal"
    assert documented.holds(problem, result)
    assert result.basis is None or ends_at_its_basis(problem, result)


@every_engine
def test_it_keeps_to_the_limits(engine):
    problem = posed(engine, arguments_for(engine))
    method = "primal-dual" if engine.startswith("interior point") else "simplex"
    method = METHODS.get(engine, method)
    result = run_engine(engine, problem, method=method, max_iter=1)
    assert result.status in ("iteration_limit", "inaccurate")
    assert result.iterations <= 1
    assert method != "simplex" or result.pivots <= 1


@every_engine
def test_it_gives_the_same_bits_again(engine):
    problem = posed(engine, arguments_for(engine))
    assert run_engine(engine, problem).x.tobytes() == run_engine(engine, problem).x.tobytes()
