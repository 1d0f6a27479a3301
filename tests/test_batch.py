import contextlib
import itertools
import multiprocessing
import os
import pickle
import threading
import tracemalloc
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import planted
import pytest
import scipy.sparse as sp
import workloads
from checks import ends_at_its_basis, farkas_holds, ray_holds
from threadpoolctl import threadpool_info, threadpool_limits
from workloads import chebyshev_stack

from minorant import Problem, Status, solve, solve_batch
from minorant._batch.blas_threads import one_blas_thread
from minorant._batch.runs import run_on_threads

INF = np.inf


def assert_same_bits(first, second):
    assert (first.status, first.iterations) == (second.status, second.iterations)
    for name in ("objective", "gap", "x", "row_duals", "col_duals"):
        assert np.array_equal(getattr(first, name), getattr(second, name), equal_nan=True)


@pytest.mark.parametrize("threads", [1, 3, None])
def test_larger_members_have_the_bits_of_single_solves(threads):
    stack, each = chebyshev_stack(50, "10x100")
    for member, arguments in zip(solve_batch(**stack, threads=threads), each, strict=True):
        assert_same_bits(member, solve(Problem(**arguments)))


def planted_stack(rows, cols, members=150):
    """Of every status, with every kind of bound, and some in wild units."""
    rng = np.random.default_rng(rows)
    kinds = [planted.optimal] * 3 + [planted.infeasible, planted.unbounded]
    cases = [rng.choice(kinds)(rng, rows, cols) for _ in range(members)]
    cases[::4] = [planted.scaled(rng, case, 5) for case in cases[::4]]
    problems = [case.problem() for case in cases]
    fields = ("c", "A", "lower", "upper", "row_lower", "row_upper")
    return cases, {name: np.array([getattr(p, name) for p in problems]) for name in fields}


@pytest.mark.parametrize("shape", [(1, 1), (2, 7), (7, 2), (6, 6), (25, 4), (13, 20)], ids=str)
def test_lanes_take_any_member_and_keep_them_apart(shape):
    cases, stack = planted_stack(*shape)
    batch = solve_batch(**stack, threads=1, crossover=True)
    order = np.random.default_rng(0).permutation(len(cases))
    mixed = solve_batch(**{name: a[order] for name, a in stack.items()}, threads=3, crossover=True)
    for place, member in enumerate(order):
        assert planted.verdict(cases[member], batch[member]) == "right"
        assert_same_bits(batch[member], mixed[place])
        if cases[member].status == "optimal" and member % 4:
            assert ends_at_its_basis(cases[member].problem(), batch[member])


@pytest.mark.parametrize("name", workloads.TINY)
def test_tiny_members_agree_with_single_solves(name):
    stack, each = workloads.stack(name, 100)
    batch = solve_batch(**stack | {"c": -stack["c"]}, maximize=True)
    for member, arguments in zip(batch, each, strict=True):
        single = solve(Problem(**arguments))
        assert member.x == pytest.approx(single.x, rel=1e-10, abs=1e-11)
        assert member.row_duals == pytest.approx(-single.row_duals, rel=1e-10, abs=1e-11)


@pytest.mark.parametrize("convert", [np.asarray, sp.csr_array])
def test_members_with_one_matrix_start_from_their_neighbours(convert):
    rng = np.random.default_rng(0)
    A = rng.uniform(0.1, 1, (120, 200)) * (rng.random((120, 200)) < 0.04)
    costs, sides = rng.uniform(1, 2, 200), rng.uniform(1, 1.02, (50, 120))
    sides[7, 0] = -1  # which makes it infeasible
    stack = {"c": -costs, "A": convert(A), "row_upper": sides, "upper": 5}
    batch = solve_batch(**stack, threads=1)
    assert np.count_nonzero(batch.iterations == 0) > 35
    with ThreadPoolExecutor(2) as pool:
        others = solve_batch(**stack, threads=3), solve_batch(**stack, executor=pool)
    for k, member in enumerate(batch):
        single = solve(Problem(**stack | {"row_upper": sides[k]}))
        assert member.status == single.status
        assert member.objective == pytest.approx(single.objective, rel=1e-8, nan_ok=True)
        for other in others:
            assert_same_bits(member, other[k])


