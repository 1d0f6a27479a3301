"""The threads of a sparse solve. `.ci/races` runs these under ThreadSanitizer."""

import os
import signal
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from checks import satisfies_optimality
from test_sparse import backward_error, cube, grid, probe, regression, scattered, two_stage

import minorant
from minorant._base import machine

TASKS = Path("/proc/self/task")
counts_threads = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux to count threads")
PATTERNS = {
    "many subtrees": lambda rng: grid(120),
    "a dense trunk": lambda rng: scattered(rng, 800, 40_000, 2),
    "both": lambda rng: cube(17),
    "bundles": lambda rng: regression(rng, 9000, 30),
    "a forest": lambda rng: sp.block_diag([grid(8)] * 200, format="csr"),
    "kept lines": lambda rng: two_stage(rng, 4000, 150),
}


@pytest.fixture(scope="module")
def problem():
    rng = np.random.default_rng(0)
    A = scattered(rng, 500, 22_000, 3)
    b = A @ rng.uniform(0, 1, A.shape[1])
    return minorant.Problem(rng.uniform(1, 2, A.shape[1]), A, row_lower=b, row_upper=b)


def iterate(problem, **options):
    options = {"method": "primal-dual", "presolve": False, "max_iter": 3} | options
    return minorant.solve(problem, **options)


def thread_ids():
    return set(os.listdir(TASKS))


def started_by(problem, **options):
    before, seen = thread_ids(), set()
    iterate(problem, callback=lambda _: seen.update(thread_ids()), **options)
    return seen - before


@pytest.mark.parametrize("threads", [2, 5])
@pytest.mark.parametrize("pattern", PATTERNS)
def test_threads_solve_with_the_same_bits_each_time(pattern, threads):
    rng = np.random.default_rng(1)
    A = PATTERNS[pattern](rng)
    D, rhs = rng.uniform(0.1, 10, sum(A.shape)), rng.normal(size=sum(A.shape))
    system = probe(A, threads=threads)
    assert 1 < system.threads <= threads
    d = system.solve(D, rhs)
    assert backward_error(A, D, rhs, d) < 1e-10
    for _ in range(3):
        assert system.solve(D, rhs).tobytes() == d.tobytes()
        assert system.substitute_pair(-rhs, rhs)[1].tobytes() == d.tobytes()


def test_a_threaded_solve_is_optimal(problem):
    result = iterate(problem, threads=3, max_iter=100)
    assert result.status == "optimal"
    assert satisfies_optimality(problem, result)


@counts_threads
def test_the_option_limits_the_threads(problem):
    assert len(started_by(problem, threads=1)) == 0
    assert len(started_by(problem, threads=2)) == 1


@counts_threads
@pytest.mark.parametrize("limit", [1, 2])
def test_the_default_is_the_limit_of_blas(problem, monkeypatch, limit):
    monkeypatch.setattr(machine, "blas_thread_limit", lambda: limit)
    assert len(started_by(problem)) == limit - 1


def test_a_small_problem_starts_no_thread():
    assert probe(grid(20), threads=8).threads == 1


@counts_threads
def test_an_error_leaves_no_thread_behind(problem):
    before, started = thread_ids(), set()

    def fail(_):
        started.update(thread_ids() - before)
        raise KeyError

    with pytest.raises(KeyError):
        iterate(problem, threads=3, callback=fail)
    assert started
    for _ in range(100_000):  # the system takes a moment to forget a thread that has returned
        if not started & thread_ids():
            return
        os.sched_yield()
    pytest.fail("a thread outlived its solve")


def test_an_expired_watch_stops_every_thread():
    A = cube(17)
    ones, system = np.ones(sum(A.shape)), probe(A, threads=3)
    for limit in (0, 1e-4, 1e-3):  # before the work, or during it
        d = system.solve(ones, ones, time_limit=limit)
        assert not d.any() or backward_error(A, ones, ones, d) < 1e-10
    assert backward_error(A, ones, ones, system.solve(ones, ones)) < 1e-10


def test_solves_nest_in_the_callers_threads(problem):
    expected = iterate(problem, threads=2).x.tobytes()
    with ThreadPoolExecutor(3) as pool:
        results = pool.map(lambda _: iterate(problem, threads=2), range(3))
        assert [result.x.tobytes() for result in results] == [expected] * 3


def test_a_batch_gives_each_member_one_thread(problem, monkeypatch):
    monkeypatch.setattr(machine, "blas_thread_limit", lambda: 2)
    rows = {"row_lower": problem.row_lower, "row_upper": problem.row_upper}
    options = {"method": "primal-dual", "presolve": False, "max_iter": 3}
    batch = minorant.solve_batch([problem.c] * 2, problem.A, **rows, threads=2, **options)
    assert batch.x[1].tobytes() == iterate(problem, threads=1).x.tobytes()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_forked_during_a_solve_finishes_it(problem):
    expected, children = iterate(problem, threads=2).x.tobytes(), []

    def fork_once(_):
        if not children:
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                children.append(os.fork())
            if children == [0]:
                signal.signal(signal.SIGALRM, signal.SIG_DFL)
                signal.alarm(120)  # rather than hang

    is_right = False
    try:
        is_right = iterate(problem, threads=2, callback=fork_once).x.tobytes() == expected
        is_right &= iterate(problem, threads=2).x.tobytes() == expected
    finally:
        if children == [0]:
            os._exit(not is_right)
    assert is_right
    assert os.waitpid(children[0], 0)[1] == 0


@pytest.mark.parametrize(
    ("threads", "error"), [(0, ValueError), (-1, ValueError), (2.0, TypeError), (True, TypeError)]
)
def test_a_bad_thread_count_is_named(threads, error):
    with pytest.raises(error, match="threads is"):
        minorant.solve(minorant.Problem([1.0]), threads=threads)
