"""Move one cloud of points onto another, at the least sum of squared distances.

The LP has a column for each pair of points. `solve` sees that it is a network, with no option.
"""

import numpy as np
import scipy.sparse as sp

import minorant

rng = np.random.default_rng(0)
here, there = rng.normal(size=(300, 2)), rng.normal(size=(400, 2)) + np.array([3, 4])
m, n = len(here), len(there)
cost = ((here[:, None] - there) ** 2).sum(axis=2)

leaving, arriving = sp.kron(sp.eye(m), np.ones((1, n))), sp.kron(np.ones((1, m)), sp.eye(n))
masses = np.r_[np.full(m, 1 / m), np.full(n, 1 / n)]
problem = minorant.Problem(
    cost.ravel(), sp.vstack([leaving, arriving]), row_lower=masses, row_upper=masses
)
result = minorant.solve(problem, crossover=True)
plan = result.x.reshape(m, n)

distance = np.sqrt(result.objective)
print(f"The Wasserstein distance is {distance:.3f}, and {np.count_nonzero(plan)} pairs are used")
