"""What a solve tells of its iterations: to a callback, to the log and to the trace."""

import functools
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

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

_LOG_SECONDS = 1.0  # between two counts of one stage's pivots
_SILENT_SECONDS = 3.0  # after which a stage that has nothing to say shows that it is alive
_LOG_HEADER = f"{'iter':>4}  {'objective':>17}  {'gap':>8}  {'primal':>8}  {'dual':>8}  {'step':>8}"
_VERIFIED = "objective {:.10g}, gap {:.1e}, primal {:.1e}, dual {:.1e}"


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
        self,
        callback: Callable[[Iteration], object] | None,
        verbose: bool,
        trace: bool,
        log: Callable[[str], object] | None,
    ) -> None:
        self.callback = callback
        self.verbose = verbose
        self.write = log or functools.partial(print, flush=True)
        self.rows: list[tuple[float, ...]] | None = [] if trace else None
        self.last_line: tuple[str, str] | None = None
        self.started = self.logged_at = time.monotonic()

    def open(self, problem: object) -> None:
        if self.verbose:
            self.write(repr(problem).strip("<>"))

    def write_timed(self, line: str) -> None:
        self.logged_at = time.monotonic()
        self.write(f"{line}  [{self.logged_at - self.started:.3f} s]")

    def pulse(self) -> None:
        if time.monotonic() >= self.logged_at + _SILENT_SECONDS:
            self.write_timed("still at work")

    def log(self, stage: str, template: str, figures: tuple[float, ...]) -> None:
        """Name a stage. One that reports again and again is heard once in a while."""
        if (stage, template) != self.last_line or time.monotonic() >= self.logged_at + _LOG_SECONDS:
            self.write_timed(f"{stage}: {template.format(*figures)}")
            self.last_line = stage, template

    def record(self, row: tuple[float, ...]) -> None:
        """Take the TRACE_FIELDS of one iteration."""
        if self.rows is not None:
            self.rows.append(row)
        if self.verbose:
            iteration, _, objective, gap, primal, dual, alpha = row[:7]
            if self.last_line != ("Newton steps", ""):
                self.last_line = "Newton steps", ""
                self.write(_LOG_HEADER)
            self.write_timed(
                f"{iteration:4}  {objective:17.10g}  {gap:8.1e}  {primal:8.1e}  {dual:8.1e}  "
                f"{alpha:8.3g}"
            )

    def wants_to_stop(self, iteration: Iteration) -> bool:
        try:
            return self.callback is not None and bool(self.callback(iteration))
        except StopIteration:
            return True

    def close(self, result: Any) -> NDArray[np.void] | None:
        """Give the trace, if one was kept."""
        if self.verbose:
            if not np.isnan(result.gap):
                figures = result.objective, result.gap, result.primal_residual, result.dual_residual
                self.log("verification", _VERIFIED, figures)
            self.write(result.message)
        return None if self.rows is None else np.array(self.rows, dtype=TRACE_FIELDS)
