"""optlang's abstract cases, with the bodies that they leave to an interface, and random edits."""

import copy
import json
import math
import pickle
import re
from importlib.resources import files

import numpy as np
import pytest

import minorant

cobra = pytest.importorskip("cobra")
cases = pytest.importorskip("optlang.tests.abstract_test_cases")
glpk = pytest.importorskip("optlang.glpk_interface")
swiglpk = pytest.importorskip("swiglpk")
pytestmark = pytest.mark.tools
interface = minorant.optlang
Constraint, Model, Objective, Variable = (
    getattr(interface, name) for name in ("Constraint", "Model", "Objective", "Variable")
)

GROWTH = 0.8739215069684305
# The four cases of AbstractQuadraticProgrammingTestCase are left out too.
NEED_INTEGERS = {
    "test_binary_variables",
    "test_implicitly_convert_milp_to_lp",
    "test_integer_batch_duals",
    "test_integer_constraint_dual",
    "test_integer_variable_dual",
    "test_optimize_milp",
}


@pytest.fixture(scope="module")
def core_model_file(tmp_path_factory):
    """optlang's wheel lacks the cases' model: E. coli's core, which cobra has, with far bounds."""
    core = cobra.io.read_sbml_model(str(files("cobra.data") / "textbook.xml.gz"))
    core.reactions.Biomass_Ecoli_core.id = "Biomass_Ecoli_core_w_GAM"
    first = ["PGK", "Biomass_Ecoli_core_w_GAM"]
    flux = {}
    for reaction in dict.fromkeys([*core.reactions.get_by_any(first), *core.reactions]):
        bounds = (math.copysign(1e7, b) if abs(b) == 1000 else b for b in reaction.bounds)
        flux[reaction] = glpk.Variable(
            f"R_{reaction.id}", **dict(zip(("lb", "ub"), bounds, strict=True))
        )
    rows = [
        glpk.Constraint(
            sum(r.metabolites[m] * flux[r] for r in m.reactions),
            lb=0,
            ub=0,
            name=re.sub("_+", "_", f"M_{m.id}"),
        )
        for m in core.metabolites
    ]
    growth = glpk.Objective(flux[core.reactions.Biomass_Ecoli_core_w_GAM])
    model = glpk.Model(variables=list(flux.values()), constraints=rows, objective=growth)
    path = tmp_path_factory.mktemp("optlang") / "model.json"
    path.write_text(json.dumps(model.to_json()))
    return path


def plan():
    x, y = Variable("x", lb=0, ub=4), Variable("y", lb=0, ub=6)
    row = Constraint(3 * x + 2 * y, ub=18, name="row")
    return Model(constraints=[row], objective=Objective(3 * x + 5 * y)), x, y, row


def optimum(model):
    assert model.optimize() == "optimal"
    return pytest.approx(model.objective.value, abs=1e-9)


class Case:
    interface = interface

    @pytest.fixture(autouse=True)
    def prepare(self, core_model_file, monkeypatch):
        if self._testMethodName in NEED_INTEGERS:
            pytest.skip("needs integers")
        monkeypatch.setattr(cases, "TESTMODELPATH", core_model_file)


class TestVariable(Case, cases.AbstractVariableTestCase):
    test_magic = None  # an empty placeholder

    def test_get_primal(self):
        model, x, y, _ = plan()
        assert self.var.primal is x.primal is None
        model.optimize()
        assert [x.primal, y.primal, x.dual, y.dual] == pytest.approx([2, 6, 0, 3])

    def test_changing_variable_names_is_reflected_in_the_solver(self):
        model, x, _, _ = plan()
        model.optimize()
        x.name = "z"
        x.ub = 1
        assert (optimum(model), model.primal_values["z"]) == (33, 1)
        assert model.problem.col_names == ("z", "y")


class TestConstraint(Case, cases.AbstractConstraintTestCase):
    def test_get_primal(self):
        model, _, _, row = plan()
        assert self.constraint.primal is row.primal is None
        model.optimize()
        assert [row.primal, row.dual] == pytest.approx([18, 1])


class TestObjective(Case, cases.AbstractObjectiveTestCase):
    def setUp(self):
        self.model = Model.from_json(json.loads(cases.TESTMODELPATH.read_text()))

    def test_change_direction(self):
        assert optimum(self.model) == GROWTH
        self.model.objective.direction = "min"
        assert optimum(self.model) == 0
        with pytest.raises(ValueError, match="direction"):
            Objective(0, direction="maximize")


