"""The meaning of LP files."""

import re
from math import inf

import pytest
from file_cases import LP, assert_same, blend, edited, read

SPELLINGS = {
    "plain": LP,
    "no blanks": re.sub("(?<!Subject) ", "", LP),
    "one line": " ".join(LP.splitlines()[1:]),
    "a term a line": re.sub(" (?=[-+] |[<>]?=)|(?<=:) ", "\n", LP),
    "break after a sign": re.sub("(?<=[-+]) ", "\n", LP),
    "break after a coefficient": edited(LP, "3 z", "3\nz"),
    "short keywords": LP.replace("Maximize", "max").replace("Subject To", "s.t."),
    "colons after headers": LP.replace("Maximize", "Maximise:").replace("To", "To:"),
    "other comparisons": LP.replace("<=", "<").replace(">=", "=>").replace(" = ", " == "),
    "times": edited(LP, "1.5 x", "1.5 * x"),
    "two signs": edited(LP, "- 2 y", "+ -2 y"),
    "constants on the left": edited(LP, "x - z = 1", "2 + x - z - 0.5 = 2.5"),
    "turned round": edited(LP, "0.25 y - 1e2 z >= -7.5", "-7.5 <= 0.25 y - 1e2 z"),
    "range downwards": edited(LP, "10 <= 2 x + y <= 40", "40 >= 2 x + y >= 10"),
    "bounds turned round": edited(LP, "-inf <= y <= 6", "6 >= y >= -Infinity"),
    "free, then bounded": edited(LP, "-inf <= y <= 6", "y Free\n y <= 6"),
    "comments": LP.replace("\n", " \\ End\n"),
    "empty sections": edited(LP, "End", "bin\ngen\nsemi-continuous\nsos\nEnd"),
    "lazy row": edited(LP, " mix:", "Lazy Constraints\n mix:"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spellings_of_one_model(spelling):
    assert_same(read(SPELLINGS[spelling]), blend())


@pytest.mark.parametrize(
    "name",
    ["end", "st", "bin", "gen", "max", "free", "bounds", "e1", "x[a,-1]", "x(1_2)", "info", ".a"],
)
def test_keywords_and_brackets_as_names(name):
    text = re.sub(r"\bx\b", name, edited(LP, "End", "Generals\n x\nEnd")).replace("mix", name)
    expected = blend(col_names=[name, "y", "z"], row_names=["cap", "need", name])
    assert_same(read(text, relax=True), expected)


def test_labels():
    text = "min\nst\n 1: x >= 1\n x <= 2\n R2: 0 >= -1\n a-b : >= -2\n -x >= -3\nend"
    problem = read(text)
    assert problem.row_names == ("1", "R2_", "R2", "a-b", "R5")
    assert problem.A.toarray().ravel().tolist() == [1, 1, 0, 0, -1]
    assert problem.row_lower.tolist() == [1, -inf, -1, -2, -3]
    assert problem.c.tolist() == [0]


def test_a_constant_before_a_header_is_not_its_coefficient():
    problem = read("min\n x + 3\nst\n x >= 1\nend")
    assert (problem.col_names, problem.offset) == (("x",), 3)


@pytest.mark.parametrize("objective", ["bound", "obj:\n bound", "1\n bound", "obj: bound"])
def test_a_keyword_can_end_the_objective(objective):
    problem = read(f"min\n {objective}\nSubject To\n c: bound >= 1\nend")
    assert (problem.c.tolist(), problem.offset) == ([1], 0)


def test_highs_writes_names_that_start_with_a_digit():
    text = (
        "\\ File written by HiGHS .lp file handler\nmin\n obj: +3 1 +2 2e +4\n3 +5\nst\n"
        " 1: +1 1 -2 3 = +0\nbounds\n 1 <= 4\n 1 <= 2e <= 3\n 3 free\nbin\ngen\n 3\nend"
    )
    with pytest.raises(ValueError, match=r"line 8: .* either side may be the column"):
        read(edited(text, "1 <= 4", "1 <= 3"))
    problem = read(text, relax=True)
    assert (problem.col_names, problem.offset) == (("1", "2e", "3"), 5)
    assert (problem.c.tolist(), problem.A.toarray().tolist()) == ([3, 2, 4], [[1, 0, -2]])
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([0, 1, -inf], [4, 3, inf])


def test_binaries_keep_narrower_bounds():
    text = "min x + y + z\nst\nbounds\n y = 0\n -4 <= z <= 4\nbinary\n x y z\nend"
    problem = read(text, relax=True)
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([0, 0, 0], [1, 0, 1])


@pytest.mark.parametrize(
    ("old", "new", "warning", "changes"),
    [
        ("2 x + y", "x + y + x", "line 5: 'x' has a second entry", {}),
        ("x <= 8", "x <= -8", "line 9: .* stays 0", {"upper": [-8, 6, inf]}),
        ("mix:", "cap:", "line 7: the label 'cap' is taken", {"row_names": ["cap", "need", "R3"]}),
    ],
)
def test_where_readers_disagree(old, new, warning, changes):
    with pytest.warns(UserWarning, match=warning):
        assert_same(read(edited(LP, old, new)), blend(**changes))


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("x <= 8", "X <= 8", "line 9: 'X' is in neither"),
        ("x - z", "Saint-x - z", "line 7: 'Saint-x' is read as a difference"),
        ("x - z", "x/2 - z", "line 7: 'x/2' is read as one name"),
    ],
)
def test_likely_slips_are_pointed_out(old, new, warning):
    with pytest.warns(UserWarning, match=warning):
        assert read(edited(LP, old, new)).shape == (3, 4)


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("0.25", "0,25", "line 6: .* has a comma"),
        ("-7.5", "-7,5", "line 6: .* has a comma"),
        ("<= 8", "<= 8,5", "line 9: .* has a comma"),
        ("<= 40", "<= 40 000", "line 5: expected a new line"),
        ("0.25", "0.2.5", "line 6: expected"),
        ("0.25", "1/4", "line 6: expected"),
        ("0.25", "inf", "line 6: a coefficient of 'y' is infinite"),
        ("+ 10", "+ inf", "line 3: the objective's constant is infinite"),
        ("= 1\n", "= 1 + 2\n", "line 7: expected a new line"),
        ("x - z = 1", "x = z", "line 7: expected a number"),
        ("x - z = 1", "x = 2 z", "line 7: expected a new line"),
        ("x - z", "x z", "line 7: expected \\+"),
        ("x - z", "2(x - z)", "line 7: the brackets"),
        ("x - z", "x–z", "line 7: 'x–z' is not a name"),
        ("x - z", "x * 2", "line 7: a coefficient must come before"),
        (" >= -7.5", "", "line 7: expected \\+"),
        ("y <= 40", "y >= 40", "line 5: two comparisons"),
        ("+ 10", "+ 10;", "line 3: a semicolon"),
        ("Subject To\n", "", "line 4: expected \\+, - or Subject To"),
        ("Bounds", "Bounds:", "line 8: 'Bounds' may be a section or a label"),
        ("x <= 8", "2 x <= 8", "line 9: expected"),
        ("End\n", "", "line 11: the file ends without End"),
        ("End\n", "End\nx <= 1", "line 13: expected nothing after End"),
        ("z >= -3", "bin >= 0\nGenerals\nbin\nx", "line 13: 'bin' may be a column or a section"),
        ("+ 10", "+ [ x^2 ] / 2", "line 3: quadratic"),
        ("x - z", "x ^ 2", "line 7: quadratic"),
        ("x - z", "x * z", "line 7: quadratic"),
        ("x - z = 1", "x = 1 -> z <= 1", "line 7: indicator"),
        ("End", "SOS\n s: S1:: x:1 y:2\nEnd", "line 12: SOS"),
        ("End", "Semi-Continuous\n x\nEnd", "line 12: semi-continuous"),
        ("End", "General Constraints\n g: x = MAX ( y , z )\nEnd", "line 12: general constraints"),
        ("Maximize", "Maximize multi-objectives", "line 2: several objectives"),
        ("End", "General\n y z\nEnd", "line 13: 'y' and 1 more are integer columns"),
    ],
)
def test_refusals(old, new, error):
    with pytest.raises(ValueError, match=error):
        read(edited(LP, old, new))
