"""Writing, and the exchange of files with HiGHS and PuLP."""

import csv
import io
import os
from math import inf

import numpy as np
import pytest
from file_cases import TEXTS, assert_same, blend, edited, read, written
from other_tools import pass_to_highs

import minorant
from minorant._files.atomic import atomic_file

AWKWARD_NAMES = [
    *["1", ".5", "e1", "inf", "INFO", "nancy", "End", "st", "subject", "to", "free", "obj", "OBJ"],
    *["RHS", "BND", "RNG", "NAME", "MARKER", "'MARKER'", "*a", "$b", "a b", " ", "a\nb", "\x1b[0m"],
    *[
        "x[1,2]",
        "(",
        "x(1,'a')",
        "a:b",
        "a<=b",
        "a-b",
        "a\\b",
        "a;",
        "a,",
        "é",
        "a−b",
        "\u00a0",
        "\udc80",
    ],
    *["%", "%41", "e\u0301", "A", "A%upper", "n" * 200],
]


@pytest.fixture(params=TEXTS)
def format(request):
    return request.param


@pytest.fixture
def highs():
    solver = pytest.importorskip("highspy").Highs()
    solver.silent()
    return solver


def awkward_problem(seed):
    """Every kind of row and bound, with numbers that need all their digits. Zero is feasible."""
    rng = np.random.default_rng(seed)
    n = len(AWKWARD_NAMES)
    A = rng.normal(size=(n, n)) * (rng.random((n, n)) < 0.2)
    A[0] = A[:, 1] = 0
    lower, row_lower = rng.choice([0, -inf, -1, -1], (2, n)) * rng.uniform(0.1, 9, (2, n))
    upper, row_upper = rng.choice([0, inf, 1, 1], (2, n)) * rng.uniform(0.1, 9, (2, n))
    return minorant.Problem(
        rng.normal(size=n) * np.isfinite(upper - lower),
        A,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=lower,
        upper=upper,
        offset=rng.normal(),
        maximize=seed % 2,
        row_names=AWKWARD_NAMES,
        col_names=rng.permutation(np.array(AWKWARD_NAMES, dtype=object)),
    )


def outcome(highs):
    highs.run()
    return highs.getModelStatus().name.removeprefix("k").lower(), highs.getObjectiveValue()


def optimum(highs, problem_or_path):
    if isinstance(problem_or_path, minorant.Problem):
        pass_to_highs(highs, problem_or_path)
    else:
        assert highs.readModel(str(problem_or_path)).name != "kError"
    status, value = outcome(highs)
    assert status == "optimal"
    return value


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(4))
def test_awkward_models_come_back_exactly(format, seed):
    problem = awkward_problem(seed)
    assert_same(read(written(problem, format)), problem)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "problem",
    [
        blend(row_lower=[50, inf, -inf], row_upper=[40, inf, -inf]),
        blend(row_lower=[-9e19, 1, inf], row_upper=[9e19, -inf, 1]),
        blend(lower=[0, inf, 2], upper=[-1, inf, -inf]),
        blend(c=[5e-324, 1.7e308, 1e22]),
        minorant.Problem([], row_names=[], col_names=[]),
        minorant.Problem([], np.zeros((1, 0)), row_lower=1, row_names=["r"], col_names=[]),
    ],
)
def test_extreme_models_come_back_exactly(format, problem):
    assert_same(read(written(problem, format)), problem)


def test_unnamed_rows_and_columns_are_numbered(format):
    problem = read(written(blend(row_names=None, col_names=None), format))
    assert_same(problem, blend(row_names=["R1", "R2", "R3"], col_names=["C1", "C2", "C3"]))


def test_the_halves_of_a_row_stay_apart_once_one_is_edited():
    problem = read(edited(written(blend(), "lp").decode(), "upper: + 2 x", "upper: + 3 x"))
    assert problem.A.toarray()[:2].tolist() == [[2, 1, 0], [3, 1, 0]]
    assert problem.row_upper[:2].tolist() == [inf, 40]


@pytest.mark.parametrize(
    ("ending", "magic"), [(".gz", b"\x1f\x8b"), (".BZ2", b"BZh"), (".xz", b"\xfd7z")]
)
def test_the_ending_picks_the_compression(format, ending, magic, tmp_path):
    path = tmp_path / f"model.{format}{ending}"
    blend().write(path)
    assert path.read_bytes().startswith(magic)
    assert_same(minorant.read(path), blend())
    assert os.listdir(tmp_path) == [path.name]


def test_every_kind_of_target(format, tmp_path, capsys):
    expected = written(blend(), format)
    assert (b"ENDATA" in expected) == (format == "mps")
    blend().write(tmp_path / f"a.{format.upper()}")
    blend().write(str(tmp_path / "b.txt"), format=format)
    with open(tmp_path / f"c.{format}", "w", newline="") as file:
        blend().write(file)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [expected] * 3
    blend().write("-", format=format)
    assert capsys.readouterr().out == expected.decode()


