"""Batches, warm starts, growth, memory and overheads: python bench/pipeline.py [PART ...]

The memory figures need Linux.
"""

import ctypes
import itertools
import os
import re
import subprocess
import sys
from operator import methodcaller
from pathlib import Path

import numpy as np
import peers
import scipy.linalg
import scipy.optimize
import workloads
from sequences import again_and_fresh, costly_solves
from threadpoolctl import threadpool_limits
from timing import best_times, geometric_mean, is_right, print_header, print_row, seconds

import minorant

BATCH_MEMBERS = 10_000


def batch_times(name, first_seed):
    stack, each = workloads.stack(name, BATCH_MEMBERS, first_seed)
    loop = [peers.by_daqp(arguments) for arguments in each]
    solved = minorant.solve_batch(**stack)
    for arguments, run, x in zip(each, loop, solved.x, strict=True):
        reference = run()
        if reference is None:  # DAQP gives up on a few
            reference = peers.by_highs(arguments)()
        assert is_right(minorant.Problem(**arguments), x, arguments["c"] @ reference)
    runs = {
        threads: lambda t=threads: minorant.solve_batch(**stack, threads=t) for threads in (1, 2)
    }
    times = best_times(runs | {"daqp": lambda: [run() for run in loop]}, 0.5)
    return times[1], times[2], times["daqp"]


def batch():
    ratios = []
    for name in workloads.TINY:
        by_seed = [batch_times(name, seed * BATCH_MEMBERS) for seed in range(3)]
        one, two, daqp = map(geometric_mean, zip(*by_seed, strict=True))
        ratios.append((daqp / one, one / two))
        print_row(f"{BATCH_MEMBERS:,} of {name}", seconds(one), f"{daqp / one:.2f}× DAQP")
        print_row("the same, two threads", seconds(two), f"{one / two:.2f}× one thread")
    over_daqp, over_one = map(geometric_mean, zip(*ratios, strict=True))
    print_row("tiny batches", f"{over_daqp:.2f}× DAQP", f"{over_one:.2f}× on two threads")


def changed(problem, kind, rng):
    """Every bound of a row, or every cost, by up to 1%."""
    if kind == "costs":
        return {"c": problem.c * rng.uniform(0.99, 1.01, problem.shape[1])}
    change = rng.uniform(0.99, 1.01, problem.shape[0])
    return {side: getattr(problem, side) * change for side in ("row_lower", "row_upper")}


def warm_times(problem, kind):
    """Over twenty changes. The first pays for the set-up."""
    rng = np.random.default_rng(0)
    changes = [methodcaller("update", **changed(problem, kind, rng)) for _ in range(20)]
    return again_and_fresh(problem, changes)


def warm():
    for (suite, names), kind in itertools.product(workloads.SUITES.items(), ("bounds", "costs")):
        times = [warm_times(workloads.problem(name), kind) for name in names]
        mean = geometric_mean([again.sum() / fresh.sum() for again, fresh in times])
        each = np.divide(*np.hstack(times))
        print_row(f"new {kind}, {suite}", f"{mean:.0%} of a fresh solve", costly_solves(each))


def alternatives():
    """A planner holds the cost within 5% of its least, and seeks each capacity's two ends."""
    if "MINORANT_DATA" not in os.environ:
        return print_row("alternatives", "needs MINORANT_DATA", "")
    problem = minorant.read(Path(os.environ["MINORANT_DATA"], "large", "pypsa-model-energy.mps.gz"))
    budget = 1.05 * minorant.solve(problem).objective - problem.offset
    changes = [methodcaller("add_rows", problem.c, row_upper=budget)]
    for capacity in np.argsort(-np.bincount(problem.A.indices))[:4]:  # they are in every hour
        unit = 1.0 * (np.arange(len(problem.c)) == capacity)
        changes += [methodcaller("update", c=sign * unit) for sign in (1, -1)]
    again, fresh = again_and_fresh(problem, changes)
    mean = f"{again.sum() / fresh.sum():.0%} of a fresh solve"
    print_row("alternatives", mean, costly_solves(again / fresh))


def kilobytes(field):
    return int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1])


