"""The NumPy lines of docs/verification.md, run against a result."""

import re
from pathlib import Path

import numpy as np

PAGE = Path(__file__).parent.parent / "docs" / "verification.md"
lines = {}
for block in re.findall(r"^```python\n(.*?)^```", PAGE.read_text("utf-8"), re.M | re.S):
    exec(block, lines)


def holds(problem, result, tol=1e-8):
    """Whether the result passes the test of its status. Crossed bounds need none."""
    if result.status == "infeasible":
        crossed = np.r_[problem.lower > problem.upper, problem.row_lower > problem.row_upper]
        return bool(lines["is_farkas_proof"](problem, result.certificate, tol) or crossed.any())
    test = {"optimal": "is_optimal", "unbounded": "is_unbounded"}[result.status]
    return bool(lines[test](problem, result, tol))
