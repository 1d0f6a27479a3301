"""linopy has no suite in its wheel, so HiGHS through linopy is the reference."""

import multiprocessing
import pickle
import subprocess
import sys

import numpy as np
import pytest

import minorant

linopy = pytest.importorskip("linopy")
pd, xr = pytest.importorskip("pandas"), pytest.importorskip("xarray")
pytestmark = [pytest.mark.tools, pytest.mark.filterwarnings("ignore:.*absent slots")]


def dispatch(sense="min", **kind):
    """It has masked and removed entries, an infinite side, and one optimum."""
    rng, model = np.random.default_rng(0), linopy.Model()
    plants, hours = pd.RangeIndex(12, name="plant"), pd.RangeIndex(20, name="hour")

    def table(values):
        return pd.DataFrame(values, plants, hours)

    model.add_variables(coords=[plants], name="gone")
    output = model.add_variables(
        0, table(rng.uniform(1, 3, (12, 20))), name="output", mask=table(rng.random((12, 20)) > 0.1)
    )
    trade = model.add_variables(-2, 2, coords=[hours], name="trade", **kind)
    model.add_constraints(trade <= 0, name="gone")
    demand, fuel = (
        pd.Series(rng.uniform(5, 9, 20), hours),
        pd.Series(rng.uniform(9, 20, 12), plants),
    )
    fuel[3] = np.inf
    model.add_constraints(output.sum("plant") + trade == demand, name="demand")
    model.add_constraints(output.sum("hour") <= fuel, name="fuel", mask=fuel.index.to_series() != 5)
    model.add_constraints(trade.sum() >= 30.5, name="contract")
    model.remove_constraints("gone")
    model.remove_variables("gone")
    cost = (output * table(rng.random((12, 20)))).sum() + (trade * (1 + demand / 9)).sum()
    model.add_objective(cost if sense == "min" else -cost, sense=sense)
    return model


@pytest.mark.parametrize("sense", ["min", "max"])
def test_values_and_duals_are_those_of_highs(sense):
    model, reference = dispatch(sense), dispatch(sense)
    reference.solve("highs", io_api="direct", output_flag=False)
    assert minorant.linopy.solve(model) == ("ok", "optimal")
    assert model.objective.value == pytest.approx(reference.objective.value, rel=1e-9)
    for name in model.variables:
        np.testing.assert_allclose(model.solution[name], reference.solution[name], atol=1e-7)
    for name in model.constraints:
        found, expected = (m.constraints[name].dual.fillna(0) for m in (model, reference))
        assert abs(expected).max() > 0.01
        np.testing.assert_allclose(found, expected, atol=1e-7)


@pytest.mark.parametrize(
    ("limit", "condition"),
    [
        ({"time_limit": 0}, "time_limit"),
        ({"max_iter": 1, "method": "primal-dual"}, "iteration_limit"),
        ({"cutoff": -1e9}, "terminated_by_limit"),
    ],
)
def test_a_run_cut_short_is_not_ok_and_leaves_no_solution(limit, condition):
    model = dispatch()
    minorant.linopy.solve(model)
    assert minorant.linopy.solve(model, **limit) == ("warning", condition)
    assert np.isnan(model.objective.value)
    with pytest.raises(AttributeError):
        _ = model.variables["trade"].solution


def test_no_rows_then_unbounded_then_infeasible():
    model = linopy.Model()
    x = model.add_variables(lower=1, name="x")
    model.add_objective(2 * x)
    assert (minorant.linopy.solve(model), x.solution.item()) == (("ok", "optimal"), 1)
    model.add_objective(-2 * x, overwrite=True)
    assert minorant.linopy.solve(model) == ("warning", "unbounded")
    model.add_constraints(x <= 0)
    assert minorant.linopy.solve(model) == ("warning", "infeasible")


def test_integers_are_refused_unless_relaxed():
    model = dispatch(integer=True)
    with pytest.raises(ValueError, match=r"trade is integer, as are 19 more.*relax=True"):
        minorant.linopy.solve(model)
    assert minorant.linopy.solve(model, relax=True) == ("ok", "optimal")
    assert model.solution["trade"].sum().item() == pytest.approx(30.5)


def test_what_is_not_linear_is_refused():
    quadratic, sos = dispatch(), dispatch()
    quadratic.add_objective((quadratic.variables["trade"] ** 2).sum(), overwrite=True)
    sos.add_sos_constraints(sos.variables["trade"], 1, "hour")
    for model, cause in (quadratic, "quadratic"), (sos, "SOS"):
        with pytest.raises(ValueError, match=cause):
            minorant.linopy.solve(model, relax=True)
    with pytest.raises(TypeError, match=r"linopy\.Model"):
        minorant.linopy.solve("model.lp")


def by_name(model, **keywords):
    minorant.linopy.register()
    return model.solve(solver_name="minorant", **keywords)


