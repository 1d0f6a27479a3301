"""minorant as an optlang interface, and so for cobra: ``model.solver = minorant.optlang``.

The constraints and the objective hold their own coefficients, and make a symbolic expression only
when asked for one. A model passes its changes on to one `minorant.Solver` when it is optimised.
"""

import functools
import io
import math
from collections.abc import Iterable, Mapping
from typing import Any

from scipy.sparse import csr_array

from minorant._adapters import translation
from minorant._adapters.optlang_mirror import Mirror, whole_problem
from minorant._files import read
from minorant._model.options import DEFAULTS
from minorant._model.problem import Problem

with translation.importing("optlang"):
    from optlang import interface, symbolics

__all__ = ["Configuration", "Constraint", "Model", "Objective", "Variable"]

_PICKLE_VERSION = 1
_ALLOWANCE = 10  # optlang's tolerances are the errors allowed, which are about this many times tol


def _parse(expression: Any) -> tuple[dict[Any, float], float]:
    """The nonzero coefficients by variable, and the constant."""
    expression = symbolics.sympify(expression)
    parts = expression.as_coefficients_dict()
    if not all(key.is_Symbol or key.is_Number for key in parts):
        parts = expression.expand().as_coefficients_dict()
    terms, constant = {}, 0.0
    for key, value in parts.items():
        if key.is_Number:
            constant += float(key) * float(value)
        elif not isinstance(key, interface.Variable):
            raise ValueError(f"minorant solves linear programs only, but {key} is not linear")
        elif float(value):
            terms[key] = float(value)
    return terms, constant


class Variable(interface.Variable):  # type: ignore[misc]
    """A column."""

    @interface.Variable.type.setter  # type: ignore[untyped-decorator]
    def type(self, value: str) -> None:
        interface.Variable.type.fset(self, value)
        if self.problem is not None:
            self.problem._mirror.touched_cols.add(self)

    def _get_primal(self) -> Any:
        return self.problem._mirror.primal(self)

    @property
    def dual(self) -> Any:
        return None if self.problem is None else self.problem._mirror.reduced_cost(self)


class _Linear:
    """What constraints and objectives share. optlang's operators all assign to `_expression`."""

    problem: Any
    _terms: dict[Any, float]
    _constant: float
    _symbolic: Any  # None once a coefficient has changed

    is_Linear = True
    is_Quadratic = False

    @property
    def _expression(self) -> Any:
        if self._symbolic is None:
            terms = [symbolics.mul((symbolics.Real(a), x)) for x, a in self._terms.items()]
            # A copy with the same terms in another order must compare equal, so Add sorts them.
            self._symbolic = symbolics.Add(*terms, self._constant or 0)
        return self._symbolic

    @_expression.setter
    def _expression(self, expression: Any) -> None:
        if self.problem is not None:
            self.problem.update()
        self._terms, self._constant = _parse(expression)
        self._symbolic = symbolics.sympify(expression)
        if self.problem is not None:
            self.problem._adopt(self._terms)
            self._report()

    @property
    def variables(self) -> set[Any]:
        return set(self._terms)

    def _report(self) -> None:
        """Tell the model of a change, if it can't see that for itself."""

    def _model(self) -> Any:
        if self.problem is None:
            raise ValueError(f"this {type(self).__name__.lower()} is not in a model")
        self.problem.update()
        return self.problem

    def _set(self, terms: Mapping[Any, float]) -> None:
        for variable, value in terms.items():
            if value:
                self._terms[variable] = value
            else:
                self._terms.pop(variable, None)
        self._symbolic = None
        self._report()

    def set_linear_coefficients(self, coefficients: Mapping[Any, Any]) -> None:
        variables = self._model()._variables
        # By name, as in optlang's own interfaces: cobra passes the variables of a model's copy.
        self._set({variables[x.name]: float(value) for x, value in coefficients.items()})

    def get_linear_coefficients(self, variables: Iterable[Any]) -> dict[Any, float]:
        self._model()
        return {variable: self._terms.get(variable, 0.0) for variable in variables}


class Constraint(_Linear, interface.Constraint):  # type: ignore[misc]
    """A row."""

    _INDICATOR_CONSTRAINT_SUPPORT = False

    def _report(self) -> None:
        if self.problem is not None:
            self.problem._mirror.touched_rows.add(self)

    @interface.Constraint.lb.setter  # type: ignore[untyped-decorator]
    def lb(self, value: Any) -> None:
        interface.Constraint.lb.fset(self, value)
        self._report()

    @interface.Constraint.ub.setter  # type: ignore[untyped-decorator]
    def ub(self, value: Any) -> None:
        interface.Constraint.ub.fset(self, value)
        self._report()

    @property
    def primal(self) -> Any:
        return None if self.problem is None else self.problem._mirror.activity(self)

    @property
    def dual(self) -> Any:
        return None if self.problem is None else self.problem._mirror.shadow_price(self)


