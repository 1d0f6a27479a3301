"""The sparse back end on large models: python bench/large.py PART [MODEL...]

    step      the analysis, a factorisation and a solve, as shares of the machine's peak
    threads   a whole solve on two threads against one
    growth    time and memory over a factor of ten in size, for each family
    huge      models of a million rows

A model is a family of families.py, or a file in $MINORANT_DATA/large without its suffixes.
"""

import multiprocessing
import os
import resource
import sys
from functools import partial
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from families import FAMILIES
from threadpoolctl import threadpool_limits
from timing import best_times, geometric_mean, once, print_header, print_row, seconds

import minorant
from minorant._linalg.sparse.probe import Probe

LARGE = Path(os.environ.get("MINORANT_DATA", "")) / "large"
LIMIT = 600
# Each pair is a factor of about ten in nonzeros.
GROWTH = {
    "energy": ("hours", 336, 3360),
    "transport": ("n", 200, 632),
    "multicommodity": ("side", 10, 31),
    "cvar": ("scenarios", 2000, 20_000),
    "quantile": ("samples", 6000, 60_000),
    "stochastic": ("scenarios", 300, 3000),
    "mdp": ("states", 600, 6000),
}
HUGE = {"energy": {"hours": 8760, "buses": 10}, "stochastic": {"scenarios": 16_000}}


def models(names):
    files = sorted(path.name.removesuffix(".mps.gz") for path in LARGE.glob("*.mps.gz"))
    for name in names or [*FAMILIES, *files]:
        if name in FAMILIES:
            yield name, FAMILIES[name]()
        else:
            yield name, minorant.read(LARGE / f"{name}.mps.gz", relax=True)


def newton_system(problem):
    """Without presolve, and with the free columns first and the equalities last."""
    free = np.isinf(problem.lower) & np.isinf(problem.upper)
    equal = problem.row_lower == problem.row_upper
    A = sp.csr_array(problem.A)[np.argsort(equal)][:, np.argsort(~free)]
    A.data = np.random.default_rng(0).uniform(-1, 1, A.nnz)
    return partial(Probe, minorant.Problem(np.zeros(len(free)), A), free.sum(), equal.sum())


def step(names):
    """The peaks are BLAS's: a product of matrices, and a dot product as long as the factor."""
    print_header("model", "analysis", "factor", "of dgemm", "solve", "of ddot", "two solves")
    square = np.ones((1000, 1000))
    for name, problem in models(names):
        analysis, system = once(newton_system(problem))
        entries, products = system.size
        ones, stream = np.ones(sum(problem.A.shape)), np.ones(int(entries))
        runs = {
            "factor": partial(system.factor, ones),
            "solve": partial(system.substitute, ones),
            "pair": partial(system.substitute_pair, ones, ones),
            "dgemm": partial(np.matmul, square, square),
            "ddot": partial(np.dot, stream, stream),
        }
        with threadpool_limits(1):
            best = best_times(runs, budget=0.2)
        print_row(
            name,
            seconds(analysis),
            seconds(best["factor"]),
            f"{products / best['factor'] / (1e9 / best['dgemm']):.0%}",
            seconds(best["solve"]),
            f"{2 * best['ddot'] / best['solve']:.0%}",
            seconds(best["pair"]),
        )


def threads(names):
    print_header("model", "one thread", "two threads", "speed-up")
    gains = []
    for name, problem in models(names):
        solve = partial(minorant.solve, problem, time_limit=LIMIT)
        one, two = (once(partial(solve, threads=count))[0] for count in (1, 2))
        print_row(name, seconds(one), seconds(two), f"{one / two:.2f}")
        gains += [one / two] * (one > 2)
    print(f"\nWhere one thread takes over 2 s: {geometric_mean(gains):.2f}")


def measure(family, sizes):
    """The memory is the most that the process held, the model and its making included."""
    problem = FAMILIES[family](**sizes)
    time, result = once(partial(minorant.solve, problem, threads=1, time_limit=LIMIT))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024
    return problem.A.shape[0], problem.A.nnz, result.status, result.iterations, time, peak


def measure_apart(family, sizes):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        rows, nonzeros, status, iterations, time, peak = pool.apply(measure, (family, sizes))
    cells = f"{rows:,}", f"{nonzeros:,}", status, iterations, seconds(time), f"{peak / 1e6:,.0f} MB"
    return cells, time, peak


COLUMNS = "family", "rows", "nonzeros", "status", "iterations", "time", "memory"


def growth(names):
    print_header(*COLUMNS, "time grew", "memory grew")
    for family in names or GROWTH:
        argument, small, large = GROWTH[family]
        cells, first_time, first_peak = measure_apart(family, {argument: small})
        print_row(family, *cells, "", "")
        cells, time, peak = measure_apart(family, {argument: large})
        print_row(family, *cells, f"{time / first_time:.1f}×", f"{peak / first_peak:.1f}×")


def huge(names):
    print_header(*COLUMNS)
    for family in names or HUGE:
        print_row(family, *measure_apart(family, HUGE[family])[0])


PARTS = {part.__name__: part for part in (step, threads, growth, huge)}

if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in PARTS:
        sys.exit(__doc__)
    PARTS[sys.argv[1]](sys.argv[2:])
