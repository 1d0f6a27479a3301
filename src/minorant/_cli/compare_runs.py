"""The measurements behind ``minorant compare``."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from minorant import Problem, Status, paper, solve

PAPER_TOLERANCE = 1e-6
_TIMING_BUDGET = 1.0  # seconds, after which a solve is not repeated


@dataclass(frozen=True)
class Case:
    """A model, with the options that every rule is given on it."""

    name: str
    problem: Problem
    group: str = ""
    options: dict[str, Any] = field(default_factory=dict)
    barrier_start: dict[str, Any] = field(default_factory=dict)  # x0 and eta0
    published: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Run:
    """One rule and one method on one model. The fields are those of the JSON and CSV output."""

    group: str
    model: str
    rows: int
    columns: int
    method: str
    step: str
    status: Status
    objective: float
    iterations: int
    published_iterations: int | None
    closed_forms: int
    passes: int
    solve_time: float


def paper_case(example: paper.Example, group: str, eta0: float | None = None) -> Case:
    published = example.published_iterations
    if published:  # the paper's rule is "minorant-bisection"; the default one refines it
        published = published | {"minorant-bisection": published["minorant"]}
    start = {"x0": example.x0, "eta0": eta0}
    return Case(example.name, example.problem, group, {"tol": PAPER_TOLERANCE}, start, published)


def paper_cases() -> list[Case]:
    """Tables I and II. The second holds η fixed, at a value whose centre meets the tolerance."""
    return [paper_case(example, "Table I") for example in paper.table_1()] + [
        paper_case(example, "Table II", PAPER_TOLERANCE / (2 * example.problem.shape[0]))
        for example in paper.table_2()
    ]


def case_options(case: Case, method: str, step: str) -> dict[str, Any]:
    """Presolve is off, so that the rules do the work."""
    start = case.barrier_start if method == "barrier" else {}
    return case.options | start | {"method": method, "step": step, "presolve": False}


def measure(case: Case, method: str, step: str, repeat: int, **options: Any) -> Run:
    """Count with a trace, then take the best of `repeat` times without one."""
    options = case_options(case, method, step) | options
    result = solve(case.problem, **options, trace=True)
    assert result.trace is not None
    times = [result.solve_time]
    while len(times) <= repeat and sum(times) < _TIMING_BUDGET:
        again = solve(case.problem, **options)
        if again.status != result.status:  # one of them met the time limit
            break
        times.append(again.solve_time)
    return Run(
        case.group,
        case.name,
        *case.problem.shape,
        method,
        step,
        result.status,
        result.objective,
        result.iterations,
        case.published.get(step) if method == "barrier" else None,
        int(result.trace["closed_form"].sum()),
        int(result.trace["passes"].sum()),
        min(times),
    )


def grouped(runs: Iterable[Run], key: Callable[[Run], str]) -> dict[str, list[Run]]:
    groups: dict[str, list[Run]] = {}
    for run in runs:
        groups.setdefault(key(run), []).append(run)
    return groups


def costs(runs: Iterable[Run], cost: str) -> dict[str, list[float]]:
    """The field `cost` on each model by method and rule, infinite where there is no optimum."""
    return {
        label: [getattr(run, cost) if run.status == "optimal" else float("inf") for run in own]
        for label, own in grouped(runs, lambda run: f"{run.method}, {run.step}").items()
    }