class Objective(_Linear, interface.Objective):  # type: ignore[misc]
    """The costs, and the direction."""

    def __init__(self, expression: Any, *args: Any, **kwargs: Any) -> None:
        super().__init__(expression, *args, **kwargs)
        self.direction = self._direction  # optlang checks it only when it is assigned

    @property
    def value(self) -> Any:
        return None if self.problem is None else self.problem._mirror.objective()


def _setting(name: str) -> Any:
    """optlang copies a configuration's properties, and no other attribute."""
    return property(
        lambda self: self._settings[name], lambda self, value: self._settings.update({name: value})
    )


class Configuration(interface.MathematicalProgrammingConfiguration):  # type: ignore[misc]
    """optlang's settings, `relax` to drop integrality, and `options` for `minorant.solve`."""

    presolve = _setting("presolve")
    verbosity = _setting("verbosity")
    timeout = _setting("timeout")
    relax = _setting("relax")
    options = _setting("options")

    def __init__(
        self,
        problem: Any = None,
        *,
        presolve: bool | str = "auto",
        verbosity: int = 0,
        timeout: float | None = None,
        relax: bool = False,
        options: Mapping[str, Any] | None = None,
        tolerances: Mapping[str, float] | None = None,
    ) -> None:
        self._settings: dict[str, Any] = {}
        self.presolve, self.verbosity, self.timeout = presolve, verbosity, timeout
        self.relax, self.options = relax, dict(options or {})
        self._tolerances = {
            name: (tolerances or {}).get(name, _ALLOWANCE * DEFAULTS["tol"])
            for name in ("feasibility", "optimality")
        }
        super().__init__(problem)

    def _tolerance_functions(self) -> dict[str, Any]:
        get, put = self._tolerances.__getitem__, self._tolerances.__setitem__
        return {
            name: (functools.partial(get, name), functools.partial(put, name))
            for name in self._tolerances
        }

    def __getstate__(self) -> dict[str, Any]:
        return self._settings | {"tolerances": self._tolerances}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Configuration.__init__(self, **state)

    def _solver_options(self) -> dict[str, Any]:
        options = {
            "presolve": bool(self.presolve),
            "verbose": self.verbosity >= 2,  # optlang's 1 is for errors and warnings only
            "time_limit": self.timeout,
            "tol": min(self._tolerances.values()) / _ALLOWANCE,
        }
        return translation.for_a_vertex(options | self.options)


def _take_out(container: Any, leaving: Iterable[Any]) -> set[Any]:
    """Remove them in one pass, and keep the order of the rest."""
    gone = set(leaving)
    for item in gone:
        if item not in container:
            raise LookupError(f"{item.name} is not in the model")
    kept = [item for item in container if item not in gone]
    container.clear()
    container.extend(kept)
    for item in gone:
        item.problem = None
    return gone


def _bound(value: float) -> float | None:
    return None if math.isinf(value) else float(value)


