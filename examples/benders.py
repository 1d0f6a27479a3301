"""Benders decomposition: choose the plants' capacities now, and ship once the demand is known.

The master has the capacities, and an estimate of each scenario's cost. A scenario's duals tell how
its cost changes with the capacities, which gives a cut below that cost.
"""

import numpy as np

import minorant

PLANTS, CITIES, SCENARIOS, SHORTAGE_COST = 4, 6, 20, 30.0
rng = np.random.default_rng(0)
building, shipping = rng.uniform(3, 6, PLANTS), rng.uniform(1, 8, (PLANTS, CITIES))
demands = rng.uniform(5, 15, (SCENARIOS, CITIES))

# The columns are the shipments, and each city's shortage. The rows are the plants and the cities.
leaving = np.kron(np.eye(PLANTS, PLANTS + 1), np.ones(CITIES))
arriving = np.tile(np.eye(CITIES), PLANTS + 1)
costs = np.r_[shipping.ravel(), np.full(CITIES, SHORTAGE_COST)]
scenario = minorant.Solver(minorant.Problem(costs, np.r_[leaving, arriving]))
master = minorant.Solver(minorant.Problem(np.r_[building, np.full(SCENARIOS, 1 / SCENARIOS)]))

best = np.inf
while (plan := master.solve()).bound < (1 - 1e-7) * best:
    capacity, total = plan.x[:PLANTS], building @ plan.x[:PLANTS]
    scenario.update(rows=range(PLANTS), row_upper=capacity)
    for estimate, demand in zip(np.eye(SCENARIOS), demands, strict=True):
        scenario.update(rows=range(PLANTS, PLANTS + CITIES), row_lower=demand)
        result = scenario.solve()
        slope = result.row_duals[:PLANTS]
        master.add_rows(np.r_[-slope, estimate], row_lower=result.objective - slope @ capacity)
        total += result.objective / SCENARIOS
    if total < best:
        best, best_capacity = total, capacity

print(f"capacities {best_capacity.round(2)} cost {best:.2f}, after {master.problem.shape[0]} cuts")
