"""Every code block in the manual runs, and prints what it says.

A command that would install something or take minutes goes through its own parser instead.
"""

import ast
import importlib.resources
import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from manual import PAGES, ROOT, anchors, blocks, links

from minorant import Problem, solve
from minorant._cli.main import main

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
CI = (ROOT / ".ci" / "run").read_text("utf-8")

# Runs a script as far as its parser. The peers need not be installed for that.
UP_TO_THE_PARSER = """
import argparse, runpy, sys
from unittest.mock import MagicMock

def parse_and_stop(parser, args=None, parse=argparse.ArgumentParser.parse_args):
    parse(parser, args)
    print("parsed")
    sys.exit()

argparse.ArgumentParser.parse_args = parse_and_stop
sys.modules["peers"] = MagicMock()
sys.path.insert(0, "bench")
del sys.argv[0]
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def python(*arguments, **variables):
    command, environment = [sys.executable, *arguments], os.environ | variables
    done = subprocess.run(command, env=environment, capture_output=True, timeout=300)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")
    return done.stdout.decode(errors="replace")


def run_cythonize(arguments):
    """The package's folder is already on the path, unless the install is editable."""
    root = Path(str(importlib.resources.files("minorant") / "capi.pxd")).parent.parent
    path = os.pathsep.join([*sys.path, str(root)])
    python("-m", "Cython.Build.Cythonize", *arguments, PYTHONPATH=path, CFLAGS="-O0")


def check_pip_install(arguments):
    python("-m", "pip", "install", *arguments, "--help")  # which refuses an unknown flag before it
    targets = [word.lower() for word in arguments if not word.startswith("-")]
    if targets[0].startswith("."):
        extras = re.findall(r"\w+", targets[0])
        assert set(extras) <= PYPROJECT["project"]["optional-dependencies"].keys()
    else:  # what a build without isolation needs: meson-python brings meson, but not ninja
        requires = PYPROJECT["build-system"]["requires"]
        needed = {re.match(r"[\w-]+", each)[0].lower() for each in requires}
        assert set(targets) == needed - {"meson"} | {"ninja"}


def check_pytest(arguments):
    known = {line.split(":")[0] for line in PYPROJECT["tool"]["pytest"]["ini_options"]["markers"]}
    if "-m" in arguments:
        expression = arguments[arguments.index("-m") + 1]
        assert set(re.findall(r"\w+", expression)) <= known | {"not", "and", "or"}
    one_file = str(ROOT / "tests" / "test_layers.py")
    python("-m", "pytest", *arguments, "--collect-only", "-p", "no:cacheprovider", one_file)


def check_benchmark(script, arguments):
    """On a copy, since some of them write to the manual."""
    for folder in ("bench", "docs"):
        hidden = shutil.ignore_patterns(".*")
        shutil.copytree(ROOT / folder, folder, ignore=hidden, dirs_exist_ok=True)
    if script == "bench/tables.py":  # it times nothing
        python(script, *arguments)
    else:
        assert "parse_args(" in Path(script).read_text("utf-8"), f"{script} has no parser"
        assert python("-c", UP_TO_THE_PARSER, script, *arguments).strip() == "parsed"


def run_command(command):
    words = shlex.split(command.strip().removeprefix(".venv/bin/"), comments=True)
    match words[1:] if words[0].startswith("MINORANT_DATA=") else words:
        case ["minorant", *arguments]:
            assert main(arguments) == 0, command
        case ["cythonize", *arguments]:
            run_cythonize(arguments)
        case ["python3", "-m", "venv", _]:
            assert command in CI
        case ["pip", "install", *arguments]:
            check_pip_install(arguments)
        case ["python", "-m", "pytest", *arguments]:
            check_pytest(arguments)
        case ["python", script, *arguments] if script.startswith("bench/"):
            check_benchmark(script, arguments)
        case _:
            pytest.fail(f"no test covers the command {command!r}")


