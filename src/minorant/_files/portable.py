"""What a format cannot say, written so that any reader gets the same LP and ours gets it exactly.

A character that a name may not have becomes %XX, as in a URL, and a name that is too long is cut
short. A two-sided row that the format cannot hold becomes two rows, and the objective's constant a
fixed column. The comments that open the file say so, and `restore` undoes it all.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import isinf
from typing import Any
from urllib.parse import quote, unquote

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from minorant._files.faults import quoted
from minorant._model.problem import Problem

# Neither is an escape, so no encoded name holds one.
UPPER_SIDE = "%upper"
LONG = "%long"

# The comments. Stored files have these very words.
ENCODED = f"Names are percent-encoded. A row NAME{UPPER_SIDE} is the upper side of the row NAME."
CONSTANT = "The column {}, fixed at 1, carries the constant of the objective."
FULL_NAME = LONG + "{} is {}"  # over as many lines as it takes

PIECE = 60  # characters of a long name, in its short form and on a line of comment
FIELDS = (
    "c", "A", "row_lower", "row_upper", "lower", "upper", "offset", "maximize", "row_names",
    "col_names",
)  # fmt: skip


@dataclass(frozen=True)
class Naming:
    """The names that every reader of a format accepts."""

    pattern: re.Pattern[str]
    keywords: frozenset[str]
    longest: int  # in bytes, leaving room for UPPER_SIDE

    def allows(self, name: str) -> bool:
        return self.fits(name) and self.allows_spelling(name)

    def fits(self, name: str) -> bool:
        return len(name.encode(errors="surrogatepass")) <= self.longest

    def allows_spelling(self, name: str) -> bool:
        return (
            self.pattern.fullmatch(name) is not None
            and name.upper() not in self.keywords
            and unicodedata.is_normalized("NFC", name)
        )

    def escape(self, name: str) -> str:
        name = quote(name, safe="", errors="surrogatepass").replace("-", "%2D")
        return name if self.allows_spelling(name) else f"%{ord(name[0]):02X}{name[1:]}"

    def encode(self, name: str, long_names: list[str]) -> str:
        """A name that is cut short is added to `long_names`, and ends with its place there."""
        encoded = name.replace("%", "%25") if self.allows_spelling(name) else self.escape(name)
        if self.fits(encoded):
            return encoded
        long_names.append(self.escape(name))
        return f"{long_names[-1][:PIECE]}{LONG}{len(long_names)}"


@dataclass(frozen=True)
class Portable:
    """The rows and names of a problem, as a file will have them."""

    A: "csr_array[np.float64]"
    row_lower: NDArray[np.float64]
    row_upper: NDArray[np.float64]
    row_names: list[str]
    col_names: list[str]
    comments: list[str]


def portable(problem: Problem, naming: Naming, split: NDArray[np.bool_]) -> Portable:
    """Encode the names if any needs it, and write the rows marked in `split` as two."""
    row_names = usable_names("row_names", problem.row_names, "R", problem.shape[0])
    col_names = usable_names("col_names", problem.col_names, "C", problem.shape[1])
    comments = []
    if split.any() or not all(map(naming.allows, row_names + col_names)):
        long_names: list[str] = []
        row_names = [naming.encode(name, long_names) for name in row_names]
        col_names = [naming.encode(name, long_names) for name in col_names]
        comments = [ENCODED, *spelled_out(long_names)]

    source = np.repeat(np.arange(len(split)), 1 + split)
    second = np.flatnonzero(np.diff(source) == 0) + 1
    lower, upper = problem.row_lower[source], problem.row_upper[source]
    lower[second], upper[second - 1] = -np.inf, np.inf
    row_names = [row_names[row] for row in source.tolist()]
    for row in second.tolist():
        row_names[row] += UPPER_SIDE
    return Portable(csr_array(problem.A)[source], lower, upper, row_names, col_names, comments)


def spelled_out(long_names: list[str]) -> Iterator[str]:
    for number, name in enumerate(long_names, 1):
        for start in range(0, len(name), PIECE):
            yield FULL_NAME.format(number, name[start : start + PIECE])


def usable_names(argument: str, names: Sequence[str] | None, prefix: str, count: int) -> list[str]:
    if names is None:
        return [f"{prefix}{i + 1}" for i in range(count)]
    if "" in names:
        raise ValueError(f"{argument}[{names.index('')}] is empty; a file needs a name there")
    if len(set(names)) < count:
        name = Counter(names).most_common(1)[0][0]
        raise ValueError(f"{argument} repeats {quoted(name)}; a file needs distinct names")
    return list(names)


def unused_name(name: str, used: set[str]) -> str:
    while name in used:
        name += "_"
    return name


@dataclass(frozen=True)
class Model:
    """A problem, with the names that other readers of its file know its parts by."""

    problem: Problem
    col_names: Sequence[str]
    row_names: Sequence[str]
    upper_names: Sequence[str]  # by row: the file's row that has its upper side
    constant_name: str | None


def restore(problem: Problem, comments: str) -> Model:
    """Undo what the comments that open a file speak of, as far as an edit has left it intact."""
    constant = next((match[1] for match in matches(CONSTANT, comments)), None)
    if constant is not None:
        problem = without_constant_column(problem, constant)
    cols, rows = problem.col_names or (), problem.row_names or ()
    if not matches(ENCODED, comments):
        return Model(problem, cols, rows, rows, constant)
    pieces = defaultdict(list)
    for match in matches(FULL_NAME, comments):
        pieces[match[1]].append(match[2])
    joined = with_rows_joined(problem)
    rows, halves = joined.row_names or (), set(rows) - set(joined.row_names or ())
    upper_names = [name + UPPER_SIDE if name + UPPER_SIDE in halves else name for name in rows]
    decoded = changed(
        joined,
        row_names=[decode_name(name, pieces) for name in rows],
        col_names=[decode_name(name, pieces) for name in cols],
    )
    return Model(decoded, cols, rows, upper_names, constant)


def matches(template: str, comments: str) -> list[re.Match[str]]:
    pattern = re.escape(template).replace(r"\{\}", r"(\S+)").replace(r"\ ", r"[ \t]+")
    return list(re.finditer(rf"^[ \t]*[*\\][ \t]+{pattern}", comments, re.MULTILINE))


def changed(problem: Problem, **changes: Any) -> Problem:
    return Problem(**{name: getattr(problem, name) for name in FIELDS} | changes)


def without_constant_column(problem: Problem, name: str) -> Problem:
    A, names = csr_array(problem.A), list(problem.col_names or ())
    if name not in names:
        return problem
    col = names.index(name)
    offset = problem.offset + float(problem.c[col])
    if not problem.lower[col] == problem.upper[col] == 1 or col in A.indices or isinf(offset):
        return problem
    del names[col]
    kept = np.delete(np.arange(A.shape[1]), col)
    vectors = {field: getattr(problem, field)[kept] for field in ("c", "lower", "upper")}
    return changed(problem, A=A[:, kept], offset=offset, col_names=names, **vectors)


def with_rows_joined(problem: Problem) -> Problem:
    A, names = csr_array(problem.A), problem.row_names or ()
    lower, upper = problem.row_lower, problem.row_upper.copy()
    pairs = [row for row in range(1, len(names)) if names[row] == names[row - 1] + UPPER_SIDE]
    second = np.array(pairs, dtype=np.intp)
    agree = np.diff((A[second] - A[second - 1]).indptr) == 0
    second = second[agree & (lower[second] == -np.inf) & (upper[second - 1] == np.inf)]
    second = second[~np.isin(second - 1, second)]
    upper[second - 1] = upper[second]
    kept = np.delete(np.arange(len(names)), second)
    row_names = [names[row] for row in kept.tolist()]
    return changed(
        problem, A=A[kept], row_lower=lower[kept], row_upper=upper[kept], row_names=row_names
    )


def decode_name(name: str, pieces: dict[str, list[str]]) -> str:
    _, is_long, number = name.partition(LONG)
    if is_long and number in pieces:
        name = "".join(pieces.pop(number))  # once only, or a small file could fill the memory
    try:
        return unquote(name, errors="surrogatepass")
    except UnicodeDecodeError:
        return name
