"""`iis` on long chains, and against HiGHS's `getIis` on the infeasible Netlib models.

Those need MINORANT_DATA.
"""

import os
import time
import warnings
from functools import partial
from pathlib import Path

import highspy
import numpy as np
from chains import CHAINS
from sequences import loaded_highs
from timing import geometric_mean, once, once_within, print_header, print_row, seconds

import minorant

TIME_LIMIT = 30
# HiGHS's flags for a subset from an elastic LP, and from the whole LP; each is then reduced.
STRATEGIES = (2 | 4, 4)


def by_highs(problem, strategy):
    highs = loaded_highs(problem)
    highs.setOptionValue("iis_strategy", strategy)
    status, found = highs.getIis()
    return np.array([len(found.row_index_) if status != highspy.HighsStatus.kError else 0])


def fastest_highs(problem):
    """The seconds and the rows. A miss counts as the time limit."""
    best = TIME_LIMIT, "none"
    for strategy in STRATEGIES:
        try:
            spent, (rows,) = once_within(partial(by_highs, problem, strategy), best[0])
        except (TimeoutError, ChildProcessError):
            continue
        best = (spent, int(rows)) if rows and spent < best[0] else best
    return best


def chains():
    lengths = 1000, 10_000, 100_000
    print_header("Chain", *(f"{length:,} links" for length in lengths))
    for name, chain in CHAINS.items():
        runs = [once(partial(minorant.iis, chain(length))) for length in lengths]
        assert all(conflict.irreducible for _, conflict in runs)
        print_row(name, *(seconds(spent) for spent, _ in runs))


def netlib():
    ratios = []
    print_header("Model", "Rows", "Irreducible", "Time", "HiGHS's rows", "HiGHS's time")
    for path in sorted(Path(os.environ["MINORANT_DATA"], "netlib-infeasible").glob("*.mps*")):
        with warnings.catch_warnings(action="ignore"):
            problem = minorant.read(path)
        name = path.name.split(".mps")[0]
        if minorant.solve(problem).status != "infeasible":
            print_row(name, "feasible within the tolerance")
            continue
        start = time.perf_counter()
        conflict = minorant.iis(problem, time_limit=TIME_LIMIT)
        ours, (theirs, rows) = time.perf_counter() - start, fastest_highs(problem)
        ratios.append(theirs / ours)
        print_row(
            name, len(conflict.rows), conflict.irreducible, seconds(ours), rows, seconds(theirs)
        )
    print(f"{geometric_mean(ratios):.1f}× HiGHS, and at least {min(ratios):.2f}×")


if __name__ == "__main__":
    chains()
    netlib()
