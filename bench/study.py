"""Measure the tables of docs/study.md: python bench/study.py [--write]

It needs MINORANT_DATA. With --write the tables replace those in the page, and its
pictures are drawn again.
"""

import argparse
import csv
import os
import sys
from collections import Counter
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import workloads
from benchmarks import steps
from pages import DOCS, replace_tables
from threadpoolctl import threadpool_limits
from timing import best_times, geometric_mean, is_right

import minorant
from minorant import paper, plot
from minorant._cli.compare_report import by_model, duration, markdown
from minorant._cli.compare_runs import Case, case_options, measure, paper_cases
from minorant._ipm.steps import probe
from minorant._ipm.steps.registry import STEP_RULES

METHODS = ("barrier", "primal-dual")
RULES = {rule: {"step": rule} for rule in STEP_RULES if rule != "fraction"} | {
    f"fraction {share}": {"step": "fraction", "_fraction": share} for share in (0.9, 0.99, 0.999)
}
# These two keep the study to a few minutes.
NETLIB_NONZEROS = 5000
MAX_ITER = 150
NETLIB_ROWS = 3000  # for the tables that run one rule
BUDGET = 0.02  # seconds of timing for each rule on each model


@dataclass
class Outcome:
    """One rule on one model."""

    result: minorant.Result
    own_steps: np.ndarray  # the trace, less the barrier method's search for a start
    seconds: float = np.inf  # stays so without an optimum


def netlib(is_wanted):
    """Each model's problem and objective, by its name."""
    folder = Path(os.environ["MINORANT_DATA"]) / "netlib"
    return {
        model["file"]: (minorant.read(folder / model["file"]), float(model["objective"]))
        for model in csv.DictReader((folder / "index.csv").read_text().splitlines())
        if is_wanted(model)
    }


def suites():
    dense = workloads.SUITES
    found = {
        "Table I": [case for case in paper_cases() if case.group == "Table I"],
        "small, medium": [Case(n, workloads.problem(n)) for n in dense["small"] + dense["medium"]],
        "tall": [Case(name, workloads.problem(name)) for name in dense["tall"]],
    }
    small = netlib(lambda model: int(model["nonzeros"]) <= NETLIB_NONZEROS)
    found["Netlib"] = [Case(name, problem) for name, (problem, _) in small.items()]
    return found


def traced(solve, method):
    own = []
    result = solve(trace=True, callback=lambda state: own.append(steps.is_own_step(method, state)))
    return Outcome(result, result.trace[np.array(own, dtype=bool)])


def compete(case, method, rules=RULES, budget=BUDGET):
    """The outcome of each rule. Those that reach the optimum are timed side by side."""
    print(f"{case.name}, {method}", file=sys.stderr)
    common = case_options(case, method, "minorant") | {"max_iter": MAX_ITER}
    solves = {rule: partial(minorant.solve, case.problem, **common | rules[rule]) for rule in rules}
    outcomes = {rule: traced(solve, method) for rule, solve in solves.items()}
    right = {rule: solves[rule] for rule in rules if outcomes[rule].result.status == "optimal"}
    typical = np.median([outcome.result.solve_time for outcome in outcomes.values()])
    for rule, seconds in best_times(right, max(budget, 1.5 * typical)).items():
        outcomes[rule].seconds = seconds
    return outcomes


def paper_table(group):
    rules = ("minorant-bisection", "minorant", "wolfe", "wolfe-textbook")
    cases = [case for case in paper_cases() if case.group == group]
    runs = []
    for case in cases:
        outcomes = compete(case, "barrier", {rule: RULES[rule] for rule in rules}, budget=0.5)
        for rule, outcome in outcomes.items():
            runs.append(replace(measure(case, "barrier", rule, 0), solve_time=outcome.seconds))
    return by_model(runs)


