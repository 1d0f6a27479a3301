"""Pyomo's own suite for its solver interfaces, and what it doesn't check."""

import ast
import functools
import importlib.util
import inspect
import io
import types
from pathlib import Path

import numpy as np
import pytest

import minorant

pyo = pytest.importorskip("pyomo.environ")
kernel = pytest.importorskip("pyomo.kernel")
pytest.importorskip("parameterized")
pytestmark = pytest.mark.tools
Minorant = minorant.pyomo.Minorant

from pyomo.contrib.solver.common import factory, results, util  # noqa: E402
from pyomo.contrib.solver.tests.solvers import test_solvers as original  # noqa: E402

# The suite runs each test on one of its lists of solvers. These two take an LP solver. The other
# lists need integers, quadratic or nonlinear terms, an SOS, or one particular solver.
LISTS = ("all_solvers", "dual_solvers")


def pyomos_suite():
    """The lists are read on import, so run the source with minorant in those that it fits."""
    tree = ast.parse(inspect.getsource(original))
    for node in tree.body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) in LISTS:
            node.value = ast.parse("[('minorant', Minorant)]", mode="eval").body
    suite = types.ModuleType(original.__name__)
    suite.Minorant = Minorant
    exec(compile(ast.fix_missing_locations(tree), original.__file__, "exec"), vars(suite))
    return [
        pytest.param(case, name, id=name)
        for case in (
            suite.TestDualSignConvention,
            suite.TestSolvers,
            suite.TestLegacySolverInterface,
        )
        for name in vars(case)
        if name.endswith("_minorant")
    ]


SUITE = pyomos_suite()


@pytest.mark.parametrize(("case", "name"), SUITE)
def test_pyomos_own_suite(case, name, monkeypatch):
    old_factory = pyo.SolverFactory  # the suite asks it for each name with _v2 added
    monkeypatch.setitem(old_factory._cls, "minorant_v2", old_factory.get_class("minorant"))
    getattr(case(name), name)()


def test_the_suite_was_found_and_takes_its_persistent_branches():
    assert len(SUITE) >= 43
    assert Minorant().is_persistent()
    assert pyo.SolverFactory("minorant").is_persistent()


# Pyomo keeps its other tests of persistence with each solver. These are all that use nothing but
# LPs and the common interface, and that don't ask for earlier results to become invalid.
PERSISTENT_TESTS = {
    ("test_highs", "Highs"): [
        "test_mutable_params_with_remove_cons",
        "test_mutable_params_with_remove_vars",
    ],
    ("test_gurobi_persistent", "GurobiPersistent"): [
        "test_lp",
        "test_range_constraints",
        "test_var_bounds",
    ],
    ("test_xpress_persistent", "XpressPersistent"): [
        "test_remove_objective_between_solves",
        "test_active_objective_toggle",
        "test_auto_updates_disable_parameter_tracking",
        "test_update_variables_public_api",
        "test_set_objective_public_api",
        "test_add_remove_block_public_api",
        "test_update_before_set_instance_raises",
        "test_mutable_param_in_objective_coefficient",
        "test_mutable_param_as_variable_bound",
        "test_objective_sense_change_only",
        "test_constant_objective_persistent",
        "test_range_constraint_persistent",
        "test_mutable_param_in_range_constraint",
        "test_mutable_param_in_range_constraint_ub",
        "test_range_constraint_lower_bound_direction",
        "test_mutable_param_changes_constraint_coefficient",
        "test_fix_unfix_variable_via_bounds",
    ],
    ("test_scip_persistent", "ScipPersistent"): [
        "test_set_instance_and_solve",
        "test_solve_twice_same_instance",
        "test_load_solutions_false",
        "test_range_constraint_mutable_params",
        "test_add_remove_constraints",
        "test_update_variables_manual",
        "test_update_parameters_manual",
        "test_timer",
        "test_infeasible_no_exception",
        "test_infeasible_raises",
        "test_trivial_constraints",
    ],
}