class TestConfiguration(Case, cases.AbstractConfigurationTestCase):
    pass


class TestModel(Case, cases.AbstractModelTestCase):
    def test_pickle_ability(self):
        self.model.optimize()
        twin = pickle.loads(pickle.dumps(self.model))
        assert twin.objective.value == pytest.approx(GROWTH)
        assert twin.problem.col_names == self.model.problem.col_names
        assert (twin.problem.A != self.model.problem.A).nnz == 0

    def test_config_gets_copied_too(self):
        settings = self.model.configuration
        settings.timeout, settings.options["max_iter"] = 5, 77
        settings.tolerances.feasibility = 1e-9
        for twin in copy.copy(self.model), Model.clone(self.model):
            twin.configuration.options["step"] = "wolfe"
            assert (twin.configuration.timeout, twin.configuration.options["max_iter"]) == (5, 77)
            assert twin.configuration.tolerances.feasibility == 1e-9
        assert settings.options == {"max_iter": 77}

    def test_init_from_existing_problem(self):
        twin = Model(problem=self.model.problem)
        assert twin.constraints.keys() == self.model.constraints.keys()
        assert optimum(twin) == GROWTH
        assert optimum(Model(problem=minorant.Problem([2], [[1]], row_lower=3, offset=1))) == 7

    def test_add_non_cplex_conform_variable(self):
        self.model.add(Variable("12x!!@#5_3", lb=-666, ub=666))
        assert Model.from_lp(self.model.to_lp()).variables["12x!!@#5_3"].lb == -666

    def test_change_of_constraint_is_reflected_in_low_level_solver(self):
        model, x, _, row = plan()
        model.optimize()
        row += 3 * x - Variable("z", lb=0, ub=1) + 1
        assert (optimum(model), row.primal) == (33, pytest.approx(18))

    def test_constraint_set_problem_to_None_caches_the_latest_expression_from_solver_instance(self):
        model, x, y, row = plan()
        model.update()
        row.set_linear_coefficients({x: 7})
        model.remove(row)
        model.update()
        assert row.expression == 7.0 * x + 2.0 * y

    def test_change_of_objective_is_reflected_in_low_level_solver(self):
        model, x, _, _ = plan()
        model.optimize()
        model.objective = Objective(2 - x, direction="min")
        assert optimum(model) == -2

    def test_change_variable_bounds(self):
        model, x, y, _ = plan()
        model.optimize()
        x.lb, y.ub = 3, None
        assert optimum(model) == 31.5

    def test_change_constraint_bounds(self):
        model, _, _, row = plan()
        model.optimize()
        row.ub = 21
        assert optimum(model) == 39

    def test_iadd_objective(self):
        model, x, _, _ = plan()
        model.optimize()
        model.objective += 9 * x + 1
        assert optimum(model) == 64

    def test_imul_objective(self):
        model = plan()[0]
        model.optimize()
        model.objective *= 2
        assert optimum(model) == 72

    def test_set_copied_objective(self):
        self.model.objective = copy.copy(self.model.objective)
        assert optimum(self.model) == GROWTH

    def test_cutoff(self):
        self.model.configuration.options["cutoff"] = 1e9
        assert self.model.optimize() == "cutoff"

    def test_timeout(self):
        self.model.configuration.timeout = 0
        assert self.model.optimize() == "time_limit"
        assert np.isnan([self.model.objective.value, *self.model.primal_values.values()]).all()
        self.model.configuration.timeout = None
        assert optimum(self.model) == GROWTH

    def test_set_linear_coefficients_objective(self):
        model, x, y, _ = plan()
        model.optimize()
        model.objective.set_linear_coefficients({x: 10, y: 0})
        assert optimum(model) == 40

    def test_set_linear_coefficients_constraint(self):
        model, x, _, row = plan()
        model.optimize()
        row.set_linear_coefficients({x: 6})
        assert optimum(model) == 33


def test_integers_are_refused_unless_relaxed():
    model, x, _, row = plan()
    row.ub = 19
    model.optimize()
    x.type = "integer"
    for _ in range(2):
        with pytest.raises(ValueError, match=r"variable x is integer.*relax = True"):
            model.optimize()
    assert model.status is None
    model.configuration.relax = True
    assert optimum(model) == 37
    x.type = "binary"
    assert optimum(model) == 33


