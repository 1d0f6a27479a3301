"""The public models in the folder that MINORANT_DATA names."""

import csv
import warnings

import minorant


def models(folder, most_rows=float("inf"), most_nonzeros=float("inf")):
    """Each one's name, problem and objective, which is None if it has no optimum."""
    for entry in csv.DictReader((folder / "index.csv").read_text().splitlines()):
        if int(entry["rows"]) <= most_rows and int(entry["nonzeros"]) <= most_nonzeros:
            with warnings.catch_warnings(action="ignore"):  # one has two sets of bounds
                problem = minorant.read(folder / entry["file"])
            objective = float(entry["objective"]) if entry["objective"] else None
            yield entry["file"].split(".mps")[0], problem, objective