def test_a_member_that_runs_out_of_memory_loses_no_other(monkeypatch):
    """The first is settled by its own bounds, and the second needs a huge dense factor."""
    monkeypatch.setattr("minorant._base.machine.container_memory", lambda: 2.0**28)
    A = sp.eye_array(9000) + sp.eye_array(9000, k=1)
    options = {"linear_solver": "dense", "presolve": False, "threads": 1}
    with pytest.warns(UserWarning, match="1 of 3 members.*Member 1.*memory ran out"):
        batch = solve_batch(np.ones(9000), A, row_lower=1, upper=[[-1], [9], [-1]], **options)
    assert list(batch.status) == ["infeasible", "inaccurate", "infeasible"]


@pytest.mark.parametrize("convert", [np.asarray, sp.csc_array, lambda A: [A]])
def test_broadcasting(convert):
    costs, upper = [[1, 2], [2, 1], [1, 5]], [[9], [9], [1]]
    batch = solve_batch(
        costs, convert([[1, 1]]), row_upper=[1.5], upper=upper, offset=[0, 0, 10], maximize=True
    )
    assert batch.x.tolist() == [[0, 1.5], [1.5, 0], [0.5, 1]]
    assert batch.objective.tolist() == [3, 3, 15.5]
    assert repr(batch) == "<BatchResult: 3 members, 3 optimal>"


def test_no_members_one_member_and_no_rows():
    assert solve_batch(np.empty((0, 2)), [[1, 1]]).x.shape == (0, 2)
    assert solve_batch([1, -1], upper=2).x.tolist() == [[0, 2]]


@pytest.mark.parametrize("view", [lambda A: A, lambda A: np.broadcast_to(A, (200, *A.shape))])
def test_a_shared_matrix_is_not_copied(view):
    arguments = workloads.arguments("random 60x100")
    arguments |= {"c": np.tile(arguments["c"], (200, 1)), "A": view(arguments["A"])}
    tracemalloc.start()
    batch = solve_batch(**arguments, threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.all(batch.status == "optimal")
    assert peak < 200 * 60 * 100 * 8 / 10


def test_bad_members_do_not_lose_the_others():
    A = np.array([[[1.0, 1]], [[-1, -1]], [[1, -1]], [[np.nan, 1]], [[1, 1]]])
    c, lower = [[1, 2]] * 2 + [[1, -2]] + [[1, 2]] * 2, [[0]] * 4 + [[INF]]
    with pytest.warns(UserWarning, match=r"1 of 5 members.*Member 3.*A\[0, 0\] is nan"):
        batch = solve_batch(c, A, row_lower=1, lower=lower)
    assert list(batch.status) == ["optimal", "infeasible", "unbounded", "inaccurate", "infeasible"]
    assert batch.x[0].tolist() == [1, 0]
    assert np.isnan(batch.x[3]).all()
    assert "column 0" in batch.message[4]
    assert farkas_holds(Problem(c[1], A[1], row_lower=1), batch.certificate[1])
    assert ray_holds(Problem(c[2], A[2], row_lower=1), batch.certificate[2])


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"A": np.ones((4, 1, 2))}, ValueError, "c has 3, A has 4"),
        ({"A": np.ones((1, 3))}, ValueError, r"A has shape \(1, 3\)"),
        ({"A": [[1, np.nan]]}, ValueError, r"A\[0, 1\] is nan"),
        ({"row_lower": [1, 2, 3]}, ValueError, r"row_lower has shape \(3,\)"),
        ({"upper": np.ones((3, 2, 2))}, ValueError, r"upper has shape \(3, 2, 2\)"),
        ({"A": sp.coo_array(np.ones(2))}, ValueError, r"A has shape \(2,\)"),
        ({"threads": 0}, ValueError, "threads is 0"),
        ({"executor": 2}, TypeError, "executor is 2"),
        ({"trace": True}, ValueError, "trace follows a single solve"),
        ({"tols": 1}, TypeError, "unknown option"),
    ],
)
def test_bad_arguments(changes, error, message):
    with pytest.raises(error, match=message):
        solve_batch(**({"c": np.ones((3, 2)), "A": [[1, 1]]} | changes))


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_progress_counts_up_under_one_blas_thread(capsys):
    stack, seen = chebyshev_stack(40)[0], []
    with threadpool_limits(2):
        before = blas_threads()
        solve_batch(**stack, threads=2, progress=lambda *now: seen.append((*now, blas_threads())))
        assert blas_threads() == before
    assert [done for done, _, _ in seen] == sorted({done for done, _, _ in seen})
    assert seen[-1][:2] == (40, 40)
    assert all(threads <= {1} for _, _, threads in seen)
    solve_batch(**stack, progress=True)
    assert capsys.readouterr().err.endswith("solved 40 of 40\n")