@functools.cache
def suite_of_another_solver(module, solver):
    """Run its source with minorant in that solver's place."""
    path = importlib.util.find_spec(f"{original.__package__}.{module}").origin
    tree = ast.parse(Path(path).read_text("utf-8"))
    tree.body = [node for node in tree.body if ast.unparse(node) != "import gurobipy"]
    for node in tree.body:
        if isinstance(node, ast.ImportFrom) and solver in (alias.name for alias in node.names):
            tree.body.insert(tree.body.index(node) + 1, ast.parse(f"{solver} = Minorant").body[0])
    suite = {"Minorant": Minorant, "__name__": module}
    exec(compile(tree, path, "exec"), suite)
    assert suite[solver] is Minorant
    return [case for name, case in suite.items() if name.startswith("Test")]


@pytest.mark.parametrize(
    ("module", "solver", "name"),
    [(*source, name) for source, names in PERSISTENT_TESTS.items() for name in names],
)
def test_pyomos_tests_of_its_persistent_solvers(module, solver, name):
    cases = [case(name) for case in suite_of_another_solver(module, solver) if name in vars(case)]
    assert cases
    for case in cases:
        case.setUp()
        getattr(case, name)()


def plan(domain=pyo.NonNegativeReals):
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(domain=domain, bounds=(0, 4)), pyo.Var(bounds=(None, 6))
    model.profit = pyo.Objective(expr=3 * model.x + 5 * model.y + 7, sense=pyo.maximize)
    model.time = pyo.Constraint(expr=(0.1, 3 * model.x + 2 * model.y + 1, 20))
    return model


def test_both_factories_and_the_suffixes():
    for make in pyo.SolverFactory, factory.SolverFactory:
        model = plan()
        model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        assert pyo.check_optimal_termination(make("minorant").solve(model))
        found = [model.profit(), model.dual[model.time], model.rc[model.x], model.rc[model.y]]
        assert found == pytest.approx([44, 1, 0, 3])


def assignment(costs):
    model, size = pyo.ConcreteModel(), range(len(costs))
    model.x = x = pyo.Var(size, size, domain=pyo.NonNegativeReals)
    model.cost = pyo.Objective(expr=sum(costs[pair] * x[pair] for pair in x))
    model.rows = pyo.Constraint(size, rule=lambda _, i: sum(x[i, :]) == 1)
    model.cols = pyo.Constraint(size, rule=lambda _, j: sum(x[:, j]) == 1)
    return model


def test_a_tied_assignment_is_whole():
    model = assignment(np.ones((20, 20)))
    Minorant().solve(model)
    values = sorted(model.x.extract_values().values())
    assert values == pytest.approx([0] * 380 + [1] * 20, abs=1e-12)


def test_a_run_cut_short_is_not_loaded():
    model = assignment(np.random.default_rng(0).random((30, 30)))
    solver, options = pyo.SolverFactory("minorant"), {"max_iter": 1, "method": "primal-dual"}
    with pytest.raises(util.NoFeasibleSolutionError, match="iteration_limit"):
        solver.solve(model, options=options)
    outcome = solver.solve(model, options=options, load_solutions=False)
    assert outcome.solver.termination_condition == pyo.TerminationCondition.maxIterations
    assert (len(outcome.solution), model.x[0, 0].value) == (0, None)


def test_a_cutoff_is_an_objective_limit_with_its_bound():
    model = assignment(1 + np.random.default_rng(0).random((10, 10)))
    settings = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}
    results = minorant.pyomo.Minorant().solve(model, solver_options={"cutoff": 5}, **settings)
    assert results.termination_condition.name == "objectiveLimit"
    assert 5 <= results.objective_bound <= 20
    outcome = pyo.SolverFactory("minorant").solve(
        model, options={"cutoff": 5}, load_solutions=False
    )
    assert outcome.solver.termination_condition == pyo.TerminationCondition.minFunctionValue


def test_unbounded():
    model = plan()
    model.time.deactivate()
    model.y.setub(None)
    outcome = Minorant(load_solutions=False).solve(
        model, raise_exception_on_nonoptimal_result=False
    )
    assert outcome.termination_condition == results.TerminationCondition.unbounded
    assert outcome.extra_info.result.certificate is not None


