"""The meaning of MPS files."""

import random
import re
from math import inf

import pytest
from file_cases import MPS, assert_same, blend, edited, read

INTEGER_X = edited(
    edited(MPS, "COLUMNS\n", "COLUMNS\n    m  'MARKER'  'INTORG'\n"),
    "    y         profit",
    "    m  'MARKER'  'INTEND'\n    y         profit",
)


def with_bounds(lines, text=MPS):
    return text[: text.index("BOUNDS")] + "BOUNDS\n" + "".join(f" {x}\n" for x in lines) + "ENDATA"


SPELLINGS = {
    "fixed": MPS,
    "free": re.sub(" +", " ", MPS),
    "unindented": re.sub("(?m)^ +", "", MPS),
    "all indented": re.sub("(?m)^(?=.)", "  ", MPS),
    "no NAME": edited(MPS, "NAME          BLEND\n", ""),
    "sense on one line": edited(MPS, "OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE"),
    "sense as PuLP gives it": "*SENSE:Maximize\n" + edited(MPS, "OBJSENSE\n    MAX\n", ""),
    "no set names": re.sub(" rhs | rng | bnd ", " ", MPS),
    "set names with stars": MPS.replace(" rhs ", " *r* "),
    "blank column name": edited(MPS, "    x         mix", "              mix"),
    "D exponent": edited(MPS, "-1e2", "-1.0D+2"),
    "trailing comments": re.sub("(?m)^( .*)", r"\1  $ why 2", MPS),
    "indented comments": MPS.replace("\n", "\n  * note this\n"),
    "sequence numbers": "".join(f"{line:72}{i:08}\n" for i, line in enumerate(MPS.splitlines())),
    "scattered column": edited(
        edited(MPS, "    x         mix       1\n", ""), "RHS", " x mix 1\nRHS"
    ),
    "second N row": edited(edited(MPS, " L ", " N  other\n L "), "RHS", " x other 9\nRHS"),
    "OBJNAME": edited(MPS, "ROWS\n", "OBJNAME\n    profit\nROWS\n N  other\n"),
    "lazy row": edited(MPS, " E  mix", "LAZYCONS\n E  mix"),
    "empty quadratic section": edited(MPS, "ENDATA", "QUADOBJ\nENDATA"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spellings_of_one_model(spelling):
    assert_same(read(SPELLINGS[spelling]), blend())


@pytest.mark.parametrize("name", ["RHS", "NAME", "ENDATA", "OBJSENSE", "MARKER", "12", "$a", "*b"])
def test_keywords_and_numbers_as_names(name):
    assert_same(read(MPS.replace(" y ", f" {name} ").replace(" y\n", f" {name}\n")),
                blend(col_names=["x", name, "z"]))  # fmt: skip
    assert_same(read(MPS.replace("need", name)), blend(row_names=["cap", name, "mix"]))


def test_names_with_blanks():
    text = MPS.replace("need", "é  1").replace(" x    ", " cap 2")
    expected = blend(row_names=["cap", "é  1", "mix"], col_names=["cap 2", "y", "z"])
    assert_same(read(text), expected)


@pytest.mark.parametrize(
    ("kind", "width", "sides"),
    [
        ("L", -30, (10, 40)),
        ("G", 30, (40, 70)),
        ("G", -30, (40, 70)),
        ("E", 30, (40, 70)),
        ("E", -30, (10, 40)),
        ("L", 0, (40, 40)),
        ("E", 1e30, (40, inf)),
    ],
)
def test_ranges(kind, width, sides):
    problem = read(edited(edited(MPS, " L ", f" {kind} "), "cap       30", f"cap {width}"))
    assert (problem.row_lower[0], problem.row_upper[0]) == sides


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "lines", "bounds"),
    [
        (MPS, ["FX b x 2"], (2, 2)),
        (MPS, ["FR b x 0"], (-inf, inf)),
        (MPS, ["FR x", "UP x 3"], (-inf, 3)),
        (MPS, ["MI b x"], (-inf, inf)),
        (MPS, ["PL b x"], (0, inf)),
        (MPS, ["UP b x 0"], (0, 0)),
        (MPS, ["UP b x -1", "LO b x 0"], (0, -1)),
        (MPS, ["LO b x -Infinity", "UP b x 1e30"], (-inf, inf)),
        (MPS, ["BV b x"], (0, 1)),
        (MPS, ["LI b x 2", "UI b x 5"], (2, 5)),
        (INTEGER_X, [], (0, 1)),
        (INTEGER_X, ["LO b x 0"], (0, inf)),
    ],
    ids=lambda value: "" if isinstance(value, str) else str(value),
)
def test_bounds(text, lines, bounds):
    problem = read(with_bounds(lines, text), relax=True)
    assert (problem.lower[0], problem.upper[0]) == bounds
    assert (problem.lower[1], problem.upper[1]) == (0, inf)


