import argparse
import contextlib
import csv
import importlib.metadata
import io
import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import minorant
from minorant._cli import solve_command
from minorant._cli.main import main
from minorant._files import streams
from minorant._model.options import METHODS

EXAMPLE = str(Path(__file__).parent.parent / "examples" / "bakery.mps")


@pytest.fixture
def model(tmp_path):
    def write(text):
        (tmp_path / "model.txt").write_text(text, "utf-8")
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


@pytest.mark.parametrize(("flag", "values"), [("--crossover", [2]), ("--no-crossover", [1, 1])])
def test_crossover(flag, values, model, capsys):
    assert main(["solve", model("min x + y\nst\n x + y = 2\nend"), flag, "--no-presolve"]) == 0
    report, listing = capsys.readouterr().out.split("largest first:")
    assert re.search(r"^pivots +\d+$", report, re.MULTILINE)
    assert [float(word) for word in listing.split()[1::2]] == pytest.approx(values)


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
        ([EXAMPLE, "--solution", "out.svg", "--plot", "./out.svg"], "two outputs"),
        ([EXAMPLE, "--no-crossover", "--basis-out", "out.bas"], "--no-crossover forbids"),
        ([EXAMPLE, "--solution", ""], "name is empty"),
        ([EXAMPLE, "--basis-in", ""], "''"),
        (["-", "--basis-in", "-"], "both the model and the basis"),
        ([EXAMPLE, "--json", "--basis-out", "-"], "both the JSON and the basis"),
        (["missing.mps", "--time-limit", "-1"], "time_limit is -1"),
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


def test_help_explains_every_flag_and_names_every_choice():
    parser = argparse.ArgumentParser()
    solve_command.add_arguments(parser)
    for action in parser._actions:
        assert action.help, action.dest
    words = set(re.findall(r"[\w-]+", " ".join(action.help for action in parser._actions)))
    assert {*METHODS, *solve_command.STEP_RULES, *solve_command.LINEAR_SOLVERS} <= words


def test_running_out_of_memory_is_said_in_words(monkeypatch, capsys):
    def exhausted(*_, **__):
        raise MemoryError

    monkeypatch.setattr(solve_command, "solve", exhausted)
    assert main(["solve", EXAMPLE]) == 2
    assert capsys.readouterr().err == "minorant: out of memory\n"
    monkeypatch.setattr(streams, "gather", exhausted)
    assert main(["solve", EXAMPLE]) == 2
    assert capsys.readouterr().err.endswith("bakery.mps: out of memory while reading\n")


