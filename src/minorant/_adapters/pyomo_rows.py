"""A Pyomo constraint or objective as a list of terms whose coefficients follow the parameters."""

from typing import Any, NamedTuple

from pyomo.contrib.solver.common.util import IncompatibleModelError
from pyomo.core.base.constraint import ConstraintData
from pyomo.core.base.var import VarData
from pyomo.core.expr import identify_variables
from pyomo.core.expr.numeric_expr import (
    DivisionExpression,
    LinearExpression,
    MonomialTermExpression,
    NegationExpression,
    NPV_DivisionExpression,
    NPV_ProductExpression,
    NPV_SumExpression,
    ProductExpression,
    SumExpression,
)
from pyomo.core.expr.numvalue import native_numeric_types, native_types
from pyomo.repn import generate_standard_repn


class Row(NamedTuple):
    """It holds for any values, as long as `source` and each of `named` are still the model's
    expressions, and each of `fixed` is still fixed. With no source it holds for one solve."""

    source: Any
    named: list[tuple[Any, Any]]  # each named expression inside, and what it stood for
    fixed: list[Any]  # the variables inside coefficients, as is x in x*y
    lower: Any
    upper: Any
    variables: list[Any]  # with repeats, and None for a constant term
    coefficients: list[Any]

    def has_old_named_expression(self) -> bool:
        return any(named.expr is not content for named, content in self.named)

    def has_freed_factor(self) -> bool:
        return not all(variable.fixed for variable in self.fixed)


NO_OBJECTIVE = Row(0, [], [], None, None, [], [])


class _NotAlwaysLinearError(Exception):
    """As is x**p, which is linear for some values of the parameter p."""


def _is_data(node: Any) -> bool:
    return node.__class__ in native_types or not node.is_potentially_variable()


def _times(scale: Any, factor: Any) -> Any:
    """A scale of None stands for 1."""
    if scale is None:
        return factor
    if scale.__class__ in native_numeric_types and factor.__class__ in native_numeric_types:
        return scale * factor
    return NPV_ProductExpression((scale, factor))


def _part(node: Any, row: Row) -> Row:
    """The terms of a node by themselves. What they rest on is noted in `row`."""
    part = Row(None, row.named, row.fixed, None, None, [], [])
    _add_terms(node, None, part)
    return part


def _has_free_variable(part: Row) -> bool:
    return not all(variable is None or variable.fixed for variable in part.variables)


def _as_coefficient(part: Row) -> Any:
    if _has_free_variable(part):
        raise _NotAlwaysLinearError
    part.fixed.extend(variable for variable in part.variables if variable is not None)
    terms = list(map(_times, part.variables, part.coefficients))
    return terms[0] if len(terms) == 1 else NPV_SumExpression(terms)


def _add_product(first: Any, second: Any, scale: Any, row: Row) -> None:
    if _is_data(first):
        _add_terms(second, _times(scale, first), row)
    elif _is_data(second):
        _add_terms(first, _times(scale, second), row)
    else:
        factor, rest = _part(first, row), _part(second, row)
        if _has_free_variable(factor):
            factor, rest = rest, factor
        scale = _times(scale, _as_coefficient(factor))
        row.variables.extend(rest.variables)
        row.coefficients.extend(_times(scale, coefficient) for coefficient in rest.coefficients)


def _add_terms(node: Any, scale: Any, row: Row) -> None:
    variables, coefficients = row.variables, row.coefficients
    unit = 1 if scale is None else scale
    is_sum = node.__class__ is LinearExpression or node.__class__ is SumExpression
    for term in node.args if is_sum else (node,):
        kind = term.__class__
        if kind is MonomialTermExpression:
            factor, variable = term.args
            variables.append(variable)
            coefficients.append(factor if scale is None else _times(scale, factor))
        elif kind is VarData:
            variables.append(term)
            coefficients.append(unit)
        elif kind is LinearExpression or kind is SumExpression:
            _add_terms(term, scale, row)
        elif kind is NegationExpression:
            _add_terms(term.args[0], _times(scale, -1), row)
        elif kind is ProductExpression:
            first, second = term.args
            _add_product(first, second, scale, row)
        elif _is_data(term):
            variables.append(None)
            coefficients.append(_times(scale, term))
        elif term.is_variable_type():
            variables.append(term)
            coefficients.append(unit)
        elif term.is_named_expression_type():
            row.named.append((term, term.expr))
            _add_terms(term.expr, scale, row)
        elif kind is DivisionExpression:
            dividend, divisor = term.args
            divisor = divisor if _is_data(divisor) else _as_coefficient(_part(divisor, row))
            _add_terms(dividend, NPV_DivisionExpression((unit, divisor)), row)
        else:
            raise _NotAlwaysLinearError


def _evaluated(owner: Any, lower: Any, body: Any, upper: Any) -> Row:
    form = generate_standard_repn(body, quadratic=False)
    if not form.is_linear():
        raise IncompatibleModelError(
            f"minorant solves linear programs only, but {owner.name} is not linear"
        )
    # Pyomo leaves out a term whose coefficient is zero, but its variable is to get a value.
    mentioned = list(identify_variables(body, include_fixed=False))
    variables = [None, *form.linear_vars, *mentioned]
    coefficients = [float(form.constant), *map(float, form.linear_coefs), *[0] * len(mentioned)]
    return Row(None, [], [], lower, upper, variables, coefficients)


def evaluate_constraint(constraint: Any) -> Row:
    """Pyomo's own reading, for the values of the moment. It says what is wrong with a value."""
    return _evaluated(constraint, *constraint.to_bounded_expression(evaluate_bounds=True))


def evaluate_objective(objective: Any) -> Row:
    return _evaluated(objective, None, objective.expr, None)


def read_constraint(constraint: Any) -> Row:
    # A constraint of `pyomo.kernel` keeps no one expression that would show an edit.
    source = constraint.expr if isinstance(constraint, ConstraintData) else None
    lower, body, upper = constraint.to_bounded_expression()
    if not (_is_data(lower) and _is_data(upper)):
        return evaluate_constraint(constraint)
    row = Row(source, [], [], lower, upper, [], [])
    try:
        _add_terms(body, None, row)
    except _NotAlwaysLinearError:
        return evaluate_constraint(constraint)
    return row


def read_objective(objective: Any) -> Row:
    if objective is None:
        return NO_OBJECTIVE
    row = Row(objective.expr, [], [], None, None, [], [])
    try:
        _add_terms(row.source, None, row)
    except _NotAlwaysLinearError:
        return evaluate_objective(objective)
    return row
