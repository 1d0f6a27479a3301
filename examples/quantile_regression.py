"""Fit the 90% quantile of data whose noise grows with x.

The dual LP has one row per coefficient, however many samples there are, and the coefficients are
its row duals.
"""

import numpy as np

import minorant

rng = np.random.default_rng(0)
x = rng.uniform(0, 10, 5000)
y = 1 + 2 * x + 0.5 * x * rng.standard_normal(len(x))
X, quantile = np.column_stack([np.ones_like(x), x]), 0.9

totals = (1 - quantile) * X.sum(axis=0)
dual = minorant.Problem(y, X.T, row_lower=totals, row_upper=totals, upper=1, maximize=True)
coefficients = minorant.solve(dual).row_duals

share_below = np.mean(y < X @ coefficients)
print(
    f"y = {coefficients[0]:.2f} + {coefficients[1]:.2f} x lies above {share_below:.1%} of the data"
)
