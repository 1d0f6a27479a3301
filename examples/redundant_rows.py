"""Remove the redundant rows of a polytope Ax <= b, with one LP per row.

A row is needed if its left side can pass its bound once that bound is loosened. All the LPs share
A, which is not copied.
"""

import numpy as np

import minorant

rng = np.random.default_rng(0)
A, b = rng.standard_normal((300, 4)), rng.uniform(1, 2, 300)

loosened = b + np.eye(len(b))  # member i has the cost A[i], and row i loosened by 1
batch = minorant.solve_batch(A, A, row_upper=loosened, lower=-np.inf, maximize=True)
needed = batch.objective > b + 1e-7
print(f"{needed.sum()} of {len(b)} rows are facets")
