from minorant._model.basis import Basis
from minorant._model.problem import Problem
from minorant._model.ranges import Ranges

def ranging(problem: Problem, basis: Basis) -> Ranges: ...
