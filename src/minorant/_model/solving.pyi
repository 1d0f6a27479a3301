from typing import Unpack

from minorant._model.options import Keywords
from minorant._model.problem import Problem
from minorant._model.result import Result

def solve(problem: Problem, **options: Unpack[Keywords]) -> Result: ...
