"""Branch and bound, with Gomory cuts and strong branching, for a minimisation in whole numbers.

All the data are whole too, so the rows' values are, and a better point gains at least 1.
"""

import numpy as np

import minorant

CANDIDATES, TRIAL_PIVOTS, CUTS = 4, 5, 5


def most_fractional(x, count):
    distance = abs(x - x.round())
    return [j for j in np.argsort(-distance)[:count] if distance[j] > 1e-6]


def add_gomory_cuts(solver, root):
    """A basic column's tableau row ties it to the nonbasic variables' whole distances from their
    bounds. Those cannot all be zero."""
    A, values = solver.problem.A, np.r_[root.x, root.row_values]
    inward = 1 - np.r_[root.basis.col_status, root.basis.row_status]
    cuts = []
    for j in most_fractional(root.x, CUTS):
        f, f0 = inward * solver.tableau_row(j) % 1, root.x[j] % 1
        cuts.append(inward * np.minimum(f / f0, (1 - f) / (1 - f0)))
    weights = np.reshape(cuts, (-1, len(values)))
    on_cols, on_rows = np.hsplit(weights, [len(root.x)])
    solver.add_rows(on_cols + on_rows @ A, row_lower=weights @ values + 1 - 1e-9)


def split(solver, node, lower, upper, j, cutoff):
    """Both children, each with the bound that a few pivots give."""
    below, above = upper.copy(), lower.copy()
    below[j], above[j] = np.floor(node.x[j]), np.ceil(node.x[j])
    children = []
    for box in (lower, below), (above, upper):
        solver.update(lower=box[0], upper=box[1])
        trial = solver.solve(basis=node.basis, max_iter=TRIAL_PIVOTS, cutoff=cutoff)
        children.append((max(trial.bound, node.bound), *box, node.basis))
    return sorted(children, key=lambda child: -child[0])


def branch_and_bound(solver, most_nodes=10**9):
    """The best x, or None. Every column must be bounded."""
    best, cutoff, p = None, np.inf, solver.problem
    if (root := solver.solve()).status == "optimal":
        add_gomory_cuts(solver, root)
    waiting = [(-np.inf, p.lower, p.upper, None)]
    while waiting and (most_nodes := most_nodes - 1) >= 0:
        bound, lower, upper, basis = waiting.pop()
        if bound >= cutoff:
            continue
        solver.update(lower=lower, upper=upper)
        node = solver.solve(basis=basis, cutoff=cutoff)
        if node.status in ("infeasible", "cutoff"):
            continue
        candidates = most_fractional(node.x, CANDIDATES)
        if splits := [split(solver, node, lower, upper, j, cutoff) for j in candidates]:
            waiting += max(splits, key=lambda children: children[1][0])
        else:
            best, cutoff = node.x.round(), node.objective - 1 + 1e-6
    return best


def knapsacks(count, items, seed=0):
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 100, (count, items))
    gains = weights.sum(axis=0) // count + rng.integers(1, 30, items)
    return minorant.Problem(-gains, weights, row_upper=weights.sum(axis=1) // 2, upper=1)


if __name__ == "__main__":
    problem = knapsacks(5, 25)
    x = branch_and_bound(minorant.Solver(problem, method="simplex"))
    print(f"items {np.flatnonzero(x)} gain {-problem.c @ x:g}")
