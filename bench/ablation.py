"""Let the barrier choose more in the primal-dual method: python bench/ablation.py SUITE ..."""

import os
import sys

from race import models
from timing import geometric_mean, print_header, print_row

import minorant

CHOICES = {"weights": 1, "σ": 2, "steps apart": 4}
MEASURES = {"minorant": 0, "minorant, η = σμ": 16, "barrier": 8, "barrier, η = σμ": 24}


def iterations(problem, flags):
    os.environ["MINORANT_ABLATION"] = str(flags)
    return max(minorant.solve(problem, method="primal-dual", crossover=False).iterations, 1)


for suite in sys.argv[1:]:
    problems = [minorant.Problem(**arguments) for _, arguments, _ in models(suite, 0, bool)]
    plain = geometric_mean([iterations(problem, 0) for problem in problems])
    print_header(f"{suite}, {plain:.1f} steps", *MEASURES)
    for choice, bit in CHOICES.items():
        measures = [flags for flags in MEASURES.values() if bit != 4 or not flags & 8]
        counts = [geometric_mean([iterations(p, bit + m) for p in problems]) for m in measures]
        print_row(choice, *(f"{count / plain:.3f}" for count in counts))
