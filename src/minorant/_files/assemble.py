"""From a parser's draft to the Problem."""

import numpy as np
from scipy.sparse import csr_array

from minorant._files.faults import Fault, quoted
from minorant._files.parsers import Draft
from minorant._files.portable import unused_name
from minorant._model.problem import Problem


def assemble(draft: Draft) -> Problem:
    rows, cols = draft.rows.fields(), draft.cols.fields()
    matrix = summed_entries(draft, (len(rows), len(cols)))
    kept = np.flatnonzero(~np.isnan(rows["lower"]))
    row_names = draft.rows.names()
    return Problem(
        matrix[[draft.objective]].toarray()[0] if draft.objective >= 0 else np.zeros(len(cols)),
        matrix[kept],
        row_lower=rows["lower"][kept],
        row_upper=rows["upper"][kept],
        lower=np.where(np.isnan(cols["lower"]), 0.0, cols["lower"]),
        upper=np.where(np.isnan(cols["upper"]), np.inf, cols["upper"]),
        offset=draft.offset,
        maximize=draft.maximize,
        row_names=with_defaults([row_names[row] for row in kept.tolist()]),
        col_names=draft.cols.names(),
    )


def summed_entries(draft: Draft, shape: tuple[int, int]) -> "csr_array[np.float64]":
    entries = draft.entries()
    row, col = entries["row"], entries["col"]
    matrix: csr_array[np.float64] = csr_array((entries["value"], (row, col)), shape=shape)
    if matrix.nnz == len(entries):
        return matrix
    # A stable sort puts each repeat after the entry that it repeats, in the matrix's own order.
    order = np.lexsort((col, row))
    is_new = np.r_[True, (np.diff(row[order]) != 0) | (np.diff(col[order]) != 0)]
    overflowed = order[is_new][~np.isfinite(matrix.data)]
    entry = entries[overflowed[0] if len(overflowed) else order[~is_new].min()]
    line, name = int(entry["line"]), quoted(draft.cols.names()[entry["col"]])
    if len(overflowed):
        raise Fault(line, f"the repeated entries of {name} have an infinite sum")
    message = f"{name} has a second entry in the same row; the two are added"
    draft.note("repeat", line, message, len(entries) - matrix.nnz)
    return matrix


def with_defaults(names: list[str]) -> list[str]:
    """Call the unnamed rows R1, R2, ... by their position, avoiding the names in use."""
    if all(names):
        return names
    used = set(names)
    return [name or unused_name(f"R{i + 1}", used) for i, name in enumerate(names)]
