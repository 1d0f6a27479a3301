"""Reading what other tools write, and writing what they read."""

import csv
import random
import re
from math import inf

import numpy as np
import other_tools
import pytest
from file_cases import LP, assert_same, blend, edited, mutated, read, read_or_refuse, written
from scipy.optimize import milp

import minorant

NAMES = [
    *["1", "2x", ".5", "e", "e1", "inf", "Infinity", "nan", "free", "end", "st", "bin", "bounds"],
    *["f(a", "b)", "x[1", "y]", "x[1,-2]", "ship_('A',_1)", "Saint-Denis", "a+b", "12:00", "a<=b"],
    *["a->b", "a*b", "a^2", "a/b", "/a", ",a", "a;", "a|b", "a\\b", "m³", "é", "$a"],
    *["#a", "RHS", "MARKER"],
]
WRITERS = ["pulp", "pyomo", "linopy", "glpk", "cbc", "ortools", "highs"]
DROP_THE_CONSTANT = {"pulp lp", "pulp mps", "linopy lp", "linopy mps", "cbc lp"}
DROP_THE_SENSE = {"glpk mps", "cbc lp", "cbc mps"}


def generated(seed, names, constant=True, maximize=False):
    """Every kind of row and bound, in quarters, which any writer prints exactly."""
    rng = np.random.default_rng(seed)
    n = len(names)
    A = rng.choice([-2, -1, 1, 1, 2.5], (n, n)) * (rng.random((n, n)) < 0.25)
    A[0] = A[:, 0] = 0
    x, width = rng.integers(-8, 9, n) / 4, rng.integers(1, 9, (4, n)) / 4
    kind, row_kind = rng.integers(6, size=n), rng.integers(4, size=n)
    x = np.where(kind == 5, abs(x), x)
    lower = np.choose(kind, [x - width[0], x - width[0], -inf, -inf, x, 0])
    upper = np.choose(kind, [x + width[1], inf, x + width[1], inf, x, inf])
    row_lower = A @ x - np.choose(row_kind, [width[2], width[2], inf, 0])
    row_upper = A @ x + np.choose(row_kind, [width[3], inf, width[3], 0])
    # The duals of a bounded model.
    y = rng.integers(1, 4, n) * np.choose(row_kind, [-1, 1, -1, 1])
    z = rng.integers(1, 3, n) * np.choose(kind, [-1, 1, -1, 0, 1, 1]) * (np.arange(n) > 0)
    return minorant.Problem(
        (y @ A + z) * (-1 if maximize else 1),
        A,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=lower,
        upper=upper,
        offset=7.5 * constant,
        maximize=maximize,
        row_names=rng.permutation(names).tolist(),
        col_names=rng.permutation(names).tolist(),
    )


def optimum(problem):
    sign = -1 if problem.maximize else 1
    rows = problem.A, problem.row_lower, problem.row_upper
    result = milp(sign * problem.c, bounds=(problem.lower, problem.upper), constraints=rows)
    assert result.success
    return pytest.approx(sign * result.fun + problem.offset, rel=1e-7)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("format", ["lp", "mps"])
@pytest.mark.parametrize("writer", WRITERS)
def test_what_a_tool_writes_is_read_as_it_meant(writer, format, tmp_path):
    case, path = f"{writer} {format}", tmp_path / f"model.{format}"
    rng = np.random.default_rng(0)
    for seed in range(12):
        # Few awkward names at a time, as some tools rename everything at the sight of one.
        names = [*NAMES[seed::12], *(f"v{j}" for j in range(5))] if seed % 4 else NAMES[seed::4]
        maximize = case not in DROP_THE_SENSE and rng.random() < 0.5
        problem = generated(seed, names, case not in DROP_THE_CONSTANT, maximize)
        other_tools.write(writer, problem, path)
        assert optimum(minorant.read(path)).expected == optimum(problem), path.read_text()


@pytest.mark.parametrize("format", ["lp", "mps"])
@pytest.mark.parametrize("reader", ["glpk", "cbc", "highs"])
def test_a_tool_reads_what_is_written(reader, format, tmp_path):
    names = [*NAMES, "scenario", "n" * 255, "é" * 300]
    problem = generated(0, names, constant=(reader, format) != ("glpk", "mps"))
    problem.write(tmp_path / f"model.{format}")
    assert getattr(other_tools, f"{reader}_reads")(tmp_path / f"model.{format}") == optimum(problem)


@pytest.mark.filterwarnings("ignore:.*as GLPK means it")
@pytest.mark.filterwarnings("error")
def test_the_samples_of_other_writers_give_their_answers(data_dir):
    with open(data_dir / "writers" / "index.csv", newline="") as file:
        for entry in csv.DictReader(file):
            result = minorant.solve(minorant.read(data_dir / "writers" / entry["file"]))
            assert entry["status"] in (result.status, "any"), entry["file"]
            if entry["objective"]:
                assert result.objective == pytest.approx(float(entry["objective"])), entry["file"]


GUROBI = "\\ Model m\n\\ LP format - for model browsing. Use MPS format to capture it all.\n"
PULP = "\\* m *\\\n"


def model(header, name):
    text = "Minimize\nOBJ: @ + 2 y\nSubject To\n@: @ - y >= 1\nc: y + 3 @ <= 9\nBounds\n @ <= 5\n"
    return header + text.replace("@", name) + "End"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("header", "name"),
    [
        *((GUROBI, name) for name in ["a-b", "-x", "a<=b", "[a", "a^2", "a\\b", "2x", "inf"]),
        *((PULP, name) for name in ["m³", "f(a", "inf", ",a", "t12:00"]),
        ("\\ SCIP STATISTICS\n", "a:b-c"),
        ("\\* Problem: m *\\\n", "a)"),
    ],
)
def test_a_writers_names_are_no_cause_for_doubt(header, name):
    problem = read(model(header, name))
    assert (problem.col_names, problem.row_names) == ((name, "y"), (name, "c"))
    assert problem.A.toarray().tolist() == [[1, -1], [3, 1]]
    assert (problem.c.tolist(), problem.upper.tolist()) == ([1, 2], [5, inf])


