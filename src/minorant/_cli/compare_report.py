"""The output of ``minorant compare``."""

import dataclasses
import json
import math
from collections.abc import Sequence

from minorant._cli.compare_runs import Run, grouped
from minorant._cli.outputs import csv_line


def as_json(runs: Sequence[Run]) -> str:
    records = [dataclasses.asdict(run) for run in runs]
    for record in records:
        if not math.isfinite(record["objective"]):
            record["objective"] = None
    return json.dumps(records, indent=2) + "\n"


def as_csv(runs: Sequence[Run]) -> str:
    header = [field.name for field in dataclasses.fields(Run)]
    return "".join(map(csv_line, [header, *map(dataclasses.astuple, runs)]))


def markdown(rows: Sequence[Sequence[str]]) -> str:
    """A table that reads as well in a terminal. The first row is the header."""
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    ruler = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    lines = [
        [row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]
        for row in (rows[0], ruler, *rows[1:])
    ]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def duration(seconds: float) -> str:
    for unit, size in (("ns", 1e-9), ("µs", 1e-6), ("ms", 1e-3)):
        if seconds < 999.5 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds:.2f} s"


def _cell(run: Run) -> str:
    published = "" if run.published_iterations is None else f" [{run.published_iterations}]"
    if run.status != "optimal":
        return f"{run.status}{published}"
    return f"{run.iterations}{published} {duration(run.solve_time):>8}"


def by_model(runs: Sequence[Run]) -> str:
    """Iterations and time, with a row for each model and a column for each rule."""
    rows = [["model", "rows × columns", *grouped(runs, lambda run: run.step)]]
    for model, own in grouped(runs, lambda run: run.model).items():
        rows.append([model, f"{own[0].rows} × {own[0].columns}", *map(_cell, own)])
    return markdown(rows)


def _unsolved(runs: Sequence[Run]) -> set[str]:
    return {run.model for run in runs if run.status != "optimal"}


def by_rule(runs: Sequence[Run]) -> str:
    """Totals for each rule, over the models that every rule solves."""
    unsolved = _unsolved(runs)
    rows = [["rule", "solved", "iterations", "closed forms", "passes over z", "time"]]
    for step, own in grouped(runs, lambda run: run.step).items():
        common = [run for run in own if run.model not in unsolved]
        rows.append(
            [
                step,
                f"{sum(run.status == 'optimal' for run in own)} of {len(own)}",
                str(sum(run.iterations for run in common)),
                str(sum(run.closed_forms for run in common)),
                str(sum(run.passes for run in common)),
                duration(sum(run.solve_time for run in common)),
            ]
        )
    return markdown(rows)


def as_table(runs: Sequence[Run]) -> str:
    parts = []
    sections = grouped(runs, lambda run: f"{run.group}, {run.method} method".removeprefix(", "))
    for title, own in sections.items():
        published = " [as published]" if any(run.published_iterations for run in own) else ""
        parts += [f"{title}: iterations{published} and time\n", by_model(own)]
        if not all(run.model in _unsolved(own) for run in own):
            parts += ["Totals over the models that every rule solves\n", by_rule(own)]
    return "\n".join(parts)
