"""How far can each reaction's flux move while a cell grows at 90% of its best rate?

The fluxes v of a metabolic network balance every metabolite, Sv = 0. Each end of each range is one
LP, and they differ only in the objective, so the `Solver` goes from vertex to vertex.
"""

import numpy as np

import minorant

# An invented cell. Each reaction has its bounds, and what it makes (+) and uses (-).
REACTIONS = {
    "sugar uptake": (0, 10, {"sugar": 1}),
    "oxygen uptake": (0, 15, {"oxygen": 1}),
    "glycolysis": (0, np.inf, {"sugar": -1, "pyruvate": 2, "ATP": 2, "NADH": 2}),
    "bypass": (0, np.inf, {"sugar": -1, "pyruvate": 2, "ATP": 1, "NADH": 2}),
    "citric acid cycle": (0, np.inf, {"pyruvate": -1, "ATP": 1, "NADH": 5}),
    "respiration": (0, np.inf, {"NADH": -2, "oxygen": -1, "ATP": 4}),
    "fermentation": (-np.inf, np.inf, {"pyruvate": -1, "NADH": -1, "lactate": 1}),
    "lactate export": (-2, np.inf, {"lactate": -1}),
    "maintenance": (8, np.inf, {"ATP": -1}),
    "growth": (0, np.inf, {"pyruvate": -10, "ATP": -60, "NADH": -4}),
}
lower, upper, equations = zip(*REACTIONS.values(), strict=True)
metabolites = sorted(set().union(*equations))
S = np.array([[equation.get(name, 0) for equation in equations] for name in metabolites])
growth = list(REACTIONS).index("growth")

cell = minorant.Problem(
    np.eye(len(REACTIONS))[growth],
    S,
    row_lower=0,
    row_upper=0,
    lower=lower,
    upper=upper,
    maximize=True,
)
solver = minorant.Solver(cell, crossover=True)
best = solver.solve().objective
solver.update(cols=[growth], c=[0], lower=[0.9 * best])

ranges = np.empty((len(REACTIONS), 2))
for end, maximize in enumerate([False, True]):
    solver.update(maximize=maximize)
    for reaction in range(len(REACTIONS)):
        solver.update(cols=[reaction], c=[1])
        ranges[reaction, end] = solver.solve().objective
        solver.update(cols=[reaction], c=[0])

for name, (least, most) in zip(REACTIONS, ranges, strict=True):
    print(f"{name:18} {least:8.3f} {most:8.3f}")
