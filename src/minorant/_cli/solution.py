"""A result in the model's own names: as a summary, as JSON and as CSV."""

import json
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from minorant._analysis.ranges import Ranges
from minorant._cli.outputs import csv_line, printable, write_text
from minorant._model.problem import Problem
from minorant._model.result import Result

FORMAT_VERSION = 1

_Table = list[dict[str, Any]]

_LISTED = 10  # lines of the summary
_NAME_WIDTH = 60
_FIGURES = (
    "objective",
    "iterations",
    "gap",
    "primal_residual",
    "dual_residual",
    "solve_time",
    "pivots",
    "bound",
)
_CSV_COLUMNS = ("kind", "name", "value", "dual", "slack", "certificate")
_RANGE_COLUMNS = ("range_lower", "range_upper")


def names(problem: Problem, kind: str) -> tuple[str, ...]:
    given, count = (
        (problem.row_names, problem.shape[0])
        if kind == "row"
        else (problem.col_names, problem.shape[1])
    )
    return given or tuple(f"{kind}{index}" for index in range(count))


def _largest(values: NDArray[np.float64], labels: tuple[str, ...]) -> list[tuple[str, float]]:
    order = np.argsort(-abs(values), kind="stable")[: np.count_nonzero(values)]
    return [(labels[index], float(values[index])) for index in order]


def _evidence(problem: Problem, result: Result) -> list[tuple[str, float]]:
    """The entries of the certificate, heaviest first."""
    if result.certificate is None:
        return []
    kind = "row" if result.status == "infeasible" else "column"
    return _largest(result.certificate, names(problem, kind))


def _listing(title: str, entries: list[tuple[str, float]]) -> list[str]:
    shown = [(printable(name)[:_NAME_WIDTH], value) for name, value in entries[:_LISTED]]
    width = max((len(name) for name, _ in shown), default=0)
    lines = [f"  {name:{width}}  {value:.10g}" for name, value in shown]
    if len(entries) > _LISTED:
        lines.append(f"  and {len(entries) - _LISTED:,} more; --solution writes them all")
    return [title, *lines] if lines else []


def summary(problem: Problem, result: Result) -> str:
    lines = [f"status      {result.status}"]
    if not math.isnan(result.objective):
        lines.append(f"objective   {result.objective:.12g}")
    if result.status != "optimal" and math.isfinite(result.bound):
        lines.append(f"bound       {result.bound:.12g}")
    lines.append(f"iterations  {result.iterations}, in {result.solve_time:.3g} s")
    lines.append(f"pivots      {result.pivots}")
    if result.status != "optimal":
        lines.append(printable(result.message))
    if result.status == "infeasible":
        lines += _listing("rows in conflict, heaviest first:", _evidence(problem, result))
    elif result.status == "unbounded":
        lines += _listing("columns along the ray, largest first:", _evidence(problem, result))
    elif not math.isnan(result.objective):
        values = _largest(result.x, names(problem, "column"))
        lines += _listing("nonzero columns, largest first:", values)
    return "\n".join(lines)


def finite(value: float) -> float | None:
    """JSON has no NaN and no infinity."""
    return value if math.isfinite(value) else None


def headline(problem: Problem, result: Result, with_trace: bool = False) -> dict[str, Any]:
    figures: dict[str, Any] = {"status": result.status, "message": result.message}
    figures |= {name: finite(getattr(result, name)) for name in _FIGURES}
    if result.certificate is not None:
        figures["certificate"] = dict(_evidence(problem, result))
    if with_trace and result.trace is not None:
        fields = result.trace.dtype.names or ()
        rows = result.trace.tolist()
        figures["trace"] = [dict(zip(fields, map(finite, row), strict=True)) for row in rows]
    return figures


def headline_without_model() -> dict[str, Any]:
    figures = {"status": "time_limit", "message": "The time ran out while the model was read."}
    return figures | dict.fromkeys(_FIGURES) | {"iterations": 0, "pivots": 0, "solve_time": 0.0}


def range_ends(ranges: Ranges, kind: str) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    if kind == "row":
        return ranges.rhs_lower, ranges.rhs_upper
    return ranges.cost_lower, ranges.cost_upper


def tables(problem: Problem, result: Result, ranges: Ranges | None) -> dict[str, _Table]:
    return {kind: _table(problem, result, ranges, kind) for kind in ("column", "row")}


def _table(problem: Problem, result: Result, ranges: Ranges | None, kind: str) -> _Table:
    """The slack is the distance to the nearer bound."""
    if kind == "row":
        values, duals = result.row_values, result.row_duals
        lower, upper, proves = problem.row_lower, problem.row_upper, "infeasible"
    else:
        values, duals = result.x, result.col_duals
        lower, upper, proves = problem.lower, problem.upper, "unbounded"
    columns = {"value": values, "dual": duals, "slack": np.minimum(values - lower, upper - values)}
    if result.status == proves and result.certificate is not None:
        columns["certificate"] = result.certificate
    if ranges is not None:
        columns |= zip(_RANGE_COLUMNS, range_ends(ranges, kind), strict=True)
    rows = zip(names(problem, kind), *(c.tolist() for c in columns.values()), strict=True)
    return [
        {"name": name, **dict(zip(columns, map(finite, row), strict=True))} for name, *row in rows
    ]


def _as_text(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula. A leading ' marks it as text."""
    name = printable(name)
    return "'" + name if name.lstrip().startswith(("=", "+", "-", "@", "'")) else name


def write_solution(path: str, figures: dict[str, Any], tables: dict[str, _Table]) -> None:
    if path.lower().endswith(".json"):
        document = {"format": FORMAT_VERSION, **figures}
        document |= {"columns": tables.get("column", []), "rows": tables.get("row", [])}
        write_text(path, json.dumps(document, allow_nan=False, indent=1) + "\n")
        return
    records = [{"kind": "objective", "name": figures["status"], "value": figures["objective"]}]
    for kind, table in tables.items():
        records += [row | {"kind": kind, "name": _as_text(row["name"])} for row in table]
    header = [*_CSV_COLUMNS, *(name for name in _RANGE_COLUMNS if name in records[-1])]
    lines = [csv_line(map(record.get, header)) for record in records]
    write_text(path, csv_line(header) + "".join(lines))
