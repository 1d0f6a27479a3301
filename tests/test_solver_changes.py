"""A Solver under every kind of change, beside a plain NumPy record of what it should hold."""

import copy
import pickle
import tracemalloc

import numpy as np
import pytest
import scipy.sparse as sp
import workloads
from checks import ends_at_its_basis, farkas_holds, ray_holds, satisfies_optimality

from minorant import Basis, Problem, Solver, solve

INF = np.inf
COLUMN_FIELDS, ROW_FIELDS = ("c", "lower", "upper"), ("row_lower", "row_upper")


class Record:
    def __init__(self, seed, convert, **options):
        self.rng, self.convert, self.maximize = np.random.default_rng(seed), convert, False
        self.A, self.offset, self.named = self.entries(6, 9), 0, 0
        self.names = [self.new_names(6), self.new_names(9)]
        self.vectors = self.columns(9) | self.rows(6)
        self.solver, self.bases = Solver(self.problem(), **options), {}

    def entries(self, *shape):
        return self.rng.integers(-3, 4, shape) * (self.rng.random(shape) < 0.5) * 1.0

    def columns(self, count):
        lower = self.rng.choice([0, 0, 0, -2, -INF], count)
        upper = self.rng.choice([0, 1, 5, 5, 5, INF], count)
        return {"c": self.rng.integers(-4, 5, count) * 1.0, "lower": lower, "upper": upper}

    def rows(self, count):
        upper = self.rng.choice([-1, 0, 2, 6, 6, 9], count) * 1.0
        return {"row_lower": upper - self.rng.choice([0, 7, INF, INF], count), "row_upper": upper}

    def problem(self):
        rest = {"maximize": self.maximize, "offset": self.offset, **self.vectors}
        rows, cols = self.names
        return Problem(A=self.convert(self.A.copy()), row_names=rows, col_names=cols, **rest)

    def new_names(self, count):
        self.named += count
        return [f"line {self.named - k}" for k in range(count)]

    def called(self, axis, indices):
        """Each by its index or by its name."""
        return [self.names[axis][k] if self.rng.integers(2) else k for k in indices]

    def some(self, axis, spared=0):
        count = self.A.shape[axis]
        return self.rng.permutation(count)[: min(self.rng.integers(1, 4), count - spared)]

    def update_entries(self):
        rows, cols = self.some(0), self.some(1)
        new = self.columns(len(cols)) | self.rows(len(rows))
        self.solver.update(rows=self.called(0, rows), cols=self.called(1, cols), **new)
        for name, values in new.items():
            self.vectors[name][rows if name in ROW_FIELDS else cols] = values

    def update_costs(self):
        self.vectors["c"] = self.columns(self.A.shape[1])["c"] * 10.0 ** self.rng.integers(-4, 5)
        self.maximize, self.offset = bool(self.rng.integers(2)), self.rng.choice([0, -7.5, 100])
        self.solver.update(c=self.vectors["c"], maximize=self.maximize, offset=self.offset)

    def set_entries(self):
        rows, cols = (self.rng.integers(count, size=5) for count in self.A.shape)
        values = self.entries(5)
        self.solver.set_entries(self.called(0, rows), self.called(1, cols), values)
        for i, j, value in zip(rows, cols, values, strict=True):
            self.A[i, j] = value

    def take_a_copy(self):
        copiers = [copy.copy, copy.deepcopy, lambda solver: pickle.loads(pickle.dumps(solver))]
        original, self.solver = self.solver, self.rng.choice(copiers)(self.solver)
        original.update(c=0, lower=-1)
        original.solve()

    def update_matrix(self):
        self.A[self.some(0)[0]] = self.entries(self.A.shape[1])
        self.solver.update(A=self.convert(self.A))

    def append(self, axis, lines, new, names):
        self.names[axis] += names
        self.A = np.concatenate([self.A, lines], axis)
        self.vectors |= {name: np.r_[self.vectors[name], new[name]] for name in new}

    def add_rows(self):
        lines, new, names = self.entries(2, self.A.shape[1]), self.rows(2), self.new_names(2)
        self.solver.add_rows(self.rng.choice([np.asarray, sp.csc_array])(lines), names=names, **new)
        self.append(0, lines, new, names)

    def add_cols(self):
        lines, new, names = self.entries(self.A.shape[0], 2), self.columns(2), self.new_names(2)
        self.solver.add_cols(
            A=self.rng.choice([np.asarray, sp.coo_array])(lines), names=names, **new
        )
        self.append(1, lines, new, names)

    def remove(self, axis, delete, fields):
        gone = self.some(axis, spared=1)
        delete(self.called(axis, gone))
        self.names[axis] = np.delete(self.names[axis], gone).tolist()
        self.A = np.delete(self.A, gone, axis)
        self.vectors |= {name: np.delete(self.vectors[name], gone) for name in fields}

    def delete_rows(self):
        self.remove(0, self.solver.delete_rows, ROW_FIELDS)

    def delete_cols(self):
        self.remove(1, self.solver.delete_cols, COLUMN_FIELDS)

    def change(self):
        updates = [self.update_entries, self.update_costs, self.update_matrix, self.set_entries]
        reshapes = [self.add_rows, self.add_cols, self.delete_rows, self.delete_cols]
        self.rng.choice([*updates, *reshapes, self.take_a_copy])()

    def solve_aside(self, fresh):
        """Under a limit, with a cutoff or from an older basis, as a tree search would."""
        sense = -1 if self.maximize else 1
        optimum = INF if fresh.status == "infeasible" else sense * fresh.objective
        cutoff = np.nan_to_num(optimum, posinf=0, neginf=0) + self.rng.choice([-50, -0.01, 0.01])
        options = {
            "cutoff": self.rng.choice([None, sense * cutoff]),
            "max_iter": self.rng.choice([None, None, 0, 1, 3]),
            "method": self.rng.choice(["auto", "simplex", "primal-dual"]),
            "crossover": None,
        }
        if options["method"] != "primal-dual" and self.rng.integers(2):
            options["basis"] = self.bases.get(self.A.shape)
        result = self.solver.solve(**options)
        assert sense * result.bound <= optimum + 1e-12 * abs(np.nan_to_num(optimum))
        is_cut_off = options["cutoff"] is not None and sense * result.bound >= cutoff
        assert result.status == "infeasible" or is_cut_off == (result.status == "cutoff")
        if options["max_iter"] is None and fresh.status != "infeasible":
            is_beaten = options["cutoff"] is not None and optimum > cutoff
            assert result.status == ("cutoff" if is_beaten else fresh.status)
        return result.status

    def check_tableau(self, basis):
        self.bases[self.A.shape] = basis
        basic = np.flatnonzero(np.r_[basis.col_status, basis.row_status] == 1)
        variables, names = np.r_[np.eye(self.A.shape[1]), self.A], self.names[1] + self.names[0]
        for k in self.rng.choice(basic, 2):
            row = self.solver.tableau_row(names[k] if self.rng.integers(2) else k)
            assert row[basic].tolist() == (basic == k).tolist()
            assert abs(row @ variables).max() <= 1e-13 * abs(row).max()


