"""Objectives in order of priority: each is minimised while those before it keep their optima."""

import numpy as np

import minorant

plants = ["coal", "gas", "wind", "import"]
objectives = {
    "cost": [40, 40, 10, 40],
    "emissions": [900, 400, 0, 400],
    "dependence": [0, 0.5, 0, 1],
}
supply = minorant.Problem(
    np.zeros(4), np.ones((1, 4)), row_lower=100, upper=[80, 50, 30, 60], col_names=plants
)

solver = minorant.Solver(supply, crossover=True)
for name, c in objectives.items():
    solver.update(c=c)
    result = solver.solve()
    solver.add_rows(c, row_upper=result.objective, names=[name])
    print(f"{name} {result.objective:g}: {dict(zip(plants, result.x.tolist(), strict=True))}")
