"""The pictures, checked through the data that they draw."""

import io
import subprocess
import sys

import numpy as np
import pytest

import minorant
from minorant import paper, plot

pytest.importorskip("matplotlib")

EXAMPLE = paper.table_1()[3].problem
TRIANGLE = minorant.Problem([-1, -2], [[1, 1]], row_upper=1)


def curves(figure, panel=0):
    figure.savefig(io.BytesIO(), format="svg")
    return {line.get_label(): line.get_xydata() for line in figure.axes[panel].lines}


def test_importing_the_module_does_not_import_matplotlib():
    script = "import sys, minorant.plot; sys.exit('matplotlib' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_convergence_draws_each_gap():
    results = {
        rule: minorant.solve(EXAMPLE, step=rule, presolve=False, trace=True)
        for rule in ("minorant", "majorant")
    }
    drawn = curves(plot.convergence(results))
    for rule, result in results.items():
        assert np.array_equal(np.nan_to_num(drawn[rule][:, 1]), np.abs(result.trace["gap"]))


def test_convergence_takes_a_single_result():
    result = minorant.solve(EXAMPLE, presolve=False, trace=True)
    figure = plot.convergence(result)
    (drawn,) = curves(figure).values()
    assert np.array_equal(np.nan_to_num(drawn[:, 1]), np.abs(result.trace["gap"]))
    assert figure.axes[0].get_legend() is None
    with pytest.raises(ValueError, match="the result has no trace"):
        plot.convergence(minorant.solve(EXAMPLE))


def test_convergence_takes_an_empty_trace_but_not_a_missing_one():
    empty = minorant.solve(EXAMPLE, max_iter=0, trace=True)
    assert curves(plot.convergence({"none": empty}))["none"].size == 0
    with pytest.raises(ValueError, match=r"results\['plain'\] has no trace"):
        plot.convergence({"plain": minorant.solve(EXAMPLE)})


@pytest.mark.parametrize("method", ["barrier", "primal-dual"])
def test_step_draws_the_barrier_between_its_bounds(method):
    trace = minorant.solve(EXAMPLE, method=method, presolve=False, trace=True).trace
    drawn = curves(plot.step(EXAMPLE, int(trace["iteration"][-2]), method=method))
    alpha = 0.9 * min(trace["alpha_majorant"][-2], trace["alpha"][-2])
    below, barrier, above = (
        np.interp(alpha, *drawn[label].T) for label in ("minorant", "φ", "majorant")
    )
    assert below < barrier < above < 0
    assert drawn["step taken"][0, 0] == trace["alpha"][-2]


def test_step_refuses_an_iteration_that_never_came():
    with pytest.raises(ValueError, match="iteration is 400"):
        plot.step(EXAMPLE, 400)


def test_iterates_run_from_the_start_to_the_vertex_inside_the_polygon():
    figure = plot.iterates(TRIANGLE, ["minorant", "majorant"], x0=[0.9, 0.05])
    corners = {tuple(corner) for corner in figure.axes[0].patches[0].get_xy().round(12)}
    assert corners == {(0, 0), (1, 0), (0, 1)}
    for path in curves(figure).values():
        assert path[0].tolist() == [0.9, 0.05]
        assert path[-1] == pytest.approx([0, 1], abs=1e-4)
        assert np.all(path > 0) and np.all(path.sum(axis=1) < 1)
    with pytest.raises(ValueError, match="problem has 6 variables"):
        plot.iterates(EXAMPLE)


def test_iterates_outline_the_constraints_of_an_open_region_and_nothing_else():
    problem = minorant.Problem([1, 2], [[1, 1]], row_lower=1)
    _, *edges = plot.iterates(problem, x0=[2, 2]).axes[0].patches
    assert len(edges) == 3
    for x, y in (edge.get_xy().T for edge in edges):
        assert np.allclose(x, 0) or np.allclose(y, 0) or np.allclose(x + y, 1)


def test_profile_counts_the_models_within_each_factor_of_the_best():
    drawn = curves(plot.profile({"a": [1, 6, np.inf, np.inf], "b": [2, 2, 5, np.inf]}))
    assert drawn["a"][:-1].tolist() == [[1, 0.25], [3, 0.5]]
    assert drawn["b"][:-1].tolist() == [[1, 0.5], [2, 0.75]]
    for bad in ([1], [1, np.nan], [1, -1]):
        with pytest.raises(ValueError, match=r"costs\['b'\]"):
            plot.profile({"a": [1, 2], "b": bad})
