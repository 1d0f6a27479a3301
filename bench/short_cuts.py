"""What each short cut is worth: short_cuts.py [engine ...]

Every problem on which an engine runs is timed with and without it. With MINORANT_DATA, the public
models count too.
"""

import os
import sys
from functools import cache, partial
from pathlib import Path

import families
import numpy as np
import scipy.sparse as sp
import workloads
from threadpoolctl import threadpool_limits
from timing import best_times, geometric_mean, print_header, print_row

import minorant
from minorant._driver.plans import ENGINE_NAMES
from minorant._driver.probe import choices

SHAPES = ["4x30", "10x100", "20x60", "50x100", "100x300", "200x400", "10x2000", "30x10000"]
SHAPES += ["150x8000", "5x200000", "20x100000", "50x300000"]
TIME_LIMIT = 20  # a solve that needs more counts as this
CHANGES = 8


def cover(rows, cols, entries):
    rng = np.random.default_rng(0)
    places = rng.integers(rows, size=cols * entries), np.repeat(np.arange(cols), entries)
    A = sp.csc_array((np.ones(cols * entries), places), (rows, cols))
    return minorant.Problem(rng.uniform(1, 2, cols), A, row_lower=1)


@cache
def problems():
    found = {}
    for family in sorted(workloads.FAMILIES.keys() - {"median"}):
        found |= {f"{family} {shape}": workloads.problem(f"{family} {shape}") for shape in SHAPES}
    found |= {name: make() for name, make in families.FAMILIES.items()}
    found |= {f"transport {n}": families.transport(n) for n in (80, 150, 600)}
    for rows, cols, entries in (85, 50_000, 2), (200, 100_000, 5), (1000, 200_000, 2):
        found[f"cover {rows}x{cols}"] = cover(rows, cols, entries)
    if folder := os.environ.get("MINORANT_DATA"):
        for suite in "netlib", "kennington", "large":
            for path in sorted(Path(folder, suite).glob("*.mps*")):
                found[path.name.split(".mps")[0]] = minorant.read(path, relax=True)
    return found


def solve(problem, **options):
    minorant.solve(problem, threads=1, time_limit=TIME_LIMIT, **options)


def solve_again(problem, **options):
    solver = minorant.Solver(problem, threads=1, **options)
    for k in range(CHANGES):
        solver.solve()
        solver.update(c=problem.c * (1 + 0.01 * np.sin(k * np.arange(len(problem.c)))))


def has_trial(problem):
    """That depends on the factor, so the solve runs until it has said."""

    def listen(line):
        if line.startswith(("simplex trial", "interior point")):
            raise InterruptedError(line)

    try:
        solve(problem, verbose=True, _log=listen)
    except InterruptedError as said:
        return str(said).startswith("simplex trial")
    return False


def its_class(engine):
    """The work on which the engine runs, by name."""
    if engine == "lanes":
        stacks = {name: workloads.stack(name, 2000)[0] for name in workloads.TINY}
        return {name: partial(minorant.solve_batch, threads=1, **s) for name, s in stacks.items()}
    if engine == "simplex trial":
        return {name: partial(solve, p) for name, p in problems().items() if has_trial(p)}
    again = engine.startswith("kept")
    return {
        name: partial(solve_again if again else solve, problem)
        for name, problem in problems().items()
        if choices(problem, again=again)[0] == engine and not (again and sum(problem.shape) > 5000)
    }


def main(engines):
    print_header("Short cut", "Problems", "Speed-up", "Least", "Most")
    for engine in engines:
        gains = {}
        for name, run in its_class(engine).items():
            times = best_times({"with": run, "without": partial(run, _without=[engine])}, 0.1)
            gains[name] = times["without"] / times["with"]
        ranked = sorted(gains, key=gains.get)
        ends = [f"{gains[name]:.2f}× ({name})" for name in (ranked[0], ranked[-1])]
        print_row(engine, len(gains), f"{geometric_mean(list(gains.values())):.2f}×", *ends)


if __name__ == "__main__":
    needed = "revised simplex", "interior point", "simplex with refinement"
    needed += "first-order method", "side by side"  # which run on none of these problems
    every = [name for name in ENGINE_NAMES if name not in needed]
    with threadpool_limits(1):
        main(sys.argv[1:] or every)