def test_integers_are_refused_unless_relaxed():
    model, solver = plan(pyo.Integers), pyo.SolverFactory("minorant")
    with pytest.raises(util.IncompatibleModelError, match=r"variable x is integer.*relax=True"):
        solver.solve(model)
    solver.solve(model, options={"relax": True})
    assert model.x.value == pytest.approx(7 / 3)


@pytest.mark.parametrize(
    "extra",
    [
        lambda m: pyo.Constraint(expr=m.x * m.y <= 1),
        lambda m: pyo.SOSConstraint(rule=lambda _: [m.x, m.y], sos=1),
        lambda m: pyo.LogicalConstraint(expr=m.flag),
    ],
)
def test_what_is_not_linear_is_refused_by_name(extra):
    model = plan()
    model.part = pyo.Block()
    model.flag = pyo.BooleanVar()
    model.part.extra = extra(model)
    with pytest.raises(util.IncompatibleModelError, match=r"part\.extra"):
        Minorant().solve(model)
    model.part.deactivate()
    assert Minorant().solve(model).incumbent_objective == pytest.approx(44)


def test_the_log(capsys):
    stream = io.StringIO()
    outcome = Minorant().solve(plan(), tee=stream)
    assert outcome.extra_info.result.message in stream.getvalue() == outcome.solver_log
    assert capsys.readouterr().out == ""
    pyo.SolverFactory("minorant").solve(plan(), tee=True)
    assert outcome.extra_info.result.message in capsys.readouterr().out


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        ({"bounds": (1, 4)}, (1, 4)),
        ({}, (0,)),
        ({"domain": pyo.Binary}, (0, 1)),
        ({"domain": pyo.Integers, "bounds": (1.5, 2.5)}, (2,)),
        ({"domain": pyo.Integers, "bounds": (None, -0.5)}, (-1,)),
    ],
)
@pytest.mark.parametrize(
    "term",
    [lambda m: m.price * m.idle, lambda m: m.shut * m.idle, lambda m: m.idle + m.x - m.idle - m.x],
)
@pytest.mark.parametrize("place", ["objective", "constraint"])
def test_a_variable_whose_only_coefficient_is_zero_gets_a_value(place, term, kind, values):
    model = plan()
    model.idle, model.unused, model.shut = pyo.Var(**kind), pyo.Var(), pyo.Var()
    model.price = pyo.Param(initialize=0, mutable=True)
    model.shut.fix(0)
    if place == "objective":
        model.profit.expr += term(model)
    else:
        model.extra = pyo.Constraint(expr=model.x + term(model) <= 9)
    pyo.SolverFactory("minorant").solve(model)
    assert (model.profit(), model.unused.value) == (pytest.approx(44), None)
    assert model.idle.value in values


def kernel_plan():
    model = kernel.block()
    model.x, model.y = kernel.variable(lb=0, ub=4), kernel.variable(ub=6)
    model.profit = kernel.objective(3 * model.x + 5 * model.y + 7, sense=kernel.maximize)
    model.part = kernel.block()
    return model


@pytest.mark.parametrize("make", [pyo.SolverFactory, factory.SolverFactory])
@pytest.mark.parametrize(
    "row",
    [
        lambda x: kernel.constraint(3 * x[0] + 2 * x[1] <= 19),
        lambda x: kernel.linear_constraint(x, [3, 2], ub=19),
        lambda x: kernel.matrix_constraint(np.array([[3, 2]]), ub=19, x=x),
    ],
)
def test_a_kernel_model(row, make):
    model = kernel_plan()
    model.part.time = row([model.x, model.y])
    model.off = kernel.constraint(model.x <= 0)
    model.off.deactivate()
    model.dual, model.rc = (kernel.suffix(direction=kernel.suffix.IMPORT) for _ in range(2))
    model.dual[model.off] = 5  # from an earlier solve
    assert pyo.check_optimal_termination(make("minorant").solve(model))
    found = [model.profit(), *model.dual.values(), model.rc[model.x], model.rc[model.y]]
    assert found == pytest.approx([44, 1, 0, 3])


