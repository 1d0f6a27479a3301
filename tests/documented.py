"""The NumPy lines of docs/verification.md, run against a result."""

import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np

PAGE = Path(__file__).parent.parent / "docs" / "verification.md"
lines = {}
for block in re.findall(r"^```python\n(.*?)^```", PAGE.read_text("utf-8"), re.M | re.S):
    exec(block, lines)


def holds(problem, result, tol=1e-8, waived=None):
    """Whether the result passes the test of its status. Crossed bounds need none."""
    if result.status == "infeasible":
        crossed = np.r_[problem.lower > problem.upper, problem.row_lower > problem.row_upper]
        return bool(lines["is_farkas_proof"](problem, result.certificate, tol) or crossed.any())
    if result.status == "unbounded":
        return bool(lines["is_unbounded"](problem, result, tol))
    return bool(lines["is_optimal"](problem, result, tol, waived or result._waived))


def accepts(problem, x, y, basis=None):
    """Whether these pass as an optimum."""
    x, y = np.array(x, float), np.array(y, float)
    answer = SimpleNamespace(x=x, row_duals=y, col_duals=problem.c - problem.A.T @ y, basis=basis)
    return bool(lines["is_optimal"](problem, answer))
