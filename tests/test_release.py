"""Programs written for a release keep working, and what it stored opens whole and means the same.

Each folder under tests/stored was written by the release that it is named after: see release.py.
"""

import csv
import dataclasses
import functools
import json
import os
import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest
import release

import minorant

RELEASES = sorted(path for path in release.STORED.iterdir() if path.is_dir())
TOOLS = ("cvxpy", "linopy", "optlang", "pulp", "pyomo")


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def folder(request):
    return request.param


def load(path):
    return json.loads(path.read_text("utf-8"))


def assert_holds(thing, contents):
    np.testing.assert_equal(release.as_plain(thing, contents), contents)


def assert_takes_the_same_calls(function, released, path):
    """Parameters may be added, with a default, after those that can be given by position."""
    today = release.signature(function)
    for old, new in zip(released, today, strict=False):
        if "positional" in old and not old.startswith("self "):
            assert new == old, path
    assert {p for p in released if not p.startswith("self ") and "var_" not in p} <= {*today}, path
    required = {p for p in today if len(p.split()) == 2 and "var_" not in p}
    assert {p for p in required if not p.startswith("self ")} <= {*released}, path


@pytest.mark.parametrize("part", ["minorant", "paper", "plot", *TOOLS])
def test_public_names_and_their_arguments(folder, part):
    if part in TOOLS:
        pytest.importorskip(part)
    for path, released in load(folder / "names.json").items():
        *owners, name = path.split(".")[1:]
        if part != (owners[0] if owners and owners[0].islower() else "minorant"):
            continue
        owner = functools.reduce(getattr, owners, minorant)
        if not isinstance(owner, type):
            assert name in owner.__all__, path
        if dataclasses.is_dataclass(owner) and name in release.members(owner):
            continue
        thing = getattr(owner, name)
        if released is not None:
            assert_takes_the_same_calls(thing, released, path)


@pytest.mark.parametrize("command", ["solve", "compare"])
def test_flags(folder, command):
    assert set(load(folder / "flags.json")[command]) <= set(release.flags(command))


# The keywords that no signature shows.
STEPS = [
    "minorant",
    "minorant-bisection",
    "majorant",
    "wolfe",
    "goldstein",
    "fibonacci",
    "fraction",
]
OPTIONS = [
    *({"method": m, "step": step} for m in ("primal-dual", "barrier") for step in STEPS),
    *({"linear_solver": name, "presolve": False} for name in ("auto", "dense", "sparse", "cg")),
    {"tol": 1e-9, "max_iter": 100, "time_limit": 60, "presolve": True},
    *({"method": m, "crossover": True, "threads": 2} for m in ("auto", "simplex")),
    {"crossover": False, "linear_solver": "lapack", "basis": None},
    {"method": "barrier", "x0": [1, 1], "eta0": 0.5},
    {"time_limit": None, "x0": None, "eta0": None, "callback": None},
    {"callback": lambda iteration: False, "verbose": True, "trace": True},
]


@pytest.mark.parametrize("options", OPTIONS, ids=range(len(OPTIONS)))
def test_options(options):
    problem = release.problems()["dense"]
    for result in minorant.solve(problem, **options), minorant.Solver(problem, **options).solve():
        assert result.status == "optimal"
        assert result.x == pytest.approx([2, 6], abs=1e-6)


def test_what_a_solver_updates():
    solver = minorant.Solver(release.problems()["dense"])
    solver.solve()
    solver.update(c=[1, 2], A=np.eye(3, 2), row_lower=-1, row_upper=5, lower=1, upper=4, offset=3)
    assert solver.solve().objective == pytest.approx(15)
    assert solver.solve(warm_start=False).objective == pytest.approx(15)


def test_the_fields_of_a_trace(folder):
    released = pickle.loads((folder / "objects.pickle").read_bytes())["stopped result"].trace
    today = minorant.solve(release.problems()["dense"], presolve=False, trace=True).trace
    assert set(released.dtype.descr) <= set(today.dtype.descr)


def test_pickles(folder):
    objects = pickle.loads((folder / "objects.pickle").read_bytes())
    for name, contents in load(folder / "objects.json").items():
        for thing in objects[name], pickle.loads(pickle.dumps(objects[name])):
            assert_holds(thing, contents)
            repr(thing)
            for member in release.members(type(thing)):  # also those that were added since
                getattr(thing, member)
    assert objects["dense result"].status is minorant.Status.optimal
    assert objects["batch"][1].certificate.tolist() == [-1]
    for name in release.problems():
        result, stored = minorant.solve(objects[f"{name} problem"]), objects[f"{name} result"]
        assert result.status is stored.status
        assert result.objective == pytest.approx(stored.objective, nan_ok=True)


def test_pickles_of_format_1():
    dense, sparse, result, batch = pickle.loads((release.STORED / "format-1.pickle").read_bytes())
    assert dense.A.tolist() == sparse.A.toarray().tolist() == [[1, 0], [0, 2], [3, 2]]
    assert (dense.col_names, dense.maximize, dense.offset) == (("x", "y"), True, 1)
    assert minorant.solve(dense).objective == result.objective == 37
    assert result.status is minorant.Status.optimal
    assert result.trace["iteration"][-1] == result.iterations
    assert list(batch.status) == ["optimal", "infeasible"]
    assert batch[0].x.tolist() == [1]


