"""The step rules on random and on degenerate lines."""

import os
import subprocess
import sys

import mpmath
import numpy as np
import pytest

from minorant._ipm.steps import probe
from minorant._ipm.steps.registry import STEP_RULES
from minorant._kernels.cpu import instruction_sets

DESCENT_RULES = [rule for rule in STEP_RULES if rule != "fraction"]


def value(z, delta, alpha):
    return delta * alpha - np.log1p(alpha * z).sum()


def slope(z, delta, alpha):
    return delta - (z / (1 + alpha * z)).sum()


def curvature(z, alpha):
    return ((z / (1 + alpha * z)) ** 2).sum()


def minimiser(values, counts, delta):
    """The minimiser of δα − Σ count·ln(1 + α·value), by bisection in 50 digits."""
    with mpmath.workdps(50):
        terms = [(mpmath.mpf(v), k) for v, k in zip(values, counts, strict=True) if k]
        least = min(v for v, _ in terms)
        if least >= 0 and delta <= 0:
            return np.inf
        low, high = 0, -1 / least if least < 0 else sum(counts) / mpmath.mpf(delta)
        while high - low > 1e-18 * high:
            middle = (low + high) / 2
            if delta > sum(k * v / (1 + middle * v) for v, k in terms):
                high = middle
            else:
                low = middle
        return float(low)


def brackets_the_minimiser(z, delta, low, high):
    beyond = (1 + high * z).min() <= 0 or high == np.inf
    return slope(z, delta, low) <= 0 and (beyond or slope(z, delta, high) >= 0)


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


@pytest.mark.parametrize(("rule", "c2"), [("wolfe", 0.1), ("wolfe-textbook", 0.9)])
def test_wolfe_meets_the_strong_wolfe_conditions(rule, c2):
    for z, delta, cap in LINES:
        alpha = probe.step(rule, z, delta, cap)[0]
        first, last = slope(z, delta, 0), slope(z, delta, alpha)
        assert value(z, delta, alpha) <= 1e-4 * alpha * first
        assert abs(last) <= -c2 * first or (alpha == cap and last < 0)


def test_the_textbook_search_takes_the_newton_step_where_it_may():
    z = np.array([-0.3, 0.1, 0.4])
    assert probe.step("wolfe-textbook", z, z.sum() - z @ z) == (1, 2, False)


def test_goldstein_meets_its_conditions_or_stops_short_of_the_boundary():
    met = 0
    for z, delta, cap in LINES:
        alpha = probe.step("goldstein", z, delta, cap)[0]
        share = value(z, delta, alpha) / (alpha * slope(z, delta, 0))
        assert share >= 0.1
        met += share <= 0.9
        assert share <= 0.9 or alpha == pytest.approx(min(cap, -0.99 / z.min()))
    assert met > len(LINES) / 4


@pytest.mark.parametrize(("rule", "error"), [("minorant-bisection", 1e-4), ("fibonacci", 2e-4)])
def test_interval_searches_locate_the_minimiser(rule, error):
    searched = 0
    for z, delta, cap in LINES:
        alpha, _, closed_form = probe.step(rule, z, delta, cap)
        if not closed_form:
            searched += 1
            high = alpha / (1 - error)
            assert brackets_the_minimiser(
                z, delta, alpha * (1 - error), high if high < cap else np.inf
            )
    assert searched > len(LINES) / 4


def test_the_papers_rule_keeps_the_closed_form_exactly_when_it_is_feasible_and_lowers_phi():
    kept = 0
    for z, delta, cap in LINES:
        limit, _, minorant = probe.bounds(z, delta)
        closed = min(minorant, cap)
        stands = closed < limit and value(z, delta, closed) < 0
        alpha, _, closed_form = probe.step("minorant-bisection", z, delta, cap)
        assert closed_form == (stands and minorant <= cap)
        assert alpha == closed or not stands
        kept += stands
    assert kept > len(LINES) / 4


def test_majorant_is_its_closed_form():
    for z, delta, cap in LINES:
        majorant = probe.bounds(z, delta)[1]
        assert probe.step("majorant", z, delta, cap) == (min(majorant, cap), 1, majorant <= cap)


@pytest.mark.parametrize("rule", STEP_RULES)
def test_a_capped_step_is_no_closed_form_and_takes_one_pass(rule):
    assert probe.step(rule, [-0.5, 0.1, 0.3], -1e6, 0.25) == (0.25, 1, False)


@pytest.mark.parametrize(("least", "expected"), [(-2, 0.45), (-0.5, 1), (0.5, 1)])
def test_fraction_goes_part_of_the_way_and_never_past_the_newton_step(least, expected):
    assert probe.step("fraction", [least, 3], 0.25, fraction=0.9) == (expected, 1, False)


def test_closed_forms_bracket_the_minimiser():
    for z, delta, _ in LINES:
        limit, majorant, minorant = probe.bounds(z, delta)
        assert limit == (-1 / z.min() if z.min() < 0 else np.inf)
        assert brackets_the_minimiser(z, delta, majorant * (1 - 1e-9), minorant * (1 + 1e-9))


DEGENERATE = {
    "σ = 0": ([-3.0] * 5, -60.0),
    "σ = 0, rising": ([0.5] * 5, 1.25),
    "minorant's β = 0": ([0, 0, 0, 4.0], 1.0),
    "minorant's γ = 0": ([-1, -1, -1, 0.0], -6.0),
    "majorant's β = 0": ([0, 0, 0, -4.0], -20.0),
    "majorant's γ = 0": ([1, 1, 1, 0.0], 2.0),
    "δ = 0": ([2, -1.0, 0.5], 0.0),
    "n = 1, falling": ([-2.0], -6.0),
    "n = 1, rising": ([0.25], 0.1875),
    "n = 2": ([-1, 3.0], -8.0),
    "the example of variable size": ([1 - 1e9] * 1000, 1000 * (1 - 1e9) * 1e9),
}


