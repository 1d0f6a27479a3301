"""What a format cannot say, written so that any reader gets the same LP and ours gets it exactly.

A character that a name may not have becomes %XX, as in a URL. A two-sided row that the format
cannot hold becomes two rows. A comment on the first line says so, and `restore` undoes both.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import quote, unquote

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from minorant._files import limits
from minorant._files.faults import quoted
from minorant._model.problem import Problem

UPPER_SIDE = "%upper"  # not an escape, so no encoded name ends with it
NOTICE = f"Names are percent-encoded. A row NAME{UPPER_SIDE} is the upper side of the row NAME."
ENCODED = re.compile(rb"[*\\] " + re.escape(NOTICE.encode()))


@dataclass(frozen=True)
class Naming:
    """The names that every reader of a format accepts."""

    pattern: re.Pattern[str]
    keywords: frozenset[str]

    def allows(self, name: str) -> bool:
        return (
            self.pattern.fullmatch(name) is not None
            and name.upper() not in self.keywords
            and unicodedata.is_normalized("NFC", name)
        )

    def encode(self, name: str) -> str:
        if self.allows(name):
            return name.replace("%", "%25")
        name = quote(name, safe="", errors="surrogatepass").replace("-", "%2D")
        return name if self.allows(name) else f"%{ord(name[0]):02X}{name[1:]}"


@dataclass(frozen=True)
class Portable:
    """The rows and names of a problem, as a file will have them."""

    A: "csr_array[np.float64]"
    row_lower: NDArray[np.float64]
    row_upper: NDArray[np.float64]
    row_names: list[str]
    col_names: list[str]
    encoded: bool


def portable(problem: Problem, naming: Naming, split: NDArray[np.bool_]) -> Portable:
    """Encode the names if any needs it, and write the rows marked in `split` as two."""
    row_names = usable_names("row_names", problem.row_names, "R", problem.shape[0])
    col_names = usable_names("col_names", problem.col_names, "C", problem.shape[1])
    encoded = bool(split.any()) or not all(map(naming.allows, row_names + col_names))
    if encoded:
        row_names = list(map(naming.encode, row_names))
        col_names = list(map(naming.encode, col_names))

    source = np.repeat(np.arange(len(split)), 1 + split)
    second = np.flatnonzero(np.diff(source) == 0) + 1
    lower, upper = problem.row_lower[source], problem.row_upper[source]
    lower[second], upper[second - 1] = -np.inf, np.inf
    row_names = [row_names[row] for row in source.tolist()]
    for row in second.tolist():
        row_names[row] += UPPER_SIDE
    for name in row_names + col_names:
        if len(name.encode()) > limits.NAME_BYTES:
            raise ValueError(f"the name {quoted(name)} is over {limits.NAME_BYTES:,} bytes long")
    return Portable(csr_array(problem.A)[source], lower, upper, row_names, col_names, encoded)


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


def restore(problem: Problem) -> Problem:
    """Undo `portable`. A pair of rows that no longer agree, after an edit, stays a pair."""
    A, names = csr_array(problem.A), problem.row_names or ()
    lower, upper = problem.row_lower, problem.row_upper.copy()
    pairs = [row for row in range(1, len(names)) if names[row] == names[row - 1] + UPPER_SIDE]
    second = np.array(pairs, dtype=np.intp)
    agree = np.diff((A[second] - A[second - 1]).indptr) == 0
    second = second[agree & (lower[second] == -np.inf) & (upper[second - 1] == np.inf)]
    second = second[~np.isin(second - 1, second)]
    upper[second - 1] = upper[second]
    kept = np.delete(np.arange(len(names)), second)
    return Problem(
        problem.c,
        A[kept],
        row_lower=lower[kept],
        row_upper=upper[kept],
        lower=problem.lower,
        upper=problem.upper,
        offset=problem.offset,
        maximize=problem.maximize,
        row_names=[decode_name(names[row]) for row in kept.tolist()],
        col_names=map(decode_name, problem.col_names or ()),
    )


def decode_name(name: str) -> str:
    try:
        return unquote(name, errors="surrogatepass")
    except UnicodeDecodeError:
        return name
