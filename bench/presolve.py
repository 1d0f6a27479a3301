"""Compare what presolve leaves with what HiGHS's leaves, model by model.

MINORANT_DATA=path/to/data python bench/presolve.py netlib kennington large
"""

import argparse
import csv
import os
import time
from pathlib import Path

import highspy
import numpy as np
from scipy.sparse import csc_array

import minorant
from minorant._transform.presolve.probe import Probe


def timed(action):
    """The action's result, and its CPU time in milliseconds."""
    started = time.process_time()
    result = action()
    return result, 1e3 * (time.process_time() - started)


def by_minorant(problem):
    """Rows, columns, nonzeros and milliseconds."""
    probe, elapsed = timed(lambda: Probe(problem))
    cost, _, lower, _, (values, _, _) = probe.reduced()
    return len(lower) - len(cost), len(cost), len(values), elapsed


def by_highs(problem):
    highs, lp, A = highspy.Highs(), highspy.HighsLp(), csc_array(problem.A)
    highs.silent()
    lp.num_row_, lp.num_col_ = problem.shape
    lp.col_cost_ = -problem.c if problem.maximize else problem.c
    lp.col_lower_, lp.col_upper_ = problem.lower, problem.upper
    lp.row_lower_, lp.row_upper_ = problem.row_lower, problem.row_upper
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = A.indptr, A.indices, A.data
    highs.passModel(lp)
    _, elapsed = timed(highs.presolve)
    left = highs.getPresolvedLp()
    return left.num_row_, left.num_col_, len(left.a_matrix_.value_), elapsed


def compare(folder):
    ratios = []
    heading = f"{'rows':>8}{'columns':>9}{'nonzeros':>10}{'ms':>9}"
    print(f"{folder.name:20}{heading}  | HiGHS{heading}")
    for model in csv.DictReader((folder / "index.csv").read_text().splitlines()):
        problem = minorant.read(folder / model["file"], relax=True)
        ours, theirs = by_minorant(problem), by_highs(problem)
        cells = ("{:8}{:9}{:10}{:9.2f}".format(*figures) for figures in (ours, theirs))
        print(f"{model['file'].split('.')[0]:20}" + "  |      ".join(cells), flush=True)
        ratios.append(np.maximum(ours, [1, 1, 1, 0]) / np.maximum(theirs, [1, 1, 1, 0]))
    means = np.exp(np.log(ratios).mean(axis=0))
    print("{:20}{:8.3f}{:9.3f}{:10.3f}{:9.3f}\n".format("ratio, geom. mean", *means))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="+", help="of feasible models, under MINORANT_DATA")
    for name in parser.parse_args().folders:
        compare(Path(os.environ["MINORANT_DATA"]) / name)