@pytest.mark.parametrize("command", [["solve"], ["compare", "--step", "wolfe", "--repeat", "1"]])
def test_a_failed_plot_leaves_the_old_file(command, tmp_path, monkeypatch):
    figure = pytest.importorskip("matplotlib.figure").Figure

    def fill_the_disk(self, file, **_):
        file.write(b"half")
        if not isinstance(file, io.BytesIO):
            raise OSError("the disk is full")

    monkeypatch.setattr(figure, "savefig", fill_the_disk)
    (tmp_path / "out.png").write_text("old")
    assert main([*command, EXAMPLE, "--plot", str(tmp_path / "out.png")]) == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_time_of_reading_counts(monkeypatch, capsys):
    class Slow(io.BytesIO):
        def read(self, size):
            time.sleep(0.03)
            return super().read(size)

    monkeypatch.setattr(sys, "stdin", Slow(Path(EXAMPLE).read_bytes()))
    assert main(["solve", "-", "--time-limit", "0.05", "--no-presolve", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["status"] == "time_limit"


@pytest.mark.skipif(os.name != "posix", reason="needs an alarm signal")
def test_the_time_limit_cuts_reading_short(tmp_path, monkeypatch, capsys):
    source, open_end = os.pipe()
    out = tmp_path / "out.json"
    with open(source, "rb") as endless, open(open_end, "wb"):
        monkeypatch.setattr(sys, "stdin", endless)
        assert main(["solve", "-", "--time-limit", "0", "--solution", str(out)]) == 1
    assert capsys.readouterr().out.startswith("status      time_limit\n")
    document = json.loads(out.read_text())
    assert (document["status"], document["objective"], document["rows"]) == ("time_limit", None, [])


def test_a_name_with_a_semicolon_is_quoted(tmp_path):
    names = ["a;=1+1", 'b,"c"', "d"]
    minorant.Problem([1] * 3, col_names=names).write(tmp_path / "names.mps")
    main(["solve", str(tmp_path / "names.mps"), "--solution", str(tmp_path / "out.csv")])
    lines = (tmp_path / "out.csv").read_text().splitlines()
    assert lines[2].startswith('column,"a;=1+1",0')
    assert [row["name"] for row in csv.DictReader(lines)][1:] == names


def test_ranges_in_the_report_and_the_solution_files(model, tmp_path, capsys):
    path = model("max\n 3 x + 5 y\nst\n a: x <= 4\n b: 2 y <= 12\n c: 3 x + 2 y <= 18\nend\n")
    assert main(["solve", path, "--ranging", "--solution", str(tmp_path / "s.csv")]) == 0
    assert {"  x  0 to 7.5", "  a  2 to inf"} <= set(capsys.readouterr().out.splitlines())
    last = list(csv.DictReader((tmp_path / "s.csv").read_text().splitlines()))[-1]
    assert (last["name"], last["range_lower"], last["range_upper"]) == ("c", "12.0", "24.0")
    main(["solve", path, "--ranging", "--json", "--solution", str(tmp_path / "s.json")])
    assert json.loads(capsys.readouterr().out)["ranges"]["columns"]["y"] == [2, None]
    assert json.loads((tmp_path / "s.json").read_text())["rows"][1]["range_upper"] == 18


def test_a_conflict_is_named_and_written(model, tmp_path, capsys):
    path = model("min\n x\nst\n a: x + y >= 5\n b: x - z <= 9\n c: y <= 1\nbounds\n x <= 2\nend\n")
    out = str(tmp_path / "conflict.lp")
    assert main(["solve", path, "--iis", out]) == 1
    assert capsys.readouterr().out.splitlines()[-5:] == [
        "rows:",
        "  a  5 to inf",
        "  c  -inf to 1",
        "bounds of columns:",
        "  x  -inf to 2",
    ]
    assert minorant.read(out).row_names == ("a", "c")
    assert minorant.solve(minorant.read(out)).status == "infeasible"
    main(["solve", path, "--iis", out, "--json"])
    assert json.loads(capsys.readouterr().out)["iis"]["bounds"] == {"x": [None, 2]}


def test_no_conflict_is_written_for_a_feasible_model(tmp_path, capsys):
    assert main(["solve", EXAMPLE, "--iis", str(tmp_path / "conflict.lp")]) == 0
    assert "not written: the status is optimal" in capsys.readouterr().err
    assert main(["solve", EXAMPLE, "--iis", str(tmp_path / "conflict.txt")]) == 2
    assert list(tmp_path.iterdir()) == []


def conflict_of(size):
    return f"min\n x + y\nst\n a: x + y >= {1 + size!r}\n b: x + y <= 1\nend\n"


def test_the_conflict_is_sought_at_the_tolerance_of_the_solve(model, tmp_path, capsys):
    flags = ["--tol", "1e-11", "--json", "--iis", str(tmp_path / "conflict.lp")]
    assert main(["solve", model(conflict_of(1e-8)), *flags]) == 1
    assert list(json.loads(capsys.readouterr().out)["iis"]["rows"]) == ["a", "b"]


def test_the_ranges_are_found_at_the_tolerance_of_the_solve(model, capsys):
    assert main(["solve", model(conflict_of(5e-4)), "--tol", "1e-3", "--ranging", "--json"]) == 0
    assert list(json.loads(capsys.readouterr().out)["ranges"]["rows"]) == ["a", "b"]


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize("error", [ValueError("in doubt"), MemoryError()])
def test_the_report_outlives_a_failed_explanation(error, model, tmp_path, monkeypatch, capsys):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(solve_command, "iis", fail)
    monkeypatch.setattr(solve_command, "ranging", fail)
    out = tmp_path / "out.json"
    flags = ["--ranging", "--iis", str(tmp_path / "conflict.lp"), "--solution", str(out)]
    for size, code, status in (1, 1, "infeasible"), (-1, 0, "optimal"):
        assert main(["solve", model(conflict_of(size)), *flags]) == code
        assert json.loads(out.read_text())["status"] == status
        assert (str(error) or "out of memory") in capsys.readouterr().err


@pytest.mark.filterwarnings("default")
def test_the_time_limit_covers_ranging(monkeypatch, capsys):
    monkeypatch.setattr(solve_command.Deadline, "enforced", lambda _: contextlib.nullcontext())
    monkeypatch.setattr(solve_command.Deadline, "remaining", lambda _: next(seconds, 0))
    seconds = iter([60])  # the solve takes them all
    assert main(["solve", EXAMPLE, "--ranging", "--json", "--time-limit", "60"]) == 0
    printed = capsys.readouterr()
    assert "ranges" not in json.loads(printed.out)
    assert "there are no ranges: the time ran out" in printed.err


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize(
    ("flags", "warning"),
    [
        ("--trace", "--trace adds nothing without --json"),
        ("--trace --json --method simplex", "the trace and the plot are empty"),
        ("--step wolfe --method simplex", "step is ignored"),
    ],
)
def test_a_flag_with_no_effect_gives_a_warning(flags, warning, capsys):
    assert main(["solve", EXAMPLE, *flags.split()]) == 0
    assert warning in capsys.readouterr().err


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    """They must outlive the test. The basis has an ending that every output takes."""
    monkeypatch.chdir(tmp_path)
    texts = {"model.mps": Path(EXAMPLE).read_text(), "basis.mps": "NAME\nENDATA\n"}
    for name, text in texts.items():
        Path(name).write_text(text)
    yield ["solve", "model.mps", "--basis-in", "basis.mps"]
    assert {name: Path(name).read_text() for name in texts} == texts


def linked(link, target, name):
    with contextlib.suppress(OSError):
        link(target, name)
    if not os.path.lexists(name):  # Wine reports success for a symbolic link, and makes none
        pytest.skip("needs the right to make links")
    return name


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
@pytest.mark.parametrize("flag", ["--solution", "--iis", "--plot"])
@pytest.mark.parametrize("source", ["model", "basis"])
def test_no_output_replaces_an_input(source, flag, link, inputs, capsys):
    name = f"./{source}.mps" if link is None else linked(link, f"{source}.mps", "other.mps")
    assert main([*inputs, flag, name]) == 2
    assert f"it is the {source}" in capsys.readouterr().err


def test_no_output_replaces_standard_input(inputs, monkeypatch, capsys):
    with open("model.mps") as source:
        monkeypatch.setattr(sys, "stdin", source)
        assert main(["solve", "-", "--solution", "model.mps"]) == 2
        assert main(["compare", "-", "--output", "model.mps"]) == 2
    assert capsys.readouterr().err.count("it is the model itself") == 2


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_two_outputs_are_not_one_file(link, inputs, capsys):
    Path("old").write_text("old")
    assert main([*inputs, "--solution", "old", "--basis-out", linked(link, "old", "new")]) == 2
    assert "two outputs" in capsys.readouterr().err


def test_a_link_to_nowhere_is_refused_before_the_solve(inputs, capsys):
    assert main([*inputs, "--solution", linked(os.symlink, "no/folder.csv", "out.csv")]) == 2
    assert "existing folder" in capsys.readouterr().err


def test_a_basis_is_updated_in_place(tmp_path, capsys):
    basis = tmp_path / "plan.bas"
    basis.write_text("NAME\nENDATA\n")
    command = ["solve", EXAMPLE, "--json", "--basis-in", str(basis), "--basis-out", str(basis)]
    assert (main(command), main(command)) == (0, 0)
    first, second = (json.loads(line)["pivots"] for line in capsys.readouterr().out.splitlines())
    assert first > second == 0


@pytest.mark.parametrize("name", ["log.txt", "/dev/stdout"][: 1 + (os.name == "posix")])
def test_the_file_behind_standard_output_is_added_to(name, tmp_path):
    log = tmp_path / "log.txt"
    log.write_text("earlier\n")
    with log.open("a") as out:
        command = [sys.executable, "-m", "minorant", "solve", EXAMPLE, "--solution", name]
        subprocess.run(command, stdout=out, cwd=tmp_path, check=True)
    assert re.match(r"earlier\nkind,name.*\nstatus +optimal", log.read_text(), re.DOTALL)


def test_the_streams_are_left_as_they_are(model, monkeypatch):
    def watch(*arguments, **options):
        during.append(sys.stdout)
        return minorant.solve(*arguments, **options)

    out, during = io.TextIOWrapper(io.BytesIO(), "ascii"), []
    monkeypatch.setattr(sys, "stdout", out)
    monkeypatch.setattr(solve_command, "solve", watch)
    path = model("min\n η\nst\n η >= 1\nend\n")
    assert (main(["solve", path, "--json", "--verbose"]), main(["solve", path])) == (0, 0)
    assert (during, out.errors) == ([out, out], "strict")
    assert b"\\u03b7  1" in out.buffer.getvalue()


@pytest.mark.skipif(os.name != "posix", reason="needs an alarm signal")
def test_the_callers_alarm_is_left_set():
    handler = signal.getsignal(signal.SIGALRM)
    before = signal.setitimer(signal.ITIMER_REAL, 5000, 70)
    try:
        assert main(["solve", EXAMPLE, "--time-limit", "60"]) == 0
    finally:
        delay, interval = signal.setitimer(signal.ITIMER_REAL, *before)
    assert (4000 < delay <= 5000, interval, signal.getsignal(signal.SIGALRM)) == (True, 70, handler)


SHORT = "min\n cost: x + y\nst\n need: x + y >= 5\n cap: x <= 1\nbounds\n y <= 2\nend\n"


def test_a_cutoff_is_reported_with_its_bound(capsys):
    assert main(["solve", EXAMPLE, "--cutoff", "2000", "--json"]) == 1
    figures = json.loads(capsys.readouterr().out)
    assert figures["status"] == "cutoff"
    assert 1080 <= figures["bound"] <= 2000
    assert main(["solve", EXAMPLE, "--cutoff", "2000"]) == 1
    assert "\nbound       " in capsys.readouterr().out
    assert main(["solve", EXAMPLE, "--cutoff", "1000"]) == 0


def test_a_repair_is_named_and_written(model, tmp_path, capsys):
    text, mended = SHORT.replace("x <= 1", "2 x <= 2"), tmp_path / "mended.mps"
    assert main(["solve", model(text), "--json", "--repair", str(mended)]) == 1
    assert json.loads(capsys.readouterr().out)["repair"] == {"cost": 2, "rows": {"need": -2}}
    assert minorant.solve(minorant.read(mended)).objective == 3
    assert main(["solve", model(text), "--repair"]) == 1
    assert capsys.readouterr().out.splitlines()[-1].split() == ["need", "-2"]


def test_no_repair_is_written_for_a_feasible_model_or_over_the_model(tmp_path, capsys):
    assert main(["solve", EXAMPLE, "--repair", str(tmp_path / "mended.lp")]) == 0
    assert "not written: the status is optimal" in capsys.readouterr().err
    assert not (tmp_path / "mended.lp").exists()
    (tmp_path / "short.lp").write_text(SHORT)
    assert main(["solve", str(tmp_path / "short.lp"), "--repair", str(tmp_path / "short.lp")]) == 2
    assert (tmp_path / "short.lp").read_text() == SHORT


def test_abbreviations_outlast_new_flags():
    assert main(["solve", EXAMPLE, "--re", "--c"]) == 0
