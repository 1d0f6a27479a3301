"""Studies through each modelling tool, with minorant and with the tool's usual open solvers.

The clock runs from the user's call until the values are in their model. The solvers take turns on
one thread, and the best time counts. A speed-up is over the peer that is fastest by that measure.
"""

import argparse
import importlib
import logging
import warnings

import numpy as np
from studies.clock import measure
from threadpoolctl import threadpool_limits
from timing import print_header, print_row, seconds

# GLPK's tolerance of 1e-7 moves one flux at the optimum by 2e-4.
AGREEMENT = 1e-3
TOOLS = {"pypsa": "PyPSA", "pyomo": "Pyomo", "pulp": "PuLP", "cvxpy": "CVXPY", "cobra": "cobra"}


def race(entrants, rounds):
    """The cells for the whole call and for the solver's part, and how far the answers differ."""
    timings = {name: [] for name in entrants}
    for _ in range(rounds):
        for name, entrant in entrants.items():
            timings[name].append(measure(entrant))
    cells = []
    for part in ("whole", "solver"):
        best = {name: min(getattr(run, part) for run in runs) for name, runs in timings.items()}
        ours, peer = best.pop("minorant"), min(best, key=best.get)
        cells += [seconds(ours), f"{seconds(best[peer])}, {peer}", f"{best[peer] / ours:.2f}×"]
    found, *others = (np.asarray(runs[-1].values) for runs in timings.values())
    difference = np.max(abs(found - others) / (1 + np.abs(others)))
    if not difference <= AGREEMENT:
        raise RuntimeError(f"the answers differ by {difference:.0e}, so the times mean nothing")
    return *cells, f"{difference:.0e}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tools", nargs="*", metavar="TOOL", help=f"any of {', '.join(TOOLS)}")
    parser.add_argument("--rounds", type=int, default=2)
    args = parser.parse_args()
    if unknown := set(args.tools) - set(TOOLS):
        parser.error(f"unknown tools: {', '.join(unknown)}")
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    print_header(
        "Study", "End to end", "Peer", "Speed-up", "In the solver", "Peer", "Speed-up", "Difference"
    )
    for tool in args.tools or TOOLS:
        try:
            studies = importlib.import_module(f"studies.with_{tool}").STUDIES
        except ModuleNotFoundError as error:
            print_row(f"{TOOLS[tool]}: not run, for want of {error.name}")
            continue
        with threadpool_limits(1):
            for name, entrants in studies.items():
                print_row(f"{TOOLS[tool]}: {name}", *race(entrants, args.rounds))


if __name__ == "__main__":
    main()
