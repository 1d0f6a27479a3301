from minorant._model.basis import Basis
from minorant._model.problem import Problem
from minorant._model.ranges import Ranges

def ranging(
    problem: Problem, basis: Basis, *, tol: float = 1e-8, time_limit: float | None = None
) -> Ranges: ...
