"""Race minorant against the specialists in networks: python bench/networks.py [FAMILY[:SIZE] ...]

The specialists are POT for transport and assignment, and OR-Tools for flows. It is also race.py's
`networks` suite.
"""

import argparse
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import numpy as np
import results
import scipy.sparse as sp
from threadpoolctl import threadpool_limits
from timing import best_times, is_right, once, print_header, print_row, seconds

import minorant

WARM_UP = 20  # a size


class Case(NamedTuple):
    arguments: dict  # of the Problem
    specialist: str
    optimum: Callable[[], float]  # by the specialist, from its own input


def posed(c, A, row_lower, row_upper, lower=0, upper=np.inf):
    def full(value, count):
        return np.broadcast_to(value, count).astype(float)

    rows, cols = A.shape
    return {
        "c": full(c, cols),
        "A": sp.csc_array(A, dtype=float),
        "row_lower": full(row_lower, rows),
        "row_upper": full(row_upper, rows),
        "lower": full(lower, cols),
        "upper": full(upper, cols),
    }


def incidence(tail, head, nodes):
    arcs = np.arange(len(tail), dtype=np.int32)
    ends = np.r_[tail, head].astype(np.int32)
    return sp.coo_array(
        (np.repeat([1, -1], len(arcs)), (ends, np.r_[arcs, arcs])), (nodes, len(arcs))
    )


def transport(supply, demand, cost):
    def optimum():
        import ot

        return ot.emd2(supply, demand, cost, numItermax=10**9)

    source, sink = np.indices(cost.shape).reshape(2, -1)
    masses = np.r_[supply, demand]
    A = abs(incidence(source, len(supply) + sink, len(masses)))
    return Case(posed(cost.ravel(), A, masses, masses), "pot", optimum)


