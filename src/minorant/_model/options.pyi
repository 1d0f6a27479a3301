from collections.abc import Callable
from typing import Any, TypedDict, type_check_only

from numpy.typing import ArrayLike

from minorant._model.basis import Basis
from minorant._model.progress import Iteration

METHODS: tuple[str, ...]
NEWTON_METHODS: tuple[str, ...]
DEFAULT_STEP: str
DEFAULTS: dict[str, Any]

@type_check_only
class Keywords(TypedDict, total=False):
    method: str
    crossover: bool | None
    basis: Basis | None
    step: str | None
    linear_solver: str
    tol: float
    max_iter: int | None
    time_limit: float | None
    cutoff: float | None
    presolve: bool
    threads: int | None
    x0: ArrayLike | None
    eta0: float | None
    callback: Callable[[Iteration], object] | None
    verbose: bool
    trace: bool
    _log: Callable[[str], object] | None

class Options:
    def __new__(cls, keywords: dict[str, Any]) -> Options: ...
