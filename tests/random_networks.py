"""Seeded networks with every awkward feature, in every disguise that the recognition sees through.

`python tests/random_networks.py 10000` compares that many with the general simplex method.
"""

import sys

import documented
import numpy as np
import scipy.sparse as sp
from checks import ends_at_its_basis, farkas_holds, ray_holds

from minorant import Problem, solve
from minorant._driver.probe import run_engine

GENERAL = {"method": "simplex", "_without": ["network simplex"]}


def incidence(tail, head, nodes):
    """An end at `nodes` is the ground, which has no row."""
    arcs = np.arange(len(tail))
    entries = np.repeat([1.0, -1.0], len(arcs)), (np.r_[tail, head], np.r_[arcs, arcs])
    return sp.csr_array(entries, shape=(nodes + 1, len(arcs)))[:nodes]


def graph(rng, nodes, arcs):
    """With several components, parallel arcs, loops, and at times arcs to the ground."""
    parts = rng.integers(1, 4)
    tail = rng.integers(0, nodes, arcs)
    head = (tail + parts * rng.integers(0, nodes, arcs)) % (nodes - nodes % parts)
    if rng.random() < 0.4:
        ends = tail if rng.random() < 0.5 else head
        ends[rng.random(arcs) < 0.1] = nodes
    return incidence(tail, head, nodes)


def bounds_around(rng, values, draw):
    """Each variable has two bounds, one, none, or is fixed, in proportions that are drawn too."""
    kind = rng.choice(5, len(values), p=rng.dirichlet([1, 1, 0.3, 0.1, 0.6]))
    below, above = (draw(len(values)) * (rng.random(len(values)) < 0.6) for _ in range(2))
    lower = np.select([kind <= 1, kind == 4], [values - below, values], -np.inf)
    upper = np.select([(kind == 0) | (kind == 2), kind == 4], [values + above, values], np.inf)
    return lower, upper


def draw_problem(seed):
    """A Problem, and whether its data are whole. Most have an optimum, as one is planted."""
    rng = np.random.default_rng(seed)
    nodes = rng.integers(3, 30)
    A = graph(rng, nodes, rng.integers(1, nodes * rng.choice([2, 5, 50])))
    A = sp.csr_array(A.T) if rng.random() < 0.4 else A
    (rows, cols), is_whole = A.shape, rng.random() < 0.5

    def draw(count):
        return rng.integers(0, 6, count).astype(float) if is_whole else rng.uniform(0, 5, count)

    x = draw(cols) - draw(cols) * (rng.random() < 0.3)
    lower, upper = bounds_around(rng, x, draw)
    row_lower, row_upper = bounds_around(rng, A @ x, draw)
    if rows < cols and rng.random() < 0.5:
        row_lower = row_upper = A @ x
    if rng.random() < 0.2:
        shift = draw(rows) * (rng.random(rows) < 0.3)
        row_lower, row_upper = row_lower + shift, row_upper + shift

    def duals(lower, upper):
        return draw(len(lower)) * np.isfinite(lower) - draw(len(lower)) * np.isfinite(upper)

    c = A.T @ duals(row_lower, row_upper) + duals(lower, upper)
    if rng.random() < 0.2:
        c = c - draw(cols) * (rng.random(cols) < 0.3)
    R, C = (rng.choice([-1.0, 1.0], count) for count in A.shape)
    if not is_whole and rng.random() < 0.5:
        R, C = (each * 10 ** rng.uniform(-2, 2, len(each)) for each in (R, C))
    A = sp.diags_array(R) @ A @ sp.diags_array(C)
    row_lower, row_upper = np.sort([R * row_lower, R * row_upper], axis=0)
    lower, upper = np.sort([lower / C, upper / C], axis=0)
    A = A.toarray() if rng.random() < 0.2 else A
    sides = {"row_lower": row_lower, "row_upper": row_upper, "lower": lower, "upper": upper}
    return Problem(c * C, A, **sides), is_whole


def check(seed):
    """The engine alone must give the verdict, from nothing and from a basis. Gives the status."""
    problem, is_whole = draw_problem(seed)
    expected, result = solve(problem, **GENERAL), run_engine("network simplex", problem)
    if result.status == "unbounded":  # the engine finds a ray, and the driver then seeks a point
        assert ray_holds(problem, result.certificate)
        assert expected.status in ("unbounded", "infeasible")
        assert solve(problem).status == expected.status
        return expected.status
    assert result.status == expected.status
    if result.status == "infeasible":
        assert farkas_holds(problem, result.certificate)
        return result.status
    assert abs(result.objective - expected.objective) <= 1e-9 * (1 + abs(expected.objective))
    assert documented.holds(problem, result)
    assert ends_at_its_basis(problem, result)
    if is_whole:
        assert np.array_equal(result.x, result.x.round())
        assert np.array_equal(result.row_duals, result.row_duals.round())
    return result.status


if __name__ == "__main__":
    statuses = []
    for seed in range(int(sys.argv[1])):
        try:
            statuses.append(str(check(seed)))
        except AssertionError as error:
            statuses.append("wrong")
            print("seed", seed, "fails in line", error.__traceback__.tb_next.tb_lineno)
    print({status: statuses.count(status) for status in sorted(set(statuses))})
