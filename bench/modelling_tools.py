"""Flux variability through cobra against GLPK, and a CVXPY parameter sweep against HiGHS.

Each figure is the CPU time of the whole call, the tool's share included.
"""

import argparse
import time
from importlib.resources import files

import numpy as np

import minorant


def timed(call, *args, **keywords):
    start = time.process_time()
    return call(*args, **keywords), time.process_time() - start


def flux_variability(name, every, fraction):
    import cobra

    reference = cobra.io.read_sbml_model(str(files("cobra.data") / f"{name}.xml.gz"))
    reference.solver = "glpk"
    model = reference.copy()
    model.solver = minorant.optlang
    reactions = [reaction.id for reaction in model.reactions[::every]]
    analysis = cobra.flux_analysis.flux_variability_analysis
    (found, ours), (expected, theirs) = (
        timed(analysis, m, reactions, fraction_of_optimum=fraction, processes=1)
        for m in (model, reference)
    )
    print(
        f"{name}, {len(reactions)} reactions at {fraction:.0%} of the optimum: "
        f"minorant {ours:.2f} s, GLPK {theirs:.2f} s, "
        f"largest difference {np.abs(found - expected).to_numpy().max():.1e}"
    )


def parameter_sweep(points=200, features=20, steps=100):
    import cvxpy as cp

    rng = np.random.default_rng(0)
    X = rng.standard_normal((points, features))
    y = X @ rng.standard_normal(features) + rng.standard_normal(points)
    weights, penalty = cp.Variable(features), cp.Parameter(nonneg=True)
    problem = cp.Problem(cp.Minimize(cp.norm1(X @ weights - y) + penalty * cp.norm1(weights)))

    def sweep(solver, **options):
        values = []
        for penalty.value in np.geomspace(0.1, 50, steps):
            values.append(problem.solve(solver=solver, **options))
        return np.array(values)

    expected, theirs = timed(sweep, cp.HIGHS)
    _, cold = timed(sweep, minorant.cvxpy.Minorant(), warm_start=False)
    found, warm = timed(sweep, minorant.cvxpy.Minorant())
    print(
        f"CVXPY, {steps} penalties of a robust lasso: minorant {warm:.2f} s, or {cold:.2f} s cold, "
        f"HiGHS {theirs:.2f} s, largest difference {np.abs(found / expected - 1).max():.1e}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="iJO1366", help="one of the models in cobra's wheel")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth reaction")
    parser.add_argument("--fraction", type=float, default=1.0, help="of the best growth to keep")
    args = parser.parse_args()
    flux_variability(args.model, args.every, args.fraction)
    parameter_sweep()