@pytest.mark.parametrize("io_api", [None, "direct", "lp", "mps"])
def test_by_name_with_any_io_api_and_no_file_left(io_api, tmp_path):
    model, reference = dispatch("max"), dispatch("max")
    model.solver_dir = tmp_path
    reference.solve("highs", output_flag=False)
    assert by_name(model, io_api=io_api) == ("ok", "optimal")
    xr.testing.assert_allclose(model.solution, reference.solution, atol=1e-7)
    xr.testing.assert_allclose(model.dual, reference.dual, atol=1e-7)
    assert (model.solver_name, model.solver.result.objective) == ("minorant", model.objective.value)
    assert not list(tmp_path.iterdir())


def test_by_name_takes_options_and_refuses_integers():
    assert by_name(dispatch(), time_limit=0) == ("warning", "time_limit")
    assert by_name(dispatch(integer=True), relax=True) == ("ok", "optimal")
    with pytest.raises(ValueError, match="relax=True"):
        by_name(dispatch(integer=True))
    with pytest.raises(TypeError, match="mip_gap"):
        by_name(dispatch(), mip_gap=0.1)


def test_registering_twice_leaves_the_other_solvers_as_they_were():
    default, highs = linopy.available_solvers[0], linopy.solvers.SolverName.Highs
    minorant.linopy.register()
    minorant.linopy.register()
    assert list(linopy.available_solvers).count("minorant") == 1
    assert linopy.available_solvers[0] == default != "minorant"
    assert linopy.solvers.SolverName("highs") is highs
    assert "minorant" in linopy.licensed_solvers
    assert "minorant" not in linopy.solvers.quadratic_solvers
    model = short_of_fuel()
    model.solve("highs", output_flag=False)
    assert len(model.compute_infeasibilities()) == 3


def test_the_log_goes_to_the_file_or_the_console(tmp_path, capsys):
    by_name(dispatch(), log_fn=tmp_path / "log", log_to_console=False)
    assert "Optimal" in (tmp_path / "log").read_text() and not capsys.readouterr().out
    by_name(dispatch(), log_to_console=True)
    assert "Optimal" in capsys.readouterr().out


def test_a_stored_basis_starts_the_next_solve(tmp_path):
    first, second = dispatch(), dispatch()
    by_name(first, basis_fn=tmp_path / "basis.bas", method="simplex")
    by_name(second, warmstart_fn=tmp_path / "basis.bas", method="simplex")
    assert first.solver.report.simplex_iterations > second.solver.report.simplex_iterations == 0


def test_kept_files_hold_the_model_and_its_solution(tmp_path):
    model, files = dispatch(), {"problem_fn": tmp_path / "m.lp", "solution_fn": tmp_path / "m.sol"}
    by_name(model, keep_files=True, **files)
    problem = minorant.read(files["problem_fn"])
    values = dict(line.split() for line in files["solution_fn"].read_text().splitlines()[1:])
    x = [float(values[name]) for name in problem.col_names]
    assert problem.c @ x == pytest.approx(model.objective.value)


def test_a_kept_solver_sees_the_model_change():
    minorant.linopy.register()
    model = dispatch()
    solver = linopy.solvers.Solver.from_name("minorant", model, "direct", track_updates=True)
    solver.solve(assign=True)
    model.constraints["contract"].update(rhs=33)
    solver.solve(model, assign=True)
    assert model.solution["trade"].sum().item() == pytest.approx(33)


def test_a_solved_model_opens_in_a_process_that_has_not_registered():
    model = dispatch()
    by_name(model)
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).solver_name)"
    found = subprocess.check_output([sys.executable, "-c", code], input=pickle.dumps(model))
    assert found.split() == [b"minorant"]


def test_a_spawned_worker_is_registered_too():
    minorant.linopy.register()
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(linopy.Model.solve, (dispatch(), "minorant")) == ("ok", "optimal")


def short_of_fuel():
    """The fuel of both plants can't meet the demand at hour 2. Other hours ask for nothing."""
    model = linopy.Model()
    plants, hours = pd.Index(["gas", "oil"], name="plant"), pd.RangeIndex(4, name="hour")
    output = model.add_variables(0, coords=[plants, hours], name="output")
    demand = pd.Series([0, 0, 9, 0], hours)
    model.add_constraints(output.sum("plant") >= demand, name="demand", mask=demand.index != 1)
    model.add_constraints(output.sum("hour") <= 4, name="fuel")
    model.add_constraints(output.sum() <= 99, name="total")
    model.add_objective(output.sum())
    return model


def test_an_infeasible_model_is_taken_to_the_names_of_its_conflict():
    model, expected = short_of_fuel(), ["demand[2]", "fuel[gas]", "fuel[oil]"]
    problem = minorant.linopy.as_problem(model)
    assert list(minorant.iis(problem).problem.row_names) == expected
    assert minorant.repair(problem).cost == pytest.approx(1)
    assert by_name(model) == ("warning", "infeasible")
    assert [line.split(":")[0] for line in model.format_infeasibilities().splitlines()] == expected


def test_there_is_no_conflict_to_find_in_a_solved_model_or_a_pickled_one():
    feasible, infeasible = dispatch(), short_of_fuel()
    by_name(feasible)
    by_name(infeasible)
    with pytest.raises(ValueError, match="did not end infeasible"):
        feasible.compute_infeasibilities()
    with pytest.raises(ValueError, match="solve the model again"):
        pickle.loads(pickle.dumps(infeasible)).compute_infeasibilities()


