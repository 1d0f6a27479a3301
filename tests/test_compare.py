"""``minorant compare``."""

import csv
import json
import sys

import pytest

import minorant
from minorant import paper
from minorant._cli.compare_report import duration
from minorant._cli.main import main
from minorant._ipm.steps.registry import STEP_RULES

# max 3x + 2y with x + y <= 4, x + 3y <= 6 and x <= 3: the optimum is 11.
WORKSHOP = """NAME workshop
OBJSENSE
    MAX
ROWS
 N profit
 L wood
 L labour
COLUMNS
 x profit 3 wood 1
 x labour 1
 y profit 2 wood 1
 y labour 3
RHS
 rhs wood 4 labour 6
BOUNDS
 UP bound x 3
ENDATA
"""


@pytest.fixture
def command(capsys):
    def command(*words):
        status = main(["compare", "--repeat", "1", *map(str, words)])
        return status, *capsys.readouterr()

    return command


@pytest.fixture
def model(tmp_path):
    path = tmp_path / "workshop.mps"
    path.write_text(WORKSHOP)
    return path


@pytest.fixture
def infeasible(tmp_path):
    path = tmp_path / "infeasible.mps"
    path.write_text(WORKSHOP.replace("wood 4", "wood -4"))
    return path


def test_without_files_it_reruns_both_tables(command):
    status, out, _ = command("--json", "--step", "minorant,wolfe")
    runs = json.loads(out)
    assert status == 0
    assert [run["group"] for run in runs] == ["Table I"] * 10 + ["Table II"] * 10
    published = [run["published_iterations"] for run in runs]
    assert published[::2] == [5, 6, 7, 9, 8, 1, 1, 2, 3, 3]
    assert published[1::2] == [13, 33, 34, 34, 22, 49, 50, 51, 52, 52]
    optima = [example.objective for example in paper.table_1()] + [0] * 5
    for own in (runs[::2], runs[1::2]):
        assert [run["objective"] for run in own] == pytest.approx(optima, rel=2e-6, abs=2e-6)
    assert all(run["status"] == "optimal" and run["solve_time"] > 0 for run in runs)
    assert all(1 <= run["iterations"] <= 3 for run in runs[10::2])


def test_table_shows_the_published_counts(command):
    _, out, _ = command("--step", "wolfe")
    assert "Table I, barrier method" in out and "Table II, barrier method" in out
    assert "[13]" in next(line for line in out.splitlines() if "example 1" in line)


def test_files_get_every_rule_and_method_without_presolve(command, model):
    status, out, progress = command(model, "--csv")
    runs = list(csv.DictReader(out.splitlines()))
    assert status == 0
    assert [run["step"] for run in runs] == [*STEP_RULES] * 2
    assert progress.splitlines()[-1] == "[16/16] workshop.mps, barrier, fraction: optimal"
    for run in runs:
        options = {"method": run["method"], "step": run["step"], "presolve": False}
        result = minorant.solve(minorant.read(model), **options, trace=True)
        assert float(run["objective"]) == pytest.approx(11)
        assert int(run["iterations"]) == result.iterations > 0
        assert int(run["passes"]) == result.trace["passes"].sum()
        assert int(run["closed_forms"]) == result.trace["closed_form"].sum()


def test_failures_are_shown_and_left_out_of_the_totals(command, model, infeasible):
    chosen = ("--step", "wolfe", "--method", "primal-dual", "--quiet")
    status, out, progress = command(model, infeasible, *chosen)
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in out.splitlines()]
    steps = minorant.solve(minorant.read(model), step="wolfe", presolve=False).iterations
    assert (status, progress) == (0, "")
    assert ["infeasible.mps", "2 × 2", "infeasible"] in rows
    assert rows[-1][:3] == ["wolfe", "1 of 2", str(steps)]
    assert "Totals" not in command(infeasible, *chosen)[1]
    json.loads(command(infeasible, *chosen, "--json")[1], parse_constant=pytest.fail)


def test_limits_reach_the_solver(command, model):
    runs = json.loads(command(model, "--json", "--max-iter", 0, "--step", "wolfe")[1])
    assert {run["status"] for run in runs} == {"iteration_limit"}


def test_models_of_the_same_name_stay_apart(command, model, tmp_path):
    (tmp_path / "other").mkdir()
    twin = tmp_path / "other" / model.name
    twin.write_text(WORKSHOP)
    runs = json.loads(command(model, twin, model, "--json", "--step", "wolfe")[1])
    assert [run["model"] for run in runs] == [str(model)] * 2 + [str(twin)] * 2


def test_output_and_plot_go_to_files(command, model, infeasible, tmp_path):
    pytest.importorskip("matplotlib")
    table, picture = tmp_path / "runs.json", tmp_path / "profile.png"
    status, out, _ = command(model, infeasible, "--json", "--output", table, "--plot", picture)
    assert (status, out) == (0, "")
    assert len(json.loads(table.read_text())) == 32
    assert picture.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--step", "wolfe,armijo"], "--step names 'armijo'"),
        (["--method", "simplex"], "--method names 'simplex'"),
        (["--linear-solver", "qr"], "linear_solver is 'qr'"),
        (["--tol", "0"], "tol is 0"),
        (["--repeat", "0"], "--repeat is 0"),
        (["missing.mps"], "missing.mps"),
        (["--output", "missing/table.txt"], "existing folder"),
        (["--output", "workshop.mps"], "the model itself"),
        (["--plot", "profile.doc"], "'doc' is not supported"),
    ],
)
def test_bad_input_is_refused_before_any_solve(command, model, monkeypatch, words, message):
    if "--plot" in words:
        pytest.importorskip("matplotlib")
    monkeypatch.chdir(model.parent)
    status, out, error = command(model, *words)
    assert (status, out) == (2, "")
    assert error.startswith("minorant: ") and message in error
    assert model.read_text() == WORKSHOP


def test_plot_without_matplotlib_says_what_to_install(command, model, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    status, _, error = command(model, "--plot", tmp_path / "profile.png")
    assert status == 2 and "minorant[plot]" in error


def test_durations_keep_three_digits():
    times = [4.56e-8, 9.996e-7, 0.01234, 12.3]
    assert [duration(time) for time in times] == ["45.6 ns", "1 µs", "12.3 ms", "12.30 s"]