class Model(interface.Model):  # type: ignore[misc]
    """A linear program. `problem`, as an argument and as an attribute, is a `minorant.Problem`."""

    _objective: Objective

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self._mirror = Mirror()
        self._integers: set[Any] = set()
        super().__init__(*args, **kwargs)

    # Changes

    def _adopt(self, variables: Iterable[Any]) -> None:
        """Add those that the model lacks, in an order that doesn't depend on SymPy's."""
        missing = (variable for variable in variables if variable.problem is not self)
        self._add_variables(sorted(missing, key=lambda variable: variable.name))

    def _add_variables(self, variables: list[Any]) -> None:
        if variables:
            self._mirror.reshaped = True
            self._mirror.touched_cols.update(variables)
            super()._add_variables(variables)

    def _add_constraints(self, constraints: list[Any], sloppy: bool = False) -> None:
        self._mirror.reshaped = True
        self._mirror.touched_rows.update(constraints)
        for constraint in constraints:
            self._adopt(constraint._terms)
            super()._add_constraints([constraint], sloppy=True)

    def _remove_variables(self, variables: list[Any]) -> None:
        gone = _take_out(self._variables, variables)
        self._mirror.reshaped = True
        for variable in gone:
            del self._variables_to_constraints_mapping[variable.name]
        for holder in (*self._constraints, self._objective):
            if shared := gone & holder._terms.keys():
                holder._set(dict.fromkeys(shared, 0.0))

    def _remove_constraints(self, constraints: list[Any]) -> None:
        _take_out(self._constraints, constraints)
        self._mirror.reshaped = True

    def _set_variable_bounds_on_problem(self, var_lb: list[Any], var_ub: list[Any]) -> None:
        self._mirror.touched_cols.update(variable for variable, _ in (*var_lb, *var_ub))

    @interface.Model.objective.setter  # type: ignore[untyped-decorator]
    def objective(self, value: Any) -> None:
        if not isinstance(value, Objective):
            value = Objective.clone(value, model=self)
        self.update()
        self._adopt(value._terms)
        self._objective.problem = None
        self._objective, value.problem = value, self

    # Solving

    def _refuse_integers(self) -> None:
        candidates = self._integers | self._mirror.touched_cols
        self._integers = {x for x in candidates if x.type != "continuous" and x.problem is self}
        if self._integers and not self.configuration.relax:
            translation.refuse_integers(
                sorted((x.name, (x.lb, x.ub)) for x in self._integers),
                "set configuration.relax = True",
            )

    def optimize(self) -> str:
        """Solve, from the last basis if there is one, and return the status."""
        self.update()
        self._status = None
        self._refuse_integers()
        result = self._mirror.solve(self, self.configuration._solver_options())
        self._status = translation.STATUS_NAMES[result.status].optlang
        return self._status

    # Copies

    @property
    def problem(self) -> Problem:
        """The model as it stands, with its names."""
        variables, constraints = self.variables, self.constraints
        self._refuse_integers()
        return whole_problem(
            list(variables),
            list(constraints),
            self.objective,
            col_names=variables.keys(),
            row_names=constraints.keys(),
        )

    def _initialize_model_from_problem(self, problem: Problem) -> None:
        if not isinstance(problem, Problem):
            raise TypeError(f"problem is a {type(problem).__name__}; it must be a minorant.Problem")
        (rows, cols), A = problem.shape, csr_array(problem.A)
        col_names = problem.col_names or [f"C{j + 1}" for j in range(cols)]
        row_names = problem.row_names or [f"R{i + 1}" for i in range(rows)]
        self._fill(
            [
                (name, _bound(lower), _bound(upper), "continuous")
                for name, lower, upper in zip(col_names, problem.lower, problem.upper, strict=True)
            ],
            [
                (name, _bound(problem.row_lower[i]), _bound(problem.row_upper[i]), 0.0, _row(A, i))
                for i, name in enumerate(row_names)
            ],
            (
                None,
                "max" if problem.maximize else "min",
                problem.offset,
                dict(enumerate(problem.c)),
            ),
        )

    def _fill(self, variables: list[Any], constraints: list[Any], objective: Any) -> None:
        """Take plain tuples, in which the terms are by the position of their variable."""
        columns = [Variable(*fields) for fields in variables]

        def filled(holder: Any, constant: float, terms: dict[int, float]) -> Any:
            holder._constant = constant
            holder._set({columns[position]: float(value) for position, value in terms.items()})
            return holder

        self.add(columns)
        self.add(
            filled(Constraint(symbolics.Zero, lower, upper, name=name, sloppy=True), *linear)
            for name, lower, upper, *linear in constraints
        )
        name, direction, *linear = objective
        self.objective = filled(Objective(0, name=name, direction=direction), *linear)

    def __getstate__(self) -> dict[str, Any]:
        position, objective = translation.positions(self.variables), self.objective

        def linear(holder: Any) -> tuple[float, dict[int, float]]:
            return holder._constant, {position[x]: value for x, value in holder._terms.items()}

        return {
            "format": _PICKLE_VERSION,
            "name": self.name,
            "variables": [(x.name, x.lb, x.ub, x.type) for x in self.variables],
            "constraints": [(row.name, row.lb, row.ub, *linear(row)) for row in self.constraints],
            "objective": (objective.name, objective.direction, *linear(objective)),
            "configuration": self.configuration.__getstate__(),
            "solved": self.status == interface.OPTIMAL,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > _PICKLE_VERSION:
            raise ValueError(
                f"this Model was pickled by a later minorant (format {state['format']})"
            )
        Model.__init__(self, name=state["name"])
        self._fill(state["variables"], state["constraints"], state["objective"])
        self.configuration = Configuration(self, **state["configuration"])
        if state["solved"] and not self.is_integer:  # cobra reads the fluxes of a copy
            self.optimize()

    def to_lp(self) -> str:
        text = io.StringIO()
        self.problem.write(text, format="lp")
        return text.getvalue()

    @classmethod
    def from_lp(cls, text: str) -> "Model":
        return cls(problem=read(io.StringIO(text)))

    def __str__(self) -> str:
        lines = (self.objective, "subject to", *self.constraints, "Bounds", *self.variables)
        return "\n".join(map(str, lines))


def _row(A: Any, index: int) -> dict[int, float]:
    entries = slice(A.indptr[index], A.indptr[index + 1])
    return dict(zip(A.indices[entries], A.data[entries], strict=True))
