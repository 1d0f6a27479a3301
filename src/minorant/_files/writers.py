"""A Problem as the lines of an MPS or LP file. Every number is written so that it reads back."""

import itertools
import os
import re
from collections.abc import Callable, Iterator
from math import copysign, inf, isinf
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from minorant._files import streams
from minorant._files.parsers import LP_KEYWORDS, MPS_KEYWORDS
from minorant._files.portable import CONSTANT, Naming, Portable, portable, unused_name
from minorant._files.text import LOOK_ALIKES
from minorant._model.problem import Problem

INFINITE = 1e30  # not every reader knows the word
WIDEST_RANGE = 1e20  # readers take this as infinite
LP_WIDTH = 100  # CPLEX reads 560 characters of a line

MPS_NAMING = Naming(
    re.compile(rf"(?![$*'\"])[^\s\x00-\x1f\x7f-\x9f\ud800-\udfff{''.join(LOOK_ALIKES)}]+"),
    MPS_KEYWORDS,
    longest=150,  # CBC misreads a name of 160 bytes
)
# Several readers take any word that starts with inf or nan for a number, and CPLEX takes
# e, e1 and ee for an exponent.
LP_NAMING = Naming(
    re.compile(
        r"(?!inf|nan|[\d.(]|e(?:[\d.e]|$))(?:[\w.!#$%&?@{}~]++|\([\w.,']*\))+", re.ASCII | re.I
    ),
    LP_KEYWORDS | {"SCENARIO", "CONES"},  # sections in Gurobi
    longest=240,  # CPLEX, GLPK and Gurobi stop at 255, with a label's colon
)


def format_of(name: str) -> str:
    """From the ending of a file's name."""
    compression = streams.compression_of(name)
    stem = name[: -len(compression.ending)] if compression else name
    format = os.path.splitext(stem)[1][1:]
    if format.lower() not in FORMATS:
        raise ValueError(
            f"cannot tell the format of {name or 'a file object'}; "
            "end the name with .mps or .lp, or pass format='mps' or format='lp'"
        )
    return format


def write_target(problem: Problem, target: str | IO[Any], format: str | None) -> None:
    if format is None:
        name = target if isinstance(target, str) else getattr(target, "name", "")
        format = format_of(name if isinstance(name, str) else "")
    elif not isinstance(format, str) or format.lower() not in FORMATS:
        raise ValueError(f"format is {format!r}; it must be 'mps' or 'lp'")
    streams.save(FORMATS[format.lower()](problem), target)


def number(value: float) -> str:
    return repr(copysign(INFINITE, value) if isinf(value) else value).removesuffix(".0")


def spelled(values: NDArray[np.float64], spell: Callable[[float], str]) -> NDArray[np.object_]:
    """`spell` of each value. A matrix has few distinct values, and each is spelled once."""
    distinct, where = np.unique(values, return_inverse=True)
    return np.array(list(map(spell, distinct.tolist())), dtype=object)[where]


def slices(starts: NDArray[np.integer[Any]]) -> Iterator[slice]:
    return itertools.starmap(slice, itertools.pairwise(starts.tolist()))


def mps_lines(problem: Problem) -> Iterator[str]:
    """The free layout, with the fields where the fixed one has them as long as names are short."""
    lower, upper = problem.row_lower, problem.row_upper
    split = two_sided(lower, upper) & np.isnan(exact_ranges(lower, upper))
    rows = portable(problem, MPS_NAMING, split)
    used = {*rows.row_names, *rows.col_names}
    objective, rhs_set, range_set, bound_set = (
        unused_name(name, used) for name in ("OBJ", "RHS", "RNG", "BND")
    )
    ranges = exact_ranges(rows.row_lower, rows.row_upper)
    is_less = (ranges < 0) | ((rows.row_lower == -inf) & (rows.row_upper < inf))
    kinds = np.where(rows.row_lower == rows.row_upper, "E", np.where(is_less, "L", "G"))
    rhs = np.where(is_less, rows.row_upper, rows.row_lower)

    yield from (f"* {comment}\n" for comment in rows.comments)
    yield "NAME          PROBLEM\n"
    if problem.maximize:
        yield "OBJSENSE\n    MAX\n"
    yield f"ROWS\n N  {objective}\n"
    for kind, name in zip(kinds.tolist(), rows.row_names, strict=True):
        yield f" {kind}  {name}\n"
    yield "COLUMNS\n"
    yield from mps_columns(problem.c, rows, objective)
    yield "RHS\n"
    yield from mps_values(rhs_set, [objective, *rows.row_names], np.r_[-problem.offset, rhs])
    if not np.isnan(ranges).all():
        yield "RANGES\n"
        yield from mps_values(range_set, rows.row_names, np.nan_to_num(abs(ranges)))
    yield "BOUNDS\n"
    for name, low, high in column_bounds(problem, rows):
        for kind, value in mps_bounds(low, high):
            yield f" {kind} {bound_set:8}  {name:8}  {value}".rstrip(" ") + "\n"
    yield "ENDATA\n"


def two_sided(lower: NDArray[np.float64], upper: NDArray[np.float64]) -> NDArray[np.bool_]:
    result: NDArray[np.bool_] = (lower > -inf) & (upper < inf) & (lower != upper)
    return result


