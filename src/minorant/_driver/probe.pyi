from typing import Any

from minorant._model.problem import Problem
from minorant._model.result import Result

def choices(
    problem: Problem, *, in_batch: bool = ..., again: bool = ..., work: float = ..., **keywords: Any
) -> list[str]: ...
def run_engine(name: str, problem: Problem, *transformations: str, **keywords: Any) -> Result: ...
def is_proof_once_cleaned(problem: Problem, multipliers: Any) -> bool: ...
