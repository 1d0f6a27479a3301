"""Under random edits, a Pyomo solver that is used again holds the model that Pyomo reads."""

import random

import numpy as np
import pytest
from scipy.sparse import csr_array

import minorant

pyo = pytest.importorskip("pyomo.environ")
pytestmark = pytest.mark.tools
Minorant = minorant.pyomo.Minorant

from pyomo.repn import generate_standard_repn  # noqa: E402

ANY_ENDING = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}


class Editor:
    """A random model, and random edits of every kind."""

    def __init__(self, seed):
        self.rng, self.names = random.Random(seed), (f"part{k}" for k in range(10**6))
        self.model = model = pyo.ConcreteModel()
        model.p = pyo.Param(range(6), mutable=True, initialize=lambda *_: self.number())
        model.size = pyo.Param(mutable=True, initialize=2)
        model.span = pyo.RangeSet(-3, 4, 0)
        model.x = pyo.Var(range(8), bounds=(-5, 5))
        model.lever = pyo.Var(bounds=(-5, 5))
        model.lever.fix(1)
        self.variables = list(model.x.values())
        model.factor = pyo.Expression(expr=model.p[0] + 1)
        model.inner = pyo.Expression(expr=model.x[0] - model.x[1])
        model.outer = pyo.Expression(expr=2 * model.inner + model.x[2])
        model.rows = pyo.ConstraintList()
        for _ in range(5):
            self.add_constraint()
        self.replace_objective()

    def number(self):
        return self.rng.choice([-2, -1, -0.5, 0, 0.25, 1, 1.5, 3])

    def datum(self):
        model = self.model
        p, q = model.p[self.rng.randrange(6)], model.p[self.rng.randrange(6)]
        forms = [p, -p, p * q, p / model.size, p + q - 1, p**2, abs(p), pyo.exp(p / 4)]
        return self.rng.choice([self.number() or 1, self.rng.choice(forms)])

    def plain_term(self):
        x, y = self.rng.sample(self.variables, 2)
        datum = self.datum()
        forms = [x, datum * x, datum * (x - y + 1), -(x + y), (x + datum) / self.model.size]
        return self.rng.choice(forms)

    def term(self):
        model, plain = self.model, self.plain_term()
        named = [model.outer, model.inner * self.datum(), (model.factor + 1) * plain]
        products = [model.lever * plain, plain * (model.factor - 2 * model.lever)]
        branch = pyo.Expr_if(model.p[1] >= 0, plain, -plain)
        return self.rng.choices([plain, *named, *products, branch], [20, 2, 2, 2, 2, 2, 1])[0]

    def expression(self):
        return sum(self.term() for _ in range(self.rng.randint(1, 4)))

    def relation(self):
        body, room = self.expression(), 8 + self.datum()
        ranges = [(-room, body, room), (self.model.lever - 9, body, 9)]
        forms = [body <= room, -room <= body, body <= self.term() + 9, body == self.datum()]
        return self.rng.choices([*ranges, *forms], [4, 1, 4, 4, 4, 1])[0]

    def any(self, kind):
        found = list(self.model.component_data_objects(kind))
        return self.rng.sample(found, min(1, len(found)))

    def add_constraint(self):
        self.model.rows.add(self.relation())

    def add_block(self):
        block = pyo.Block(concrete=True)
        self.model.add_component(next(self.names), block)
        block.x = pyo.Var(bounds=(-1, 2))
        self.variables.append(block.x)
        block.row = pyo.Constraint(expr=block.x + self.expression() <= 7)

    def delete_block(self):
        for block in self.any(pyo.Block):
            self.model.del_component(block)

    def delete_constraint(self):
        for key in self.rng.sample(list(self.model.rows), min(1, len(self.model.rows))):
            del self.model.rows[key]

    def edit_constraint(self):
        for constraint in self.any(pyo.Constraint):
            constraint.set_value(self.relation())

    def toggle(self):
        for part in self.any(self.rng.choice([pyo.Constraint, pyo.Block, pyo.Objective])):
            (part.deactivate if part.active else part.activate)()

    def replace_objective(self):
        self.model.del_component("goal")
        self.model.goal = pyo.Objective(expr=self.expression() + self.expression())

    def edit_objective(self):
        self.model.goal.expr += self.term()

    def turn_objective(self):
        self.model.goal.sense = -self.model.goal.sense

    def set_parameter(self):
        self.model.p[self.rng.randrange(6)] = self.number()

    def set_size(self):
        self.model.size = self.rng.choice([0.5, 1, 4])

    def set_bounds(self):
        lower = self.rng.choice([None, -4, -self.model.size, self.datum() - 4])
        self.rng.choice(self.variables).bounds = lower, self.rng.choice([5, 2 * self.model.size])

    def set_domain(self):
        domains = [pyo.Reals, pyo.NonNegativeReals, pyo.UnitInterval, self.model.span]
        self.rng.choice(self.variables).domain = self.rng.choice(domains)

    def fix(self):
        variable = self.rng.choice([*self.variables, self.model.lever])
        variable.fix(self.number(), skip_validation=True)

    def unfix(self):
        for variable in self.rng.sample(self.variables, 3):
            variable.unfix()

    def edit_named_expression(self):
        self.model.inner.expr = self.plain_term()

    def edit_named_factor(self):
        self.model.factor.expr = self.datum()

    def edit(self):
        edits = [
            *(self.add_constraint, self.delete_constraint, self.edit_constraint, self.toggle),
            *(self.add_block, self.delete_block, self.replace_objective, self.edit_objective),
            *(self.turn_objective, self.set_parameter, self.set_size, self.set_bounds, self.fix),
            *(self.unfix, self.set_domain, self.edit_named_expression, self.edit_named_factor),
        ]
        for edit in self.rng.choices(edits, k=self.rng.choice([1, 1, 1, 2, 5])):
            edit()


