"""Cut ordered widths from as few rolls as possible, by column generation (Gilmore and Gomory).

The LP has a column for each way to cut a roll, far too many to list. The duals price the widths,
and a knapsack finds the most valuable pattern. Each new column costs the `Solver` a few pivots.
"""

import numpy as np

import minorant

ROLL = 100
widths = np.array([14, 17, 22, 26, 31, 36, 41, 45])
orders = np.array([211, 130, 305, 88, 395, 610, 152, 97])


def best_pattern(prices):
    """How many of each width to cut from one roll, by dynamic programming over its length."""
    best = np.zeros((ROLL + 1, len(widths)))
    for length in range(widths.min(), ROLL + 1):
        fitting = widths <= length
        candidates = best[length - widths[fitting]] + np.eye(len(widths))[fitting]
        best[length] = candidates[np.argmax(candidates @ prices)]
    return best[ROLL]


patterns = np.diag(ROLL // widths)  # at first, each roll is cut into one width
solver = minorant.Solver(
    minorant.Problem(np.ones(len(widths)), patterns, row_lower=orders), crossover=True
)
while True:
    result = solver.solve()
    pattern = best_pattern(result.row_duals)
    if pattern @ result.row_duals <= 1 + 1e-7:  # no pattern is worth more than its roll
        break
    solver.add_cols([1.0], pattern[:, None])

# A vertex uses at most one pattern per width, so rounding up wastes few rolls.
rolls = np.ceil(result.x - 1e-9)
print(f"{rolls.sum():.0f} rolls in {np.count_nonzero(rolls)} patterns")
print(f"no plan needs fewer than {result.objective:.2f}")