@pytest.mark.parametrize(
    ("old", "new", "warning", "changes"),
    [
        ("x         mix       1", "x mix .75 mix .25", "line 12: 'x' has a second entry", {}),
        ("profit    1.5 ", "profit 1\n x profit .5", "line 12: 'x' has a second entry", {}),
        ("RANGES", " two cap 1\n need 2\nRANGES", "line 20: the RHS set 'two'", {}),
        ("RANGES", " rhs cap 40\nRANGES", "line 20: .* the same value twice", {}),
        ("BOUNDS", " two mix 1\nBOUNDS", "line 22: the RANGES set 'two'", {}),
        ("ENDATA", " UP two z 1\nENDATA", "line 27: the BOUNDS set 'two'", {}),
        ("ENDATA", " UP bnd x 7\nENDATA", "line 27: .* given again", {"upper": [7, 6, inf]}),
        ("ENDATA", "ENDATA\nBOUNDS\n UP bnd z 1", "line 28: the text after ENDATA", {}),
        (
            "x         8",
            "x         -8",
            "line 23: 'x' has a negative upper bound",
            {"lower": [-inf, -inf, -3], "upper": [-8, 6, inf]},
        ),
    ],
)
def test_where_readers_disagree(old, new, warning, changes):
    with pytest.warns(UserWarning, match=warning) as caught:
        assert_same(read(edited(MPS, old, new)), blend(**changes))
    assert [each.filename for each in caught] == [read.__code__.co_filename]


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("0.25", "0,25", "line 14: '0,25' has a comma"),
        ("0.25", "0.2.5", "line 14: expected a number"),
        ("0.25", "nan", "line 14: expected a number"),
        ("0.25", "1 000", "line 14: a line of COLUMNS needs"),
        ("0.25", "1 cap 1 mix 1", "line 14: unexpected 'mix' after two rows"),
        ("0.25", "", "line 14: a line of COLUMNS needs"),
        ("0.25", "1e999", "line 14: a coefficient of 'y' is infinite"),
        ("0.25", "1e308 need 1e308", "line 14: .* infinite sum"),
        ("y         need", "y         Need", "line 14: the row 'Need' is not declared"),
        ("y         need      0.25", "y no 1 cap 2", "line 14: the row 'no' is not declared"),
        ("bnd       z", "bnd       w", "line 26: the column 'w' is not declared"),
        (" G  need", " G  cap", "line 8: the row name 'cap' is already used on line 7"),
        (" G ", " X ", "line 8: expected the row type"),
        (" LO", " XX", "line 26: 'XX' is not a type of bound"),
        ("RANGES", "RANGE", "line 20: 'RANGE' is not a section"),
        ("RANGES", " rhs cap 41\nRANGES", "line 20: RHS gives the row 'cap' both 40.0 and 41.0"),
        ("    MAX", "    UP", "line 4: expected MIN or MAX"),
        ("    MAX\n", "", "line 4: expected MIN or MAX"),
        ("ROWS", "OBJNAME cap\nROWS", "line 5: OBJNAME names 'cap'"),
        ("-10", "inf", "line 19: the objective's RHS is infinite"),
        ("ENDATA\n", "", "line 26: the file ends without ENDATA"),
        ("ENDATA", "QUADOBJ\n x x 1\nENDATA", "line 27: quadratic terms"),
        ("ENDATA", "ENDATA\nNAME\nQMATRIX\n x x 1\nENDATA", "line 29: quadratic terms"),
        ("ENDATA", "QCMATRIX cap\n x x 1\nENDATA", "line 27: quadratic constraints"),
        ("ENDATA", "SOS\n S1 s\nENDATA", "line 27: SOS"),
        ("COLUMNS", "COLUMNS\n S1 s 'MARKER' 'SOSORG'", "line 11: SOS"),
        ("ENDATA", "CSECTION k 0 QUAD\n x\nENDATA", "line 27: conic"),
        ("ENDATA", "INDICATORS\n IF cap x 1\nENDATA", "line 27: indicator"),
        (" LO", " SC", "line 26: semi-continuous"),
        (" LO", " LI", "line 26: 'z' is an integer column; .*relax=True"),
    ],
)
def test_refusals(old, new, error):
    with pytest.raises(ValueError, match=error):
        read(edited(MPS, old, new))


def test_numbers_are_correctly_rounded():
    rng = random.Random(0)
    spellings = ["9007199254740993", "1e23", "4.9e-324", "1.7976931348623157e308", "0" * 400 + "1."]
    for _ in range(5000):
        digits = "".join(rng.choices("0123456789", k=rng.randint(1, 22)))
        point = rng.randint(0, len(digits))
        spellings.append(f"-{digits[:point]}.{digits[point:]}e{rng.randint(-30, 30)}")
    lines = "".join(f" x{i} c {spelling}\n" for i, spelling in enumerate(spellings))
    assert read(f"ROWS\n N c\nCOLUMNS\n{lines}ENDATA").c.tolist() == list(map(float, spellings))
