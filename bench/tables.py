"""Write the races' tables and profile into docs/benchmarks.md: python bench/tables.py

It times nothing. Every figure comes from results.json, which `race.py --save` fills.
"""

from collections import Counter

import numpy as np
import results
from pages import DOCS, replace_tables
from timing import geometric_mean, seconds

from minorant import plot
from minorant._cli.compare_report import markdown

DENSE = ("small", "medium", "tall")
SPARSE = ("netlib", "kennington", "families", "large")
FORMS = {
    "minorant": "default",
    "minorant-crossover": "`crossover=True`",
    "minorant-simplex": '`method="simplex"`',
}
# Crossover is listed where it takes this many times the rest of the solve.
COSTLY_CROSSOVER = 1


def summary(everything):
    rows = [["suite", "minorant", "against", "right", "speed-up", "least"]]
    for suite in (*DENSE, *SPARSE, "networks"):
        models = everything[suite]["models"]
        for ours, rivals in results.RIVALS.items():
            if any(ours in model["runs"] for model in models.values()):
                raced = {solver for model in models.values() for solver in model["runs"]}
                against = ", ".join([r for r in rivals if r in raced] if rivals else ["all"])
                rows.append([suite, FORMS[ours], against, *results.figure(suite, models, ours)])
    return markdown(rows)


def problem_row(suite, name, seeds, form="minorant"):
    limit = results.time_limit(suite)
    fastest = [results.peer_times(runs, form) or {"none": limit} for runs in seeds]
    ours = geometric_mean([results.right_times(runs).get(form, limit) for runs in seeds])
    theirs = geometric_mean([min(times.values()) for times in fastest])
    peers = ", ".join(sorted({min(times, key=times.get) for times in fastest}))
    return [suite, name, seconds(ours), peers, seconds(theirs), f"{theirs / ours:.2f}×"]


def by_problem(everything, suites, form="minorant"):
    rows = [["suite", "problem", "minorant", "fastest peer", "its time", "speed-up"]]
    for suite in suites:
        problems = results.by_problem(everything[suite]["models"])
        rows += [problem_row(suite, name, seeds, form) for name, seeds in problems.items()]
    return markdown(rows)


def losses(everything):
    rows = [["suite", "model", "minorant", "fastest peer", "its time", "speed-up"]]
    for suite in "netlib", "kennington":
        for name, seeds in results.by_problem(everything[suite]["models"]).items():
            if results.speed_up(seeds[0], results.time_limit(suite)) < 1:
                rows.append(problem_row(suite, name, seeds))
    return markdown(rows)


def crossover(everything):
    rows = [["model", "default", "`crossover=True`"]]
    for suite in "netlib", "kennington":
        for name, model in everything[suite]["models"].items():
            plain, vertex = (model["runs"][ours][1] for ours in ("minorant", "minorant-crossover"))
            if vertex - plain > COSTLY_CROSSOVER * plain:
                rows.append([name, seconds(plain), seconds(vertex)])
    return markdown(rows)


def sparse_runs(everything):
    return [model["runs"] for suite in SPARSE for model in everything[suite]["models"].values()]


def outcomes(everything):
    runs = sparse_runs(everything)
    rows = [["solver", *results.OUTCOMES]]
    for solver in dict.fromkeys(solver for own in runs for solver in own):
        counts = Counter(own[solver][0] for own in runs if solver in own)
        rows.append([solver, *(str(counts[outcome]) for outcome in results.OUTCOMES)])
    return markdown(rows)


def versions(everything):
    found = {}
    for suite in everything.values():
        for solver, version in suite["versions"].items():
            found.setdefault(version, {})[solver] = None
    rows = [[version, ", ".join(solvers)] for version, solvers in sorted(found.items())]
    return markdown([["package", "solvers"], *rows])


def profile(everything):
    times = [results.right_times(runs) for runs in sparse_runs(everything)]
    peers = sorted({solver for own in times for solver in own} - results.RIVALS.keys())
    costs = {name: [own.get(name, np.inf) for own in times] for name in ("minorant", *peers)}
    figure = plot.profile(costs, "time")
    figure.axes[0].set_xlim(1, 64)
    return figure


def tables(everything):
    return {
        "summary": summary(everything),
        "dense": by_problem(everything, DENSE),
        "large": by_problem(everything, ("families", "large")),
        "vertices": by_problem(everything, ["large"], "minorant-crossover"),
        "networks": by_problem(everything, ["networks"]),
        "losses": losses(everything),
        "crossover": crossover(everything),
        "outcomes": outcomes(everything),
        "versions": versions(everything),
    }


if __name__ == "__main__":
    everything = results.load()
    replace_tables(DOCS / "benchmarks.md", tables(everything))
    profile(everything).savefig(DOCS / "images" / "peers.png", dpi=110)
