"""A Pyomo model as it was last read, and the checks that find what has changed since.

Pyomo's own `PersistentSolverUtils` is several times as slow, and takes no kernel model.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.contrib.solver.common.config import AutoUpdateConfig
from pyomo.contrib.solver.common.util import IncompatibleModelError, get_objective
from pyomo.core.base.block import BlockData
from pyomo.core.base.constraint import IndexedConstraint
from pyomo.core.kernel.block import IBlock
from pyomo.network import Port
from pyomo.repn.util import categorize_valid_components

from minorant._adapters.pyomo_rows import (
    NO_OBJECTIVE,
    Row,
    evaluate_constraint,
    evaluate_objective,
    read_constraint,
    read_objective,
)
from minorant._adapters.pyomo_table import Table
from minorant._model.problem import Problem

# Any other active component, such as an SOS or a disjunction, would change the model's meaning.
_COMPONENTS = {
    *(pyo.Block, pyo.Constraint, pyo.Objective, pyo.Var, pyo.Param, pyo.Expression),
    *(pyo.ExternalFunction, pyo.Set, pyo.SetOf, pyo.RangeSet, pyo.Suffix, Port),
}


class Translated(NamedTuple):
    """Later changes leave it as it is."""

    problem: Problem
    variables: list[Any]
    constraints: list[Any]
    has_objective: bool


def _active_constraints(block: Any) -> list[Any]:
    _, others = categorize_valid_components(block, active=True, valid=set(_COMPONENTS))
    for kind, components in others.items():
        raise IncompatibleModelError(
            f"minorant solves linear programs only, but {components[0].name} is an active "
            f"{kind.__name__}"
        )
    return list(block.component_data_objects(pyo.Constraint, active=True))


def _is_outdated(row: Row, owner: Any, check_source: bool, check_named: bool) -> bool:
    if row.source is None or (check_source and owner.expr is not row.source):
        return True
    if row.fixed and row.has_freed_factor():
        return True
    return check_named and bool(row.named) and row.has_old_named_expression()


class Mirror:
    """Each change reads first and stores last, so an error leaves nothing half done."""

    def __init__(self, model: Any) -> None:
        if not isinstance(model, IBlock | BlockData):
            raise TypeError(f"model is a {type(model).__name__}; it must be a Pyomo model or block")
        if not isinstance(model, IBlock) and not model.is_constructed():
            raise IncompatibleModelError("the model is abstract; solve its create_instance()")
        self.model = model
        self._rows: dict[Any, Row] = {}
        self._objective: Any = None
        self._costs, self._maximize = NO_OBJECTIVE, False
        self._table: Table | None = None  # None once a row has changed
        self.parameters_changed = self.variables_changed = False
        self.add_block(model)

    def _read(self, constraints: Iterable[Any]) -> dict[Any, Row]:
        with PauseGC():  # the rows hold no cycles, and each collection would go over the model
            return {constraint: read_constraint(constraint) for constraint in constraints}

    def _store(self, rows: dict[Any, Row]) -> None:
        if rows:
            self._table = None
            self._rows.update(rows)

    def add_constraints(self, constraints: list[Any]) -> None:
        for constraint in constraints:
            if isinstance(constraint, IndexedConstraint):
                raise TypeError(f"{constraint.name} is indexed; pass its values()")
        for constraint in filter(self._rows.__contains__, constraints):
            raise ValueError(f"the solver already has the constraint {constraint.name}")
        self._store(self._read(constraints))

    def remove_constraints(self, constraints: list[Any]) -> None:
        for constraint in constraints:
            if constraint not in self._rows:
                raise ValueError(f"the solver does not have the constraint {constraint.name}")
        self._table = None
        for constraint in constraints:
            self._rows.pop(constraint, None)

    def set_objective(self, objective: Any) -> None:
        costs = read_objective(objective)
        maximize = objective is not None and objective.sense == pyo.maximize
        self._table, self._objective, self._costs, self._maximize = None, objective, costs, maximize

    def add_block(self, block: Any) -> None:
        constraints, objective = _active_constraints(block), get_objective(block)
        self.add_constraints(constraints)
        if objective is not None:
            try:
                self.set_objective(objective)
            except BaseException:
                self.remove_constraints(constraints)
                raise

    def remove_block(self, block: Any) -> None:
        constraints = block.component_data_objects(pyo.Constraint)
        self.remove_constraints([c for c in constraints if c in self._rows])
        if any(o is self._objective for o in block.component_data_objects(pyo.Objective)):
            self.set_objective(None)

    def update(self, checks: AutoUpdateConfig) -> None:
        self.parameters_changed |= checks.update_parameters
        self.variables_changed |= checks.update_vars
        self._update_constraints(checks)
        self._update_objective(checks)

    def _update_constraints(self, checks: AutoUpdateConfig) -> None:
        rows, constraints = self._rows, list(self._rows)
        if checks.check_for_new_or_removed_constraints:
            constraints = _active_constraints(self.model)
        sources, named = checks.update_constraints, checks.update_named_expressions
        self._store(
            self._read(
                c for c in constraints if c not in rows or _is_outdated(rows[c], c, sources, named)
            )
        )
        if constraints != list(rows):
            self._table, self._rows = None, {c: rows[c] for c in constraints}

    def _update_objective(self, checks: AutoUpdateConfig) -> None:
        objective = get_objective(self.model) if checks.check_for_new_objective else self._objective
        if objective is not self._objective:
            self.set_objective(objective)
        elif objective is not None:
            source, named = checks.update_objective, checks.update_named_expressions
            if _is_outdated(self._costs, objective, source, named):
                self.set_objective(objective)
            elif checks.update_objective:
                self._maximize = objective.sense == pyo.maximize

    def _current_table(self) -> Table:
        table, self._table = self._table, None
        if table is None:
            with PauseGC():
                table = Table([self._costs, *self._rows.values()])
        elif self.parameters_changed or self.variables_changed:  # bounds hold parameters too
            table.read_variables()
            if self.parameters_changed or table.has_fixed_factors:
                table.read_parameters()
        if doubtful := table.rows_without_value():
            # Pyomo either names the fault, or finds that a zero factor makes it harmless.
            owners, rows = [self._objective, *self._rows], [self._costs, *self._rows.values()]
            for k in doubtful:
                rows[k] = (evaluate_constraint if k else evaluate_objective)(owners[k])
            return Table(rows)
        self._table, self.parameters_changed, self.variables_changed = table, False, False
        return table

    def translate(self, remedy: str | None, *, with_names: bool = False) -> Translated:
        """Integer variables are refused with the `remedy`. With None they are relaxed."""
        table = self._current_table()
        variables, constraints = table.columns.variables, list(self._rows)
        problem = table.problem(
            remedy,
            maximize=self._maximize,
            row_names=_names(constraints) if with_names else None,
            col_names=_names(variables) if with_names else None,
        )
        return Translated(problem, variables, constraints, self._objective is not None)


def _names(components: list[Any]) -> list[str]:
    return [component.name for component in components]
