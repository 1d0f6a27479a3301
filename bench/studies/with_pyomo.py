"""Pyomo, against its two persistent interfaces to HiGHS."""

from functools import partial

import highspy
import numpy as np
import pyomo.environ as pyo

import minorant.pyomo  # noqa: F401
from minorant._adapters import translation
from studies.clock import Entrant


def dispatch(buses=20, hours=168):
    """Plants, wind and storage on a ring of lines with chords."""
    rng = np.random.default_rng(0)
    lines = [(b, (b + 1) % buses) for b in range(buses)]
    lines += [(b, (b + 5) % buses) for b in range(0, buses, 2)]
    daily = 1 + 0.3 * np.sin(2 * np.pi * np.arange(hours) / 24)
    demand = rng.uniform(60, 120, (buses, 1)) * daily * rng.uniform(0.95, 1.05, (buses, hours))
    wind = np.clip(0.4 + np.cumsum(rng.normal(0, 0.05, (buses, hours)), axis=1), 0, 1)
    capacity, susceptance = rng.uniform(40, 90, (buses, 2)), rng.uniform(5, 15, len(lines))

    m = pyo.ConcreteModel()
    m.B, m.T, m.K = pyo.RangeSet(0, buses - 1), pyo.RangeSet(0, hours - 1), pyo.RangeSet(0, 1)
    m.L = pyo.RangeSet(0, len(lines) - 1)
    m.demand = pyo.Param(m.B, m.T, mutable=True, initialize=lambda _, b, t: float(demand[b, t]))
    m.wind = pyo.Param(m.B, m.T, mutable=True, initialize=lambda _, b, t: float(wind[b, t]))
    m.price = pyo.Param(m.B, m.K, mutable=True, initialize=lambda *_: float(rng.uniform(20, 80)))
    m.efficiency = pyo.Param(m.B, mutable=True, initialize=0.9)
    m.power = pyo.Var(m.B, m.K, m.T, bounds=lambda _, b, k, t: (0, float(capacity[b, k])))
    m.green = pyo.Var(m.B, m.T, bounds=lambda m, b, t: (0, 60 * m.wind[b, t]))
    m.charge, m.discharge = (pyo.Var(m.B, m.T, bounds=(0, 20)) for _ in range(2))
    m.level, m.shed = pyo.Var(m.B, m.T, bounds=(0, 80)), pyo.Var(m.B, m.T, bounds=(0, None))
    m.flow, m.angle = pyo.Var(m.L, m.T, bounds=(-40, 40)), pyo.Var(m.B, m.T)
    for t in m.T:
        m.angle[0, t].fix(0)

    @m.Constraint(m.B, m.T)
    def balance(m, b, t):
        inflow = sum(m.flow[k, t] for k, line in enumerate(lines) if line[1] == b)
        outflow = sum(m.flow[k, t] for k, line in enumerate(lines) if line[0] == b)
        made = sum(m.power[b, k, t] for k in m.K) + m.green[b, t] + m.shed[b, t]
        return made + m.discharge[b, t] - m.charge[b, t] + inflow - outflow == m.demand[b, t]

    @m.Constraint(m.L, m.T)
    def kirchhoff(m, k, t):
        start, end = lines[k]
        return m.flow[k, t] == float(susceptance[k]) * (m.angle[start, t] - m.angle[end, t])

    @m.Constraint(m.B, m.T)
    def storage(m, b, t):
        gained = m.efficiency[b] * m.charge[b, t] - m.discharge[b, t] / m.efficiency[b]
        return m.level[b, t] == m.level[b, (t - 1) % hours] + gained

    @m.Constraint(m.B, m.K, m.T)
    def ramp(m, b, k, t):
        return (-15, m.power[b, k, t] - m.power[b, k, t - 1], 15) if t else pyo.Constraint.Skip

    fuel = sum(m.price[b, k] * m.power[b, k, t] for b, k, t in m.power)
    m.cost = pyo.Objective(expr=fuel + 1000 * sum(m.shed.values()))
    return m


def shake(parameters, rng, spread):
    for parameter in parameters:
        parameter.value *= float(rng.uniform(1 - spread, 1 + spread))


def one_day(model, rng):
    day = rng.integers(len(model.T) // 24)
    shake((model.demand[b, t] for b, t in model.demand if t // 24 == day), rng, 0.02)


def all_forecasts(model, rng):
    shake([*model.demand.values(), *model.wind.values(), *model.price.values()], rng, 0.02)


def efficiencies(model, rng):
    shake(model.efficiency.values(), rng, 0.005)


def optimum(solver, model, options):
    solver.solve(model, options={"threads": 1, **options})
    return pyo.value(model.cost)


def once(name, **options):
    return partial(optimum, pyo.SolverFactory(name), dispatch(), options)


def again(change, name, size=(20, 168), times=10, **options):
    """Each solver looks for no change but that of the parameters, as Pyomo advises for speed."""
    solver, model, rng = pyo.SolverFactory(name), dispatch(*size), np.random.default_rng(1)
    checks = solver.update_config if name.startswith("appsi") else solver.config.auto_updates
    for check in checks:
        if check.startswith(("check_", "update_")):
            checks[check] = check in ("update_params", "update_parameters")
    optimum(solver, model, options)

    def after_a_change():
        change(model, rng)
        return optimum(solver, model, options)

    return lambda: [after_a_change() for _ in range(times)]


def entrants(study, is_far=False):
    """HiGHS's interior point is worth a try only where the last basis is no good start."""
    run = highspy.Highs, "run"
    found = {"minorant": Entrant(partial(study, "minorant"), (translation, "solve_with_log"))}
    found |= {name: Entrant(partial(study, name), run) for name in ("highs", "appsi_highs")}
    if is_far:
        found["highs IPM"] = Entrant(partial(study, "highs", solver="ipm"), run)
    return found


STUDIES = {
    "dispatch, 20 buses × 168 hours": entrants(once, is_far=True),
    "10 times again, one day's demand": entrants(partial(again, one_day)),
    "10 times again, all forecasts": entrants(partial(again, all_forecasts), is_far=True),
    "10 times again, the matrix": entrants(partial(again, efficiencies)),
    "100 times again, 6 buses × 24 hours": entrants(
        partial(again, one_day, size=(6, 24), times=100)
    ),
}
