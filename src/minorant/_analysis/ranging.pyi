from minorant._analysis.ranges import Ranges
from minorant._model.basis import Basis
from minorant._model.problem import Problem

def ranging(
    problem: Problem, basis: Basis, *, tol: float = 1e-8, time_limit: float | None = None
) -> Ranges: ...
