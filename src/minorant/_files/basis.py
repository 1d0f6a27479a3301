"""The MPS basis file, which lists how a basis differs from that of all the rows.

`XL column row` and `XU column row` make the column basic, and put the row's activity at its lower
or upper bound. `UL column` and `LL column` put a column at a bound. Clp's `BS column` is
for one that is neither basic nor at a bound.
"""

import itertools
import re
from collections import defaultdict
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
WORD = re.compile(r"[^ \t\f\v]+")  # as in a model's file, any other space is part of a name
MOST_WORDS = 4  # in a name of the fixed layout, which has 8 characters and may hold blanks


def write_basis(path: str, model: Model, basis: Basis) -> None:
    streams.save(basis_lines(model, basis), path)


def basis_lines(model: Model, basis: Basis) -> Iterator[str]:
    cols, rows = names_of(model)
    nonbasic_rows = (
        ("XU", model.upper_names[row]) if status == UPPER else ("XL", model.row_names[row])
        for row, status in enumerate(basis.row_status.tolist())
        if status != BASIC
    )
    yield "NAME          PROBLEM\n"
    for name, status in zip(
        map(cols.for_clp, model.col_names), basis.col_status.tolist(), strict=True
    ):
        if status == BASIC:
            kind, row_name = next(nonbasic_rows)
            yield f" {kind} {name:8}  {rows.for_clp(row_name)}\n"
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


def squeezed(name: str) -> str:
    return "".join(WORD.findall(name))


class Names:
    """The columns or the rows by name. Clp drops the blanks from a name, so it is known so too."""

    def __init__(self, noun: str, places: dict[str, int]) -> None:
        self.noun, self.places = noun, places
        self.without_blanks: defaultdict[str, list[str]] = defaultdict(list)
        for name in itertools.filterfalse(WORD.fullmatch, places):
            self.without_blanks[squeezed(name)].append(name)

    def for_clp(self, name: str) -> str:
        """It passes over a name with blanks. They stay only where they tell two names apart."""
        short = squeezed(name) if self.without_blanks else name
        return (
            name if short in self.places or len(self.without_blanks.get(short, ())) > 1 else short
        )

    def spelled_by(self, words: list[re.Match[str]]) -> Iterator[tuple[int, str]]:
        """The names that the first few words make, each with their count, the longest first."""
        for count in range(min(len(words), MOST_WORDS if self.without_blanks else 1), 0, -1):
            name = words[0].string[words[0].start() : words[count - 1].end()]
            if name in self.places or name in self.without_blanks:
                yield count, name

    def in_full(self, line: int, name: str) -> str:
        if name in self.places:
            return name
        meant = self.without_blanks.get(name)
        if not meant:
            raise Fault(line, f"the model has no {self.noun} {quoted(name)}")
        if len(meant) > 1:
            either = " or ".join(map(quoted, meant[:2]))
            raise Fault(line, f"the {self.noun} {quoted(name)} may be {either}")
        return meant[0]


def names_of(model: Model) -> tuple[Names, Names]:
    rows = (*enumerate(model.row_names), *enumerate(model.upper_names))
    return (
        Names("column", {name: col for col, name in enumerate(model.col_names)}),
        Names("row", {name: row for row, name in rows}),
    )


class BasisReader:
    def __init__(self, model: Model) -> None:
        rows, cols = model.problem.shape
        self.col_status = np.full(cols, LOWER, np.int8)
        self.row_status = np.full(rows, BASIC, np.int8)
        self.cols, self.rows = names_of(model)
        self.halves: dict[str, int] = {}  # of a split row: each has one side only
        for lower, upper in zip(model.row_names, model.upper_names, strict=True):
            if lower != upper:
                self.halves |= {lower: LOWER, upper: UPPER}
        self.constant = model.constant_name

    def read(self, text: str) -> None:
        number = 1
        for number, line in enumerate(text.removesuffix("\n").split("\n"), 1):
            first = WORD.search(line)
            kind = first[0].upper() if first else "*"
            if kind == "ENDATA":
                return
            if kind in COLUMN_STATUS:
                self.read_record(number, kind, *self.names_in(line, kind))
            elif first and kind != "NAME" and not kind.startswith("*"):
                raise Fault(number, f"expected XL, XU, LL or UL, found {quoted(first[0])}")
        raise Fault(number, "the file ends without ENDATA, so it may have been cut off")

    def names_in(self, line: str, kind: str) -> tuple[str, str]:
        """A column and a row: the longest that the model has. Some tools add values after them."""
        words = list(itertools.islice(WORD.finditer(line), 1, 1 + 2 * MOST_WORDS))
        for count, column in self.cols.spelled_by(words):
            if kind not in ROW_STATUS:
                return column, ""
            for _, row in self.rows.spelled_by(words[count:]):
                return column, row
        column, row, *_ = *(word[0] for word in words), "", ""
        return column, row

    def read_record(self, line: int, kind: str, column: str, row: str) -> None:
        if column != self.constant or column in self.cols.places:
            self.col_status[self.cols.places[self.cols.in_full(line, column)]] = COLUMN_STATUS[kind]
        if kind in ROW_STATUS:
            row = self.rows.in_full(line, row)
            self.row_status[self.rows.places[row]] = self.halves.get(row, ROW_STATUS[kind])


def at_finite_bounds(
    status: NDArray[np.int8], lower: NDArray[np.float64], upper: NDArray[np.float64]
) -> NDArray[np.int8]:
    """The file has no code for a free column, and some tools write XL for every one-sided row."""
    has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
    as_given = (status == BASIC) | (has_lower & has_upper)
    return np.select([as_given, has_lower, has_upper], [status, LOWER, UPPER], FREE).astype(np.int8)
