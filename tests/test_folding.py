"""Folding, on planted LPs that are blown up into symmetric ones."""

import re
import struct
from dataclasses import replace

import documented
import numpy as np
import planted
import pytest
import scipy.sparse as sp
from checks import ends_at_its_basis

from minorant import Problem, Solver, solve
from minorant._driver.probe import run_engine

KINDS = [planted.optimal, planted.infeasible, planted.unbounded]
LARGE = 100  # copies, for an LP on which folding is tried


def blown_up(rng, case, copies):
    """Each line becomes a class of `copies` or twice as many, and each entry a block whose rows sum
    to it. Some blocks of zeros become ones that cancel. The planted case is the fold."""
    rows, cols = (copies * rng.integers(1, 3, count) for count in case.A.shape)
    A = np.zeros((rows.sum(), cols.sum()))
    for (i, j), entry in np.ndenumerate(case.A):
        block = A[rows[:i].sum() :, cols[:j].sum() :][: rows[i], : cols[j]]
        places = np.arange(max(block.shape))
        parts = (entry - 1, 1) if entry or rng.random() < 0.05 else ()
        for part in parts:
            shifted = (places + rng.integers(cols[j])) % cols[j]
            np.add.at(block, (places % rows[i], shifted), part * rows[i] / len(places))
    lower, upper = (np.repeat(bounds, np.r_[cols, rows]) for bounds in (case.lower, case.upper))
    c = np.repeat(case.c / cols, cols)
    return planted.permuted(rng, replace(case, c=c, A=A, lower=lower, upper=upper))


def symmetric(seed, kind=planted.optimal, copies=LARGE):
    rng = np.random.default_rng(seed)
    return blown_up(rng, kind(rng, 8, 9), copies)


def logged(problem, **options):
    """The result, the shape of each fold, and the stages in the order of the log."""
    lines = []
    result = solve(problem, verbose=True, _log=lines.append, **options)
    folds = re.findall(r"folding: (\d+) rows (\d+) col", "\n".join(lines).replace(",", ""))
    stages = re.findall(r"(folding|presolve): ", "\n".join(lines))
    return result, [(int(rows), int(cols)) for rows, cols in folds], stages


def copies_of(count, c=(1.0, 2.0)):
    """Cover 1 with x₁ + 2x₂ and with 2x₁ + x₂, in each of so many independent parts."""
    A = sp.kron(sp.eye_array(count), [[1.0, 2.0], [2.0, 1.0]], format="csr")
    return {
        "c": np.tile(c, count),
        "A": A,
        "row_lower": np.ones(2 * count),
        "upper": np.full(2 * count, 9.0),
    }


