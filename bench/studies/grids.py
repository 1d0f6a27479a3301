"""PyPSA networks, for the benchmark and the tests."""

import numpy as np
import pandas as pd
import pypsa
from scipy.spatial import Delaunay


def weather(rng, places, hours):
    """Wind that varies smoothly in time and over the map, between 0 and 1."""
    fronts = np.cumsum(rng.standard_normal((hours, 6)), axis=0) / 4
    waves = np.sin(fronts[:, None, :] + places @ rng.normal(0, 3, (2, 6)))
    return np.clip(0.35 + 0.15 * waves.sum(axis=2), 0, 1)


def grid(buses, hours, expand, seed=0):
    """Wind, gas and batteries on a planar grid. With `expand` they are to be sized, under a cap on
    emissions, and without it only dispatched."""
    rng, network = np.random.default_rng(seed), pypsa.Network(snapshots=range(hours))
    names, places = pd.Index([f"bus {i}" for i in range(buses)]), rng.random((buses, 2))
    network.add("Carrier", ["AC", "gas", "wind", "battery"], co2_emissions=[0, 0.5, 0, 0])
    network.add("Bus", names, carrier="AC")

    triangles = Delaunay(places).simplices
    sides = np.unique(np.sort(np.r_[triangles[:, :2], triangles[:, 1:]]), axis=0)
    length = np.linalg.norm(places[sides[:, 0]] - places[sides[:, 1]], axis=1)
    network.add(
        "Line", [f"line {k}" for k in range(len(sides))], bus0=names[sides[:, 0]],
        bus1=names[sides[:, 1]], x=0.05 + length, r=0.01, s_nom=rng.uniform(20, 60, len(sides)),
        carrier="AC",
    )  # fmt: skip

    def add(kind, suffix, **attributes):
        network.add(kind, names + " " + suffix, bus=names, **attributes)

    def about(value):
        return value * rng.uniform(0.8, 1.2, buses)

    def sized(carrier, capacity, hourly_cost):
        costs = {"capital_cost": about(hourly_cost * hours), "p_nom_extendable": expand}
        return costs | {"carrier": carrier, "p_nom": about(capacity)}

    day = 1 + 0.25 * np.sin(2 * np.pi * np.arange(hours) / 24)[:, None]
    add("Load", "load", p_set=day * about(70) * rng.uniform(0.95, 1.05, (hours, buses)))
    add("Generator", "gas", **sized("gas", 140, 5), marginal_cost=about(50))
    add("Generator", "wind", **sized("wind", 130, 14), p_max_pu=weather(rng, places, hours))
    add(
        "StorageUnit", "battery", **sized("battery", 15, 4), max_hours=4, efficiency_store=0.9,
        marginal_cost=about(1),
    )  # fmt: skip
    if expand:
        cap = {"carrier_attribute": "co2_emissions", "constant": 6 * buses * hours, "sense": "<="}
        network.add("GlobalConstraint", "cap", **cap)
    return network
