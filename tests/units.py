"""Small LPs in awkward units, judged by exact arithmetic: python tests/units.py COUNT [FIRST_SEED]

A family is solved exactly as it is drawn. Then it may be dualised, and groups of its rows and
columns get units of up to 1e±10. The seed also picks the route by which it is solved.
"""

import sys
from collections import Counter
from dataclasses import replace

import documented
import numpy as np
import planted
import scipy.sparse as sp
from planted import INF, Case
from rational import solve_exactly

from minorant import Solver, solve, solve_batch


def _case(c, A, row_lower, row_upper, lower=0, upper=INF):
    rows, cols = np.shape(A)
    lower, upper = (
        np.r_[np.broadcast_to(of_cols, cols), np.broadcast_to(of_rows, rows)] * 1.0
        for of_cols, of_rows in ((lower, row_lower), (upper, row_upper))
    )
    return Case(np.array(c, float), np.array(A, float), lower, upper, "unknown")


def _some(rng, values, share):
    return values * (rng.random(np.shape(values)) < share)


def integers(rng):
    """Any status, with many zero costs, zero bounds and missing bounds."""
    rows, cols = rng.integers(1, 8, 2)
    A = _some(rng, rng.integers(-5, 6, (rows, cols)), rng.choice([0.3, 0.6, 1]))
    x = _some(rng, rng.integers(-4, 5, cols), 0.5)
    values = np.r_[x, A @ x + _some(rng, rng.integers(-2, 3, rows), 0.1)]
    below, above = rng.choice([0, 0, 2, 9, INF, INF, INF], (2, cols + rows))
    c = _some(rng, rng.integers(-5, 6, cols), rng.choice([0.2, 0.6, 1]))
    return Case(c * 1.0, A * 1.0, values - below, values + above, "unknown")


def degenerate(rng):
    kind = rng.choice([planted.optimal] * 3 + [planted.infeasible, planted.unbounded])
    return kind(rng, *rng.integers(1, 8, 2))


def idle_route(rng):
    """Demand goes by a short route, or by a long one that is slightly cheaper and carries nothing
    at first. All the rows of that one have zeros for bounds."""
    links, demand = rng.integers(2, 8), 10.0 ** rng.integers(0, 11)
    A = np.eye(links, links + 1, 1) - np.eye(links, links + 1, 2)
    A[-1, 0] = 1
    saving = 10.0 ** -rng.integers(1, 5)
    c = np.r_[1, 1 - saving, np.zeros(links - 1)] / demand
    sides = np.r_[np.zeros(links - 1), demand]
    return _case(c, A, sides, sides)


def shared_load(rng):
    """The worst utilisation of links whose capacities lie decades apart."""
    links, demands = rng.integers(2, 4), rng.integers(1, 3)
    capacity, demand = (
        10.0 ** rng.integers(6, 12, links),
        np.round(10 ** rng.uniform(6, 11, demands)),
    )
    A = np.r_[np.kron(np.eye(demands), np.ones(links)), np.kron(np.ones(demands), np.eye(links))]
    A = np.c_[A, np.r_[0 * demand, -capacity]]
    c = np.arange(A.shape[1]) == A.shape[1] - 1
    return _case(c, A, np.r_[demand, np.full(links, -INF)], np.r_[demand, 0 * capacity])


def rare_exits(rng):
    """The greatest chance of reaching a goal, in a decision process that seldom ends."""
    states = rng.integers(2, 5)
    moves = rng.multinomial(16, np.ones(states) / states, 2 * states) / 16
    exits = _some(rng, 2.0 ** -rng.integers(10, 30, 2 * states), 0.5)
    A = np.repeat(np.eye(states), 2, axis=0) - moves * (1 - exits)[:, None]
    return _case(np.ones(states), A, exits * rng.integers(1, 8, 2 * states) / 8, INF, 0, 1)


def fixed_charges(rng):
    """The relaxation of a choice of plants, each with a big-M."""
    plants = rng.integers(2, 5)
    big = 10.0 ** rng.integers(3, 11, plants)
    A = np.block([[np.eye(plants), -np.diag(big)], [np.ones(plants), np.zeros(plants)]])
    c = np.r_[_some(rng, rng.integers(1, 4, plants), 0.3), rng.integers(1, 99, plants)]
    need, upper = np.round(big.max() * rng.uniform(0.1, 1.2)), np.repeat([INF, 1], plants)
    return _case(c, A, np.r_[np.full(plants, -INF), need], np.r_[0 * big, INF], 0, upper)


def trace_elements(rng):
    """A blend whose contents run from per cent to parts per billion."""
    contents, feeds = rng.integers(2, 5), rng.integers(2, 7)
    A = rng.random((contents, feeds)) * 10.0 ** -rng.integers(0, 10, (contents, 1))
    A *= 10.0 ** -_some(rng, rng.integers(1, 4, A.shape), 0.3)
    target = A @ rng.dirichlet(np.ones(feeds)) * rng.uniform(0.7, 1.3, contents)
    is_floor = rng.random(contents) < 0.5
    sides = np.where(is_floor, target, -INF), np.where(is_floor, INF, target)
    return _case(
        rng.uniform(1, 9, feeds), np.r_[A, [np.ones(feeds)]], *(np.r_[s, 1] for s in sides)
    )


