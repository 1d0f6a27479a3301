"""linopy has no suite in its wheel, so HiGHS through linopy is the reference."""

import re
from pathlib import Path

import numpy as np
import pytest

import minorant

linopy = pytest.importorskip("linopy")
pd = pytest.importorskip("pandas")
pytestmark = [pytest.mark.tools, pytest.mark.filterwarnings("ignore:.*absent slots")]


def dispatch(sense="min", **kind):
    """It has masked and removed entries, an infinite side, and one optimum."""
    rng, model = np.random.default_rng(0), linopy.Model()
    plants, hours = pd.RangeIndex(12, name="plant"), pd.RangeIndex(20, name="hour")

    def table(values):
        return pd.DataFrame(values, plants, hours)

    model.add_variables(coords=[plants], name="gone")
    output = model.add_variables(
        0, table(rng.uniform(1, 3, (12, 20))), name="output", mask=table(rng.random((12, 20)) > 0.1)
    )
    trade = model.add_variables(-2, 2, coords=[hours], name="trade", **kind)
    model.add_constraints(trade <= 0, name="gone")
    demand, fuel = (
        pd.Series(rng.uniform(5, 9, 20), hours),
        pd.Series(rng.uniform(9, 20, 12), plants),
    )
    fuel[3] = np.inf
    model.add_constraints(output.sum("plant") + trade == demand, name="demand")
    model.add_constraints(output.sum("hour") <= fuel, name="fuel", mask=fuel.index.to_series() != 5)
    model.add_constraints(trade.sum() >= 30.5, name="contract")
    model.remove_constraints("gone")
    model.remove_variables("gone")
    cost = (output * table(rng.random((12, 20)))).sum() + (trade * (1 + demand / 9)).sum()
    model.add_objective(cost if sense == "min" else -cost, sense=sense)
    return model


@pytest.mark.parametrize("sense", ["min", "max"])
def test_values_and_duals_are_those_of_highs(sense):
    model, reference = dispatch(sense), dispatch(sense)
    reference.solve("highs", io_api="direct", output_flag=False)
    assert minorant.linopy.solve(model) == ("ok", "optimal")
    assert model.objective.value == pytest.approx(reference.objective.value, rel=1e-9)
    for name in model.variables:
        np.testing.assert_allclose(model.solution[name], reference.solution[name], atol=1e-7)
    for name in model.constraints:
        found, expected = (m.constraints[name].dual.fillna(0) for m in (model, reference))
        assert abs(expected).max() > 0.01
        np.testing.assert_allclose(found, expected, atol=1e-7)


@pytest.mark.parametrize(
    ("limit", "condition"),
    [
        ({"time_limit": 0}, "time_limit"),
        ({"max_iter": 1, "method": "primal-dual"}, "iteration_limit"),
        ({"cutoff": -1e9}, "terminated_by_limit"),
    ],
)
def test_a_run_cut_short_is_not_ok_and_leaves_no_solution(limit, condition):
    model = dispatch()
    minorant.linopy.solve(model)
    assert minorant.linopy.solve(model, **limit) == ("warning", condition)
    assert np.isnan(model.objective.value)
    with pytest.raises(AttributeError):
        _ = model.variables["trade"].solution


def test_no_rows_then_unbounded_then_infeasible():
    model = linopy.Model()
    x = model.add_variables(lower=1, name="x")
    model.add_objective(2 * x)
    assert (minorant.linopy.solve(model), x.solution.item()) == (("ok", "optimal"), 1)
    model.add_objective(-2 * x, overwrite=True)
    assert minorant.linopy.solve(model) == ("warning", "unbounded")
    model.add_constraints(x <= 0)
    assert minorant.linopy.solve(model) == ("warning", "infeasible")


def test_integers_are_refused_unless_relaxed():
    model = dispatch(integer=True)
    with pytest.raises(ValueError, match=r"trade is integer, as are 19 more.*relax=True"):
        minorant.linopy.solve(model)
    assert minorant.linopy.solve(model, relax=True) == ("ok", "optimal")
    assert model.solution["trade"].sum().item() == pytest.approx(30.5)


def test_what_is_not_linear_is_refused():
    quadratic, sos = dispatch(), dispatch()
    quadratic.add_objective((quadratic.variables["trade"] ** 2).sum(), overwrite=True)
    sos.add_sos_constraints(sos.variables["trade"], 1, "hour")
    for model, cause in (quadratic, "quadratic"), (sos, "SOS"):
        with pytest.raises(ValueError, match=cause):
            minorant.linopy.solve(model, relax=True)
    with pytest.raises(TypeError, match=r"linopy\.Model"):
        minorant.linopy.solve("model.lp")


def ring(pypsa, buses=6, hours=48):
    """Wind, gas and batteries to be sized, on a ring of lines, under a cap on emissions."""
    rng, network = np.random.default_rng(0), pypsa.Network(snapshots=range(hours))
    network.add("Carrier", ["AC", "gas", "wind", "battery"], co2_emissions=[0, 0.5, 0, 0])
    network.add("Bus", [f"bus {i}" for i in range(buses)], carrier="AC")
    for i in range(buses):
        at, price = {"bus": f"bus {i}"}, rng.uniform(0.8, 1.2, 4)
        sized = at | {"p_nom_extendable": True}
        line = {"bus0": f"bus {i}", "bus1": f"bus {(i + 1) % buses}", "x": 0.1, "r": 0.01}
        network.add("Line", f"line {i}", **line, s_nom=30, carrier="AC")
        network.add("Load", f"load {i}", **at, p_set=rng.uniform(50, 100, hours))
        gas = {"carrier": "gas", "capital_cost": 200 * price[0], "marginal_cost": 50 * price[1]}
        network.add("Generator", f"gas {i}", **sized, **gas)
        wind = {"carrier": "wind", "capital_cost": 900 * price[2], "p_max_pu": rng.random(hours)}
        network.add("Generator", f"wind {i}", **sized, **wind, p_nom=10)
        battery = {"carrier": "battery", "capital_cost": 150 * price[3], "efficiency_store": 0.9}
        network.add("StorageUnit", f"battery {i}", **sized, **battery, max_hours=4)
    network.add(
        "GlobalConstraint", "cap", carrier_attribute="co2_emissions", constant=300, sense="<="
    )
    return network


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_manuals_way_gives_a_pypsa_network_the_cost_and_prices_of_highs():
    pypsa = pytest.importorskip("pypsa")
    page = (Path(__file__).parent.parent / "docs" / "modelling-tools.md").read_text("utf-8")
    names = {"minorant": minorant}
    exec(re.search(r"^def optimize\(.*?(?=^```)", page, re.M | re.S)[0], names)
    network, reference = ring(pypsa), ring(pypsa)
    assert (
        names["optimize"](network) == reference.optimize(solver_name="highs") == ("ok", "optimal")
    )
    assert network.objective == pytest.approx(reference.objective, rel=1e-9)
    for pick in (
        lambda n: n.generators.p_nom_opt,
        lambda n: n.global_constraints.mu,
        lambda n: n.buses_t.marginal_price.mean(),
    ):
        np.testing.assert_allclose(pick(network), pick(reference), rtol=1e-6, atol=1e-6)