def print_peak(name):
    """In a process of its own: the bytes that a solve adds at its peak."""
    arguments = workloads.arguments(name)
    scipy.linalg.blas.dgemm(1.0, *np.ones((2, 1000, 1000)))  # BLAS's buffers are not the solver's
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before = kilobytes("VmRSS")
    assert minorant.solve(minorant.Problem(**arguments)).status == "optimal"
    print(1024 * (kilobytes("VmHWM") - before))


def peak(name):
    return int(subprocess.check_output([sys.executable, __file__, "--peak", name]))


def growth():
    for small in ("chebyshev 10x100000", "median 20x20000"):
        large = small + "0"
        times = best_times(
            {n: peers.by_minorant(workloads.arguments(n)) for n in (small, large)}, 12
        )
        memory = peak(large)
        print_row(
            large,
            f"{seconds(times[large])}, {times[large] / times[small]:.1f}× a tenth of the size",
            f"{memory / 1e6:.0f} MB, {memory / peak(small):.1f}× a tenth of the size",
        )
    matrices = {rows: np.ones((rows, 10)) for rows in (100_000, 1_000_000)}
    tenth, whole = best_times({n: lambda A=A: A @ A[0] for n, A in matrices.items()}).values()
    print_row(
        "a bare A @ x, 10x1000000", seconds(whole), f"{whole / tenth:.1f}× a tenth of the size"
    )
    limit = 8 * (2 * 500 * 1000 + 2 * 500 * 500)
    memory = peak("random 500x1000")
    print_row("random 500x1000", f"{memory / 1e6:.1f} MB", f"{memory / limit:.0%} of 2 A and 2 AᵀA")


def regression():
    arguments = workloads.arguments("median 20x20000")
    runs = {"minorant": peers.by_minorant(arguments), "piqp": peers.by_piqp(arguments)}
    assert is_right(
        minorant.Problem(**arguments), runs["minorant"](), arguments["c"] @ runs["piqp"]()
    )
    times = best_times(runs, 6, rounds=3)
    ratio = times["piqp"] / times["minorant"]
    print_row("median 20x20000", seconds(times["minorant"]), f"{ratio:.1f}× PIQP")


def overheads():
    arguments = workloads.arguments("chebyshev 4x30")
    call = arguments["c"], arguments["A"], arguments["row_upper"], None, None, (None, None)
    times = best_times({m: lambda m=m: m.linprog(*call) for m in (minorant, scipy.optimize)})
    ratio = times[scipy.optimize] / times[minorant]
    print_row("linprog, 4×30", seconds(times[minorant]), f"{ratio:.0f}× SciPy's")

    script = "import scipy.linalg, time; t = time.perf_counter(); import minorant"
    command = [sys.executable, "-c", script + "; print(time.perf_counter() - t)"]
    least = min(float(subprocess.check_output(command)) for _ in range(7))
    print_row("import, after scipy.linalg", seconds(least), "")

    run = peers.by_minorant(arguments)
    run()
    before = kilobytes("VmRSS")
    for _ in range(1_000_000):
        run()
    print_row("a million solves", f"{kilobytes('VmRSS') - before} kB more memory", "")


def blas_threads():
    for name in ("random 20x60", "random 200x400", "random 1000x2000"):
        run = peers.by_minorant(workloads.arguments(name))
        times = {1: np.inf, 2: np.inf}
        for threads in (1, 2) * 3:
            with threadpool_limits(threads):
                times[threads] = min(times[threads], best_times({0: run}, 0.2)[0])
        print_row(f"{name}, two BLAS threads", seconds(times[2]), f"{times[1] / times[2]:.2f}× one")


PARTS = {
    part.__name__: part
    for part in (batch, warm, alternatives, regression, growth, overheads, blas_threads)
}

if __name__ == "__main__":
    with threadpool_limits(1):
        if sys.argv[1:2] == ["--peak"]:
            print_peak(sys.argv[2])
        elif unknown := set(sys.argv[1:]) - set(PARTS):
            sys.exit(f"unknown part {unknown.pop()!r}; the parts are {', '.join(PARTS)}")
        else:
            print_header("work", "measured", "against")
            for name in sys.argv[1:] or PARTS:
                PARTS[name]()
