import csv
import importlib.metadata
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import minorant
from minorant._interfaces.cli import main

EXAMPLE = str(Path(__file__).parent.parent / "examples" / "bakery.mps")


@pytest.fixture
def model(tmp_path):
    def write(text):
        (tmp_path / "model.txt").write_text(text)
        return str(tmp_path / "model.txt")

    return write


def test_the_summary_uses_the_models_names(capsys):
    assert main(["solve", EXAMPLE]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[:2] == ["status      optimal", "objective   1080"]
    assert ["croissants", "200"] in [line.split() for line in lines]


def test_json_stays_clean_beside_the_log_and_reads_standard_input():
    done = subprocess.run(
        [sys.executable, "-m", "minorant", "solve", "-", "--json", "--verbose", "--trace"],
        input=Path(EXAMPLE).read_bytes(),
        capture_output=True,
    )
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["status"], answer["objective"]) == (0, "optimal", 1080)
    assert len(answer["trace"]) == answer["iterations"]
    assert b"objective" in done.stderr


def test_options_are_flags(capsys):
    flags = "--method barrier --step wolfe --linear-solver cg --no-presolve --max-iter 1 --json"
    assert main(["solve", EXAMPLE, *flags.split()]) == 1
    assert json.loads(capsys.readouterr().out)["status"] == "iteration_limit"


def test_an_infeasible_model_names_its_rows_heaviest_first(model, capsys):
    path = model(
        "min\n x + z\nst\n light: 4 x + 4 y >= 8\n idle: z <= 3\n heavy: x + y <= 1\nend\n"
    )
    assert main(["solve", path]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert lines[-3] == "rows in conflict, heaviest first:"
    assert [line.split()[0] for line in lines[-2:]] == ["heavy", "light"]
    main(["solve", path, "--json"])
    assert json.loads(capsys.readouterr().out)["objective"] is None


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.mps"], "missing.mps"),
        ([EXAMPLE, "--tol", "5"], "tol is 5"),
        ([EXAMPLE, "--solution", "no/folder/out.csv"], "cannot write"),
        ([EXAMPLE, "--solution", EXAMPLE], "the model itself"),
    ],
)
def test_bad_input_exits_with_2(arguments, cause, capsys):
    assert main(["solve", *arguments]) == 2
    assert cause in capsys.readouterr().err


def test_solution_files(tmp_path):
    for name in ("out.csv", "out.json"):
        assert main(["solve", EXAMPLE, "--solution", str(tmp_path / name)]) == 0
    table = {row["name"]: row for row in csv.DictReader((tmp_path / "out.csv").open())}
    document = json.loads((tmp_path / "out.json").read_text())
    assert float(table["optimal"]["value"]) == document["objective"] == 1080
    oven = next(row for row in document["rows"] if row["name"] == "oven")
    assert oven == {"name": "oven", "value": 600, "dual": 1, "slack": 0}
    assert [float(table["oven"][key]) for key in ("value", "dual", "slack")] == [600, 1, 0]


def test_hostile_names_stay_text(tmp_path, capsys):
    names = ["=1+1", "@sum", "-x", "+y", "red\x1b[31m"]
    minorant.Problem([1] * 5, lower=1, col_names=names).write(tmp_path / "names.mps")
    main(["solve", str(tmp_path / "names.mps"), "--solution", str(tmp_path / "out.csv")])
    assert "red\\x1b[31m" in capsys.readouterr().out
    written = [row["name"] for row in csv.DictReader((tmp_path / "out.csv").open())]
    assert written[1:] == ["'=1+1", "'@sum", "'-x", "'+y", "red\\x1b[31m"]


def test_plot(tmp_path):
    pytest.importorskip("matplotlib")
    assert main(["solve", EXAMPLE, "--plot", str(tmp_path / "out.png")]) == 0
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_the_version_is_the_packages():
    assert minorant.__version__ == importlib.metadata.version("minorant")


def test_help_fits_a_narrow_encoding():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    for name in ("solve", "compare"):
        command = [sys.executable, "-m", "minorant", name, "--help"]
        assert b"--tol" in subprocess.check_output(command, env=environment)
