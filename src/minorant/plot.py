"""Pictures of solves. Each function returns a Figure; they need ``pip install minorant[plot]``."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from minorant import Problem, Result, solve
from minorant._ipm.steps import probe

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = ["convergence", "iterates", "profile", "step"]

_Array = NDArray[np.float64]
_MARKERS = "os^vDPX"


def _figure(panels: int = 1) -> tuple[Figure, list[Axes]]:
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise ImportError("pictures need matplotlib: pip install 'minorant[plot]'") from error
    figure = Figure(figsize=(2.6 + 4.2 * panels, 4.2), layout="constrained")
    axes = [figure.add_subplot(1, panels, panel + 1) for panel in range(panels)]
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def _markers(curve: int) -> dict[str, Any]:
    """Hollow and of different shapes, so that curves which coincide can all be seen."""
    return {"marker": _MARKERS[curve % len(_MARKERS)], "markersize": 5, "fillstyle": "none"}


def convergence(results: Result | Mapping[str, Result]) -> Figure:
    """The gap and the larger residual by iteration, for solves run with ``trace=True``.

    `results` is one result, or several by their labels.
    """
    labelled = {None: results} if isinstance(results, Result) else results
    figure, (left, right) = _figure(2)
    for curve, (label, result) in enumerate(labelled.items()):
        trace = result.trace
        if trace is None:
            name = "the result" if label is None else f"results[{label!r}]"
            raise ValueError(f"{name} has no trace; solve with trace=True")
        residual = np.maximum(trace["primal_residual"], trace["dual_residual"])
        for axes, values in ((left, np.abs(trace["gap"])), (right, residual)):
            shown = np.where(np.isfinite(values) & (values > 0), values, np.nan)
            axes.plot(trace["iteration"], shown, label=label, **_markers(curve))
    for axes, title in ((left, "gap"), (right, "larger residual")):
        if any(np.isfinite(line.get_ydata()).any() for line in axes.lines):
            axes.set_yscale("log")
        axes.set(xlabel="iteration", ylabel=title)
        axes.locator_params(axis="x", integer=True)
    if labelled and labelled is results:
        left.legend(frameon=False)
    return figure


def _barrier(z: _Array, counts: ArrayLike, delta: float, alphas: _Array) -> _Array:
    """δα − Σ count·ln(1 + αz), and NaN outside its domain."""
    values = np.full(len(alphas), np.nan)
    for i, alpha in enumerate(alphas):
        if alpha * z.min() > -1:
            values[i] = delta * alpha - np.sum(np.asarray(counts) * np.log1p(alpha * z))
    return values


def _line_at(
    problem: Problem, iteration: int, options: dict[str, Any]
) -> tuple[_Array, float, float]:
    """z, δ and α of one iteration."""
    lines = {}

    def record(state: Any) -> bool:
        if state.iteration == iteration:
            lines[iteration] = np.array(state._z), state._delta
        return bool(state.iteration >= iteration)

    result = solve(problem, **options, callback=record, trace=True)
    if not lines or result.trace is None:
        raise ValueError(f"iteration is {iteration}; the solve took {result.iterations} steps")
    return *lines[iteration], result.trace["alpha"][result.trace["iteration"] == iteration][0]


def step(problem: Problem, iteration: int, **options: Any) -> Figure:
    """The barrier φ along one iteration's direction, its minorant and majorant, and the step taken.

    The options go to `solve`; the method is "barrier" unless they say otherwise.
    """
    z, delta, alpha = _line_at(
        problem, iteration, {"method": "barrier", "presolve": False} | options
    )
    limit, majorant, minorant = probe.bounds(z, delta)
    figure, (axes,) = _figure()
    end = 1.15 * min(max(minorant, alpha), 3 * alpha)
    n, near = len(z), z.std() / np.sqrt(max(len(z) - 1, 1))
    spread = np.array([near, -near * (n - 1)])
    curves = [
        ("majorant", z.mean() + spread, [n - 1, 1], majorant, "C1", None),
        ("φ", z, [1], alpha, "black", "step taken"),
        ("minorant", z.mean() - spread, [n - 1, 1], minorant, "C0", None),
    ]
    lowest = 0.0
    for label, values, counts, best, colour, mark in curves:
        # A barrier turns upwards only very near its pole, so the points crowd there.
        pole = -1 / values.min() if values.min() < 0 else np.inf
        alphas = np.r_[np.linspace(0, end, 300), pole * (1 - np.logspace(-15, -1, 100))]
        alphas = np.sort(alphas[alphas <= end])
        heights = _barrier(values, counts, delta, alphas)
        lowest = min(lowest, np.nanmin(heights))
        if pole <= end:  # it rises to ∞ there, too slowly for floating point to show
            inside = np.isfinite(heights)
            alphas, heights = np.r_[alphas[inside], pole], np.r_[heights[inside], -10 * lowest]
        axes.plot(alphas, heights, color=colour, label=label)
        if best <= end:
            height = _barrier(values, counts, delta, np.array([best]))
            axes.plot(best, height, "o", color=colour, label=mark)
    if limit <= end:
        axes.axvspan(limit, end, color="0.92", label="infeasible")
    axes.set(xlabel="step length α", ylabel="change in the barrier", title=f"Iteration {iteration}")
    axes.set(xlim=(0, end), ylim=(1.08 * lowest, -0.25 * lowest))
    axes.legend(frameon=False, loc="lower left")
    return figure


def _clip(corners: _Array, normal: _Array, bound: float) -> _Array:
    """The part of a convex polygon where normal·x >= bound."""
    slack = corners @ normal - bound
    kept = []
    for i in range(len(corners)):
        if slack[i - 1] * slack[i] < 0:
            share = slack[i - 1] / (slack[i - 1] - slack[i])
            kept.append(corners[i - 1] + share * (corners[i] - corners[i - 1]))
        if slack[i] >= 0:
            kept.append(corners[i])
    return np.reshape(kept, (-1, 2))


def _feasible_polygon(problem: Problem, low: _Array, high: _Array) -> _Array:
    corners = np.array([low, [high[0], low[1]], high, [low[0], high[1]]])
    normals = np.vstack([csr_array(problem.A).toarray(), np.eye(2)])
    bounds = np.r_[problem.row_lower, problem.lower, -problem.row_upper, -problem.upper]
    for normal, bound in zip(np.vstack([normals, -normals]), bounds, strict=True):
        if np.isfinite(bound):
            corners = _clip(corners, normal, bound)
    return corners


def _draw_region(axes: Axes, problem: Problem, low: _Array, high: _Array) -> None:
    """The feasible part of a box. Only its constraints are outlined, not the sides of the box."""
    corners = _feasible_polygon(problem, low, high)
    axes.fill(*corners.T, facecolor="0.95", edgecolor="none")
    for edge in np.stack([corners, np.roll(corners, 1, axis=0)], axis=1):
        if not ((edge == low).all(axis=0) | (edge == high).all(axis=0)).any():
            axes.fill(*edge.T, fill=False, edgecolor="0.5", closed=False)


def _path(problem: Problem, options: dict[str, Any]) -> _Array:
    points = [] if options.get("x0") is None else [options["x0"]]
    solve(problem, **options, callback=lambda state: points.append(np.array(state.x)))
    return np.reshape(points, (-1, 2))


def iterates(problem: Problem, steps: Sequence[str] = ("minorant",), **options: Any) -> Figure:
    """The path of each step rule through the feasible polygon of a problem in two variables.

    The options go to `solve`; the method is "barrier" unless they say otherwise.
    """
    if problem.shape[1] != 2:
        raise ValueError(f"problem has {problem.shape[1]} variables; it must have two")
    options = {"method": "barrier", "presolve": False} | options
    figure, (axes,) = _figure()
    paths = [_path(problem, options | {"step": rule}) for rule in steps]
    points = np.vstack([np.empty((0, 2)), *paths])
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        raise ValueError("there is nothing to draw: the solves took no step")
    low, high = points.min(axis=0), points.max(axis=0)
    margin = 0.5 * (np.max(high - low) or 1.0)
    _draw_region(axes, problem, low - margin, high + margin)
    for curve, (rule, path) in enumerate(zip(steps, paths, strict=True)):
        axes.plot(*path.T, label=rule, linewidth=1, **_markers(curve))
    names = problem.col_names or ("x₁", "x₂")
    axes.set(xlabel=names[0], ylabel=names[1])
    figure.legend(frameon=False, loc="outside right upper")
    return figure


def profile(costs: Mapping[str, ArrayLike], measure: str = "cost") -> Figure:
    """A performance profile: the share of models solved within each factor of the best cost.

    `costs` gives each solver's cost on the same models, infinite where it failed.
    """
    table = [np.asarray(own, dtype=np.float64) for own in costs.values()]
    for label, own in zip(costs, table, strict=True):
        if own.ndim != 1 or own.shape != table[0].shape or not own.size or not np.all(own >= 0):
            raise ValueError(f"costs[{label!r}] must hold one cost, 0 or more, for every model")
    figure, (axes,) = _figure()
    best = np.min(table, axis=0, initial=np.inf)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = [np.where(own == 0, 1, own / best) for own in table]
    end = 1.1 * max((own[np.isfinite(own)].max(initial=2) for own in ratios), default=2)
    for curve, (label, own) in enumerate(zip(costs, ratios, strict=True)):
        factors = np.unique(np.r_[1, own[np.isfinite(own)], end])
        shares = [np.mean(own <= factor) for factor in factors]
        style = ("-", "--", ":")[curve % 3]
        axes.step(factors, shares, style, where="post", label=label)
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(xlim=(1, end), ylim=(0, 1.02))
    axes.set(xlabel=f"{measure}, as a multiple of the best", ylabel="share of the models")
    if costs:
        figure.legend(frameon=False, loc="outside right upper")
    return figure
