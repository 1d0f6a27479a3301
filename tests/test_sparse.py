"""The sparse back end, by the residual of one unrefined solve and by the cost that it predicts."""

import families
import numpy as np
import pytest
import scipy.sparse as sp
from checks import farkas_holds, satisfies_optimality

import minorant
from minorant._base import machine
from minorant._linalg.sparse.probe import Probe


def probe(A, **structure):
    return Probe(minorant.Problem(np.zeros(A.shape[1]), A), **structure)


def newton_matrix(A, D):
    A = sp.csr_array(A).tocoo()
    rows, cols = A.row + A.shape[1], A.col
    below = sp.csr_array((A.data, (rows, cols)), shape=(len(D), len(D)))
    return sp.diags_array(D) + below - below.T


def backward_error(A, D, rhs, d):
    K = newton_matrix(A, D)
    return (abs(K @ d - rhs) / (abs(K) @ abs(d) + abs(rhs))).max()


def assert_solves(A, rng, **structure):
    """Twice, since the second factorisation starts from what the first left."""
    system = probe(A, **structure)
    for _ in range(2):
        D, rhs = 10 ** rng.uniform(-1, 1, sum(A.shape)), rng.normal(size=sum(A.shape))
        assert backward_error(A, D, rhs, system.solve(D, rhs)) < 1e-10


def cycles(A, **structure):
    effort = probe(A, **structure).effort
    return effort["factor"] + effort["solve"]


def scattered(rng, rows, cols, per_column):
    """`per_column` is one length or one for each column; coinciding entries shorten a few."""
    col = np.repeat(np.arange(cols), per_column)
    row = rng.integers(rows, size=len(col))
    return sp.csr_array((rng.normal(size=len(col)), (row, col)), shape=(rows, cols))


def grid(side):
    """The incidence matrix of a square grid: its normal matrix is the five-point stencil."""
    path = sp.eye_array(side, side - 1) - sp.eye_array(side, side - 1, k=-1)
    return sp.hstack([sp.kron(path, sp.eye_array(side)), sp.kron(sp.eye_array(side), path)]).tocsr()


def regression(rng, samples, features=20, density=1.0):
    X = rng.normal(size=(samples, features)) * (rng.random((samples, features)) < density)
    X, identity = sp.csr_array(X), sp.eye_array(samples)
    return sp.hstack([X, -X, identity, -identity], format="csr")


def two_stage(rng, scenarios, first_stage):
    """Each first-stage column meets many scenarios, but too few rows to look dense."""
    blocks = sp.block_diag([scattered(rng, 5, 9, 2) for _ in range(scenarios)])
    return sp.hstack([scattered(rng, 5 * scenarios, first_stage, 60), blocks], format="csr")


SHAPES = {
    "grid": lambda rng: grid(40),
    "heavy fill": lambda rng: scattered(rng, 900, 2500, 5),
    "long columns": lambda rng: scattered(rng, 300, 500, rng.integers(0, 25, 500)),
    "dense": lambda rng: sp.csr_array(rng.normal(size=(230, 410))),
    "regression": lambda rng: regression(rng, 700),
    "regression with zeros": lambda rng: regression(rng, 700, 13, 0.6),
    "two stages": lambda rng: two_stage(rng, 600, 150),
    "twin rows": lambda rng: sp.kron(grid(9), rng.normal(size=(3, 2)), format="csr"),
}


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_solves_each_kind_of_pattern(shape, transposed):
    rng = np.random.default_rng(0)
    A = SHAPES[shape](rng)
    assert_solves(A.T.tocsr() if transposed else A, rng)


def test_solves_random_patterns_with_soft_quantities():
    rng = np.random.default_rng(1)
    for _ in range(300):
        rows, cols = rng.integers(1, 90, 2)
        lengths = np.where(rng.random(cols) < 0.05, rows, rng.integers(0, rng.integers(2, 9), cols))
        assert_solves(
            scattered(rng, rows, cols, lengths),
            rng,
            free_cols=rng.integers(cols + 1) * rng.integers(2),
            equality_rows=rng.integers(rows + 1),
        )