def exact_ranges(lower: NDArray[np.float64], upper: NDArray[np.float64]) -> NDArray[np.float64]:
    """R > 0 where lower + R is upper to the last bit, −R where upper − R is lower, else NaN."""
    ranges = np.full(len(lower), np.nan)
    with np.errstate(invalid="ignore", over="ignore"):
        nearest = upper - lower
        for width in (np.nextafter(nearest, inf), np.nextafter(nearest, -inf), nearest):
            usable = (lower < upper) & (width > 0) & (width < WIDEST_RANGE)
            ranges = np.where(usable & (upper - width == lower), -width, ranges)
            ranges = np.where(usable & (lower + width == upper), width, ranges)
    return ranges


def mps_columns(c: NDArray[np.float64], rows: Portable, objective: str) -> Iterator[str]:
    A = rows.A.tocsc()
    row_fields = np.array([f"{name:8}  " for name in rows.row_names], dtype=object)[A.indices]
    values = spelled(A.data, number)
    for name, cost, entries in zip(rows.col_names, c.tolist(), slices(A.indptr), strict=True):
        lines = (row_fields[entries] + values[entries]).tolist()
        if cost or not lines:  # a column exists only through its entries
            lines.insert(0, f"{objective:8}  {number(cost)}")
        lead = f"    {name:8}  "
        yield lead + f"\n{lead}".join(lines) + "\n"


def mps_values(set_name: str, names: list[str], values: NDArray[np.float64]) -> Iterator[str]:
    for name, value in zip(names, values.tolist(), strict=True):
        if value:
            yield f"    {set_name:8}  {name:8}  {number(value)}\n"


def column_bounds(problem: Problem, rows: Portable) -> Iterator[tuple[str, float, float]]:
    """The columns whose bounds are not the default."""
    bounds = zip(rows.col_names, problem.lower.tolist(), problem.upper.tolist(), strict=True)
    return ((name, low, high) for name, low, high in bounds if (low, high) != (0, inf))


def mps_bounds(lower: float, upper: float) -> Iterator[tuple[str, str]]:
    if lower == upper:
        yield "FX", number(lower)
        return
    if lower == -inf:
        yield "FR" if upper == inf else "MI", ""
    if upper < inf:
        yield "UP", number(upper)
    # After UP, because in some readers a negative UP resets a lower bound of zero.
    if lower > -inf and (lower != 0 or upper < 0):
        yield "LO", number(lower)


def lp_lines(problem: Problem) -> Iterator[str]:
    """Readers do not agree on a form for a two-sided row, so each is written as two."""
    rows = portable(problem, LP_NAMING, two_sided(problem.row_lower, problem.row_upper))
    names = np.array(rows.col_names, dtype=object)
    constant = unused_name("Constant", set(rows.col_names))  # they share no form for it either
    comments = rows.comments + [CONSTANT.format(constant)] * (problem.offset != 0)
    yield from (f"\\ {comment}\n" for comment in comments)
    yield "Maximize\n" if problem.maximize else "Minimize\n"
    # Every column is listed, with its zero if need be, because this fixes their order.
    terms = (spelled(problem.c, coefficient) + names).tolist()
    if problem.offset:
        terms.append(coefficient(problem.offset) + constant)
    yield wrapped(unused_name("obj", set(rows.row_names)), terms, "")
    yield "Subject To\n"
    sides = map(lp_side, rows.row_lower.tolist(), rows.row_upper.tolist())
    coefficients = spelled(rows.A.data, coefficient)
    nothing = [" ".join(["0", *names[:1]])]
    for label, side, entries in zip(rows.row_names, sides, slices(rows.A.indptr), strict=True):
        terms = (coefficients[entries] + names[rows.A.indices[entries]]).tolist()
        yield wrapped(label, terms or nothing, " " + side)
    yield "Bounds\n"
    for name, low, high in column_bounds(problem, rows):
        yield f" {lp_bound(name, low, high)}\n"
    if problem.offset:
        yield f" {lp_bound(constant, 1, 1)}\n"
    yield "End\n"


def coefficient(value: float) -> str:
    return f"{'-' if value < 0 else '+'} {number(abs(value))} "


def lp_side(lower: float, upper: float) -> str:
    if lower == upper:
        return f"= {number(lower)}"
    return f"<= {number(upper)}" if upper < inf else f">= {number(lower)}"


def lp_bound(name: str, lower: float, upper: float) -> str:
    if (lower, upper) == (-inf, inf):
        return f"{name} free"
    if lower == upper or upper == inf:
        return f"{name} {lp_side(lower, upper)}"
    return f"{'-inf' if lower == -inf else number(lower)} <= {name} <= {number(upper)}"


def wrapped(label: str, terms: list[str], side: str) -> str:
    per_line = max(1, LP_WIDTH // (1 + max(map(len, terms), default=0)))
    lines = [" ".join(terms[i : i + per_line]) for i in range(0, len(terms), per_line)]
    return f" {label}: " + "\n   ".join(lines) + side + "\n"


FORMATS = {"mps": mps_lines, "lp": lp_lines}