@pytest.mark.parametrize("options", [{}, {"method": "simplex"}, {"crossover": False}], ids=str)
@pytest.mark.parametrize("convert", [np.asarray, sp.csr_array])
def test_any_changes_agree_with_a_fresh_solve(convert, options):
    seen = set()
    for seed in range(24):
        record = Record(seed, convert, **options)
        for _ in range(80):
            for _ in range(record.rng.integers(1, 3)):
                record.change()
            problem = record.problem()
            fresh = solve(problem)
            for _ in range(record.rng.choice([0, 0, 1, 2])):
                seen.add(record.solve_aside(fresh))
            result = record.solver.solve()
            seen.add(result.status)
            assert result.status == fresh.status
            if result.status == "optimal":
                assert result.objective == pytest.approx(fresh.objective, rel=1e-7, abs=1e-9)
                assert result.bound == pytest.approx(fresh.objective, rel=1e-7, abs=1e-9)
                assert result.row_values == pytest.approx(problem.A @ result.x, abs=1e-9)
                assert satisfies_optimality(problem, result)
                if result.basis is not None:
                    record.check_tableau(result.basis)
            else:
                holds = farkas_holds if result.status == "infeasible" else ray_holds
                assert holds(problem, result.certificate)
    assert seen == {"optimal", "infeasible", "unbounded", "cutoff", "iteration_limit"}