def speed_up_table(seeds=5):
    """Table II's example with m = 100, as the start and the schedule of η become ordinary."""
    case = next(case for case in paper_cases() if case.name == "m = 100")
    ones, fixed = case.barrier_start["x0"], case.barrier_start["eta0"]
    random = [np.random.default_rng(seed).uniform(0.1, 10, len(ones)) for seed in range(seeds)]
    rules = {
        rule: RULES[rule] for rule in ("minorant-bisection", "minorant", "wolfe", "wolfe-textbook")
    }
    rows = [["start", "η", *rules, "textbook's time over the paper's rule's"]]
    for name, starts in (("all ones", [ones]), ("random", random)):
        for schedule, eta0 in (("fixed", fixed), ("lowered", None)):
            cases = [replace(case, barrier_start={"x0": x0, "eta0": eta0}) for x0 in starts]
            table = [compete(case, "barrier", rules, 0.1) for case in cases]
            ratios = [
                row["wolfe-textbook"].seconds / row["minorant-bisection"].seconds for row in table
            ]
            counts = [mean_iterations([row[rule] for row in table]) for rule in rules]
            ratio = f"{geometric_mean(ratios):.2f}" if np.isfinite(ratios).all() else "–"
            rows.append([name, schedule, *counts, ratio])
    return markdown(rows)


def mean_iterations(outcomes):
    for outcome in outcomes:
        if outcome.result.status != "optimal":
            return outcome.result.status
    return f"{np.mean([outcome.result.iterations for outcome in outcomes]):.3g}"


def solved(table, *rules):
    return [row for row in table if all(row[rule].seconds < np.inf for rule in rules)]


def closed_form_table(outcomes):
    rows = [["suite", "method", "steps", "feasible", "stands", "cap instead", "default: one pass"]]
    for (method, suite), table in outcomes.items():
        table = solved(table, "minorant-bisection", "minorant")
        papers, default = (
            np.concatenate([row[rule].own_steps for row in table])
            for rule in ("minorant-bisection", "minorant")
        )
        unrefined = papers["closed_form"] & (papers["alpha"] == papers["alpha_minorant"])
        shares = [
            papers["alpha_minorant"] < papers["alpha_limit"],
            unrefined,
            ~papers["closed_form"] & (papers["passes"] == 1),
            default["passes"] == 1,
        ]
        rows.append([suite, method, str(len(papers)), *(f"{part.mean():.0%}" for part in shares)])
    return markdown(rows)


def solve_cell(table, rule):
    both = solved(table, rule, "minorant")
    if not both:
        return "none solved"
    iterations = np.mean([row[rule].result.iterations for row in both])
    time = geometric_mean([row[rule].seconds / row["minorant"].seconds for row in both])
    count = len(solved(table, rule))
    return f"{iterations:.2f}, {time:.2f}×" + (f" ({count})" if count < len(table) else "")


def solve_table(outcomes, method):
    tables = {suite: table for (own, suite), table in outcomes.items() if own == method}
    rows = [["rule", *(f"{suite} ({len(table)})" for suite, table in tables.items())]]
    rows += [[rule, *(solve_cell(table, rule) for table in tables.values())] for rule in RULES]
    return markdown(rows)


def linear_solver_table():
    """The paper's tables through SciPy's LAPACK, and through the own kernels where they apply."""
    rows = [["model", "columns", "iterations", '`"lapack"`', '`"dense"`']]
    for case in paper_cases():
        options = case_options(case, "barrier", "minorant")
        solves = {
            name: partial(minorant.solve, case.problem, **options | {"linear_solver": name})
            for name in ("lapack", "dense")
        }
        times = map(duration, best_times(solves, 0.2).values())
        rows.append(
            [case.name, str(case.problem.shape[1]), str(solves["lapack"]().iterations), *times]
        )
    return markdown(rows)


def own_steps_table():
    """The barrier method on Netlib, with no pivots and then as it comes."""
    counts, iterations = Counter(), []
    for problem, objective in netlib(lambda model: int(model["rows"]) <= NETLIB_ROWS).values():
        alone, whole = (
            minorant.solve(problem, method="barrier", crossover=c) for c in (False, None)
        )
        counts["models"] += 1
        counts["right"] += whole.status == "optimal" and is_right(problem, whole.x, objective)
        counts["within 10⁻⁶ before any pivot"] += abs(alone.objective - objective) <= 1e-6 * (
            1 + abs(objective)
        )
        iterations.append(whole.iterations)
    return markdown(
        [[*counts, "median steps"], [*map(str, counts.values()), f"{np.median(iterations):g}"]]
    )


