"""The step rules on random and on degenerate lines."""

import numpy as np
import pytest

from minorant._steps import probe
from minorant._steps.registry import STEP_RULES

DESCENT_RULES = [rule for rule in STEP_RULES if rule != "fraction"]


def value(z, delta, alpha):
    return delta * alpha - np.log1p(alpha * z).sum()


def slope(z, delta, alpha):
    return delta - (z / (1 + alpha * z)).sum()


def curvature(z, alpha):
    return ((z / (1 + alpha * z)) ** 2).sum()


def random_lines(count=400):
    """Lines (z, δ, cap) on which φ has a minimiser, of the kinds that both methods produce."""
    rng = np.random.default_rng(0)
    for _ in range(count):
        n = rng.choice([1, 2, 3, 7, 8, 31, 32, 33, 100, 1000])
        shapes = [
            rng.normal(size=n),
            rng.standard_t(1.5, n),
            rng.exponential(size=n) ** 3,
            -rng.uniform(size=n),
            rng.normal(-1, 1e-3, n),
            rng.normal(0, 0.05, n) - rng.integers(2, size=n),
        ]
        z = shapes[rng.integers(len(shapes))] * 10 ** rng.uniform(-3, 3)
        if z.min() >= 0:
            yield z, z.sum() * 10 ** rng.uniform(-6, -0.01), np.inf
        else:
            yield z, z.sum() - z @ z * 10 ** rng.uniform(-1, 1), np.inf
            z = z * rng.uniform(0.5, 2) / -z.min()
            yield z, z.sum() - n * 10 ** rng.uniform(0, 6), 1.0


LINES = list(random_lines())


@pytest.mark.parametrize("rule", STEP_RULES)
def test_step_is_positive_and_feasible(rule):
    for z, delta, cap in LINES:
        alpha, passes, _ = probe.step(rule, z, delta, cap)
        assert 0 < alpha <= cap
        assert (1 + alpha * z).min() > 9e-13
        assert 1 <= passes < 100


@pytest.mark.parametrize("rule", DESCENT_RULES)
def test_step_lowers_the_barrier(rule):
    for z, delta, cap in LINES:
        assert value(z, delta, probe.step(rule, z, delta, cap)[0]) < 0


def test_minorant_ends_with_a_small_newton_decrement():
    for z, delta, cap in LINES:
        alpha = probe.step("minorant", z, delta, cap)[0]
        g = slope(z, delta, alpha)
        assert g**2 <= 0.01 * curvature(z, alpha) or (alpha == cap and g < 0)


def test_wolfe_meets_the_strong_wolfe_conditions():
    for z, delta, cap in LINES:
        alpha = probe.step("wolfe", z, delta, cap)[0]
        first, last = slope(z, delta, 0), slope(z, delta, alpha)
        assert value(z, delta, alpha) <= 1e-4 * alpha * first
        assert abs(last) <= -0.1 * first or (alpha == cap and last < 0)
