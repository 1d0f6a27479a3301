"""What a solve tells of its iterations: to a callback, to the log and to the trace."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

TRACE_FIELDS = np.dtype(
    [
        ("iteration", np.int64),
        ("eta", np.float64),
        ("objective", np.float64),
        ("gap", np.float64),
        ("primal_residual", np.float64),
        ("dual_residual", np.float64),
        ("alpha", np.float64),
        ("alpha_limit", np.float64),
        ("alpha_majorant", np.float64),
        ("alpha_minorant", np.float64),
        ("closed_form", np.bool_),
        ("passes", np.int64),
    ]
)

_LOG_HEADER = f"{'iter':>4}  {'objective':>17}  {'gap':>8}  {'primal':>8}  {'dual':>8}  {'step':>8}"


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Iteration:
    """What a callback is given after each step. The gap and the residuals are relative."""

    iteration: int
    eta: float
    objective: float
    gap: float
    primal_residual: float
    dual_residual: float
    alpha: float
    x: NDArray[np.float64]
    _z: NDArray[np.float64] = field(repr=False)
    _delta: float = field(repr=False)


Iteration.__module__ = "minorant"


class Audience:
    """Those who follow one solve."""

    def __init__(
        self, callback: Callable[[Iteration], object] | None, verbose: bool, trace: bool
    ) -> None:
        self.callback = callback
        self.verbose = verbose
        self.rows: list[tuple[float, ...]] | None = [] if trace else None

    def open(self, problem: object) -> None:
        if self.verbose:
            print(f"{repr(problem).strip('<>')}\n{_LOG_HEADER}", flush=True)

    def record(self, row: tuple[float, ...]) -> None:
        """Take the TRACE_FIELDS of one iteration."""
        if self.rows is not None:
            self.rows.append(row)
        if self.verbose:
            iteration, _, objective, gap, primal, dual, alpha = row[:7]
            print(
                f"{iteration:4}  {objective:17.10g}  {gap:8.1e}  {primal:8.1e}  {dual:8.1e}  "
                f"{alpha:8.3g}",
                flush=True,
            )

    def wants_to_stop(self, iteration: Iteration) -> bool:
        try:
            return self.callback is not None and bool(self.callback(iteration))
        except StopIteration:
            return True

    def close(self, message: str) -> NDArray[np.void] | None:
        """Give the trace, if one was kept."""
        if self.verbose:
            print(message, flush=True)
        return None if self.rows is None else np.array(self.rows, dtype=TRACE_FIELDS)
