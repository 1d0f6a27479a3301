"""Ranges, conflicts and repairs in the model's own names, for JSON and for the terminal."""

from typing import Any

import numpy as np

from minorant._analysis.conflict import Conflict
from minorant._analysis.elastic import Repair
from minorant._analysis.ranges import Ranges
from minorant._cli.outputs import printable
from minorant._cli.solution import finite, names, range_ends
from minorant._model.problem import Problem

_TITLES = {"column": "costs may range, one at a time:", "row": "row bounds may range, likewise:"}


def _intervals(labels: Any, lower: Any, upper: Any) -> dict[str, list[float | None]]:
    ends = zip(labels, lower.tolist(), upper.tolist(), strict=True)
    return {name: [finite(low), finite(high)] for name, low, high in ends}


def _members(problem: Problem, conflict: Conflict) -> dict[str, Any]:
    part = conflict.problem
    rows = np.array(names(problem, "row"), object)[conflict.rows]
    cols = np.array(names(problem, "column"), object)[conflict.cols]
    bounded = (part.lower > -np.inf) | (part.upper < np.inf)
    return {
        "rows": _intervals(rows, part.row_lower, part.row_upper),
        "bounds": _intervals(cols[bounded], part.lower[bounded], part.upper[bounded]),
    }


def of_ranges(problem: Problem, ranges: Ranges | None) -> dict[str, Any]:
    if ranges is None:
        return {}
    ends = {f"{k}s": _intervals(names(problem, k), *range_ends(ranges, k)) for k in _TITLES}
    return {"ranges": ends}


def diagnosis(problem: Problem, conflict: Conflict | None, mended: Repair | None) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if conflict is not None:
        verdict = {"irreducible": conflict.irreducible, "message": conflict.message}
        found["iis"] = verdict | _members(problem, conflict)
    if mended is not None:
        shifts = zip(names(problem, "row"), mended.row_shifts.tolist(), strict=True)
        found["repair"] = {"cost": mended.cost, "rows": {name: by for name, by in shifts if by}}
    return found


def _aligned(entries: dict[str, str]) -> list[str]:
    width = max((len(printable(name)) for name in entries), default=0)
    return [f"  {printable(name):{width}}  {text}" for name, text in entries.items()]


def _listing(title: str, intervals: dict[str, list[float | None]]) -> list[str]:
    entries = {
        name: f"{-np.inf if low is None else low:.10g} to {np.inf if high is None else high:.10g}"
        for name, (low, high) in intervals.items()
    }
    return [title, *_aligned(entries)] if entries else []


def lines(found: dict[str, Any]) -> list[str]:
    text = []
    for kind, title in _TITLES.items():
        text += _listing(title, found["ranges"][f"{kind}s"]) if "ranges" in found else []
    if conflict := found.get("iis"):
        text += [conflict["message"], *_listing("rows:", conflict["rows"])]
        text += _listing("bounds of columns:", conflict["bounds"])
    if mended := found.get("repair"):
        text.append(f"repair: the rows' bounds move by {mended['cost']:.10g} in all:")
        text += _aligned({name: f"{shift:+.10g}" for name, shift in mended["rows"].items()})
    return text
