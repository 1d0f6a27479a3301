"""One small model in both formats, and what the tests of files share."""

import io
import random
import re
import warnings
from math import inf

import numpy as np
from scipy.sparse import csr_array

import minorant

MPS = """\
* A comment
NAME          BLEND
OBJSENSE
    MAX
ROWS
 N  profit
 L  cap
 G  need
 E  mix
COLUMNS
    x         profit    1.5            cap       2
    x         mix       1
    y         profit    -2             cap       1
    y         need      0.25
    z         profit    3              need      -1e2
    z         mix       -1
RHS
    rhs       cap       40             need      -7.5
    rhs       mix       1              profit    -10
RANGES
    rng       cap       30
BOUNDS
 UP bnd       x         8
 MI bnd       y
 UP bnd       y         6
 LO bnd       z         -3
ENDATA
"""

LP = """\
\\ A comment
Maximize
 profit: 1.5 x - 2 y + 3 z + 10
Subject To
 cap: 10 <= 2 x + y <= 40
 need: 0.25 y - 1e2 z >= -7.5
 mix: x - z = 1
Bounds
 x <= 8
 -inf <= y <= 6
 z >= -3
End
"""

TEXTS = {"mps": MPS, "lp": LP}
FIELDS = "c", "row_lower", "row_upper", "lower", "upper", "offset", "maximize"


def blend(**changes):
    fields = {
        "c": [1.5, -2, 3],
        "A": [[2, 1, 0], [0, 0.25, -100], [1, 0, -1]],
        "row_lower": [10, -7.5, 1],
        "row_upper": [40, inf, 1],
        "lower": [0, -inf, -3],
        "upper": [8, 6, inf],
        "offset": 10,
        "maximize": True,
        "row_names": ["cap", "need", "mix"],
        "col_names": ["x", "y", "z"],
    }
    return minorant.Problem(**(fields | changes))


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return minorant.read(io.BytesIO(data), **options)


def edited(text, old, new):
    assert old in text
    return text.replace(old, new, 1)


def written(problem, format):
    file = io.BytesIO()
    problem.write(file, format=format)
    return file.getvalue()


def assert_same(actual, expected, names=True):
    assert actual.shape == expected.shape
    assert (csr_array(actual.A) != csr_array(expected.A)).nnz == 0
    for field in FIELDS:
        assert np.array_equal(getattr(actual, field), getattr(expected, field)), field
    if names:
        assert actual.row_names == expected.row_names
        assert actual.col_names == expected.col_names


SPLINTERS = [
    *(bytes([byte]) for byte in b"\0\t\n\r \x1a\x1b\x80\xe9\xff$%'()*+,-./09:;<=>DE[\\]^e"),
    *b"""NAME OBJSENSE OBJNAME MAX ROWS COLUMNS RHS RANGES BOUNDS ENDATA QUADOBJ 'MARKER' 'INTORG'
    'INTEND' N UP FR BV LI SC min st bounds free gen bin semi end -> <= >= inf -inf nan 1e308
    -1e308 1e999 1e-999 1e30 123456789012345678901234567890 %upper %FF \xef\xbb\xbf""".split(),
    b" " * 60,
]


def mutated(data: bytes, rng: random.Random) -> bytes:
    """One to four changes, each to bytes, words or lines."""
    for _ in range(rng.randint(1, 4)):
        parts = re.split(rng.choice([rb"(?s)(?<=.)", rb"(\s+)", rb"(?<=\n)"]), data)
        i, j = rng.randrange(len(parts)), rng.randrange(len(parts))
        match rng.randrange(13) // 2:
            case 0:
                del parts[i]
            case 1:
                parts.insert(i, parts[j])
            case 2:
                parts[i] = parts[j]
            case 3:
                parts[i], parts[j] = parts[j], parts[i]
            case 4:
                parts[i] = rng.choice(SPLINTERS)
            case 5:
                parts.insert(i, rng.choice(SPLINTERS))
            case 6:
                del parts[i:]
        data = b"".join(parts)
    return data


def read_or_refuse(data: bytes) -> bool:
    """Either a Problem that survives being written, or a ValueError that names a line."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", UserWarning)
        try:
            problem = read(data, relax=True)
        except ValueError as error:
            line = re.match(r"<file object>, line (\d+): ", str(error))
            assert line and str(error).isprintable(), error
            assert int(line[1]) >= 1, error
            return False
        names = [problem.row_names, problem.col_names]
        if all(len(set(each)) == len(each) for each in names):  # unescaping can make two alike
            for format in TEXTS:
                assert_same(read(written(problem, format)), problem)
    return True
