"""PuLP, against its default, CBC, and against HiGHS. CBC's part includes reading its file."""

import subprocess
from functools import partial

import highspy
import numpy as np
import pulp

import minorant
from minorant._adapters import translation
from studies.clock import Entrant


def solved_by(solver, model):
    def call():
        model.solve(solver)
        return pulp.value(model.objective)

    return call


def transport(solver, plants=100, markets=300):
    rng, model = np.random.default_rng(0), pulp.LpProblem("transport")
    routes = [(i, j) for i in range(plants) for j in range(markets)]
    flow = {(i, j): model.add_variable(f"flow_{i}_{j}", 0) for i, j in routes}
    sources, sinks = rng.random((plants, 2)), rng.random((markets, 2))
    model += pulp.lpSum(np.linalg.norm(sources[i] - sinks[j]) * flow[i, j] for i, j in routes)
    for i in range(plants):
        model += pulp.lpSum(flow[i, j] for j in range(markets)) <= rng.uniform(30, 40)
    for j in range(markets):
        model += pulp.lpSum(flow[i, j] for i in range(plants)) >= rng.uniform(5, 15)
    return solved_by(solver, model)


def production(solver, products=200, machines=30, weeks=52):
    """Products share machines, and are stored or bought in to meet a seasonal demand."""
    rng, model = np.random.default_rng(0), pulp.LpProblem("production")
    hours = rng.uniform(0.5, 2, (machines, products)) * (rng.random((machines, products)) < 0.1)
    season = 1 + 0.5 * np.sin(
        2 * np.pi * (np.arange(weeks) / weeks + rng.random((products, 1)) / 3)
    )
    demand, cost = season * rng.uniform(5, 15, (products, weeks)), rng.uniform(5, 10, products)
    every = [(p, t) for p in range(products) for t in range(weeks)]
    made, kept, bought = (
        {(p, t): model.add_variable(f"{kind}_{p}_{t}", 0) for p, t in every}
        for kind in ("made", "kept", "bought")
    )
    model += pulp.lpSum(
        cost[p] * (made[p, t] + 0.02 * kept[p, t] + 2 * bought[p, t]) for p, t in every
    )
    for p, t in every:
        model += kept.get((p, t - 1), 0) + made[p, t] + bought[p, t] - kept[p, t] == demand[p, t]
    for row in hours:
        for t in range(weeks):
            model += pulp.lpSum(row[p] * made[p, t] for p in row.nonzero()[0]) <= 10.5 * row.sum()
    return solved_by(solver, model)


def entrants(study):
    solvers = {
        "minorant": (minorant.pulp.Minorant(msg=False), (translation, "solve_with_log")),
        "CBC": (pulp.PULP_CBC_CMD(msg=False), (subprocess.Popen, "wait")),
        "HiGHS": (pulp.HiGHS(msg=False, threads=1), (highspy.Highs, "run")),
    }
    return {name: Entrant(partial(study, solver), part) for name, (solver, part) in solvers.items()}


STUDIES = {
    "transport, 100 × 300": entrants(transport),
    "production, 200 products × 52 weeks": entrants(production),
}