@pytest.mark.parametrize("shape", [(0, 3), (1, 1), (4, 3), (3, 40)])
def test_a_matrix_without_entries_leaves_the_diagonal(shape):
    D = np.arange(1.0, sum(shape) + 1)
    d = probe(sp.csr_array(shape), equality_rows=shape[0]).solve(D, 2 * D)
    np.testing.assert_allclose(d, 2, rtol=1e-14)


def test_the_same_input_gives_the_same_bits():
    rng = np.random.default_rng(2)
    A = scattered(rng, 600, 1500, 4)
    D, rhs = 10 ** rng.uniform(-8, 8, 2100), rng.normal(size=2100)
    used = probe(A)
    used.solve(1 / D, rhs)
    assert used.solve(D, rhs).tobytes() == probe(A).solve(D, rhs).tobytes()


def test_free_columns_cost_no_accuracy():
    rng = np.random.default_rng(3)
    free = scattered(rng, 400, 30, 4)
    A = sp.hstack([free, scattered(rng, 400, 900, 3), sp.eye_array(400)], format="csr")
    D, rhs = np.ones(sum(A.shape)), rng.normal(size=sum(A.shape))
    D[:30] = D[-400:] = 1e-14
    d = probe(A, free_cols=30, equality_rows=400).solve(D, rhs)
    assert backward_error(A, D, rhs, d) < 1e-10


def test_many_dependent_rows_leave_a_consistent_system_solved():
    rng = np.random.default_rng(4)
    independent = scattered(rng, 300, 900, 4)
    A = sp.vstack([independent, scattered(rng, 300, 400, 6).T @ independent], format="csr")
    D = np.r_[10 ** rng.uniform(-8, 0, 900), np.full(700, 1e-14)]
    rhs = np.r_[np.zeros(900), A @ (A.T @ rng.normal(size=700) / D[:900])]
    d = probe(A, equality_rows=700).solve(D, rhs)
    assert abs(A @ d[:900] - rhs[900:]).max() < 1e-11 * abs(rhs).max()


def test_an_inconsistent_dependent_row_gets_a_large_multiplier():
    A = grid(6)  # its rows sum to zero
    D = np.r_[np.full(A.shape[1], 1e-6), np.full(36, 1e-14)]
    y = probe(A, equality_rows=36).solve(D, np.r_[np.zeros(A.shape[1]), np.ones(36)])[-36:]
    assert y.min() > 1e6
    np.testing.assert_allclose(y, y[0], rtol=1e-6)


def test_the_ordering_undoes_a_shuffle():
    """In a random order this factor is nearly dense: 10,000³/6 multiplications."""
    A = grid(100)
    assert cycles(A[np.random.default_rng(5).permutation(10_000)]) < 1e7


@pytest.mark.parametrize("transposed", [False, True])
def test_dense_lines_cost_linear_time(transposed):
    small, large = (regression(np.random.default_rng(6), samples) for samples in (1000, 10_000))
    if transposed:
        small, large = small.T.tocsr(), large.T.tocsr()
    assert cycles(large) < 11 * cycles(small)
    assert cycles(large) < 10 * large.nnz


def test_overlapping_long_columns_are_kept():
    """The normal matrix would fill up: 3,000³/6 multiplications."""
    assert cycles(two_stage(np.random.default_rng(7), 600, 150)) < 3e7


def test_an_expired_watch_ends_the_work_with_zeros():
    A = scattered(np.random.default_rng(8), 900, 2500, 5)
    ones = np.ones(3400)
    assert not probe(A, time_limit=0).solve(ones, ones).any()
    system = probe(A)
    assert not system.solve(ones, ones, time_limit=0).any()
    assert backward_error(A, ones, ones, system.solve(ones, ones)) < 1e-10


def test_median_regression_is_solved():
    rng = np.random.default_rng(9)
    A, y = regression(rng, 3000), rng.laplace(size=3000)
    problem = minorant.Problem(np.r_[np.zeros(40), np.ones(6000)], A, row_lower=y, row_upper=y)
    result = minorant.solve(problem, linear_solver="sparse", presolve=False)
    assert result.status == "optimal"
    assert satisfies_optimality(problem, result)


def test_an_unbalanced_network_is_proved_infeasible():
    A, supply = grid(12), np.r_[1.0, np.zeros(142), -1.5]
    problem = minorant.Problem(
        np.ones(A.shape[1]), A, row_lower=supply, row_upper=supply, lower=-9, upper=9
    )
    result = minorant.solve(problem, linear_solver="sparse", presolve=False)
    assert result.status == "infeasible"
    assert farkas_holds(problem, result.certificate)


