"""The rows of a Pyomo model laid out in arrays, which give a `Problem` for the current values."""

import math
from collections.abc import Sequence
from itertools import chain, compress
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyomo.contrib.solver.common.util import IncompatibleModelError
from pyomo.core.base.var import VarData
from scipy.sparse import csr_array

from minorant._adapters import translation
from minorant._adapters.pyomo_numbers import Numbers, Vector
from minorant._adapters.pyomo_rows import Row
from minorant._model.problem import Problem

Mask = NDArray[np.bool_]


class Columns(NamedTuple):
    """The variables that are not fixed."""

    variables: list[Any]
    lower: Vector
    upper: Vector
    is_discrete: Mask


def _first_appearances(items: Sequence[Any]) -> tuple[list[Any], NDArray[np.intp]]:
    """The distinct objects in the order of their first appearance, and each item's place there."""
    identities = np.fromiter(map(id, items), np.uintp, len(items))
    _, firsts, places = np.unique(identities, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    return [items[first] for first in firsts[order].tolist()], np.argsort(order)[places]


def _are_valid(lower: Vector, upper: Vector) -> Mask:
    return (lower < math.inf) & (upper > -math.inf)


def _columns_one_by_one(variables: list[Any]) -> Columns:
    lower, upper = translation.as_limits(variable.bounds for variable in variables)
    is_discrete = np.array([not variable.is_continuous() for variable in variables], np.bool_)
    return Columns(variables, lower, upper, is_discrete)


def _columns(variables: list[Any]) -> Columns:
    """`Var.bounds` asks the domain anew for each variable, which takes most of its time."""
    if not all(issubclass(kind, VarData) for kind in set(map(type, variables))):
        return _columns_one_by_one(variables)
    lower = Numbers(list(map(attrgetter("_lb"), variables)), -math.inf).now()
    upper = Numbers(list(map(attrgetter("_ub"), variables)), math.inf).now()
    if not _are_valid(lower, upper).all():
        return _columns_one_by_one(variables)
    domains, places = _first_appearances(list(map(attrgetter("domain"), variables)))
    least, most = translation.as_limits(domain.bounds() for domain in domains)
    members = np.unique(places, return_index=True)[1].tolist()
    is_discrete = np.array([not variables[k].is_continuous() for k in members], np.bool_)
    lower, upper = np.maximum(lower, least[places]), np.minimum(upper, most[places])
    return Columns(variables, lower, upper, is_discrete[places])


def _col_bounds(columns: Columns, is_idle: Mask, remedy: str | None) -> tuple[Vector, Vector]:
    """Any value suits a variable that is in no term, so an integer one is fixed at a whole one."""
    variables, lower, upper = columns.variables, columns.lower.copy(), columns.upper.copy()
    for col in np.flatnonzero(columns.is_discrete & is_idle).tolist():
        whole = min(max(0.0, np.ceil(lower[col])), np.floor(upper[col]))
        if variables[col].is_integer() and lower[col] <= whole:
            lower[col] = upper[col] = whole
    if remedy is not None:
        discrete = np.flatnonzero(columns.is_discrete).tolist()
        integers = ((variables[col].name, (lower[col], upper[col])) for col in discrete)
        translation.refuse_integers(integers, remedy, IncompatibleModelError)
    return lower, upper


class Table:
    """The first row is the objective. A constant term is an entry in a column that is fixed at 1.

    The columns are in the order in which the rows mention them, so the same model gives the same
    `Problem` whatever was solved before.
    """

    def __init__(self, rows: list[Row]) -> None:
        mentions = list(map(attrgetter("variables"), rows))
        variables, places = _first_appearances([None, *chain.from_iterable(mentions)])
        self._variables, self._cols = variables[1:], places[1:]
        self._starts = np.cumsum([0, *map(len, mentions)])
        self._coefficients = Numbers(
            list(chain.from_iterable(map(attrgetter("coefficients"), rows)))
        )
        self._lower = Numbers(list(map(attrgetter("lower"), rows)), -math.inf)
        self._upper = Numbers(list(map(attrgetter("upper"), rows)), math.inf)
        self.has_fixed_factors = any(map(attrgetter("fixed"), rows))
        self.read_parameters()
        self.read_variables()

    def read_parameters(self) -> None:
        shape = len(self._starts) - 1, len(self._variables) + 1
        entries = self._coefficients.now(), self._cols.copy(), self._starts.copy()
        matrix = csr_array(entries, shape=shape)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        self._matrix, self._sides = matrix, (self._lower.now(), self._upper.now())

    def read_variables(self) -> None:
        is_fixed = np.array([True, *map(attrgetter("fixed"), self._variables)], np.bool_)
        fixed = compress(self._variables, is_fixed[1:].tolist())
        values = np.zeros(len(is_fixed))
        values[is_fixed] = Numbers([1, *map(attrgetter("value"), fixed)]).now()
        self.columns = _columns(list(compress(self._variables, (~is_fixed[1:]).tolist())))
        self._free, self._fixed_values = np.flatnonzero(~is_fixed), values

    def rows_without_value(self) -> list[int]:
        """Those with a number that is undefined, or infinite where it may not be."""
        # An entry that is not finite gives NaN even where it is multiplied by zero.
        is_finite = np.isfinite(self._matrix @ self._fixed_values)
        rows: list[int] = np.flatnonzero(~(is_finite & _are_valid(*self._sides))).tolist()
        return rows

    def problem(self, remedy: str | None, **rest: Any) -> Problem:
        """Integer variables are refused with the `remedy`. With None they are relaxed."""
        constants, entries = self._matrix @ self._fixed_values, self._matrix[:, self._free]
        height, width = entries.shape
        values, cols, starts = entries.data, entries.indices, entries.indptr
        lower, upper = _col_bounds(self.columns, np.bincount(cols, minlength=width) == 0, remedy)
        row_lower, row_upper = (
            (side - np.where(np.isinf(side), 0, constants))[1:] for side in self._sides
        )
        first, costs = starts[1], np.zeros(width)
        costs[cols[:first]] = values[:first]
        return Problem(
            costs,
            csr_array((values[first:], cols[first:], starts[1:] - first), (height - 1, width)),
            row_lower=row_lower,
            row_upper=row_upper,
            lower=lower,
            upper=upper,
            offset=constants[0],
            **rest,
        )