def test_a_model_outlives_a_bad_coefficient():
    model, x, _, row = plan()
    model.optimize()
    model.add(Constraint(x, ub=1))
    row.set_linear_coefficients({x: math.nan})
    with pytest.raises(ValueError, match=r"nan|NaN"):
        model.optimize()
    row.set_linear_coefficients({x: 3})
    assert optimum(model) == 33


def test_the_log(capsys):
    model = plan()[0]
    model.optimize()
    assert capsys.readouterr().out == ""
    model.configuration.verbosity = 2
    model.optimize()
    assert "Optimal" in capsys.readouterr().out


def edit(model, rng, removed):
    """Make one random change. The same draws make the same change in any interface."""
    kind, name = rng.integers(11), f"n{rng.integers(10**9)}"
    cols, rows = (
        sorted(part, key=lambda item: item.name) for part in (model.variables, model.constraints)
    )
    chosen = [cols[j] for j in rng.permutation(len(cols))[:3]]
    terms = {x: float(rng.integers(-3, 4)) for x in chosen}
    row = rows[rng.integers(len(rows))] if rows else None
    lower, upper = (None if rng.random() < 0.2 else float(b) for b in rng.integers([-6, 1], [2, 7]))
    if kind <= 1 or len(cols) < 3:
        column = model.interface.Variable(name, lb=lower, ub=upper)
        model.add(column)
        if row is not None:
            row.set_linear_coefficients({column: 2.0})
        model.objective.set_linear_coefficients({column: 1.0})
    elif kind == 2 or row is None:
        body = sum(a * x for x, a in terms.items())
        model.add(model.interface.Constraint(body, lb=lower, ub=upper, name=name))
    elif kind == 3:
        model.remove(chosen[0])
        removed.append(chosen[0])
    elif kind == 4:
        model.remove(row)
    elif kind == 5 and removed:
        model.add(removed.pop())
    elif kind == 6:
        chosen[0].set_bounds(lower, upper)
    elif kind == 7:
        row.lb, row.ub, row.lb = None, upper, lower
    elif kind == 8:
        row.set_linear_coefficients(terms)
    elif kind == 9:
        model.objective.set_linear_coefficients(terms)
    else:
        body = sum(a * x for x, a in terms.items()) + 2.5
        model.objective = model.interface.Objective(body, direction=rng.choice(["min", "max"]))
    model.update()


def test_random_edits_agree_with_glpk_and_keep_one_solver():
    endings = set()
    for seed in range(8):
        ours, theirs = Model(), glpk.Model(objective=glpk.Objective(0))
        runs = [(model, np.random.default_rng(seed), []) for model in (ours, theirs)]
        solvers = []
        for step in range(80):
            for run in runs:
                for _ in range(1 + step % 4):
                    edit(*run)
            swiglpk.glp_std_basis(theirs.problem)  # GLPK aborts on some bases that edits leave
            assert ours.optimize() == theirs.optimize(), (seed, step)
            if ours.status == "optimal":
                assert ours.objective.value == pytest.approx(theirs.objective.value, abs=1e-7)
                problem, x = ours.problem, list(ours.primal_values.values())
                y, z = list(ours.shadow_prices.values()), list(ours.reduced_costs.values())
                assert problem.c @ x + problem.offset == pytest.approx(ours.objective.value)
                assert problem.A @ x == pytest.approx(list(ours.constraint_values.values()))
                assert problem.A.T @ y + z == pytest.approx(problem.c, abs=1e-7)
            endings.add(ours.status)
            solvers.append(ours._mirror._solver)
        assert all(solver is solvers[0] for solver in solvers)
    assert endings == {"optimal", "infeasible", "unbounded"}


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("options", [{"crossover": False}, {"method": "barrier"}, {"trace": True}])
def test_options_that_change_after_a_solve_are_obeyed(options):
    model = minorant.optlang.Model(
        problem=minorant.Problem([-3, -5], [[3, 2]], row_upper=18, upper=6)
    )
    assert model.optimize() == "optimal"
    model.configuration.options = options | {"presolve": False}
    model.variables[0].ub = 1
    assert model.optimize() == "optimal"
    assert model._mirror.result.iterations > 0