@pytest.mark.parametrize("name", ["25fv47", "degen3", "fit1p", "pilot", "qap8", "seba", "stocfor2"])
def test_solves_the_patterns_of_public_models(data_dir, name):
    rng = np.random.default_rng(10)
    A = minorant.read(data_dir / "netlib" / f"{name}.mps.gz").A.copy()
    A.data = rng.uniform(-1, 1, A.nnz)
    assert_solves(A, rng, free_cols=A.shape[1] // 20, equality_rows=A.shape[0] // 2)


def cube(side):
    """The incidence matrix of a cubic grid."""
    path = sp.eye_array(side, side - 1) - sp.eye_array(side, side - 1, k=-1)
    return sp.hstack(
        [sp.kron(grid(side), sp.eye_array(side)), sp.kron(sp.eye_array(side * side), path)]
    ).tocsr()


def test_dissection_beats_minimum_fill_on_a_cube():
    """Minimum fill alone predicts over 2e8 cycles."""
    rng = np.random.default_rng(11)
    A = cube(28)[rng.permutation(28**3)]
    assert cycles(A, allocate=False) < 1.7e8
    assert_solves(A, rng)


def test_dissects_a_graph_in_pieces_with_dense_nodes():
    rng = np.random.default_rng(12)
    pieces = [cube(14), sp.eye_array(50), scattered(rng, 700, 1500, 4), cube(9)]
    A = sp.block_diag(pieces, format="csr")
    assert_solves(sp.vstack([A, rng.normal(size=(2, A.shape[1]))], format="csr"), rng)


def test_a_graph_that_its_sample_underrates_is_built_again():
    """A few rows, which a sample is likely to miss, have most of the edges."""
    rng = np.random.default_rng(13)
    for start in range(0, 30_000, 6000):
        block = sp.coo_array(rng.normal(size=(260, 300)))
        block = sp.coo_array((block.data, (block.row + start, block.col)), shape=(30_000, 300))
        assert_solves(sp.hstack([block, sp.eye_array(30_000)], format="csr"), rng)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_pair_of_solves_gives_the_bits_of_two(shape, threads):
    rng = np.random.default_rng(14)
    A = SHAPES[shape](rng)
    system = probe(A, threads=threads)
    D, sides = rng.uniform(0.1, 10, sum(A.shape)), rng.normal(size=(2, sum(A.shape)))
    system.factor(D)
    for rhs, d in zip(sides, system.substitute_pair(*sides), strict=True):
        assert backward_error(A, D, rhs, d) < 1e-10
        assert d.tobytes() == system.substitute(rhs).tobytes()


def test_a_hopeless_factor_is_reported_before_its_memory_is_taken(monkeypatch):
    monkeypatch.setattr(machine, "container_memory", lambda: 2.0**28)
    A = scattered(np.random.default_rng(15), 24_000, 70_000, 3)
    assert probe(A, allocate=False).effort["factor"] == np.inf
    with pytest.raises(MemoryError, match="the sparse factorisation"):
        probe(A)


def test_subnormal_numbers_survive_a_solve():
    """The kernels flush them to zero, and must put the processor's mode back."""
    assert_solves(grid(10), np.random.default_rng(16))
    assert np.float64(1e-300) * 1e-20 > 0


@pytest.mark.parametrize("spread", [0, 4])
def test_conjugate_gradients_stand_in_for_a_costly_factor(spread):
    """They last to the end on the easy equations, and give way to the factor on the others."""
    p = families.mdp(states=2000, actions=3)
    cost = p.c * 10 ** np.random.default_rng(0).uniform(-spread, spread, len(p.c))
    problem = minorant.Problem(cost, p.A, row_lower=p.row_lower, lower=-np.inf)
    result, factored = (
        minorant.solve(problem, method="primal-dual", **o)
        for o in ({}, {"linear_solver": "sparse"})
    )
    assert result.status == "optimal"
    assert result.objective == pytest.approx(factored.objective, rel=1e-8)


def test_the_size_of_a_full_factor():
    assert probe(sp.csr_array(np.ones((3, 40)))).size == (6, 4)