@pytest.mark.parametrize(
    "extra",
    [
        lambda m: kernel.sos1([m.x]),
        lambda m: kernel.conic.quadratic(m.x, [m.y]),
        lambda m: kernel.constraint(m.x * m.y <= 1),
    ],
)
def test_what_is_not_linear_in_a_kernel_model_is_refused(extra):
    model = kernel_plan()
    model.part.extra = extra(model)
    with pytest.raises(util.IncompatibleModelError, match=r"part\.extra"):
        Minorant().solve(model)
    model.part.deactivate()
    assert Minorant().solve(model).incumbent_objective == pytest.approx(49)


def test_an_abstract_model_is_refused():
    model = pyo.AbstractModel()
    model.x = pyo.Var()
    with pytest.raises(util.IncompatibleModelError, match="create_instance"):
        Minorant().solve(model)


def test_what_a_callback_prints_is_no_part_of_the_log(capsys):
    options = {"callback": lambda _: print("heard"), "presolve": False}
    outcome = Minorant().solve(plan(), tee=io.StringIO(), solver_options=options)
    assert "heard" in capsys.readouterr().out
    assert "heard" not in outcome.solver_log


def short_of_stock():
    model = pyo.ConcreteModel()
    model.ship = pyo.Var(["north", "south"], [1, 2], bounds=(0, None))
    model.depot = pyo.Block()
    model.depot.stock = pyo.Constraint([1, 2], rule=lambda _, t: sum(model.ship[:, t]) <= 4 * t)
    model.need = pyo.Constraint(model.ship.index_set(), rule=lambda m, *key: m.ship[key] >= 3)
    model.cost = pyo.Objective(expr=sum(model.ship.values()))
    return model


def test_an_infeasible_model_is_taken_to_the_names_in_its_conflict():
    model = short_of_stock()
    problem = minorant.pyomo.as_problem(model)
    conflict = minorant.iis(problem)
    names = [problem.row_names[row] for row in conflict.rows]
    assert names == ["need[north,1]", "need[south,1]", "depot.stock[1]"]
    assert conflict.problem.col_names == ("ship[north,1]", "ship[south,1]")
    model.find_component(names[-1]).deactivate()
    assert Minorant().solve(model).incumbent_objective == pytest.approx(12)


def test_a_repair_is_in_the_models_names():
    problem = minorant.pyomo.as_problem(short_of_stock())
    weights = [1 if name.startswith("depot") else 10 for name in problem.row_names]
    mended = minorant.repair(problem, weights)
    assert mended.cost == pytest.approx(2)
    assert "depot.stock[1]" in str(mended)


def test_the_basis_of_a_later_solve_gives_the_ranges():
    model, solver = plan(), Minorant()
    model.x.fix(1)
    solver.solve(model)
    model.x.unfix()
    basis = solver.solve(model).extra_info.result.basis
    problem = minorant.pyomo.as_problem(model)
    ranges = minorant.ranging(problem, basis)
    assert problem.col_names == ("x", "y")
    assert [*ranges.cost_lower, *ranges.cost_upper] == pytest.approx([0, 2, 7.5, np.inf])


@pytest.mark.parametrize("name", ["model.mps", "model.lp"])
def test_a_model_is_written_and_read(name, tmp_path):
    model = short_of_stock()
    model.depot.stock[1].deactivate()
    problem = minorant.pyomo.as_problem(model)
    problem.write(tmp_path / name)
    again = minorant.read(tmp_path / name)
    assert (again.shape, minorant.solve(again).objective) == ((5, 4), pytest.approx(12))
    if name.endswith("mps"):
        assert (again.row_names, again.col_names) == (problem.row_names, problem.col_names)


def test_as_problem_refuses_integers_unless_relaxed():
    model = plan(pyo.Integers)
    with pytest.raises(util.IncompatibleModelError, match=r"x is integer.*pass relax=True"):
        minorant.pyomo.as_problem(model)
    problem = minorant.pyomo.as_problem(model, relax=True)
    assert (minorant.solve(problem).objective, model.x.value) == (pytest.approx(44), None)


def test_as_problem_takes_a_kernel_model():
    model = kernel_plan()
    model.part.time = kernel.matrix_constraint(np.array([[3, 2]]), ub=19, x=[model.x, model.y])
    problem = minorant.pyomo.as_problem(model)
    assert (problem.row_names, problem.col_names) == (("part.time[0]",), ("x", "y"))