def source_table():
    """What the default method's time becomes without each of its parts."""
    changes = {
        "a fixed 0.99 of the way, for the minorant": {"step": "fraction"},
        "no pivots": {"crossover": False},
        "no pivots, presolve or sifting": {"crossover": False, "presolve": False},
        "the paper's method": {"method": "barrier"},
    }
    problems = {suite: map(workloads.problem, names) for suite, names in workloads.SUITES.items()}
    problems["Netlib"] = [p for p, _ in netlib(lambda m: int(m["rows"]) <= NETLIB_ROWS).values()]
    columns = {}
    for suite, members in problems.items():
        ratios = []
        for problem in members:
            runs = {"default": {}, "newton": {"step": "minorant"}} | changes
            runs = {
                name: partial(minorant.solve, problem, **options) for name, options in runs.items()
            }
            times = best_times(runs, BUDGET)
            bases = [
                times["newton" if "step" in change else "default"] for change in changes.values()
            ]
            ratios.append(np.array([times[name] for name in changes]) / bases)
        columns[suite] = [f"{geometric_mean(own):.2f}×" for own in np.transpose(ratios)]
    return markdown([["with", *columns], *map(list, zip(changes, *columns.values(), strict=True))])


def is_accurate(z, delta, cap, alpha):
    decrement = steps.decrement(z, delta, alpha)
    return abs(decrement) <= 0.1 or (decrement < 0 and alpha >= cap * (1 - 1e-11))


def call_table(method):
    rows = [["rule"], *([rule] for rule in STEP_RULES)]
    for n in steps.SIZES:
        lines, repeat = steps.recorded_lines(method, n), steps.repeats(n)
        seconds = dict.fromkeys(STEP_RULES, 0.0)
        for line in lines:
            calls = {rule: partial(steps.call_on_all, rule, [line], repeat) for rule in STEP_RULES}
            for rule, best in best_times(calls, 0.01).items():
                seconds[rule] += best / (repeat * len(lines))
        rows[0] += [f"time, n = {n:,}", "passes", "accurate"]
        for rule, row in zip(STEP_RULES, rows[1:], strict=True):
            found = [probe.step(rule, *line) for line in lines]
            good = [is_accurate(*line, step[0]) for line, step in zip(lines, found, strict=True)]
            passes = np.mean([step[1] for step in found])
            row += [duration(seconds[rule]), f"{passes:.1f}", f"{np.mean(good):.0%}"]
    return markdown(rows)


def polygon(sides=11):
    angles = 2 * np.pi * (np.arange(sides) + 0.3 * np.sin(np.arange(sides) * 2.0)) / sides
    normals = np.column_stack([np.cos(angles) / 1.6, np.sin(angles)])
    return minorant.Problem([-1, -1], normals, row_upper=1, lower=-np.inf)


def pictures(outcomes):
    problem = workloads.problem("filter 32x1000")
    solve = partial(minorant.solve, problem, presolve=False, trace=True, max_iter=20)
    rows = [row for (method, _), table in outcomes.items() if method == "barrier" for row in table]
    rows = [row for row in rows if any(outcome.seconds < np.inf for outcome in row.values())]
    times = {rule: [row[rule].seconds for row in rows] for rule in RULES}
    example = paper.table_1()[4]
    return {
        "convergence": plot.convergence({rule: solve(step=rule) for rule in STEP_RULES}),
        "step": plot.step(example.problem, 5, x0=example.x0),
        "iterates": plot.iterates(polygon(), ["minorant", "majorant", "fraction"], x0=[-1.3, 0.3]),
        "profile": plot.profile(times, "time"),
    }


def write(tables, figures):
    replace_tables(DOCS / "study.md", tables)
    for name, figure in figures.items():
        figure.savefig(DOCS / "images" / f"{name}.png", dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="update the page and its pictures")
    args = parser.parse_args()
    if "MINORANT_DATA" not in os.environ:
        parser.error("set MINORANT_DATA, the folder of public models")
    models = suites()
    outcomes = {
        (method, suite): [compete(case, method) for case in cases]
        for method in METHODS
        for suite, cases in models.items()
    }
    tables = {
        "Table I": paper_table("Table I"),
        "Table II": paper_table("Table II"),
        "linear solvers": linear_solver_table(),
        "own steps": own_steps_table(),
        "sources": source_table(),
        "speed-up": speed_up_table(),
        "closed form": closed_form_table(outcomes),
        **{f"per call, {method}": call_table(method) for method in METHODS},
        **{f"per solve, {method}": solve_table(outcomes, method) for method in METHODS},
    }
    for name, table in tables.items():
        print(f"{name}\n\n{table}")
    if args.write:
        write(tables, pictures(outcomes))


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