@pytest.mark.parametrize("engine", ["revised simplex", "interior point"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(15))
def test_points_and_certificates_unfold_with_no_help_from_refinement(engine, kind, seed):
    case = symmetric(seed, kind, copies=4)
    if kind is planted.infeasible:  # or it may have a ray too
        case = replace(case, c=0 * case.c)
    problem = case.problem(sp.csr_array)
    result = run_engine(engine, problem, "folding")
    assert result.status == case.status
    assert result.basis is None
    if kind is not planted.unbounded:  # one engine alone gives a ray, but no feasible point
        assert planted.verdict(case, result) == "right"


@pytest.mark.parametrize("crossover", [None, True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_a_solve_folds_and_keeps_its_promises(kind, crossover):
    for seed in range(4):
        case = symmetric(seed, kind)
        problem = case.problem(sp.csr_array)
        result, folds, _ = logged(problem, crossover=crossover)
        assert folds[0] <= (8, 9)
        assert planted.verdict(case, result) == "right"
        if crossover and kind is planted.optimal:
            assert ends_at_its_basis(problem, result)


@pytest.mark.parametrize("crossover", [None, True])
def test_a_lesser_symmetry_is_folded_after_presolve(crossover):
    rng = np.random.default_rng(0)
    parts = [rng.uniform(1, 2, (6, 8)) for _ in range(700)]
    A = sp.block_diag(parts + parts[:300], format="csr")
    problem = Problem(np.ones(A.shape[1]), A, row_lower=1)
    result, folds, stages = logged(problem, crossover=crossover)
    assert stages == ["presolve", "folding"]
    assert folds[0] <= (6 * 700, 8 * 700)
    assert result.objective == pytest.approx(solve(problem, presolve=False).objective, rel=1e-8)
    assert not crossover or ends_at_its_basis(problem, result)


@pytest.mark.parametrize("datum", ["c", "A", "row_lower", "upper"])
def test_the_last_bit_of_a_datum_sets_its_part_apart(datum):
    arguments = copies_of(1000)
    assert logged(Problem(**arguments))[1] == [(2, 2)]
    values = arguments["A"].data if datum == "A" else arguments[datum]
    values[0] = np.nextafter(values[0], np.inf)
    assert logged(Problem(**arguments))[1] == [(4, 4)]


def test_the_sign_of_a_zero_sets_nothing_apart():
    arguments = copies_of(1000) | {"lower": np.r_[-0.0, np.zeros(1999)]}
    assert logged(Problem(**arguments))[1] == [(2, 2)]


def test_a_ring_folds_to_a_point_and_a_long_chain_is_left_alone():
    ring = sp.csr_array(sp.eye_array(3000) + sp.eye_array(3000, k=1) + sp.eye_array(3000, k=-2999))
    for A, folds in ((ring, [(1, 1)]), (ring[:-1], [])):
        result, found, _ = logged(
            Problem(np.ones(3000), A, row_lower=1), _without=["network simplex"]
        )
        assert (found, result.objective) == (folds, pytest.approx(1500))


def blend(colour, value):
    """As in _transform/colouring.pyx."""
    bits = (colour + struct.unpack("Q", struct.pack("d", value))[0]) % 2**64
    bits = (bits ^ bits >> 32) * 0x9E3779B97F4A7C15 % 2**64
    return bits ^ bits >> 29


def colliding_data():
    """An upper bound and a dearer cost that give a column the colour of one with 9 and 1."""
    start = blend(0x9E3779B97F4A7C15, 0.0)
    for upper in range(10, 10**6):
        bits = (blend(start, 9.0) + 0x3FF0000000000000 - blend(start, upper)) % 2**64
        cost = struct.unpack("d", struct.pack("Q", bits))[0]
        if 8 < cost < 100:
            return upper, cost


@pytest.mark.parametrize("crossover", [None, True, False])
def test_a_collision_of_hashes_gives_a_wrong_fold_and_the_right_answer(crossover):
    arguments = copies_of(700, c=(1.0, 1.5))
    arguments["upper"][2], arguments["c"][2] = colliding_data()
    problem = Problem(**arguments)
    result, folds, _ = logged(problem, crossover=crossover)
    assert folds == [(2, 2)]
    assert result.status == "optimal"
    assert documented.holds(problem, result)
    assert result.objective == pytest.approx(699 * 2.5 / 3 + 1.5)


@pytest.mark.parametrize(
    "options", [{"presolve": False}, {"method": "simplex"}, {"method": "barrier"}], ids=str
)
def test_options_that_rule_folding_out(options):
    assert logged(Problem(**copies_of(1000)), **options)[1] == []


def test_a_callback_sees_the_unfolded_point():
    problem, seen = symmetric(0).problem(sp.csr_array), []
    assert logged(problem, callback=lambda iteration: seen.append(len(iteration.x)))[1]
    assert set(seen) == {problem.shape[1]}


def test_a_solver_goes_on_after_a_change_that_breaks_the_symmetry():
    solver = Solver(Problem(**copies_of(1000, c=(1.0, 1.5))))
    assert solver.solve().objective == pytest.approx(1000 * 2.5 / 3)
    solver.update(upper=0, cols=[0])
    assert solver.solve().objective == pytest.approx(999 * 2.5 / 3 + 1.5)
