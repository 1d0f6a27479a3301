"""PyPSA, against HiGHS by its default method and by its interior point, with no file between."""

from functools import partial

import highspy

import minorant
from minorant._adapters import translation
from studies.clock import Entrant
from studies.grids import grid

HIGHS = {"solver_name": "highs", "io_api": "direct", "set_names": False, "output_flag": False}


def once(buses, hours, expand, **keywords):
    network = grid(buses, hours, expand)

    def call():
        network.optimize(**keywords)
        return network.objective

    return call


def rolling_horizon(**keywords):
    network = grid(100, 96, expand=False)
    network.storage_units.marginal_cost_storage = 0.01  # breaks ties in the time of charging

    def call():
        network.optimize.optimize_with_rolling_horizon(horizon=24, **keywords)
        return (network.generators_t.p @ network.generators.marginal_cost).sum()

    return call


def alternative(**keywords):
    network = grid(10, 168, expand=True)
    network.optimize(**keywords)
    wind = network.generators.index[network.generators.carrier == "wind"]
    weights = {"Generator": {"p_nom": dict.fromkeys(wind, 1)}}

    def call():
        network.optimize.optimize_mga(weights=weights, sense="max", **keywords)
        return network.objective

    return call


def entrants(study):
    minorant.linopy.register()
    run = highspy.Highs, "run"
    return {
        "minorant": Entrant(
            partial(study, solver_name="minorant"), (translation, "solve_with_log")
        ),
        "HiGHS": Entrant(partial(study, **HIGHS, threads=1), run),
        "HiGHS IPM": Entrant(partial(study, **HIGHS, threads=1, solver="ipm"), run),
    }


STUDIES = {
    "dispatch, 300 buses × 24 hours": entrants(partial(once, 300, 24, False)),
    "expansion, 10 buses × 336 hours": entrants(partial(once, 10, 336, True)),
    "rolling horizon, 100 buses × 4 days": entrants(rolling_horizon),
    "an alternative, 10 buses × 168 hours": entrants(alternative),
}