def test_the_blas_limit_is_put_back_by_whichever_thread_ends_last():
    with ThreadPoolExecutor(1) as pool:  # so that this thread lays no claim to the limit
        original = pool.submit(threadpool_limits, 2).result()
    before, first, second = blas_threads(), one_blas_thread(), one_blas_thread()
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        one.submit(first.__enter__).result()
        other.submit(second.__enter__).result()
        one.submit(first.__exit__, None, None, None).result()
        during = other.submit(blas_threads).result()
        other.submit(second.__exit__, None, None, None).result()
        after = blas_threads()
    with original:
        assert during <= {1}
        assert after == before


class PerThreadBlas(threading.local):
    """Stands in for the controller of a BLAS on OpenMP."""

    num_threads = 4
    lib_controllers = property(lambda self: [self])

    def limit(self, limits):
        limiter = contextlib.ExitStack()
        limiter.callback(setattr, self, "num_threads", self.num_threads)
        limiter.restore_original_limits = limiter.close
        self.num_threads = limits
        return limiter


def test_each_worker_limits_a_blas_whose_limit_is_per_thread(monkeypatch):
    blas, seen, both = PerThreadBlas(), [], threading.Barrier(2, timeout=30)
    monkeypatch.setattr("minorant._batch.blas_threads.blas_libraries", lambda: blas)

    def solve_range(first, last):
        seen.append(blas.num_threads)
        both.wait()

    run_on_threads(
        SimpleNamespace(records=[0, 0], block=1, solve_range=solve_range), 2, lambda count: None
    )
    assert (seen, blas.num_threads) == ([1, 1], 4)


def test_batches_pickle():
    batch = solve_batch(**chebyshev_stack(3)[0])
    copy = pickle.loads(pickle.dumps(batch))
    assert copy.status[0] is Status.optimal
    assert np.array_equal(copy.x, batch.x)


def test_an_executor_gives_the_same_bits():
    stack = chebyshev_stack(150)[0]
    with ThreadPoolExecutor(2) as pool:
        assert np.array_equal(solve_batch(**stack, executor=pool).x, solve_batch(**stack).x)


class Unreliable(Executor):
    """Fails every chunk once, and always the one with a marked member."""

    def __init__(self):
        self.seen = set()

    def submit(self, function, members, arrays, *rest):
        future, key = Future(), arrays["offset"][0]
        if key in self.seen and key != 2:
            future.set_result(function(members, arrays, *rest))
        else:
            future.set_exception(ConnectionError("gone"))
        self.seen.add(key)
        return future


def test_a_chunk_is_tried_again_and_then_solved_locally():
    """Four members with one matrix go in two chunks."""
    with pytest.warns(UserWarning, match="2 of 4 members were solved locally.*ConnectionError"):
        batch = solve_batch([1], lower=1, offset=np.arange(4), executor=Unreliable())
    assert batch.objective.tolist() == [1, 2, 3, 4]