def test_bad_arguments(tmp_path):
    for target in (tmp_path / "model.txt", io.StringIO()):
        with pytest.raises(ValueError, match="cannot tell the format"):
            blend().write(target)
    with pytest.raises(ValueError, match="format is 'csv'"):
        blend().write(tmp_path / "model.lp", format="csv")
    with pytest.raises(FileNotFoundError, match=r"model\.lp"):
        blend().write(tmp_path / "missing" / "model.lp")
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize(
    ("names", "error"),
    [("xyx", "col_names repeats 'x'"), (["x", "", "z"], r"col_names\[1\] is empty")],
)
def test_a_failed_write_leaves_the_old_file(format, names, error, tmp_path):
    path = tmp_path / f"model.{format}"
    path.write_text("old")
    with pytest.raises(ValueError, match=error):
        blend(col_names=list(names)).write(path)
    assert (os.listdir(tmp_path), path.read_text()) == ([path.name], "old")


@pytest.mark.skipif(os.name != "posix", reason="needs links and permission bits")
def test_replacing_a_file_keeps_its_links_and_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    with atomic_file(link) as file:
        file.write(b"new")
        file.flush()
        assert real.read_text() == "old"
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (
        True,
        "new",
        0o640,
    )


@pytest.mark.filterwarnings("ignore:.*in neither the objective")
@pytest.mark.parametrize("seed", range(4))
def test_exchange_with_highs(format, seed, highs, tmp_path):
    problem, path = awkward_problem(seed), tmp_path / f"model.{format}"
    expected = pytest.approx(optimum(highs, problem), rel=1e-9)
    highs.writeModel(str(path))
    assert optimum(highs, minorant.read(path)) == expected
    problem.write(path)
    assert optimum(highs, path) == expected


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("writer", ["writeMPS", "writeLP"])
def test_files_from_pulp(writer, tmp_path):
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("blend", pulp.LpMaximize)
    a = pulp.LpVariable("a_('p', 1)", upBound=-2)
    b = pulp.LpVariable("b", cat="Binary")
    c = pulp.LpVariable("c", lowBound=0, cat="Integer")
    d = pulp.LpVariable("d")
    model += a + 2.5 * b - c
    model += a - d <= 4, "first row"
    model += b + 1e-7 * c == 1
    getattr(model, writer)(str(tmp_path / "model"))
    problem = minorant.read(tmp_path / "model", relax=True)
    expected = minorant.Problem(
        [1, 2.5, -1, 0],
        [[1, 0, 0, -1], [0, 1, 1e-7, 0]],
        row_lower=[-inf, 1],
        row_upper=[4, 1],
        lower=[-inf, 0, 0, -inf],
        upper=[-2, 1, inf, inf],
        maximize=True,
    )
    order = [problem.row_names.index(name) for name in ("first_row", "_C1")]
    assert problem.col_names == (a.name, "b", "c", "d")
    assert np.array_equal(problem.A.toarray()[order], expected.A)
    assert np.array_equal(problem.row_lower[order], expected.row_lower)
    assert np.array_equal(problem.row_upper[order], expected.row_upper)
    for field in ("c", "lower", "upper", "maximize"):
        assert np.array_equal(getattr(problem, field), getattr(expected, field))


def index(folder):
    with open(folder / "index.csv", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_public_samples_give_their_answers(data_dir, highs):
    for entry in index(data_dir / "formats"):
        try:
            problem = minorant.read(data_dir / "formats" / entry["file"], relax=True)
        except ValueError as error:
            refused = "linear programs only" in str(error)
            assert entry["status"] == ("refused" if refused else "any"), error
            continue
        pass_to_highs(highs, problem)
        status, value = outcome(highs)
        assert entry["status"] in (status, "any"), entry["file"]
        if entry["objective"]:
            assert value == pytest.approx(float(entry["objective"]), rel=1e-8), entry["file"]


def test_netlib_comes_back_exactly(data_dir):
    for entry in index(data_dir / "netlib"):
        problem = minorant.read(data_dir / "netlib" / entry["file"])
        assert problem.shape == (int(entry["rows"]), int(entry["cols"])), entry["file"]
        for format in TEXTS:
            assert_same(read(written(problem, format)), problem)


@pytest.mark.parametrize("name", ["boeing2", "e226", "forplan", "blend", "capri"])
def test_netlib_exchange_with_highs(format, name, data_dir, highs, tmp_path):
    original, path = data_dir / "netlib" / f"{name}.mps.gz", tmp_path / f"model.{format}"
    expected = pytest.approx(optimum(highs, original), rel=1e-8)
    highs.writeModel(str(path))
    assert optimum(highs, minorant.read(path)) == expected
    minorant.read(original).write(path)
    assert optimum(highs, path) == expected
