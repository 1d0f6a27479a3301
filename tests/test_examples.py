"""The programs in examples/ give the answers that another method gives."""

import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

from minorant import Problem, Solver, solve


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parent.parent / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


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


def test_cutting_stock():
    found = runpy.run_path("examples/cutting_stock.py")
    widths, orders, roll = found["widths"], found["orders"], found["ROLL"]
    counts = np.indices(roll // widths + 1).reshape(len(widths), -1)
    every_pattern = counts[:, widths @ counts <= roll]
    whole = scipy.optimize.linprog(np.ones(every_pattern.shape[1]), -every_pattern, -orders)
    assert found["result"].objective == pytest.approx(whole.fun, rel=1e-9)
    assert np.all(found["solver"].problem.A @ found["rolls"] >= orders)
    assert np.count_nonzero(found["rolls"]) <= len(widths)


def test_flux_variability():
    found = runpy.run_path("examples/flux_variability.py")
    S, bounds = found["S"], np.column_stack([found["lower"], found["upper"]])
    units = np.eye(len(bounds))

    def least(c):
        return scipy.optimize.linprog(c, A_eq=S, b_eq=np.zeros(len(S)), bounds=bounds).fun

    bounds[found["growth"], 0] = -0.9 * least(-units[found["growth"]])
    expected = np.array([(least(unit), -least(-unit)) for unit in units])
    assert found["ranges"] == pytest.approx(expected, abs=1e-8)
    assert np.ptp(expected, axis=1).min() > 0.01


@pytest.mark.parametrize("convert", [np.asarray, scipy.sparse.csr_array])
@pytest.mark.parametrize("seed", range(6))
def test_branch_and_bound(seed, convert):
    example = runpy.run_path("examples/branch_and_bound.py", run_name="__main__")
    p = example["knapsacks"](4, 16, seed)
    solver = Solver(Problem(p.c, convert(p.A), row_upper=p.row_upper, upper=1), method="simplex")
    x = example["branch_and_bound"](solver)
    choices = np.indices([2] * 16).reshape(16, -1).T
    choices = choices[np.all(choices @ p.A.T <= p.row_upper, axis=1)]
    assert np.all(p.A @ x <= p.row_upper)
    assert p.c @ x == (choices @ p.c).min()
    cuts, least = solver.problem.A[4:], solver.problem.row_lower[4:]
    assert np.all(choices @ cuts.T >= least)
    assert np.all(cuts @ solve(p).x < least - 0.99) and len(least) > 0


def test_benders():
    found = runpy.run_path("examples/benders.py")
    demands, plants = found["demands"], found["PLANTS"]
    each = np.eye(len(demands))
    shipped, arrived = (np.kron(each, found[name]) for name in ("leaving", "arriving"))
    built = np.r_[np.tile(-np.eye(plants), (len(each), 1)), np.zeros((demands.size, plants))]
    whole = scipy.optimize.linprog(
        np.r_[found["building"], np.tile(found["costs"], len(each)) / len(each)],
        np.c_[built, np.r_[shipped, -arrived]],
        np.r_[np.zeros(len(shipped)), -demands.ravel()],
    )
    assert found["best"] == pytest.approx(whole.fun, rel=1e-6)


def test_lexicographic_objectives():
    assert runpy.run_path("examples/lexicographic.py")["result"].x.tolist() == [0, 50, 30, 20]


def test_branch_and_bound_finds_nothing_in_an_infeasible_problem():
    solver = Solver(Problem([1, 1], [[1, 1]], row_lower=5, upper=1), method="simplex")
    assert runpy.run_path("examples/branch_and_bound.py")["branch_and_bound"](solver) is None