def test_a_process_pool_that_loses_its_worker():
    stack, seen = chebyshev_stack(640)[0], []

    class Doomed(ProcessPoolExecutor):
        chunks = 0

        def submit(self, *call):
            self.chunks += 1
            return super().submit(*((os._exit, 1) if self.chunks == 3 else call))

    with (
        Doomed(1, multiprocessing.get_context("spawn")) as pool,
        pytest.warns(UserWarning, match="solved locally.*BrokenProcessPool"),
    ):
        batch = solve_batch(**stack, executor=pool, progress=lambda done, _: seen.append(done))
    assert np.array_equal(batch.x, solve_batch(**stack).x)
    assert seen[-1] == 640


def test_an_executor_with_futures_of_its_own_is_refused():
    with pytest.raises(TypeError, match=r"must give concurrent\.futures\.Future"):
        solve_batch([1], executor=SimpleNamespace(submit=lambda *call: object()))


def test_a_dask_cluster_that_loses_a_worker():
    distributed = pytest.importorskip("distributed")
    psutil = pytest.importorskip("psutil")
    stack = chebyshev_stack(640, "20x200")[0]
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": True}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        worker, killed = cluster.workers[0].pid, []

        def kill_once(done, total):
            if not killed:
                killed.append(done)
                psutil.Process(worker).kill()

        batch = solve_batch(**stack, executor=client, progress=kill_once)
    assert killed[0] < 640
    assert np.array_equal(batch.x, solve_batch(**stack, threads=2).x)


@pytest.mark.parametrize("name", ["c", "A", "row_lower", "upper", "offset"])
def test_a_nan_in_the_only_member_is_like_one_in_any_member(name):
    """So that a loop over slices does not raise on a last slice of length 1."""
    shared = {"c": [1, 1], "A": [[1, 1]], "row_lower": [1], "upper": [2, 2], "offset": 0}
    bad = np.full((1, *np.shape(shared[name])), np.nan)
    with pytest.warns(UserWarning, match=f"1 of 1 members.*{name}.* is nan"):
        assert solve_batch(**shared | {name: bad}).status.tolist() == ["inaccurate"]
    with pytest.raises(ValueError, match="is nan"):  # among three members it is shared
        solve_batch(**shared | {name: bad}, lower=np.zeros((3, 1)))
    with pytest.raises(ValueError, match="is nan"):
        solve_batch(**shared | {name: bad[0]}, lower=np.zeros((1, 1)))


def test_crossed_bounds_are_explained_at_the_batchs_tolerance():
    batch = solve_batch([1], lower=[[1 + 1e-9], [0]], upper=1, tol=1e-12)
    assert batch.status.tolist() == ["infeasible", "optimal"]
    assert "no value of column 0" in batch.message[0]


@pytest.mark.parametrize("startable", [0, 1, 2])
def test_a_batch_goes_on_where_no_more_threads_can_start(startable, monkeypatch):
    def start(thread):
        if next(starts) >= startable:
            raise RuntimeError("can't start new thread")
        original(thread)

    stack = chebyshev_stack(40, "10x100")[0]
    expected, original, starts = solve_batch(**stack), threading.Thread.start, itertools.count()
    monkeypatch.setattr(threading.Thread, "start", start)
    with threadpool_limits(2):
        before = threadpool_info()
        assert np.array_equal(solve_batch(**stack, threads=4).x, expected.x)
        assert threadpool_info() == before
    with ThreadPoolExecutor(2) as pool, pytest.warns(UserWarning, match="solved locally"):
        assert np.array_equal(solve_batch(**stack, executor=pool).x, expected.x)


def test_an_executor_that_was_shut_down_is_refused():
    with ThreadPoolExecutor(1) as pool:
        pool.shutdown()
        with pytest.raises(RuntimeError, match="shutdown"):
            solve_batch([1], executor=pool)
