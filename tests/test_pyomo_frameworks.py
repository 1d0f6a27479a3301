"""What frameworks on Pyomo pass to the old factory and to its solvers."""

import pickle

import pytest

import minorant

pyo = pytest.importorskip("pyomo.environ")
kernel = pytest.importorskip("pyomo.kernel")
pytestmark = pytest.mark.tools
Minorant = minorant.pyomo.Minorant


def plan():
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(domain=pyo.NonNegativeReals, bounds=(0, 4)), pyo.Var(bounds=(0, 6))
    model.profit = pyo.Objective(expr=3 * model.x + 5 * model.y, sense=pyo.maximize)
    model.time = pyo.Constraint(expr=3 * model.x + 2 * model.y <= 19)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


@pytest.mark.parametrize(
    ("on_creation", "in_solve"),
    [
        ({"solver_io": "lp"}, {}),
        ({"solver_io": "python", "executable": None, "validate": False}, {"solver_io": "lp"}),
        ({}, {"keepfiles": True, "symbolic_solver_labels": True}),
        ({}, {"suffixes": ["dual", "rc", "slack"]}),
        ({}, {"suffixes": [], "warmstart": True, "save_results": False}),
        ({}, {"io_options": {"symbolic_solver_labels": True}, "use_signal_handling": False}),
        ({}, {"file_determinism": 0, "skip_trivial_constraints": True, "solnfile": "plan.sol"}),
    ],
)
def test_keywords_about_files_change_nothing(on_creation, in_solve, tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    model = plan()
    results = pyo.SolverFactory("minorant", **on_creation).solve(model, **in_solve)
    assert pyo.check_optimal_termination(pickle.loads(pickle.dumps(results)))
    assert [model.profit(), model.dual[model.time]] == pytest.approx([37, 1])
    assert (list(tmp_path.iterdir()), caplog.text) == ([], "")


def test_a_misspelt_keyword_is_refused():
    with pytest.raises(TypeError, match="time_limt"):
        pyo.SolverFactory("minorant").solve(plan(), time_limt=1)


def test_a_logfile_is_for_one_solve(tmp_path, capsys):
    solver, path = pyo.SolverFactory("minorant"), tmp_path / "plan.log"
    solver.solve(plan(), logfile=str(path))
    assert "optimal" in path.read_text("utf-8").lower()
    path.unlink()
    solver.solve(plan())
    assert (path.exists(), capsys.readouterr().out) == (False, "")
    assert Minorant().solve(plan(), logfile=path).solver_log == path.read_text("utf-8")


@pytest.mark.parametrize(
    "give",
    [
        lambda solver: setattr(solver.options, "relax", True),
        lambda solver: setattr(solver, "options", {"relax": True}),
        lambda solver: solver.options.update({"relax": "True", "tol": "1e-9"}),
        lambda solver: solver.set_options("relax=True method=simplex tol=1e-9"),
        lambda solver: solver.set_options({"relax": True, "tol": None}),
        lambda solver: solver.solve(plan(), options_string="relax=True"),
    ],
)
def test_each_way_to_give_an_option(give):
    model, solver = plan(), pyo.SolverFactory("minorant")
    model.x.domain = pyo.Integers
    give(solver)
    solver.solve(model)
    assert model.x.value == pytest.approx(7 / 3)


def test_an_option_without_a_value_is_refused():
    with pytest.raises(ValueError, match="name=value"):
        pyo.SolverFactory("minorant").set_options("relax")


def test_a_solution_is_stored_in_the_results_or_loaded_again():
    """Temoa does so."""
    model = plan()
    results = pyo.SolverFactory("minorant").solve(model, suffixes=["dual"])
    model.solutions.store_to(results)
    assert results.solution(0).constraint["time"]["Dual"] == pytest.approx(1)
    model.solutions.load_from(pyo.SolverFactory("minorant").solve(model, suffixes=["dual"]))
    assert [model.profit(), model.dual[model.time]] == pytest.approx([37, 1])


def test_a_kernel_model_loads_the_solution_in_its_results():
    """Calliope does so after a solve that has loaded it."""
    model = kernel.block()
    model.x = kernel.variable(lb=0)
    model.need = kernel.constraint(2 * model.x >= 3)
    model.cost = kernel.objective(4 * model.x)
    model.dual = kernel.suffix(direction=kernel.suffix.IMPORT)
    results = pyo.SolverFactory("minorant", solver_io=None).solve(model)
    model.load_solution(results.solution[0])
    assert [model.x.value, model.dual[model.need]] == pytest.approx([1.5, 2])
    assert not model.x.stale


def test_a_variable_may_have_the_name_of_a_suffix():
    model = kernel.block()
    model.rc = kernel.variable(lb=2)
    model.cost = kernel.objective(model.rc)
    pyo.SolverFactory("minorant").solve(model)
    assert model.rc.value == pytest.approx(2)


def test_oemof_solph():
    solph = pytest.importorskip("oemof.solph")
    system = solph.EnergySystem(
        timeindex=solph.create_time_index(2025, number=3), infer_last_interval=False
    )
    grid = solph.Bus(label="grid")
    parts, flow = solph.components, solph.Flow
    system.add(
        grid,
        parts.Source("coal", outputs={grid: flow(nominal_capacity=10, variable_costs=20)}),
        parts.Source("gas", outputs={grid: flow(variable_costs=50)}),
        parts.Sink("town", inputs={grid: flow(nominal_capacity=1, fix=[4, 15, 8])}),
        parts.GenericStorage(
            "battery",
            inputs={grid: flow()},
            outputs={grid: flow()},
            nominal_capacity=2,
            initial_storage_level=0,
        ),
    )
    model = solph.Model(system)
    model.receive_duals()
    results = model.solve(solver="minorant", cmdline_options={"tol": "1e-9"})
    assert results["objective"] == pytest.approx(24 * 20 + 3 * 50)
    prices = [model.dual[balance] for balance in model.BusBlock.balance.values()]
    assert [abs(price) for price in prices] == pytest.approx([20, 50, 20])


def test_set_instance_takes_the_old_keywords_and_wrong_objects_are_named():
    model, solver = plan(), pyo.SolverFactory("minorant")
    solver.set_instance(model, symbolic_solver_labels=True)
    model.caps = pyo.Constraint([1, 2], rule=lambda m, k: m.x <= k)
    with pytest.raises(TypeError, match=r"caps is indexed; pass its values"):
        solver.add_constraints([model.caps])
    solver.solve(model)
    assert model.x.value == 1
    with pytest.raises(TypeError, match="must be a Pyomo model"):
        minorant.pyomo.as_problem("model.lp")