def growth(rng):
    """A chain whose values grow geometrically, up to about 1e11 times the data."""
    rate = rng.integers(2, 30)
    n = rng.integers(2, min(11 / np.log10(rate), 10))
    A = (1 + rate) * np.eye(n) - rate * np.eye(n, k=1) - np.eye(n, k=-1)
    A[-1, -1] = 1
    return _case(-np.eye(n)[0], A, -INF, 1)


# Those whose own data are ordinary take any units.
ORDINARY = [integers, integers, integers, degenerate, degenerate]
MIXED = [idle_route, shared_load, rare_exits, fixed_charges, trace_elements, growth]


def in_units(rng, case, decades):
    """A few groups of lines share a unit. No cost falls below 1e-10: much less would be noise."""
    cols = len(case.c)
    units = 10.0 ** (rng.integers(-decades, decades + 1, 3) * [0, 1, 1])
    factors = rng.choice(units, len(case.lower))
    unit = max(rng.choice(units), 1e-10 * factors[:cols][case.c != 0].max(initial=0))
    return planted.with_units(case, factors, unit)


def draw(seed):
    rng = np.random.default_rng(seed)
    family = rng.choice(ORDINARY + MIXED)
    case = family(rng)
    status, objective = solve_exactly(case.problem())
    case = replace(case, status=status, objective=float(objective or 0))
    if status != "infeasible" and rng.random() < 0.3:
        case = planted.dualised(case)
    case = planted.permuted(rng, case)
    return in_units(rng, case, 10) if family in ORDINARY else case


def by_batch(p):
    bounds = {name: getattr(p, name) for name in ("lower", "upper", "row_lower", "row_upper")}
    return solve_batch(np.array([p.c, p.c]), p.A, threads=1, **bounds)[1]


def by_solving_again(p):
    solver = Solver(p)
    solver.update(c=abs(p.c[::-1]))
    solver.solve()
    solver.update(c=p.c)
    return solver.solve()


ROUTES = {
    "default": lambda case: solve(case.problem()),
    "sparse": lambda case: solve(case.problem(sp.csr_array), linear_solver="sparse"),
    "crossover": lambda case: solve(case.problem(), crossover=True),
    "simplex": lambda case: solve(case.problem(), method="simplex"),
    "primal-dual": lambda case: solve(case.problem(), method="primal-dual"),
    "no presolve": lambda case: solve(case.problem(), presolve=False),
    "batch": lambda case: by_batch(case.problem()),
    "again": lambda case: by_solving_again(case.problem()),
}


def is_noise(case, result):
    """Whether the verdict is the exact one once each datum may be off by 2e-12, in the user's
    units. That makes a difference only where the units have pushed data down to about 1e-10."""
    if solve_exactly(replace(case, A=case.A * (abs(case.A) > 1e-14)).problem())[0] == result.status:
        return True  # the units have made an entry a rounding error
    if case.status == "unbounded":  # then the dual's rows hold the costs
        case = planted.dualised(case)
    elif case.status != "infeasible" or result.status == "infeasible":
        return False
    lower, upper = (
        bound + sign * (2e-12 * (bound != 0) + 1e-14 * abs(bound))
        for bound, sign in ((case.lower, -1), (case.upper, 1))
    )
    widened = replace(case, c=0 * case.c, lower=lower, upper=upper)
    return solve_exactly(widened.problem())[0] == "optimal"


def verdict(case, result, waived=None):
    """One of "right", "wrong" and "noise", or the status of a solve that made no claim."""
    if result.status not in ("optimal", "infeasible", "unbounded"):
        return str(result.status)
    if not documented.holds(case.problem(), result, waived=waived):
        return "wrong"
    if result.status != case.status:
        return "noise" if is_noise(case, result) else "wrong"
    error = abs(result.objective - case.objective) if case.status == "optimal" else 0
    if error > 0:  # no sum of its terms is more exact than this
        error -= 1e-13 * min(abs(case.c) @ abs(result.x), 1)
    return "wrong" if error > 1e-6 * (1e-3 * case.unit + abs(case.objective)) else "right"


def judge(seed):
    case, route = draw(seed), list(ROUTES)[seed % len(ROUTES)]
    waived = (1, 1) if route == "batch" else None  # a batch does not keep the shares
    return verdict(case, ROUTES[route](case), waived)


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0
    verdicts = Counter()
    for seed in range(first, first + count):
        verdicts[outcome := judge(seed)] += 1
        if outcome != "right":
            print(f"seed {seed}: {outcome}")
    print(", ".join(f"{number} {outcome}" for outcome, number in verdicts.most_common()))
    sys.exit(verdicts["wrong"] > 0)