def clouds(points=1000, seed=0):
    """Optimal transport between two weighted clouds in the plane."""
    rng = np.random.default_rng(seed)
    here, there = rng.normal(size=(points, 2)), rng.normal(size=(points + points // 10, 2)) + 1
    supply, demand = (rng.dirichlet(np.full(len(cloud), 5)) for cloud in (here, there))
    return transport(supply, demand, ((here[:, None] - there) ** 2).sum(axis=2))


def histograms(bins=400, seed=0):
    """The same between two bell curves on a line. The masses in their tails are below 1e-30."""
    rng, t = np.random.default_rng(seed), np.linspace(0, 1, bins)
    first = np.exp(-(((t - rng.uniform(0.15, 0.25)) / 0.05) ** 2) / 2)
    second = np.exp(-(((t - rng.uniform(0.55, 0.65)) / 0.1) ** 2) / 2)
    return transport(first / first.sum(), second / second.sum(), (t[:, None] - t) ** 2)


def assignment(workers=700, seed=0):
    """Whole costs with many ties. Every basis is degenerate."""
    cost = np.random.default_rng(seed).integers(1, 1000, (workers, workers)).astype(float)
    return transport(np.ones(workers), np.ones(workers), cost)


def least_cost_flow(tail, head, cost, capacity, flow):
    """The supplies are those that the given flow meets."""
    A = incidence(tail, head, max(tail.max(), head.max()) + 1)
    supply = A @ flow

    def optimum():
        from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

        solver = SimpleMinCostFlow()
        solver.add_arcs_with_capacity_and_unit_cost(tail, head, capacity, cost)
        solver.set_nodes_supplies(np.arange(len(supply)), supply)
        return solver.optimal_cost() if solver.solve() == solver.OPTIMAL else np.nan

    return Case(posed(cost, A, supply, supply, 0, capacity), "ortools", optimum)


def planted_flow(rng, tail, head):
    capacity = rng.integers(10, 1000, len(tail))
    flow = rng.integers(0, capacity) * (rng.random(len(tail)) < 0.1)
    return least_cost_flow(tail, head, rng.integers(1, 10_000, len(tail)), capacity, flow)


def random_flow(nodes=20_000, seed=0):
    """Eight arcs leave each node."""
    rng, tail = np.random.default_rng(seed), np.repeat(np.arange(nodes), 8)
    return planted_flow(rng, tail, (tail + rng.integers(1, nodes, len(tail))) % nodes)


def roads(rows, cols):
    """The tails and the heads of arcs both ways on a grid."""
    node = np.arange(rows * cols).reshape(rows, cols)
    here = np.r_[node[:, :-1].ravel(), node[:-1].ravel()]
    there = np.r_[node[:, 1:].ravel(), node[1:].ravel()]
    return np.r_[here, there], np.r_[there, here]


def grid_flow(side=200, seed=0):
    return planted_flow(np.random.default_rng(seed), *roads(side, side))


def potentials(nodes=10_000, seed=0):
    """A flow's dual, as in scheduling or retiming: each row bounds a difference of two columns."""
    rng, tail = np.random.default_rng(seed), np.repeat(np.arange(nodes), 6)
    head = (tail + rng.integers(1, 200, len(tail))) % nodes
    length, flow = rng.integers(1, 1000, len(tail)), rng.integers(0, 10, len(tail))
    primal = least_cost_flow(tail, head, length, np.full(len(tail), flow.sum()), flow)
    supply, A = primal.arguments["row_lower"], primal.arguments["A"]
    return Case(posed(-supply, A.T, -np.inf, length, -np.inf), "ortools", lambda: -primal.optimum())


FAMILIES = {
    family.__name__: family
    for family in (clouds, histograms, assignment, random_flow, grid_flow, potentials)
}


def race(case, budget):
    """The model as results.py stores it. The specialist's optimum is the reference."""

    def ours():
        return minorant.solve(minorant.Problem(**case.arguments), crossover=True)

    runs = {"minorant": ours, case.specialist: case.optimum}
    (our_time, result), (their_time, objective) = once(ours), once(case.optimum)
    times = best_times(runs, budget, first={"minorant": our_time, case.specialist: their_time})
    outcomes = {name: ("right", float(f"{time:.4g}")) for name, time in times.items()}
    if result.basis is None or not is_right(
        minorant.Problem(**case.arguments), result.x, objective
    ):
        outcomes["minorant"] = "wrong" if result.status == "optimal" else "failed", our_time
    return {"objective": float(objective), "runs": outcomes}


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("models", nargs="*", default=FAMILIES, metavar="FAMILY[:SIZE]", help=", ".join(FAMILIES))
    add("--seed", type=int, default=0)
    add("--budget", type=float, default=3, help="seconds of repeats for each solver and model")
    add("--results", type=Path, default=results.PATH, metavar="FILE", help="the stored times")
    add("--save", action="store_true", help="write the new times to that file")
    args = parser.parse_args(argv)
    if unknown := {model.partition(":")[0] for model in args.models} - FAMILIES.keys():
        parser.error(f"unknown family {unknown.pop()!r}; the families are {', '.join(FAMILIES)}")
    everything, raced = results.load(args.results), {}
    stored = everything.setdefault("networks", {"versions": {}, "models": {}})
    print_header("networks", "minorant", "specialist", "speed-up")
    for model in args.models:
        family, *size = model.split(":")
        case, name = FAMILIES[family](*map(int, size), seed=args.seed), f"{model}, seed {args.seed}"
        FAMILIES[family](WARM_UP).optimum()  # which imports the specialist, off the clock
        with threadpool_limits(1):
            raced[name] = race(case, args.budget)
        runs = raced[name]["runs"]
        stored["versions"] |= {solver: f"{solver} {version(solver)}" for solver in runs}
        cells = (
            seconds(time) if outcome == "right" else outcome for outcome, time in runs.values()
        )
        print_row(name, *cells, f"{results.speed_up(runs, results.time_limit('networks')):.2f}")
    print_header("networks", "right", "speed-up", "least")
    print_row("minorant", *results.figure("networks", raced))
    if args.save:
        stored["models"] |= raced
        results.save(everything, args.results)


if __name__ == "__main__":
    main()
