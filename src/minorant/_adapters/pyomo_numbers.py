"""The current values of many Pyomo expressions with no free variable, evaluated by NumPy."""

import math
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyomo.core.base.param import ParamData
from pyomo.core.base.var import VarData
from pyomo.core.expr import numeric_expr, value
from pyomo.core.expr.numvalue import native_numeric_types

Vector = NDArray[np.float64]

# Below this depth Pyomo evaluates each expression, which it does without recursion.
_DEEPEST = 12


def _quotient(numerators: Vector, denominators: Vector) -> Vector:
    return np.where(denominators == 0, np.nan, numerators / denominators)


_OPERATIONS: dict[type, Callable[..., Vector]] = {
    numeric_expr.NPV_NegationExpression: np.negative,
    numeric_expr.NPV_ProductExpression: np.multiply,
    numeric_expr.NPV_DivisionExpression: _quotient,
}


def _value_or_nan(expression: Any) -> float:
    try:
        return float(value(expression, exception=False))
    except (ArithmeticError, TypeError, ValueError):
        return math.nan


def _one_by_one(expressions: Sequence[Any]) -> Vector:
    return np.fromiter(map(_value_or_nan, expressions), np.float64, len(expressions))


def _parameter_values(parameters: Sequence[Any]) -> Vector:
    try:
        return np.fromiter(map(ParamData.__call__, parameters), np.float64, len(parameters))
    except (TypeError, ValueError):
        return _one_by_one(parameters)


def _evaluator(kind: type, expressions: list[Any], depth: int) -> Callable[[], Vector]:
    """For expressions that are all of one class."""
    if kind is ParamData:
        return lambda: _parameter_values(expressions)
    if kind is VarData:  # NumPy takes the None of a variable that has no value for NaN
        return lambda: np.array([variable.value for variable in expressions], np.float64)
    if depth < _DEEPEST and kind in _OPERATIONS:
        arguments = zip(*(expression.args for expression in expressions), strict=True)
        operands = [Numbers(argument, depth=depth + 1) for argument in arguments]
        return lambda: _OPERATIONS[kind](*(operand.now() for operand in operands))
    if depth < _DEEPEST and kind is numeric_expr.NPV_SumExpression:
        sums = [expression.args for expression in expressions]
        terms = Numbers(list(chain.from_iterable(sums)), depth=depth + 1)
        owners = np.repeat(np.arange(len(sums)), list(map(len, sums)))
        return lambda: np.bincount(owners, terms.now(), len(sums)).astype(np.float64)
    return lambda: _one_by_one(expressions)


class Numbers:
    """Takes numbers, expressions, and None, which stands for `absent`."""

    def __init__(self, items: Sequence[Any], absent: float = math.nan, depth: int = 0) -> None:
        objects = np.fromiter(items, object, len(items))
        kinds = list(map(type, items))
        codes = {kind: code for code, kind in enumerate(set(kinds))}
        item_codes = np.fromiter(map(codes.__getitem__, kinds), np.intp, len(kinds))
        self._constants = np.full(len(items), absent)
        self._groups = []
        for kind, code in codes.items():
            places = np.flatnonzero(item_codes == code)
            if kind in native_numeric_types:
                self._constants[places] = objects[places]
            elif kind is not type(None):
                self._groups.append((places, _evaluator(kind, objects[places].tolist(), depth)))

    def now(self) -> Vector:
        """NaN stands for what has no value."""
        values = self._constants.copy()
        with np.errstate(all="ignore"):
            for places, evaluate in self._groups:
                values[places] = evaluate()
        return values
