"""A Pyomo solver that is used again gives what a new one would, and goes on from its basis."""

import copy
import pickle

import numpy as np
import pytest

import minorant

pyo = pytest.importorskip("pyomo.environ")
kernel = pytest.importorskip("pyomo.kernel")
pytestmark = pytest.mark.tools
Minorant = minorant.pyomo.Minorant

from pyomo.contrib.solver.common import factory, util  # noqa: E402

from minorant._adapters import pyomo_warm  # noqa: E402

ANY_ENDING = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}


def transport(size=12):
    rng, model, sites = np.random.default_rng(0), pyo.ConcreteModel(), range(size)
    model.supply = pyo.Param(sites, mutable=True, initialize=lambda *_: rng.uniform(2, 3))
    model.loss = pyo.Param(sites, sites, mutable=True, initialize=lambda *_: rng.uniform(0, 0.2))
    model.x = x = pyo.Var(sites, sites, bounds=(0, None))
    model.early = pyo.ConstraintList()
    model.sent = pyo.Constraint(sites, rule=lambda m, i: sum(x[i, :]) <= m.supply[i])
    model.received = pyo.Constraint(
        sites, rule=lambda m, j: sum((1 - m.loss[i, j]) * x[i, j] for i in sites) >= 1.9
    )
    model.cost = pyo.Objective(expr=sum(rng.uniform(1, 9) * flow for flow in x.values()))
    return model


def result_of(solver, model, **options):
    return solver.solve(model, solver_options=options).extra_info.result


def idle_flow(model):
    return next(flow for flow in model.x.values() if flow.value == 0 and not flow.fixed)


def backwards(model):
    model.cost.expr = sum(reversed(model.cost.expr.args))


@pytest.mark.parametrize(
    "harmless_edit",
    [
        lambda m: None,
        lambda m: m.supply[0].set_value(m.supply[0].value + 1e-4),
        lambda m: m.loss[0, 0].set_value(m.loss[0, 0].value + 1e-4),
        lambda m: m.early.add(m.x[3, 4] <= 50),
        lambda m: m.add_component("late", pyo.Constraint(expr=m.x[3, 4] <= 50)),
        lambda m: m.sent[1].set_value(m.sent[1].expr),
        lambda m: idle_flow(m).fix(0),
        lambda m: m.x.unfix(),
        backwards,
    ],
)
def test_the_basis_outlasts_an_edit(harmless_edit):
    model, solver = transport(), Minorant()
    assert result_of(solver, model, method="simplex").pivots > 10
    idle_flow(model).fix(0)
    result_of(solver, model, method="simplex")
    harmless_edit(model)
    again, fresh = (result_of(each, model, method="simplex") for each in (solver, Minorant()))
    assert (again.pivots, again.basis) == (0, fresh.basis)
    assert again.x == pytest.approx(fresh.x)


@pytest.mark.parametrize("make", [pyo.SolverFactory, factory.SolverFactory])
def test_both_factories_solve_warm(make):
    model, solver, steps = transport(), make("minorant"), []
    solver.config.solver_options.set_value({"callback": steps.append, "step": "minorant"})
    solver.solve(model)
    first = len(steps)
    solver.solve(model)
    assert len(steps) - first < first


def test_options_change_between_solves():
    model, solver = transport(), Minorant()
    vertex = result_of(solver, model, method="simplex")
    assert result_of(solver, model, method="simplex", time_limit=60, tol=1e-9).pivots == 0
    for options in {"method": "primal-dual", "crossover": False}, {"method": "pdhg"}, {}:
        again, fresh = (result_of(each, model, **options) for each in (solver, Minorant()))
        assert (again.iterations, again.x.tolist()) == (fresh.iterations, fresh.x.tolist())
    slack = minorant.Basis([0] * 144, [1] * 24)
    for _ in range(2):
        assert result_of(solver, model, basis=slack).pivots > 10
    assert result_of(solver, model, basis=vertex.basis).pivots == 0
    with pytest.raises(TypeError, match="tolerance"):
        result_of(solver, model, tolerance=1)
    assert result_of(solver, model, method="simplex", warm_start=False).pivots == vertex.pivots
    assert result_of(solver, model, method="simplex", warm_start=False).pivots == vertex.pivots


def small():
    model = pyo.ConcreteModel()
    model.hours, model.rate = (pyo.Param(mutable=True, initialize=v) for v in (18, 2))
    model.x, model.y = pyo.Var(bounds=(0, 4)), pyo.Var(bounds=(0, 6))
    model.profit = pyo.Objective(expr=3 * model.x + 5 * model.y, sense=pyo.maximize)
    model.time = pyo.Constraint(expr=3 * model.x + 4 * model.y / model.rate <= model.hours)
    return model


def optimum(solver, model, **options):
    return pytest.approx(result_of(solver, model, **options).objective)


def test_each_solve_starts_from_its_x0():
    model, solver = small(), Minorant()
    for start in [1, 1], [0.1, 5], [0.1, 5]:
        options = {"method": "barrier", "x0": start, "crossover": False}
        again, fresh = (result_of(each, model, **options) for each in (solver, Minorant()))
        assert again.x.tolist() == fresh.x.tolist()


