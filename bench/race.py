"""Race minorant against its peers: python bench/race.py [SUITE ...]

One process, one thread for every solver, default tolerances, the best of several runs. Every
answer is checked, and a wrong one has no time. The sparse suites need MINORANT_DATA.
"""

import argparse
import csv
import os
from pathlib import Path

import numpy as np
import peers
import workloads
from threadpoolctl import threadpool_limits
from timing import (
    best_times,
    geometric_mean,
    is_right,
    once_within,
    print_header,
    print_row,
    seconds,
)

import minorant

SPARSE_SUITES = ["netlib", "kennington"]
DENSE_SEEDS = 3
FIELDS = ["c", "A", "row_lower", "row_upper", "lower", "upper", "offset"]


def race(arguments, solvers, objective, budget):
    """The best time of each solver, or None if it was wrong, over the time limit or not run."""
    problem = minorant.Problem(**arguments)
    runs, first = {}, {}
    for name, prepare in {"minorant": peers.by_minorant, **solvers}.items():
        run = prepare(arguments)
        if run is None:
            continue
        elapsed, x = once_within(run, peers.TIME_LIMIT)
        if is_right(problem, x, objective):
            runs[name], first[name] = run, elapsed
    times = best_times(runs, budget, first=first) if runs else {}
    return {name: times.get(name) for name in ["minorant", *solvers]}


def reference_objective(arguments):
    return arguments["c"] @ peers.by_highs(arguments, solver="ipx", time_limit=np.inf)()


def mean_time(times):
    return geometric_mean(times) if all(times) else None


def race_dense(suite, solvers, args):
    """Each time and each ratio is the geometric mean over the seeds."""
    print_header(suite, "minorant", *solvers, "ratio")
    ratios = []
    for name in workloads.SUITES[suite]:
        ours, theirs = [], []
        for seed in range(args.seed, args.seed + DENSE_SEEDS):
            arguments = workloads.arguments(name, seed)
            times = race(arguments, solvers, reference_objective(arguments), args.budget)
            ours.append(times.pop("minorant") or peers.TIME_LIMIT)
            theirs.append(times)
        fastest = [min(filter(None, times.values()), default=np.nan) for times in theirs]
        ratios.append(mean_time(fastest) / mean_time(ours))
        cells = (seconds(mean_time([times[peer] for times in theirs])) for peer in solvers)
        print_row(name, seconds(mean_time(ours)), *cells, f"{ratios[-1]:.2f}")
    print(f"\n{suite}: {geometric_mean(ratios):.2f}× the fastest peer, least {min(ratios):.2f}×")


def race_sparse(suite, solvers, args):
    folder = Path(os.environ["MINORANT_DATA"]) / suite
    print_header(suite, "iterations", "minorant", *solvers)
    table, iterations = [], []
    for model in csv.DictReader((folder / "index.csv").read_text().splitlines()):
        problem = minorant.read(folder / model["file"])
        arguments = {field: getattr(problem, field) for field in FIELDS}
        table.append(race(arguments, solvers, float(model["objective"]), args.budget))
        iterations.append(minorant.solve(problem).iterations)
        print_row(model["file"].split(".mps")[0], iterations[-1], *map(seconds, table[-1].values()))
    print_header("solver", f"right, of {len(table)}", "time, minorant = 1")
    for name in ["minorant", *solvers]:
        ratios = [row[name] / row["minorant"] for row in table if row[name] and row["minorant"]]
        print_row(name, sum(bool(row[name]) for row in table), f"{geometric_mean(ratios):.2f}")
    print(f"\n{suite}: a median of {np.median(iterations):g} iterations")


def main():
    suites = [*workloads.SUITES, *SPARSE_SUITES]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(suites))
    parser.add_argument("--peers", help="only these, separated by commas")
    parser.add_argument("--seed", type=int, default=0, help="the first of the dense seeds")
    parser.add_argument("--budget", type=float, default=0.5, help="seconds of repeats per solver")
    args = parser.parse_args()
    has_data = "MINORANT_DATA" in os.environ
    for suite in args.suites:
        if suite not in suites:
            parser.error(f"unknown suite {suite!r}; the suites are {', '.join(suites)}")
        if suite in SPARSE_SUITES and not has_data:
            parser.error(f"{suite} needs MINORANT_DATA, the folder of public models")
    for suite in args.suites or (suites if has_data else workloads.SUITES):
        solvers = peers.SPARSE if suite in SPARSE_SUITES else peers.DENSE
        if args.peers:
            solvers = {name: solvers[name] for name in args.peers.split(",") if name in solvers}
        with threadpool_limits(1):
            (race_sparse if suite in SPARSE_SUITES else race_dense)(suite, solvers, args)


if __name__ == "__main__":
    main()