def test_pickles_of_format_3_and_of_a_solver():
    """Each comes from the dense problem of release.py, with an offset of 1."""
    stored = (release.STORED / "format-3.pickle").read_bytes()
    result, batch, solver, mended = pickle.loads(stored)
    assert (result.status, result.row_values.tolist()) == ("cutoff", [2, 12, 18])
    assert result.bound == pytest.approx(37)
    assert list(batch.status) == ["optimal", "infeasible"]
    assert batch.bound.tolist() == [pytest.approx(37), -np.inf]
    assert batch[0].row_values.tolist() == [2, 12, 18]
    assert solver.tableau_row("x") == pytest.approx([1, 0, 0, 1 / 3, -1 / 3])
    again = solver.solve()
    assert (again.objective, again.pivots, again.x.tolist()) == (37, 0, [2, 6])
    assert solver.solve(warm_start=False, max_iter=0).status == "iteration_limit"
    assert (mended.cost, mended.row_shifts.tolist()) == (1, [1, 0, 0])


def test_older_results_claim_no_bound_that_they_lack(folder):
    objects = pickle.loads((folder / "objects.pickle").read_bytes())
    if "bound" not in load(folder / "objects.json")["dense result"]:
        names = ("dense", "unbounded", "infeasible", "stopped")
        bounds = [objects[f"{name} result"].bound for name in names]
        np.testing.assert_allclose(bounds, [37, -np.inf, np.nan, np.nan])
        np.testing.assert_equal(objects["dense result"].row_values, [np.nan] * 3)
        np.testing.assert_equal(objects["batch"].bound, [0, np.nan, -np.inf])
        np.testing.assert_equal(objects["batch"][0].row_values, [np.nan])


@pytest.mark.filterwarnings("error")
def test_written_models(folder):
    stored = load(folder / "objects.json")
    paths = [path for ending in release.MODEL_FILES for path in folder.glob(f"*.{ending}")]
    assert len(paths) >= 11
    for path in paths:
        contents = dict(stored[f"{path.name.split('.')[0]} problem"])
        for key, letter, count in zip(("row", "col"), "RC", contents["shape"], strict=True):
            contents[f"{key}_names"] = contents[f"{key}_names"] or [
                f"{letter}{number + 1}" for number in range(count)
            ]
        assert_holds(minorant.read(path), contents)


@pytest.mark.parametrize("path", list(release.STORED.glob("*/*.bas")), ids=lambda p: p.parent.name)
def test_written_bases(path):
    printed = release.run("solve", path.with_suffix(".mps"), "--basis-in", path, "--json")
    assert (json.loads(printed)["status"], json.loads(printed)["pivots"]) == ("optimal", 0)


def assert_extends(today, released):
    """Keys may be added. Numbers may move by a tolerance, and these may change altogether."""
    free = ("message", "iterations", "pivots", "solve_time")
    if isinstance(released, dict):
        assert released.keys() <= today.keys()
        for key in released.keys() - free:
            assert_extends(today[key], released[key])
    elif isinstance(released, list):
        for new, old in zip(today, released, strict=True):
            assert_extends(new, old)
    else:
        assert today == pytest.approx(released, abs=1e-7)


def csv_records(path):
    def value(cell):
        try:
            return float(cell)
        except ValueError:
            return cell

    with path.open(encoding="utf-8", newline="") as file:
        return [{key: value(cell) for key, cell in line.items()} for line in csv.DictReader(file)]


@pytest.mark.parametrize("name", ["dense", "awkward", "infeasible", "unbounded"])
def test_solution_files(folder, name, tmp_path):
    for ending, records in ("json", load), ("csv", csv_records):
        stored, written = folder / f"{name}.solution.{ending}", tmp_path / f"solution.{ending}"
        release.run("solve", folder / f"{name}.mps", "--solution", written)
        assert_extends(records(written), records(stored))
    released_header = stored.read_text("utf-8").splitlines()[0]
    assert written.read_text("utf-8").startswith(released_header)


def test_an_extension_built_against_the_released_header(folder, tmp_path):
    pytest.importorskip("Cython")
    package = tmp_path / "include" / "minorant"
    package.mkdir(parents=True)
    (package / "__init__.pxd").touch()
    # The added name stops the build if Cython finds today's header in place of this one.
    header = (folder / "capi.pxd").read_bytes() + b"\ncdef enum:\n    STORED_COPY = 1\n"
    (package / "capi.pxd").write_bytes(header)
    source = shutil.copy(folder / "extension.pyx", tmp_path)
    with open(source, "a") as file:
        file.write("\ncdef int stored_copy = capi.STORED_COPY\n")
    build = (
        "from Cython.Build import cythonize; from setuptools import setup;"
        "setup(ext_modules=cythonize('extension.pyx', include_path=['include']),"
        "script_args=['-q', 'build_ext', '--inplace'])"
    )
    quick = os.environ | {"CFLAGS": "-O0"}
    subprocess.run([sys.executable, "-c", build], cwd=tmp_path, env=quick, check=True)
    use = [sys.executable, "-c", "import extension; print(extension.sweep())"]
    assert subprocess.check_output(use, cwd=tmp_path, text=True) == "swept\n"