@pytest.mark.parametrize(
    ("header", "name", "warning"),
    [
        (GUROBI, "y-1", "'y-1' is read as the name of a column, as Gurobi would mean it"),
        (GUROBI, "7", "'7' is read as the name of a column"),
        (GUROBI, "a–b", "'a–b' is read as one name"),
        (PULP, "2x", "'2x' is read as the name of a column, as PuLP would mean it"),
        ("", "inf", "'inf' is read as the name of a column"),
        ("", "f(a", r"the brackets of 'f\(a' do not match"),
        ("", "x[1", r"the brackets of 'x\[1' do not match"),
    ],
)
def test_a_name_that_may_be_a_formula_gets_a_warning(header, name, warning):
    with pytest.warns(UserWarning, match=warning):
        problem = read(model(header, name))
    assert (problem.col_names, problem.row_names) == ((name, "y"), (name, "c"))
    assert (problem.c.tolist(), problem.upper.tolist()) == ([1, 2], [5, inf])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("bound", "expected"),
    [
        ("inf free", (-inf, inf)),
        ("inf >= -2", (-2, inf)),
        ("2 <= inf", (2, inf)),
        ("-inf <= inf <= 4", (-inf, 4)),
        ("inf = 3\n inf >= y", (3, 3)),
    ],
)
def test_the_bounds_of_a_column_called_inf(bound, expected):
    problem = read(edited(model(PULP, "inf"), "inf <= 5", bound))
    assert (problem.lower[0], problem.upper[0]) == expected


def test_an_infinite_side_of_a_range_is_no_column():
    assert_same(read(edited(LP, "0.25 y - 1e2 z", "inf >= 0.25 y - 1e2 z")), blend())


@pytest.mark.parametrize("header", [GUROBI, PULP])
@pytest.mark.parametrize(("old", "new", "offset"), [("x <= 5", "x<=5", 0), ("2 y", "2 y + 10", 10)])
def test_a_file_that_was_edited_is_read_by_the_general_rules(header, old, new, offset):
    with pytest.warns(UserWarning, match="does not write this"):
        problem = read(edited(model(header, "x"), old, new))
    assert (problem.col_names, problem.upper[0], problem.offset) == (("x", "y"), 5, offset)


@pytest.mark.filterwarnings("ignore:.*given again")
@pytest.mark.parametrize(
    ("header", "old", "new", "meant", "general"),
    [
        ("\\Problem name:\n", "x <= 5", "x <= 5\n x Free", (-inf, 5, 0), (-inf, inf, 0)),
        ("\\ Generated by MPModelProtoExporter\n", "", "", (-inf, 5, 0), (0, 5, 0)),
        ("\\* Problem: m *\\\n", "Sub", "\\* constant term = -4 *\\\nSub", (0, 5, -4), (0, 5, 0)),
    ],
)
def test_only_its_header_gives_a_file_a_writers_meaning(header, old, new, meant, general):
    for opening, expected in [(header, meant), ("", general)]:
        problem = read(edited(model(opening, "x"), old, new) + "\n" + header)
        assert (problem.lower[0], problem.upper[0], problem.offset) == expected


def test_glpk_gives_the_constant_the_other_sign():
    text = "* Problem: m\n* Class: LP\n* Rows: 0\nROWS\n N c\nCOLUMNS\n x c 1\nRHS\n r c 3\nENDATA"
    with pytest.warns(UserWarning, match="line 9: .* as 3, as GLPK means it; .* read -3"):
        assert read(text).offset == 3


@pytest.mark.parametrize("name", ["e", "E1", "ee", "e.1", "a|b", "scenario", "Cones"])
def test_names_that_cplex_or_gurobi_refuse_are_encoded(name):
    problem = blend(col_names=[name, "y", "z"])
    assert name not in written(problem, "lp").decode().split()
    assert_same(read(written(problem, "lp")), problem)


@pytest.mark.parametrize(("format", "longest"), [("lp", 255), ("mps", 159)])
def test_long_names_are_cut_short_and_come_back(format, longest):
    names = ["é" * 130, "é" * 130 + " ", "n" * 5000]
    problem = blend(col_names=names, row_names=["r" * 239, "%long1", "r" * 150])
    assert max(map(len, written(problem, format).split())) <= longest
    assert_same(read(written(problem, format)), problem)


def test_the_constant_is_a_column_that_stays_one_once_edited():
    problem = blend(col_names=["Constant", "y", "z"])
    text = written(problem, "lp").decode()
    assert re.search(r"\+ 10 Constant_\n(.*\n)* Constant_ = 1\n", text)
    assert_same(read(text), problem)
    changed = read(edited(text, "Constant_ = 1", "Constant_ = 2"))
    assert (changed.offset, changed.c[-1], changed.lower[-1]) == (0, 10, 2)


@pytest.mark.parametrize("header", [GUROBI, PULP, "\\ SCIP STATISTICS\n", "\\* Problem: m *\\\n"])
def test_a_writers_mutated_files_are_read_or_refused(header):
    rng, body = random.Random(1), model("", "2x[a").encode()
    assert {read_or_refuse(header.encode() + mutated(body, rng)) for _ in range(300)} == {0, 1}