@pytest.mark.parametrize(
    "name", ["random 20x60", "game 60x60", "standard 100x300", "minimax 10x3000"]
)
def test_dense_problems_go_on_from_their_basis(name):
    problem, rng = workloads.problem(name), np.random.default_rng(0)
    solver, pivots = Solver(problem), np.zeros(2)
    solver.solve()
    for _ in range(30):
        change = rng.uniform(0.999, 1.001, problem.shape[0])
        solver.update(row_lower=problem.row_lower * change, row_upper=problem.row_upper * change)
        again, fresh = solver.solve(), solve(solver.problem, method="simplex")
        assert again.objective == pytest.approx(fresh.objective, rel=1e-10)
        assert again.iterations == 0
        assert ends_at_its_basis(solver.problem, again)
        pivots += again.pivots, fresh.pivots
    assert pivots[0] < 0.7 * pivots[1]


def test_names_follow_their_lines():
    solver = Solver(Problem([1, 2], [[1, 1]], row_lower=2, col_names=["x", "y"]))
    solver.add_rows([[1, 0], [0, 1]], row_upper=[1, 5], names=["cap x", "cap y"])
    solver.add_cols([3], [[1], [0], [0]])
    solver.delete_rows([2])
    solver.delete_cols([1])
    assert solver.problem.row_names == ("R1", "cap x")
    assert solver.problem.col_names == ("x", "C3")
    assert solver.solve().x.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda s: s.add_rows([[1, 2, 3]]), "must have 2 columns"),
        (lambda s: s.add_rows([[1, np.nan]]), "is nan"),
        (lambda s: s.add_rows([[1, 1]], row_lower=[1, 2]), "row_lower"),
        (lambda s: s.add_rows([[1, 1]], names=["a", "b"]), "has 2 names"),
        (lambda s: s.add_cols([1, 2], [[1]]), "c has"),
        (lambda s: s.add_cols([INF], [[1]]), "is inf"),
        (lambda s: s.delete_rows([1]), "indices"),
        (lambda s: s.delete_cols([0.5]), "indices"),
        (lambda s: s.update(cols=[0, 2], c=5), "cols"),
        (lambda s: s.update(cols=[0], c=5, upper=[1, 2]), "upper"),
        (lambda s: s.update(cols=["x", "z"], c=5), r"cols\[1\] is 'z'; no column has that name"),
        (lambda s: s.delete_rows("x"), "no row has that name"),
        (lambda s: s.delete_cols(["x", None]), r"indices\[1\] is None"),
        (lambda s: s.set_entries([0, 0], [0], [3, 3]), "cols has shape"),
        (lambda s: s.set_entries([0, 0], [0, 1], [3]), "values has shape"),
        (lambda s: s.set_entries([0, 0], [0, 1], [3, INF]), r"values\[1\] is inf"),
        (lambda s: s.set_entries([0, 1], [0, 1], [3, 3]), r"rows\[1\] is 1"),
        (lambda s: s.tableau_row(1), "k is 1; it must be basic"),
        (lambda s: s.tableau_row("y"), "k is 'y'; it must be basic"),
        (lambda s: s.tableau_row("z"), "no column or row has that name"),
        (lambda s: s.tableau_row(3), "k is 3; the 2 columns and then the 1 rows"),
        (lambda s: s.tableau_row(-1), "k is -1"),
        (lambda s: s.tableau_row(0.0), "must be an integer or a name"),
        (lambda s: s.solve(False, basis=Basis([1], [0])), "basis has 1 columns"),
        (lambda s: s.solve(False, basis=[1, 0, 0]), "basis is a list"),
        (lambda s: s.solve(False, cutoff=np.nan), "cutoff is nan"),
        (lambda s: s.solve(False, cutoff="low"), "cutoff is 'low'"),
        (lambda s: s.solve(False, speed=1), "unknown option 'speed'"),
    ],
)
def test_after_an_error_nothing_has_changed(change, cause):
    solver = Solver(Problem([1, 2], sp.csr_array([[1.0, 1]]), row_lower=2, col_names=["x", "y"]))
    solver.solve()
    before = pickle.dumps(solver)
    with pytest.raises((ValueError, TypeError, IndexError), match=cause):
        change(solver)
    assert pickle.dumps(solver) == before
    assert solver.solve().objective == 2