def test_one_solver_serves_several_models_and_its_results_last():
    first, second, solver = small(), small(), Minorant(load_solutions=False)
    second.hours = 21
    earlier = solver.solve(first)
    assert [optimum(solver, model) for model in (second, first, second, first)] == [39, 36] * 2
    time = first.time
    first.x.fix(0)
    time.deactivate()
    assert optimum(solver, first) == 30
    earlier.solution_loader.load_vars()
    assert [first.x.value, earlier.solution_loader.get_duals()[time]] == pytest.approx([2, 1])


def test_integrality_is_checked_each_time():
    model, solver = small(), Minorant()
    solver.solve(model)
    model.x.domain = pyo.Integers
    assert optimum(solver, model, relax=True) == 36
    with pytest.raises(util.IncompatibleModelError, match="x is integer"):
        solver.solve(model)
    model.x.fix(1)
    assert optimum(solver, model) == 33


def extra(component):
    return lambda m: m.add_component("extra", component(m)), lambda m: m.del_component("extra")


@pytest.mark.parametrize(
    ("spoil", "mend", "error"),
    [
        (*extra(lambda m: pyo.Constraint(expr=m.x * m.y <= 1)), util.IncompatibleModelError),
        (
            *extra(lambda m: pyo.SOSConstraint(rule=lambda _: [m.x, m.y], sos=1)),
            util.IncompatibleModelError,
        ),
        (*extra(lambda m: pyo.Objective(expr=m.x)), ValueError),
        (*extra(lambda m: pyo.Constraint(expr=m.x >= m.hours * np.inf)), ValueError),
        (lambda m: m.rate.set_value(0), lambda m: m.rate.set_value(2), ZeroDivisionError),
        (lambda m: m.rate.set_value(np.nan), lambda m: m.rate.set_value(2), ValueError),
        (lambda m: m.rate.clear(), lambda m: m.rate.set_value(2), ValueError),
        (lambda m: m.x.setub(np.nan), lambda m: m.x.setub(4), ValueError),
        (lambda m: m.x.fix(None), lambda m: m.x.unfix(), (TypeError, ValueError)),
    ],
)
def test_an_error_leaves_the_next_solve_right(spoil, mend, error):
    model, solver = small(), Minorant()
    solver.solve(model)
    model.hours = 21
    model.limit = pyo.Constraint(expr=model.y <= 5)
    spoil(model)
    for _ in range(2):
        with pytest.raises(error):
            solver.solve(model)
    mend(model)
    assert optimum(solver, model) == 36
    assert model.y.value == pytest.approx(5)


