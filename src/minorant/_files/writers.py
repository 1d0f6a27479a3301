"""A Problem as the lines of an MPS or LP file. Every number is written so that it reads back."""

import itertools
import os
import re
from collections.abc import Iterable, Iterator
from math import copysign, inf, isinf
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from minorant._files import streams
from minorant._files.parsers import LP_KEYWORDS
from minorant._files.portable import NOTICE, Portable, portable, unused_name
from minorant._files.text import LOOK_ALIKES
from minorant._model.problem import Problem

INFINITE = 1e30  # not every reader knows the word
WIDEST_RANGE = 1e20  # readers take this as infinite
LP_WIDTH = 100  # CPLEX reads 560 characters of a line

MPS_FORBIDDEN = re.compile(rf"^[$*'\"]|[\s\x00-\x1f\x7f-\x9f\ud800-\udfff{''.join(LOOK_ALIKES)}]")
# Several readers take any word that starts with inf or nan for a number.
LP_FORBIDDEN = re.compile(
    rf"^[\d.,]|,$|^(?=inf|nan|(?:{'|'.join(map(re.escape, LP_KEYWORDS))})$).|[^\w!#$%&,.?@{{}}|~]",
    re.ASCII | re.IGNORECASE,
)


def write_target(problem: Problem, target: str | IO[Any], format: str | None) -> None:
    name = target if isinstance(target, str) else getattr(target, "name", "")
    name = name if isinstance(name, str) else ""
    compression = streams.compression_of(name)
    if format is None:
        stem = name[: -len(compression.ending)] if compression else name
        format = os.path.splitext(stem)[1][1:]
        if format.lower() not in FORMATS:
            raise ValueError(
                f"cannot tell the format of {name or 'a file object'}; "
                "end the name with .mps or .lp, or pass format='mps' or format='lp'"
            )
    elif not isinstance(format, str) or format.lower() not in FORMATS:
        raise ValueError(f"format is {format!r}; it must be 'mps' or 'lp'")
    streams.save(FORMATS[format.lower()](problem), target)


def number(value: float) -> str:
    return repr(copysign(INFINITE, value) if isinf(value) else value).removesuffix(".0")


def mps_lines(problem: Problem) -> Iterator[str]:
    """The free layout, with the fields where the fixed one has them as long as names are short."""
    lower, upper = problem.row_lower, problem.row_upper
    split = two_sided(lower, upper) & np.isnan(exact_ranges(lower, upper))
    rows = portable(problem, MPS_FORBIDDEN, split)
    used = {*rows.row_names, *rows.col_names}
    objective, rhs_set, range_set, bound_set = (
        unused_name(name, used) for name in ("OBJ", "RHS", "RNG", "BND")
    )
    ranges = exact_ranges(rows.row_lower, rows.row_upper)
    is_less = (ranges < 0) | ((rows.row_lower == -inf) & (rows.row_upper < inf))
    kinds = np.where(rows.row_lower == rows.row_upper, "E", np.where(is_less, "L", "G"))
    rhs = np.where(is_less, rows.row_upper, rows.row_lower)

    if rows.encoded:
        yield f"* {NOTICE}\n"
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
    padded = [f"{name:8}" for name in rows.row_names]
    for name, cost, (start, end) in zip(
        rows.col_names, c.tolist(), itertools.pairwise(A.indptr.tolist()), strict=True
    ):
        lead = f"    {name:8}  "
        if cost or start == end:  # a column exists only through its entries
            yield f"{lead}{objective:8}  {number(cost)}\n"
        for row, value in zip(A.indices[start:end].tolist(), A.data[start:end].tolist(), strict=True):
            yield f"{lead}{padded[row]}  {number(value)}\n"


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
    rows = portable(problem, LP_FORBIDDEN, two_sided(problem.row_lower, problem.row_upper))
    names = rows.col_names
    if rows.encoded:
        yield f"\\ {NOTICE}\n"
    yield "Maximize\n" if problem.maximize else "Minimize\n"
    # Every column is listed, with its zero if need be, because this fixes their order.
    objective = list(map(term, problem.c.tolist(), names))
    if problem.offset:
        objective.append(term(problem.offset, "").rstrip())
    yield from wrapped([f"{unused_name('obj', set(rows.row_names))}:", *objective])
    yield "Subject To\n"
    sides = map(lp_side, rows.row_lower.tolist(), rows.row_upper.tolist())
    for label, side, (start, end) in zip(
        rows.row_names, sides, itertools.pairwise(rows.A.indptr.tolist()), strict=True
    ):
        variables = [names[col] for col in rows.A.indices[start:end].tolist()]
        terms = list(map(term, rows.A.data[start:end].tolist(), variables))
        yield from wrapped([f"{label}:", *(terms or ["0", *names[:1]]), side])
    yield "Bounds\n"
    for name, low, high in column_bounds(problem, rows):
        yield f" {lp_bound(name, low, high)}\n"
    yield "End\n"


def term(coefficient: float, name: str) -> str:
    return f"{'-' if coefficient < 0 else '+'} {number(abs(coefficient))} {name}"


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


def wrapped(pieces: Iterable[str]) -> Iterator[str]:
    line = ""
    for piece in pieces:
        if line and len(line) + len(piece) >= LP_WIDTH:
            yield line + "\n"
            line = "  "
        line += " " + piece
    yield line + "\n"


FORMATS = {"mps": mps_lines, "lp": lp_lines}