def test_a_problem_that_was_seen_stays_as_it_was():
    solver = Solver(Problem([1, 2], [[1, 1]], row_lower=2))
    before = solver.problem
    solver.update(cols=0, c=7)
    assert (before.c.tolist(), solver.problem.c.tolist()) == ([1, 2], [7, 2])


def packing(shape=(12, 20), density=0.3):
    rng = np.random.default_rng(0)
    A = sp.csr_array(rng.uniform(0.1, 1, shape) * (rng.random(shape) < density))
    return Problem(-rng.uniform(1, 2, shape[1]), A, row_upper=1, upper=3)


@pytest.mark.parametrize("of_engine", [False, True])
@pytest.mark.parametrize(("shape", "density", "least"), [((12, 20), 0.3, 2), ((60, 80), 0.05, 11)])
def test_a_failed_allocation_among_the_pivots_leaves_the_solver_usable(
    of_engine, shape, density, least
):
    """On the dense tableau, and on the factors of the revised method."""
    failures = 0
    for request in range(1, 120):
        solver = Solver(packing(shape, density))
        solver.solve()
        solver.add_rows(np.ones(shape[1]), row_upper=4)
        solver._fail_request(request, of_engine)
        try:
            solver.solve()
        except MemoryError:
            failures += 1
        solver._fail_request(0, of_engine)
        assert solver.solve().objective == pytest.approx(solve(solver.problem).objective)
    assert least <= failures < 119


@pytest.mark.allocator
@pytest.mark.slow
def test_a_million_changes_leak_nothing_and_lose_no_accuracy():
    solver, rng = Solver(packing()), np.random.default_rng(1)
    cut = sp.csr_array(np.ones((1, 20)))

    def run(count):
        for k, (cost, side) in enumerate(rng.uniform(0.5, 2, (count, 2)).tolist()):
            if k % 100 == 0:
                solver.add_rows(cut, row_upper=3 * side)
            elif k % 100 == 50:
                solver.delete_rows(12)
            solver.update(cols=k % 20, c=-cost, rows=k % 12, row_upper=side)
            result = solver.solve()
            assert result.status == "optimal"
        return result

    run(950_000)
    allocations = solver._allocations
    tracemalloc.start()
    result = run(50_000)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert solver._allocations == allocations
    assert held < 50_000
    assert satisfies_optimality(solver.problem, result, 1e-12)


@pytest.mark.parametrize(
    "changes",
    [
        {"cols": [0], "row_upper": 1},
        {"rows": [0], "c": 1},
        {"rows": [0], "A": np.ones((3, 2))},
        {"cols": [0], "offset": 1},
        {"cols": [0], "lower": None, "row_upper": 1},
        {"cols": [0], "rows": [0], "c": 1},
        {"cols": [0]},
    ],
    ids=lambda changes: " ".join(changes),
)
def test_indices_that_select_nothing_are_refused(changes):
    solver = Solver(Problem([3, 5], [[1, 0], [0, 2], [3, 2]], row_upper=[4, 12, 18], maximize=True))
    with pytest.raises(ValueError, match=r"(cols|rows) selects nothing"):
        solver.update(**changes)
    solver.update(cols=[], c=1)
    solver.update(cols=[0], lower=None)
    solver.update(cols=[0], rows=[0], c=3, row_upper=None)
    assert solver.solve().objective == pytest.approx(36)


def test_a_cold_start_is_from_the_given_basis_while_that_fits():
    problem = Problem([3, 5], [[1, 0], [0, 2], [3, 2]], row_upper=[4, 12, 18], maximize=True)
    solver = Solver(problem, basis=solve(problem, crossover=True).basis)
    assert solver.solve(warm_start=False).pivots == 0
    solver.add_rows([1, 1], row_upper=7)
    assert solver.solve(warm_start=False).objective == pytest.approx(33)
