"""The MPS basis file, which lists how a basis differs from that of all the rows.

`XL column row` and `XU column row` make the column basic, and put the row's activity at its lower
or upper bound. `UL column` and `LL column` put a column at a bound. Clp's `BS column` is
for one that is neither basic nor at a bound.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from minorant._files import streams
from minorant._files.faults import Fault, quoted
from minorant._files.portable import Model
from minorant._files.reader import faults_named
from minorant._files.text import normalise
from minorant._model.basis import Basis

LOWER, BASIC, UPPER, FREE = range(4)  # the codes of a Basis
COLUMN_STATUS = {"XL": BASIC, "XU": BASIC, "UL": UPPER, "LL": LOWER, "BS": LOWER}
ROW_STATUS = {"XL": LOWER, "XU": UPPER}
NAME_FIELDS = slice(4, 12), slice(14, 22)  # of the fixed layout, where a name may hold blanks


def write_basis(path: str, model: Model, basis: Basis) -> None:
    streams.save(basis_lines(model, basis), path)


def basis_lines(model: Model, basis: Basis) -> Iterator[str]:
    nonbasic_rows = (
        ("XU", model.upper_names[row]) if status == UPPER else ("XL", model.row_names[row])
        for row, status in enumerate(basis.row_status.tolist())
        if status != BASIC
    )
    yield "NAME          PROBLEM\n"
    for name, status in zip(model.col_names, basis.col_status.tolist(), strict=True):
        if status == BASIC:
            kind, row_name = next(nonbasic_rows)
            yield f" {kind} {name:8}  {row_name}\n"
        elif status == UPPER:
            yield f" UL {name:8}  _dummy_\n"  # Clp passes over a line with one name
    yield "ENDATA\n"


def read_basis(path: str, model: Model) -> Basis:
    reader = BasisReader(model)
    with faults_named(path):
        reader.read(normalise(streams.load(path)).decode())
    problem = model.problem
    return Basis(
        at_finite_bounds(reader.col_status, problem.lower, problem.upper),
        at_finite_bounds(reader.row_status, problem.row_lower, problem.row_upper),
    )


class BasisReader:
    def __init__(self, model: Model) -> None:
        rows, cols = model.problem.shape
        self.col_status = np.full(cols, LOWER, np.int8)
        self.row_status = np.full(rows, BASIC, np.int8)
        self.cols = {name: col for col, name in enumerate(model.col_names)}
        self.rows = {name: row for row, name in enumerate(model.row_names)}
        self.halves: dict[str, int] = {}  # of a split row: each has one side only
        for row, (lower, upper) in enumerate(zip(model.row_names, model.upper_names, strict=True)):
            if lower != upper:
                self.rows[upper] = row
                self.halves |= {lower: LOWER, upper: UPPER}
        self.constant = model.constant_name

    def read(self, text: str) -> None:
        number = 1
        for number, line in enumerate(text.removesuffix("\n").split("\n"), 1):
            kind, *words = line.split() or ["*"]
            if kind.upper() == "ENDATA":
                return
            if kind.upper() in COLUMN_STATUS:
                self.read_record(number, kind.upper(), self.names_in(line, words))
            elif kind.upper() != "NAME" and not kind.startswith("*"):
                raise Fault(number, f"expected XL, XU, LL or UL, found {quoted(kind)}")
        raise Fault(number, "the file ends without ENDATA, so it may have been cut off")

    def names_in(self, line: str, words: list[str]) -> list[str]:
        """A column and a row. Some tools add values after them."""
        column, row = (line[field].strip() for field in NAME_FIELDS)
        if (" " in column and column in self.cols) or (" " in row and row in self.rows):
            return [column, row]
        return [*words, "", ""][:2]

    def read_record(self, line: int, kind: str, names: list[str]) -> None:
        column, row = names
        if column in self.cols:
            self.col_status[self.cols[column]] = COLUMN_STATUS[kind]
        elif column != self.constant:
            raise Fault(line, f"the model has no column {quoted(column)}")
        if kind in ROW_STATUS:
            if row not in self.rows:
                raise Fault(line, f"the model has no row {quoted(row)}")
            self.row_status[self.rows[row]] = self.halves.get(row, ROW_STATUS[kind])


def at_finite_bounds(
    status: NDArray[np.int8], lower: NDArray[np.float64], upper: NDArray[np.float64]
) -> NDArray[np.int8]:
    """The file has no code for a free column, and some tools write XL for every one-sided row."""
    has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
    as_given = (status == BASIC) | (has_lower & has_upper)
    return np.select([as_given, has_lower, has_upper], [status, LOWER, UPPER], FREE).astype(np.int8)