def test_an_interrupt_while_the_solver_is_changed(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    model, solver = small(), Minorant()
    solver.solve(model)
    model.limit = pyo.Constraint(expr=model.y <= 5)
    with monkeypatch.context() as patch:
        patch.setattr(pyomo_warm, "_overwrite", interrupt)
        with pytest.raises(KeyboardInterrupt):
            solver.solve(model)
    assert optimum(solver, model) == 33


def test_what_is_linear_only_for_now():
    model, solver = small(), Minorant()
    model.switch, model.z = pyo.Param(mutable=True, initialize=0), pyo.Var()
    model.product = pyo.Constraint(expr=model.z * model.y + model.switch * model.x**2 <= 12)
    model.z.fix(1)
    assert optimum(solver, model) == 36
    model.z.fix(4)
    assert optimum(solver, model) == 27
    for spoil in model.z.unfix, lambda: (model.z.fix(4), model.switch.set_value(1)):
        spoil()
        with pytest.raises(util.IncompatibleModelError, match="product is not linear"):
            solver.solve(model)


def test_the_factors_of_a_product_take_turns_to_be_fixed():
    model, solver = small(), Minorant(auto_updates={"update_parameters": False})
    model.product = pyo.Constraint(expr=model.x * (model.y + 1) <= 8)
    for fixed, free, setting, profit in [
        (model.x, model.y, 2, 21),
        (model.x, model.y, 4, 17),
        (model.y, model.x, 3, 21),
        (model.y, model.x, 1, 17),
    ]:
        fixed.fix(setting)
        free.unfix()
        assert optimum(solver, model) == profit


def test_a_zero_factor_hides_a_division_by_zero_as_it_does_in_pyomo():
    model, solver = small(), Minorant()
    model.share = pyo.Param(mutable=True, initialize=0)
    model.limit = pyo.Constraint(expr=model.share * ((model.x + model.y) / model.share) <= 6)
    assert optimum(solver, model) == 36
    model.share = 2
    assert optimum(solver, model) == 30


def test_a_deep_expression_of_parameters():
    model, solver = small(), Minorant()
    side = model.hours
    for _ in range(3000):
        side = side * model.rate / 2
    model.time.set_value(3 * model.x + 2 * model.y <= side)
    assert optimum(solver, model) == 36
    model.hours = 21
    assert optimum(solver, model) == 39


def test_a_long_chain_of_named_factors():
    model, solver = small(), Minorant()
    model.growth = pyo.Expression(expr=1)
    stock = model.y
    for _ in range(60):
        stock = stock * model.growth
    model.limit = pyo.Constraint(expr=stock <= 3)
    assert optimum(solver, model) == 27
    model.growth.expr = 0.5
    assert optimum(solver, model) == 36


def test_a_model_loses_all_its_rows_and_columns_and_gets_them_back():
    model, solver = small(), Minorant()
    for step, profit in [
        (model.time.deactivate, 42),
        (model.x.fix, 42),
        (model.y.fix, 42),
        (model.time.activate, None),
        (model.x.unfix, 36),
        (model.profit.deactivate, 0),
        (model.time.deactivate, 0),
        (lambda: (model.profit.activate(), model.time.activate(), model.y.unfix()), 36),
    ]:
        step()
        if profit is None:
            assert solver.solve(model, **ANY_ENDING).extra_info.result.status == "infeasible"
        else:
            assert optimum(solver, model) == profit


def test_a_side_comes_and_goes_with_its_parameter():
    model, solver = small(), Minorant()
    for hours, profit in (np.inf, 42), (18, 36), (np.inf, 42):
        model.hours = hours
        assert optimum(solver, model) == profit


def test_an_infinite_constant_frees_a_row():
    model = small()
    model.time.set_value(model.hours - 3 * model.x - 2 * model.y >= 0)
    model.hours = np.inf
    assert optimum(Minorant(), model) == 42


def test_edits_of_a_kernel_model():
    model, solver = kernel.block(), Minorant()
    model.most, model.price = kernel.parameter(6), kernel.expression(5)
    model.x, model.y = kernel.variable(lb=0, ub=4), kernel.variable(lb=0, ub=model.most)
    model.profit = kernel.objective(3 * model.x + model.price * model.y, sense=kernel.maximize)
    model.time = kernel.linear_constraint([model.x, model.y], [3, 2], ub=18)
    model.rows = kernel.matrix_constraint(np.array([[1.0, 1.0]]), ub=20, x=[model.x, model.y])
    assert optimum(solver, model) == 36
    for owner, name, setting, profit in [
        (model.time, "ub", 21, 39),
        (model.most, "value", 3, 27),
        (model.price, "expr", 1, 15),
        (model.time, "terms", [(model.x, 6), (model.y, 1)], 12),
        (model.rows, "ub", 1, 3),
    ]:
        setattr(owner, name, setting)
        assert optimum(solver, model) == profit


def test_changes_reported_by_hand():
    model, solver = small(), Minorant(load_solutions=False)
    for check in solver.config.auto_updates:
        solver.config.auto_updates[check] = False
    solver.set_instance(model)
    assert optimum(solver, model) == 36
    model.hours = 21
    assert optimum(solver, model) == 36
    solver.update_parameters()
    assert optimum(solver, model) == 39
    model.y.fix(3)
    assert optimum(solver, model) == 39
    solver.update_variables([model.y])
    assert optimum(solver, model) == 27
    model.part = pyo.Block()
    model.part.limit = pyo.Constraint(expr=model.x <= 1)
    model.part.goal = pyo.Objective(expr=model.x**2)
    assert optimum(solver, model) == 27
    with pytest.raises(util.IncompatibleModelError, match=r"part\.goal"):
        solver.add_block(model.part)
    assert optimum(solver, model) == 27
    model.part.goal.expr = -model.x
    solver.add_block(model.part)
    assert optimum(solver, model) == -1
    with pytest.raises(ValueError, match=r"already has the constraint part\.limit"):
        solver.add_constraints([model.part.limit])
    solver.remove_block(model.part)
    assert solver.solve(model).incumbent_objective is None
    with pytest.raises(ValueError, match=r"does not have the constraint part\.limit"):
        solver.remove_constraints([model.time, model.part.limit])
    solver.set_objective(model.profit)
    model.y.fix(6)
    solver.update_variables([model.y])
    assert optimum(solver, model) == 39


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))]
)
def test_a_used_solver_can_be_copied(duplicate):
    model, solver = transport(), Minorant(time_limit=60)  # its rules cannot be pickled
    first = result_of(solver, model).objective
    twin = duplicate(solver)
    assert (twin.config.time_limit, optimum(twin, model)) == (60, first)
    assert twin._instance is not solver._instance


def test_results_can_be_copied():
    model, solver = small(), Minorant()
    solver.solve(model)
    results = copy.deepcopy(solver.solve(model))
    assert list(results.solution_loader.get_vars().values()) == pytest.approx([2, 6])


def test_a_callback_may_use_the_same_solver():
    model, solver, inner = transport(), Minorant(), []
    expected = result_of(solver, model).objective
    model.supply[0] = 3.5
    options = {"callback": lambda _: inner.append(optimum(solver, small())), "step": "minorant"}
    assert result_of(solver, model, **options).objective <= expected
    assert inner
    assert inner == [36] * len(inner)