def as_pyomo_reads_it(model, variables):
    """A `Problem` that owes nothing to the adapter but the order of its columns."""
    cols = {id(variable): col for col, variable in enumerate(variables)}

    def terms(expression):
        form, row = generate_standard_repn(expression, quadratic=False), np.zeros(len(cols))
        assert form.is_linear()
        row[[cols[id(variable)] for variable in form.linear_vars]] = form.linear_coefs
        return row, form.constant

    def limits(bounds, absent):
        return np.array([absent if bound is None else bound for bound in bounds], float)

    constraints = list(model.component_data_objects(pyo.Constraint, active=True))
    rows = [terms(constraint.body) for constraint in constraints]
    constants = np.array([constant for _, constant in rows])
    costs, offset = terms(model.goal.expr if model.goal.active else 0)
    return minorant.Problem(
        costs,
        np.reshape([row for row, _ in rows], (len(rows), len(cols))),
        row_lower=limits((c.lb for c in constraints), -np.inf) - constants,
        row_upper=limits((c.ub for c in constraints), np.inf) - constants,
        lower=limits((variable.lb for variable in variables), -np.inf),
        upper=limits((variable.ub for variable in variables), np.inf),
        offset=offset,
        maximize=model.goal.active and model.goal.sense == pyo.maximize,
    )


def assert_same_problem(found, expected):
    for name in "c", "lower", "upper", "row_lower", "row_upper", "offset", "maximize":
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name), 1e-13, 1e-13)
    matrices = (csr_array(problem.A).toarray() for problem in (found, expected))
    np.testing.assert_allclose(*matrices, 1e-13, 1e-13)


@pytest.mark.parametrize("seed", range(12))
def test_random_edits(seed):
    editor, solver, optima = Editor(seed), Minorant(**ANY_ENDING), 0
    for _ in range(50):
        again, fresh = (each.solve(editor.model) for each in (solver, Minorant(**ANY_ENDING)))
        variables = again.solution_loader._variables
        assert list(map(id, variables)) == list(map(id, fresh.solution_loader._variables))
        assert not any(variable.fixed for variable in variables)
        held = solver._instance.solver._last[0].problem
        assert_same_problem(held, as_pyomo_reads_it(editor.model, variables))
        assert again.termination_condition == fresh.termination_condition
        if again.incumbent_objective is not None:
            optima += 1
            again.solution_loader.load_vars()
            values = [again.incumbent_objective, editor.model.goal()]
            assert values == pytest.approx([fresh.incumbent_objective] * 2, rel=1e-8, abs=1e-8)
        editor.edit()
    assert optima > 0
