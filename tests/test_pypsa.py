"""PyPSA's ways to optimise give by the name "minorant" what they give with HiGHS."""

import numpy as np
import pytest

import minorant

pytest.importorskip("pypsa")
grid = pytest.importorskip("studies.grids").grid
pytestmark = [pytest.mark.tools, pytest.mark.filterwarnings("ignore::FutureWarning")]
WIND = {"Generator": {"p_nom": {f"bus {i} wind": 1 for i in range(6)}}}
GAS = {"Generator": {"p_nom": {f"bus {i} gas": 1 for i in range(6)}}}


def optimized(solver):
    network = grid(6, 48, expand=True)
    assert network.optimize(solver_name=solver) == ("ok", "optimal")
    return network


def expansion(solver):
    network = optimized(solver)
    prices = network.buses_t.marginal_price.mean(), network.global_constraints.mu
    return np.r_[network.objective, network.generators.p_nom_opt, *prices]


def rolling_horizon(solver):
    network = grid(6, 36, expand=False)
    network.storage_units.marginal_cost_storage = 0.01  # breaks ties in the time of charging
    network.optimize.optimize_with_rolling_horizon(horizon=12, overlap=4, solver_name=solver)
    return network.generators_t.p @ network.generators.marginal_cost


def security(solver):
    network = grid(6, 4, expand=False)
    outages = network.lines.index[:4]
    network.optimize.optimize_security_constrained(branch_outages=outages, solver_name=solver)
    return network.objective


def alternative(solver):
    network = optimized(solver)
    outcome = network.optimize.optimize_mga(weights=WIND, sense="max", solver_name=solver)
    assert outcome == ("ok", "optimal")
    return network.objective


def alternatives_in_workers(solver):
    _, found = optimized(solver).optimize.optimize_mga_in_multiple_directions(
        [{"wind": -1, "gas": 0.5}], {"wind": WIND, "gas": GAS}, max_parallel=1, solver_name=solver
    )
    assert len(found) == 1
    return found.gas * 0.5 - found.wind


@pytest.mark.parametrize(
    "study", [expansion, rolling_horizon, security, alternative, alternatives_in_workers]
)
def test_agrees_with_highs(study):
    minorant.linopy.register()
    np.testing.assert_allclose(study("minorant"), study("highs"), rtol=1e-6, atol=1e-6)


def test_an_infeasible_network_names_its_conflict():
    minorant.linopy.register()
    network = grid(6, 4, expand=False)
    network.add("Bus", "island", carrier="AC")
    network.add("Load", "town", bus="island", p_set=[1, 1, 9, 1])
    network.add("Generator", "diesel", bus="island", p_nom=5, marginal_cost=1)
    assert network.optimize(solver_name="minorant") == ("warning", "infeasible")
    lines = network.model.format_infeasibilities().splitlines()
    names = minorant.iis(minorant.linopy.as_problem(network.model)).problem.row_names
    assert tuple(line.split(":")[0] for line in lines) == names
    assert names == ("Generator-fix-p-upper[2, diesel]", "Bus-nodal_balance[2, island]")