class Reader:
    """Follows a page from the top, in the working directory."""

    def __init__(self, capsys, has_formulas=False):
        self.capsys, self.has_formulas = capsys, has_formulas
        self.unused = set()  # the functions not yet called, and the files not yet built
        self.names = {"_mark_used": self.unused.discard}

    def follow(self, text):
        for kind, code in blocks(text):
            if kind == "python":
                self.run_python(code)
            elif kind == "sh":
                for command in re.split(r"&&|\n", code.strip()):
                    run_command(command)
                    self.unused.difference_update(command.split())
            elif kind == "cython":
                name = re.match(r"# (\w+\.pyx)\n", code)
                assert name, "a cython block must open with its file's name, as a comment"
                Path(name[1]).write_text(code, "utf-8")
                self.unused.add(name[1])
            elif not (kind == "text" and self.has_formulas):
                pytest.fail(f"no test covers this block of the kind {kind!r}:\n{code}")

    def run_python(self, code):
        tree = ast.parse(code)
        for function in [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]:
            self.unused.add(function.name)
            function.body[:0] = ast.parse(f"_mark_used({function.name!r})").body
        self.capsys.readouterr()
        exec(compile(tree, "<manual>", "exec"), self.names)
        promised = re.findall(r"^print\(.*\)  # (.*)$", code, re.M)
        assert self.capsys.readouterr().out.splitlines() == promised


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)


def apply_the_status_tests(names):
    """verification.md only defines them. Other files hold them to hard cases."""
    A = [[1, 0], [0, 2], [3, 2]]
    plan = Problem([3, 5], A, row_upper=[4, 12, 18], maximize=True)
    result = solve(plan)
    assert names["is_optimal"](plan, result)
    assert names["dual_bound"](plan, result.x, result.row_duals) == pytest.approx(36)
    conflict = Problem([3, 5], A, row_upper=[4, 12, 18], lower=4)
    assert names["is_farkas_proof"](conflict, solve(conflict).certificate)
    endless = Problem([3, 5], A, row_lower=1, maximize=True)
    assert names["is_unbounded"](endless, solve(endless))


def as_case(page):
    marks = [pytest.mark.tools] if page.name == "modelling-tools.md" else []
    return pytest.param(page, id=page.name, marks=marks)


@pytest.mark.parametrize(
    "page", [as_case(page) for page in PAGES if blocks(page.read_text("utf-8"))]
)
def test_every_block_of_a_page(page, capsys):
    reader = Reader(capsys, page.name == "method.md" or page.parent.name == "internals")
    reader.follow(page.read_text("utf-8"))
    if page.name == "verification.md":
        apply_the_status_tests(reader.names)
    assert not reader.unused


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("```\nx\n```\n", "kind ''"),
        ("~~~toml\nx\n~~~\n", "kind 'toml'"),
        ("- A list:\n\n  ```c\n  x\n  ```\n", "kind 'c'"),
        ("Run:\n\n    x\n", "kind 'indented'"),
        ("```text\nstatus optimal\n```\n", "kind 'text'"),
        ("```sh\nmake\n```\n", "the command 'make'"),
        ("```sh\nminorant solve missing.mps\n```\n", "missing.mps"),
        ("```sh\npip install --editible .\n```\n", "no such option"),
        ("```sh\npython bench/study.py --wrote\n```\n", "unrecognized arguments"),
        ("```python\nprint(1)  # 2\n```\n", "'2'"),
    ],
)
def test_a_block_that_is_wrong_or_has_no_test_fails(text, complaint, capsys):
    with pytest.raises((AssertionError, pytest.fail.Exception), match=complaint):
        Reader(capsys).follow(text)


def test_a_definition_alone_does_not_count_as_run(capsys):
    reader = Reader(capsys)
    reader.follow("```python\ndef f(): ...\ndef g(): ...\ng()\n```\n```cython\n# h.pyx\n```\n")
    assert reader.unused == {"f", "h.pyx"}


def test_ci_runs_the_readmes_test_command():
    (command,) = [code for _, code in blocks(PAGES[0].read_text("utf-8")) if "pytest" in code]
    assert command.strip() in CI


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in links(page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target.read_text("utf-8")), f"{path}#{anchor}"
