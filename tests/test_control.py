"""Limits, callbacks, the log, the trace and Ctrl-C."""

import _thread
import os
import re
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import families
import numpy as np
import planted
import pytest
import workloads

from minorant import Solver, _kernels, solve, solve_batch

PROBLEM = workloads.problem("random 20x60")
METHODS = ["primal-dual", "barrier"]
SHAPES = ["random 20x60", "chebyshev 4x2000", "standard 4x2000"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("limit", [0, 1, 3])
def test_iteration_limit(limit, name, method):
    result = solve(workloads.problem(name), method=method, max_iter=limit)
    assert (result.status, result.iterations) == ("iteration_limit", limit)
    assert np.isfinite(result.x).all()
    assert max(result.gap, result.primal_residual, result.dual_residual) > 1e-8


@pytest.mark.parametrize("method", METHODS)
def test_time_limit(method):
    assert solve(PROBLEM, method=method, time_limit=0).status == "time_limit"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", SHAPES)
def test_a_callback_sees_every_iteration_and_changes_nothing(name, method):
    problem, seen = workloads.problem(name), []
    result = solve(problem, method=method, callback=seen.append)
    assert [state.iteration for state in seen] == list(range(1, result.iterations + 1))
    assert seen[-1].objective == pytest.approx(problem.c @ seen[-1].x)
    assert np.array_equal(result.x, solve(problem, method=method).x)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", SHAPES)
def test_a_callback_can_stop(name, method):
    result = solve(workloads.problem(name), method=method, callback=lambda i: i.iteration == 2)
    assert (result.status, result.iterations) == ("stopped", 2)


def test_the_log_has_a_line_per_iteration(capsys):
    result = solve(PROBLEM, method="primal-dual", verbose=True)
    lines = capsys.readouterr().out.splitlines()
    assert "60 rows, 20 columns" in lines[0]
    steps = [int(line.split()[0]) for line in lines if line.startswith(" ")]
    assert steps == list(range(1, result.iterations + 1))
    assert lines[1].startswith("interior point")
    assert lines[-2].startswith(f"verification: objective {result.objective:.10g}")
    assert lines[-1] == result.message


def test_each_line_of_a_stage_or_a_step_has_the_time_so_far():
    lines = []
    solve(PROBLEM, method="primal-dual", verbose=True, _log=lines.append)
    timed = [line for line in lines[1:-1] if not line.startswith("iter")]
    times = [float(re.fullmatch(r".*  \[(.*) s\]", line)[1]) for line in timed]
    assert len(times) > 5
    assert times == sorted(times)


def test_a_silent_stage_shows_signs_of_life(monkeypatch):
    """The first step outlasts the interval at which the core looks up from its work."""
    monkeypatch.setattr("minorant._model.progress._SILENT_SECONDS", 0)
    lines = []
    solve(
        families.energy(hours=24),
        verbose=True,
        _log=lines.append,
        callback=lambda step: time.sleep(0.2 * (step.iteration == 1)),
    )
    assert any(line.startswith("still at work") for line in lines)


@pytest.mark.parametrize("method", METHODS)
def test_trace(method):
    result = solve(PROBLEM, method=method, trace=True, presolve=False)
    trace = result.trace
    assert trace["iteration"].tolist() == list(range(1, result.iterations + 1))
    assert np.all((trace["alpha"] > 0) & (trace["alpha"] < trace["alpha_limit"]))
    assert np.all(trace["alpha_majorant"] <= trace["alpha_minorant"] * (1 + 1e-9))
    assert trace["objective"][-1] == pytest.approx(result.objective, rel=1e-4)
    assert trace["passes"].min() >= 1
    assert solve(PROBLEM).trace is None


def run_until_interrupted(work):
    timer = threading.Timer(0.2, _thread.interrupt_main)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        work()
    timer.join()


def test_ctrl_c_leaves_a_solver_usable():
    arguments = workloads.arguments("random 900x1800")
    slow = {"method": "barrier", "step": "majorant", "linear_solver": "cg"}
    solver = Solver(workloads.Problem(**arguments), **slow)
    run_until_interrupted(solver.solve)
    solver.update(lower=1, upper=0)
    assert solver.solve().status == "infeasible"


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_a_batch(threads):
    arguments = workloads.arguments("random 60x120")
    arguments["c"] = np.broadcast_to(arguments["c"], (100_000, 60))
    done = []
    run_until_interrupted(
        lambda: solve_batch(**arguments, threads=threads, progress=lambda *now: done.append(now))
    )
    assert len(done) < 8


def test_eight_threads_give_the_serial_bits():
    names = ["game 25x25", "chebyshev 5x900", "median 3x200", "random 40x90"]
    problems = [workloads.problem(name, seed) for name in names for seed in range(8)]
    serial = [solve(problem).x.tobytes() for problem in problems]
    with ThreadPoolExecutor(8) as pool:
        assert [result.x.tobytes() for result in pool.map(solve, problems * 4)] == serial * 4


@pytest.mark.parametrize("instructions", _kernels.cpu.instruction_sets())
def test_every_build_of_the_kernels(instructions):
    script = """
import planted, workloads, minorant
from checks import satisfies_optimality
assert minorant._kernels.INSTRUCTION_SET == sys.argv[1]
for name in ("random 7x23", "standard 30x67", "game 41x41", "random 110x600", "median 9x300"):
    for options in ({}, {"presolve": False}, {"method": "barrier", "step": "wolfe"}):
        problem = workloads.problem(name)
        if not (name.startswith("median") and "method" in options):
            assert satisfies_optimality(problem, minorant.solve(problem, **options)), name
for case in map(planted.draw, range(150)):
    assert planted.is_sound(case, minorant.solve(case.problem(), linear_solver="sparse"))
"""
    subprocess.run(
        [sys.executable, "-c", f"import sys; sys.path[:] = {sys.path!r}{script}", instructions],
        env=os.environ | {"MINORANT_SIMD": instructions},
        check=True,
    )


def test_importing_loads_nothing_heavy():
    script = "import sys, minorant; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "minorant" in loaded.split()
    assert not {"cvxpy", "matplotlib", "scipy.optimize"} & set(loaded.split())


def stopped_after(last, problem, method):
    seen = []
    result = solve(problem, method=method, callback=lambda i: seen.append(i) or len(seen) == last)
    return result, seen


@pytest.mark.parametrize("method", METHODS)
def test_no_later_run_follows_a_stop(method):
    for case in map(planted.draw, range(120)):
        problem, seen = case.problem(), []
        for last in range(1, min(solve(problem, method=method).iterations, 12) + 1):
            result, seen = stopped_after(last, problem, method)
            assert (result.status, len(seen)) == ("stopped", last)
        for state in seen:
            terms = abs(problem.c) @ abs(state.x)
            assert abs(state.objective - problem.c @ state.x - problem.offset) <= 1e-12 * terms


def test_a_limit_after_a_ray_leaves_a_point():
    A = np.random.default_rng(0).standard_normal((8, 30))
    A[:, :16] = 0  # presolve finds the ray, and the search for a feasible point meets the limit
    problem = workloads.Problem(-np.ones(30), A, row_lower=A.sum(axis=1), row_upper=A.sum(axis=1))
    result = solve(problem, max_iter=0)
    assert result.status == "iteration_limit"
    assert result.objective == pytest.approx(problem.c @ result.x)