@pytest.mark.parametrize(("z", "delta"), [*DEGENERATE.values(), *(line[:2] for line in LINES[:40])])
def test_closed_forms_agree_with_a_high_precision_minimiser(z, delta):
    n = len(z)
    with mpmath.workdps(50):
        mean = mpmath.fsum(z) / n
        near = mpmath.sqrt(mpmath.fsum((v - mean) ** 2 for v in z) / max(n * (n - 1), 1))
        expected = [
            minimiser([mean + side * near, mean - side * near * (n - 1)], [n - 1, 1], delta)
            for side in (1, -1)
        ]
    assert probe.bounds(z, delta)[1:] == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("case", DEGENERATE)
@pytest.mark.parametrize("rule", DESCENT_RULES)
def test_degenerate_lines_get_a_feasible_decrease(rule, case):
    z, delta = DEGENERATE[case]
    assert -np.inf < value(np.array(z), delta, probe.step(rule, z, delta)[0]) < 0


@pytest.mark.parametrize(
    "case", [case for case in DEGENERATE if case.startswith(("σ", "n", "the"))]
)
def test_minorant_is_exact_in_one_pass_on_equal_entries_or_two(case):
    z, delta = DEGENERATE[case]
    exact = minimiser(*zip(*((v, z.count(v)) for v in set(z)), strict=True), delta)
    assert probe.step("minorant", z, delta) == (pytest.approx(exact, rel=1e-14, abs=0), 1, True)


@pytest.mark.parametrize("rule", STEP_RULES)
def test_no_step_without_a_finite_descent_direction(rule):
    for z, delta in [([1, -2], -1), ([1, -2], 3), ([0, 0], 0), ([1, -2], np.nan)]:
        assert probe.step(rule, z, delta)[0] == 0
    for bad in (np.nan, np.inf, -np.inf):
        for place in (0, 17, 36):
            z = np.linspace(-1, 1, 37)
            z[place] = bad
            assert probe.step(rule, z, -50)[0] == 0


@pytest.mark.parametrize("cap", [1, np.inf])
@pytest.mark.parametrize("rule", STEP_RULES)
def test_step_is_the_cap_when_phi_falls_for_ever(rule, cap):
    for z, delta in [([0, 0], -1), ([1, 2], 0), ([0, 3], -5)]:
        assert probe.step(rule, z, delta, cap)[0] == cap


@pytest.mark.parametrize("delta", [-1e15, -1e30, -1e200, -np.inf])
@pytest.mark.parametrize("rule", STEP_RULES)
def test_slacks_stay_positive_when_the_minimiser_rounds_to_the_boundary(rule, delta):
    for z, _, cap in LINES[:100]:
        if z.min() < 0:
            alpha = probe.step(rule, z, delta, cap)[0]
            assert alpha > 0
            assert (1 + alpha * z).min() > 9e-13


@pytest.mark.parametrize("rule", DESCENT_RULES)
def test_step_near_the_centre_is_the_newton_step(rule):
    rng = np.random.default_rng(1)
    for size in (1e-4, 1e-6, 1e-9):
        z = size * rng.normal(size=200)
        assert probe.step(rule, z, z.sum() - z @ z)[0] == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize("scale", [2.0**-300, 2.0**300])
@pytest.mark.parametrize("rule", [rule for rule in DESCENT_RULES if rule != "wolfe-textbook"])
def test_step_scales_with_the_direction(rule, scale):
    """The textbook search does not, as it starts from α = 1."""
    for z, delta, cap in LINES[:100]:
        scaled = probe.step(rule, scale * z, scale * delta, cap / scale)[0]
        assert scale * scaled == pytest.approx(probe.step(rule, z, delta, cap)[0], rel=1e-9)


@pytest.mark.parametrize("rule", DESCENT_RULES)
def test_factors_of_very_different_sizes_do_not_overflow(rule):
    z = np.r_[-1e-90, np.ones(99)]
    assert -np.inf < value(z, -1e-95, probe.step(rule, z, -1e-95)[0]) < 0


def test_unknown_rule_is_refused_with_the_list_of_rules():
    with pytest.raises(ValueError, match=r"step is 'armijo'.*'minorant'.*'fraction'"):
        probe.step("armijo", [1], 0)


@pytest.mark.parametrize("narrower", instruction_sets()[:-1])
def test_narrower_instruction_sets_give_the_same_steps(narrower):
    script = (
        "import numpy as np; from minorant._ipm.steps.probe import step\n"
        "for n in range(1, 70):\n"
        "    z = 3 * np.cos(np.arange(n) + 2.0)\n"
        f"    for rule in {STEP_RULES}: print(step(rule, z, z.sum() - z @ z)[0])"
    )
    run = subprocess.run(
        [sys.executable, "-c", script],
        env=os.environ | {"MINORANT_SIMD": narrower},
        capture_output=True,
        check=True,
    )
    lines = [3 * np.cos(np.arange(n) + 2.0) for n in range(1, 70)]
    here = [probe.step(rule, z, z.sum() - z @ z)[0] for z in lines for rule in STEP_RULES]
    assert np.array(run.stdout.split(), float) == pytest.approx(here, rel=1e-9)
