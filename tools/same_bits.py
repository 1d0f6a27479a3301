"""Show that a change to the code changes no answer: same_bits.py save|check FILE

It hashes the status, x, the duals, the certificate, the basis, the steps and the pivots of some
thousands of solves, which reach every path. Save before a refactoring and check after it, on one
machine. With MINORANT_DATA, the smaller public models count too.
"""

import hashlib
import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

import minorant

ROOT = Path(__file__).parent.parent
sys.path[:0] = [str(ROOT / "tests"), str(ROOT / "bench")]

import families  # noqa: E402
import planted  # noqa: E402
import public  # noqa: E402
import units  # noqa: E402
import workloads  # noqa: E402

ROUTES: list[dict[str, Any]] = [
    {},
    {"crossover": True},
    {"crossover": False},
    {"method": "simplex"},
    {"method": "primal-dual"},
    {"method": "barrier"},
    {"presolve": False},
    {"linear_solver": "sparse"},
    {"max_iter": 5},
]
SHAPES = ["4x30", "25x60", "120x300", "12x3000", "4x40000"]

Named = Iterator[tuple[str, minorant.Problem]]


def changed(problem: minorant.Problem, **fields: Any) -> minorant.Problem:
    names = ("c", "A", "lower", "upper", "row_lower", "row_upper", "maximize")
    return minorant.Problem(**{name: getattr(problem, name) for name in names} | fields)


def models() -> Named:
    for family in workloads.FAMILIES:
        for shape in SHAPES[:-1] if family == "median" else SHAPES:
            yield f"{family} {shape}", workloads.problem(f"{family} {shape}")
        problem = workloads.problem(f"{family} 12x3000")
        yield f"{family}, as CSR", changed(problem, A=sp.csr_array(problem.A))
    transport = families.transport(70)
    yield "transport", transport
    bounds = {"lower": -np.inf, "row_upper": transport.c, "maximize": True}
    yield "its dual", minorant.Problem(transport.row_upper.clip(0, 1), transport.A.T, **bounds)
    yield "energy", families.energy(48)
    yield "decision process", families.mdp(400)
    if folder := os.environ.get("MINORANT_DATA"):
        for suite in "netlib", "netlib-infeasible":
            for name, problem, _ in public.models(Path(folder) / suite, 1000, 10_000):
                yield name, problem


def draws() -> Named:
    for seed in range(300):
        yield f"planted {seed}", planted.draw(seed).problem(sp.csr_array if seed % 2 else np.array)
        yield f"units {seed}", units.draw(seed).problem()


def solve_again(problem: minorant.Problem, options: dict[str, Any]) -> Iterator[minorant.Result]:
    solver, wobble = minorant.Solver(problem, **options), np.sin(np.arange(len(problem.c)))
    yield solver.solve()
    for size in 0.01, 0.5:
        solver.update(c=problem.c * (1 + size * wobble))
        yield (result := solver.solve())
    if result.status == "optimal":
        solver.add_rows(wobble, row_upper=wobble @ result.x - 0.01)
        yield solver.solve()
        if result.basis is not None:
            yield minorant.solve(problem, basis=result.basis)


def in_a_batch(problem: minorant.Problem) -> Iterator[minorant.Result]:
    costs = problem.c * (1 + 0.1 * np.sin(np.outer(range(9), range(len(problem.c)))))
    bounds = {k: getattr(problem, k) for k in ("lower", "upper", "row_lower", "row_upper")}
    batch = minorant.solve_batch(costs, problem.A, threads=1, **bounds)
    return (batch[k] for k in range(len(batch)))


def digest(results: Iterator[minorant.Result] | list[minorant.Result]) -> str:
    state = hashlib.sha256()
    for result in results:
        basis = () if result.basis is None else (result.basis.col_status, result.basis.row_status)
        state.update(f"{result.status} {result.iterations} {result.pivots}".encode())
        for array in result.x, result.row_duals, result.col_duals, result.certificate, *basis:
            state.update(b"none" if array is None else array.tobytes())
    return state.hexdigest()[:16]


def hashes() -> Iterator[tuple[str, str]]:
    for name, problem in [*models(), *draws()]:
        for options in ROUTES:
            yield f"{name} {options}", digest([minorant.solve(problem, threads=1, **options)])
        for options in ROUTES[:5:2]:
            yield f"{name}, again {options}", digest(solve_again(problem, options | {"threads": 1}))
        yield f"{name}, in a batch", digest(in_a_batch(problem))


def main(action: str, path: str) -> int:
    found = dict(hashes())
    if action == "save":
        Path(path).write_text(json.dumps(found, indent=0))
        print(f"{len(found)} hashes")
        return 0
    saved = json.loads(Path(path).read_text())
    differing = [name for name in saved | found if saved.get(name) != found.get(name)]
    print(*differing, f"{len(differing)} of {len(found)} hashes differ", sep="\n")
    return int(bool(differing))


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in ("save", "check"):
        sys.exit(__doc__)
    sys.exit(main(*sys.argv[1:]))
