"""Each step rule, on lines recorded from real solves."""

import numpy as np
import workloads

import minorant
from minorant._ipm.steps import probe
from minorant._ipm.steps.registry import STEP_RULES
from minorant._model.options import NEWTON_METHODS

SIZES = (100, 10_000)
FAMILIES = ("random 20", "chebyshev 4", "minimax 10", "filter 16")


def aligned(z):
    """A copy that starts on a cache line, as the solver's own vectors do."""
    room = np.empty(len(z) + 8)
    copy = room[-room.ctypes.data % 64 // 8 :][: len(z)]
    copy[:] = z
    return copy


def decrement(z, delta, alpha):
    """φ′/√φ″, with its sign."""
    w = z / (1 + alpha * z)
    return (delta - w.sum()) / np.sqrt(w @ w)


def is_own_step(method, state):
    """False while the barrier method looks for a start. Its Newton steps have φ′(0) = −φ″(0)."""
    z = state._z
    return method != "barrier" or abs(state._delta - z.sum() + z @ z) < 0.01 * (z @ z)


def recorded_lines(method, n):
    """(z, δ, cap) of every step of four solves, with about n entries in z."""
    lines = []

    def record(state):
        if is_own_step(method, state):
            # The minorant rule stops short of the minimiser only at the cap.
            capped = decrement(state._z, state._delta, state.alpha) < -0.1
            longest = np.inf if method == "barrier" else 1.0
            lines.append((aligned(state._z), state._delta, state.alpha if capped else longest))

    rows = n if method == "barrier" else n // 2  # the primal-dual z also holds the duals
    for family in FAMILIES:
        problem = workloads.problem(f"{family}x{rows}")
        minorant.solve(problem, method=method, presolve=False, callback=record)
    return lines


def repeats(n):
    """Enough calls on each line to hide the cost of coming from Python."""
    return max(10, 50_000 // n)


def call_on_all(rule, lines, repeat):
    for line in lines:
        probe.step(rule, *line, repeat=repeat)


class StepRules:
    params = (STEP_RULES, NEWTON_METHODS, SIZES)
    param_names = ("rule", "method", "n")

    def setup(self, rule, method, n):
        self.lines = recorded_lines(method, n)

    def time_calls(self, rule, method, n):
        call_on_all(rule, self.lines, repeats(n))

    def track_passes(self, rule, method, n):
        return float(np.mean([probe.step(rule, *line)[1] for line in self.lines]))

    track_passes.unit = "passes over z"
