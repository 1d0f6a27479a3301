"""Timing side by side, and the test of a right answer."""

import multiprocessing
import signal
import time

import numpy as np


def once(run):
    start = time.perf_counter()
    answer = run()
    return time.perf_counter() - start, answer


def once_within(run, limit):
    """As `once`, in a child process, since some solvers have no time limit of their own.

    The time and the limit are the processor's, so other work on the machine matters less. It
    raises TimeoutError at the limit, and ChildProcessError if the solver crashes.
    """
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def in_child():
        signal.setitimer(signal.ITIMER_PROF, limit)
        start = time.thread_time()  # while the timer runs, `process_time` counts whole ticks
        answer = run()
        elapsed = time.thread_time() - start
        signal.setitimer(signal.ITIMER_PROF, 0)
        sender.send((elapsed, answer))

    child = multiprocessing.get_context("fork").Process(target=in_child)
    child.start()
    sender.close()
    try:
        return receiver.recv()
    except EOFError:
        child.join()
        raise (TimeoutError if child.exitcode == -signal.SIGPROF else ChildProcessError) from None
    finally:
        child.kill()
        child.join()


def best_times(runs, budget=1.0, rounds=5, first=None):
    """The least time of each function. They take turns, so that all meet the same noise.

    Each gets about `budget` seconds. `first` holds the times of calls that were already made.
    """
    best = dict(first) if first else {name: once(run)[0] for name, run in runs.items()}
    for turn in range(1, rounds + 1):
        for name, run in runs.items():
            if best[name] * turn <= budget:
                turn_ends = time.perf_counter() + budget / rounds
                while time.perf_counter() < turn_ends:
                    best[name] = min(best[name], once(run)[0])
    return best


def is_right(problem, x, objective):
    """Objective, rows and bounds to 1e-6, relative."""
    if x is None:
        return False
    activity, size = problem.A @ x, 1 + abs(problem.A) @ abs(x)
    return bool(
        abs(problem.c @ x + problem.offset - objective) <= 1e-6 * (1 + abs(objective))
        and np.all(problem.row_lower - activity <= 1e-6 * size)
        and np.all(activity - problem.row_upper <= 1e-6 * size)
        and np.all(np.maximum(problem.lower - x, x - problem.upper) <= 1e-6 * (1 + abs(x)))
    )


def geometric_mean(values):
    return float(np.exp(np.mean(np.log(values)))) if len(values) else float("nan")


def seconds(value):
    if value is None:
        return "none"
    unit, scale = ("µs", 1e6) if value < 1e-3 else ("ms", 1e3) if value < 1 else ("s", 1)
    return f"{value * scale:.3g} {unit}"


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells):
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))
