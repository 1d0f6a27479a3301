"""The primal-dual method on large sparse models: its start, and when it hands over."""

import families
import numpy as np
import pytest

import minorant
from minorant import Problem

STEPS = {"method": "primal-dual", "threads": 1}


def test_crossover_takes_over_early_where_a_vertex_is_wanted():
    problem = families.energy(hours=168)
    inside = minorant.solve(problem, crossover=False, **STEPS)
    vertex = minorant.solve(problem, crossover=True, **STEPS)
    assert vertex.basis is not None
    assert vertex.objective == pytest.approx(inside.objective, rel=1e-8)
    assert vertex.iterations < inside.iterations


@pytest.mark.parametrize("change", ["infeasible", "unbounded"])
def test_a_roomy_start_still_leads_to_a_certificate(change):
    problem = families.energy(hours=336)
    c, lower, upper = problem.c, problem.lower, problem.upper
    if change == "infeasible":
        upper = np.minimum(upper, np.maximum(lower, 1e-3))
    else:
        c = -c
    changed = Problem(
        c,
        problem.A,
        row_lower=problem.row_lower,
        row_upper=problem.row_upper,
        lower=lower,
        upper=upper,
    )
    result = minorant.solve(changed, presolve=False, crossover=False, **STEPS)
    assert result.status == change
    assert result.iterations <= 20


@pytest.mark.parametrize(
    ("name", "steps"), [("spineopt", 32), ("pypsa-model-energy", 45), ("pypsa-scigrid-de", 28)]
)
def test_energy_models_take_few_steps(data_dir, name, steps):
    """The huge costs of spineopt give a start that is as large as a diverging iterate."""
    problem = minorant.read(data_dir / "large" / f"{name}.mps.gz", relax=True)
    result = minorant.solve(problem, crossover=False, **STEPS)
    assert result.status == "optimal"
    assert result.iterations <= steps