@pytest.mark.parametrize("frozen", [False, True])
def test_as_problem_has_the_names_that_linopy_prints(frozen, tmp_path):
    model = dispatch("max")
    days = pd.date_range("2030-01-01", periods=2, name="day")
    store = model.add_variables(0, 1, coords=[days], name="store")
    model.add_constraints(store <= 0.5, name="room", freeze=frozen)
    problem, matrices = minorant.linopy.as_problem(model), model.matrices
    for names, groups, labels in (
        (problem.col_names, model.variables, matrices.vlabels),
        (problem.row_names, model.constraints, matrices.clabels),
    ):
        places = map(groups.get_label_position, labels.tolist())
        assert list(names) == [name + linopy.common.format_coord(at) for name, at in places]
    problem.write(tmp_path / "model.mps")
    stored = minorant.read(tmp_path / "model.mps")
    minorant.linopy.solve(model)
    assert stored.row_names == problem.row_names
    assert minorant.solve(stored).objective == pytest.approx(model.objective.value)


def test_a_coordinate_that_repeats_makes_no_name():
    model = linopy.Model()
    limit = xr.DataArray([1, 2], {"plant": ["a", "b"], "fuel": ("plant", ["gas", "gas"])}, "plant")
    model.add_variables(0, limit, name="x")
    assert minorant.linopy.as_problem(model).col_names == ("x[a]", "x[b]")


def test_scaling_changes_neither_the_problem_nor_the_answer():
    def built(by):
        model = linopy.Model()
        x = model.add_variables(1, 8, name="x", scaling=by)
        y = model.add_variables(0, name="y")
        model.add_constraints(2 * x + y >= 20, name="need", scaling=by**2)
        model.add_objective(x + 3 * y, scaling=1 / by)
        return model

    plain, scaled = (minorant.linopy.as_problem(built(by)) for by in (1, 4))
    for field in "c", "lower", "upper", "row_lower":
        assert getattr(scaled, field).tolist() == getattr(plain, field).tolist()
    assert scaled.A.toarray().tolist() == [[2, 1]]
    by_name(model := built(4))
    assert (model.objective.value, model.dual["need"].item()) == pytest.approx((20, 3))


def test_as_problem_refuses_integers_unless_relaxed():
    with pytest.raises(ValueError, match="relax=True"):
        minorant.linopy.as_problem(dispatch(integer=True))
    assert minorant.linopy.as_problem(dispatch(integer=True), relax=True).upper[-1] == 2


def capped(caps):
    model = linopy.Model()
    x = model.add_variables(0, 4, coords=[pd.RangeIndex(3, name="i")], name="x")
    model.add_constraints(x <= xr.DataArray(caps, x.coords), name="cap")
    model.add_objective(-x.sum())
    return model, x


def test_a_row_that_a_solve_masks_shifts_no_label():
    model, x = capped([np.inf, 2, 3])
    model.add_constraints(x.sel(i=2) >= 3.5, name="need")
    assert len(minorant.linopy.as_problem(model).row_names) == 4
    by_name(model)
    assert model.compute_infeasibilities() == [2, 3]
    assert minorant.linopy.as_problem(model).row_names == ("cap[1]", "cap[2]", "need")


@pytest.mark.parametrize("first", ["minorant", "highs"])
def test_a_cap_that_is_lifted_between_solves(first):
    minorant.linopy.register()
    model, x = capped([1.0, 2, 3])
    model.solve(first, io_api="direct")
    model.constraints["cap"].update(rhs=xr.DataArray([np.inf, 2, 3], x.coords))
    by_name(model, verbose=None)
    np.testing.assert_array_equal(model.dual["cap"], [np.nan, -1, -1])


def test_a_start_that_no_longer_fits_is_ignored(tmp_path):
    by_name(capped([1.0, 2, 3])[0], basis_fn=tmp_path / "basis.bas")
    model, _ = capped([np.inf, 2, 3])
    with pytest.warns(UserWarning, match="warmstart_fn is ignored.*no row 'c0'"):
        by_name(model, warmstart_fn=tmp_path / "basis.bas")
    assert model.objective.value == -9


def test_an_empty_row_that_cannot_hold_is_seen_unless_linopy_drops_it():
    model, x = capped([1.0, 2, 3])
    model.add_constraints(0 * x.sel(i=0) >= 1, name=5)
    assert minorant.iis(minorant.linopy.as_problem(model)).problem.row_names == ("5",)
    assert minorant.linopy.solve(model) == by_name(model, sanitize_zeros=False)
    assert model.termination_condition == "infeasible"
    assert by_name(model) == ("ok", "optimal")


def test_crossed_bounds_are_named_through_as_problem():
    model, _ = capped([1.0, 2, 3])
    model.add_variables(2, 1, name="odd")
    assert by_name(model) == ("warning", "infeasible")
    assert model.compute_infeasibilities() == []
    assert minorant.iis(minorant.linopy.as_problem(model)).problem.col_names == ("odd",)
