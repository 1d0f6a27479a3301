"""Every example in the manual runs, and prints what it says."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from minorant._interfaces.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples(page, capsys):
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)
        promised = re.findall(r"^print\(.*\)  # (.*)$", block, re.M)
        assert capsys.readouterr().out.splitlines() == promised


def test_command_lines():
    lines = [line for page in PAGES for block in blocks(page, "sh") for line in block.splitlines()]
    commands = [shlex.split(line, comments=True) for line in lines if line.startswith("minorant ")]
    assert len(commands) >= 4
    for command in commands:
        assert main(command[1:]) == 0, command


def test_ci_runs_the_readmes_test_command():
    (command,) = [block.strip() for block in blocks(PAGES[0], "sh") if "pytest" in block]
    assert command in (ROOT / ".ci" / "run").read_text()


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_quantile_regression():
    found = runpy.run_path("examples/quantile_regression.py")
    assert found["share_below"] == pytest.approx(0.9, abs=0.002)
    assert found["coefficients"][1] == pytest.approx(2 + 0.5 * 1.2816, abs=0.1)


def test_filter_design():
    found = runpy.run_path("examples/filter_design.py")
    remez = pytest.importorskip("scipy.signal").remez(61, [0, 0.2, 0.25, 0.5], [1, 0])
    assert found["taps"] == pytest.approx(remez, abs=1e-4)
    assert Path("filter.png").exists()


def test_redundant_rows():
    found = runpy.run_path("examples/redundant_rows.py")
    hull = pytest.importorskip("scipy.spatial").ConvexHull(found["A"] / found["b"][:, None])
    assert set(found["needed"].nonzero()[0]) == set(hull.vertices)
