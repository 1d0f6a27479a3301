"""Seeded LPs of the kinds that people solve today, by their sizes."""

import numpy as np
import scipy.sparse as sp

from minorant import Problem

INF = np.inf


def join(parts, k, sizes):
    return np.concatenate([np.broadcast_to(p[k], n) for p, n in zip(parts, sizes, strict=True)])


def spread(a):
    """One column for each row of `a`, which holds that row in a block of its own."""
    return sp.diags(np.ravel(a)) @ sp.kron(sp.eye(len(a)), np.ones((a.shape[1], 1)))


def assemble(columns, rows):
    """columns: (cost, lower, upper) per block. rows: (blocks, lower, upper) per block row."""
    A = sp.bmat([r[0] for r in rows], format="csc")
    A.eliminate_zeros()
    widths = [len(c[0]) for c in columns]
    heights = [next(b for b in r[0] if b is not None).shape[0] for r in rows]
    c, lower, upper = (join(columns, k, widths) for k in range(3))
    row_lower, row_upper = (join(rows, k, heights) for k in (1, 2))
    return Problem(c, A, row_lower=row_lower, row_upper=row_upper, lower=lower, upper=upper)


def incidence(tail, head, nodes):
    """-1 at each arc's tail and +1 at its head."""
    k = np.arange(len(tail))
    return sp.csr_matrix(
        (np.r_[-np.ones(len(k)), np.ones(len(k))], (np.r_[tail, head], np.r_[k, k])),
        shape=(nodes, len(k)),
    )


def energy(hours=672, buses=5, seed=0):
    """Capacity expansion: wind, sun, gas, batteries, lines and a CO2 cap. It has dense columns."""
    rng, T, N = np.random.default_rng(seed), hours, buses
    t, n = np.arange(T), T * N
    noise, weather = rng.normal(size=(N, T)) + rng.normal(size=T), np.zeros((N, T))
    for k in range(1, T):
        weather[:, k] = 0.96 * weather[:, k - 1] + 0.2 * noise[:, k]
    wind = np.clip(rng.uniform(0.25, 0.4, (N, 1)) + 0.25 * weather, 0, 1).round(3)
    clouds = rng.uniform(0.3, 1, (N, T // 24 + 1))[:, t // 24]
    sun = (np.maximum(np.sin((t % 24 - 6) * np.pi / 12), 0) * clouds).round(3)
    load = (
        rng.uniform(2e3, 2e4, (N, 1))
        * (1 + 0.2 * np.sin((t - 9) * np.pi / 12) + 0.03 * rng.normal(size=(N, T)))
    ).ravel()
    tail = np.r_[np.arange(N), np.arange(0, N - 2, 2)]
    head = np.r_[np.arange(1, N + 1) % N, np.arange(2, N, 2)]
    L, w = len(tail), 8760 / T
    each, line = spread(np.ones((N, T))), spread(np.ones((L, T)))
    step = sp.kron(sp.eye(N), sp.eye(T) - sp.eye(T, k=-1) - sp.eye(T, k=T - 1))
    names = ["wind", "sun", "gas", "charge", "discharge", "level", "flow"]
    names += ["Wind", "Sun", "Gas", "Power", "Store", "Line"]

    def row(lower, upper, **blocks):
        return [blocks.get(name) for name in names], lower, upper

    columns = [(np.full(n, w * c), 0, INF) for c in (0.015, 0.01, 60, 0, 0.01, 0)] + [
        (np.zeros(L * T), -INF, INF)
    ]
    columns += [
        (c * rng.uniform(0.9, 1.1, k), 0, INF)
        for c, k in ((11e4, N), (5e4, N), (45e3, N), (2e4, N), (12e3, N), (2e4, L))
    ]
    return assemble(
        columns,
        [
            row(
                load,
                load,
                wind=sp.eye(n),
                sun=sp.eye(n),
                gas=sp.eye(n),
                charge=-sp.eye(n),
                discharge=sp.eye(n),
                flow=sp.kron(incidence(tail, head, N), sp.eye(T)),
            ),
            row(0, 0, level=step, charge=-0.95 * sp.eye(n), discharge=sp.eye(n) / 0.95),
            row(-INF, 0, wind=sp.eye(n), Wind=-spread(wind)),
            row(-INF, 0, sun=sp.eye(n), Sun=-spread(sun)),
            row(-INF, 0, gas=sp.eye(n), Gas=-each),
            row(-INF, 0, charge=sp.eye(n), Power=-each),
            row(-INF, 0, discharge=sp.eye(n), Power=-each),
            row(-INF, 0, level=sp.eye(n), Store=-each),
            row(-INF, 0, flow=sp.eye(L * T), Line=-line),
            row(0, INF, flow=sp.eye(L * T), Line=line),
            row(-INF, 0.4 * w * 0.05 * load.sum(), gas=sp.csr_matrix(np.full((1, n), 0.4 * w))),
        ],
    )


def transport(n=300, seed=0):
    """Optimal transport between two weighted clouds of n points. One row is redundant."""
    rng = np.random.default_rng(seed)
    p, q = rng.normal(size=(n, 2)), rng.uniform(-2, 3, (n, 2))
    a, b = (v / v.sum() for v in rng.uniform(0.5, 1.5, (2, n)))
    cost, one = ((p[:, None] - q) ** 2).sum(2).ravel(), np.ones((1, n))
    return assemble(
        [(cost, 0, INF)], [([sp.kron(sp.eye(n), one)], a, a), ([sp.kron(one, sp.eye(n))], b, b)]
    )


def multicommodity(side=14, commodities=16, seed=0):
    """Least-cost flows on a grid whose arcs share capacity. Demand may go unmet, dearly."""
    rng, K, V = np.random.default_rng(seed), commodities, side * side
    g = np.arange(V).reshape(side, side)
    u, v = np.r_[g[:, :-1].ravel(), g[:-1].ravel()], np.r_[g[:, 1:].ravel(), g[1:].ravel()]
    B, E = incidence(np.r_[u, v], np.r_[v, u], V), 2 * len(u)
    ends = np.array([rng.choice(V, 6, replace=False) for _ in range(K)]) + V * np.arange(K)[:, None]
    direct = incidence(np.repeat(ends[:, 0], 5), ends[:, 1:].ravel(), K * V)
    b = direct @ rng.uniform(5, 15, 5 * K)
    cost = (rng.uniform(1, 10, E) * rng.uniform(0.8, 1.2, (K, E))).ravel()
    return assemble(
        [(cost, 0, INF), (np.full(5 * K, 50.0 * side), 0, INF)],
        [
            ([sp.kron(sp.eye(K), B), direct], b, b),
            (
                [sp.kron(np.ones((1, K)), sp.eye(E)), None],
                -INF,
                rng.uniform(0.5, 1.5, E) * 12 * K / side,
            ),
        ],
    )


def cvar(scenarios=6000, assets=150, seed=0):
    """The least 95% CVaR, long only, with a target return. Returns have heavy tails."""
    rng, S, n = np.random.default_rng(seed), scenarios, assets
    beta = np.c_[rng.uniform(0.5, 1.5, n), rng.normal(0, 0.4, (n, 4))]
    R = (
        rng.uniform(0, 1e-3, n)
        + 0.007 * rng.standard_t(4, (S, 5)) @ beta.T
        + rng.uniform(0.005, 0.02, n) * rng.standard_t(4, (S, n))
    )
    mean, M = R.mean(0), sp.csr_matrix
    return assemble(
        [
            (np.zeros(n), 0, max(0.1, 5 / n)),
            (np.ones(1), -INF, INF),
            (np.full(S, 1 / (0.05 * S)), 0, INF),
        ],
        [
            ([M(R), M(np.ones((S, 1))), sp.eye(S)], 0, INF),
            ([M(np.ones((1, n))), None, None], 1, 1),
            ([M(mean[None]), None, None], np.quantile(mean, 0.7), INF),
        ],
    )


def quantile(samples=6000, features=30, q=0.7, alpha=1e-3, seed=0):
    """As scikit-learn's QuantileRegressor builds it: [1, X, -1, -X, I, -I] x = y with x >= 0."""
    rng, m, n = np.random.default_rng(seed), samples, features
    X = rng.normal(size=(m, n)) + 0.5 * rng.normal(size=(m, 1))
    y = (
        2
        + X @ (rng.normal(size=n) * (rng.random(n) < 0.5))
        + (1 + 0.3 * abs(X[:, 0])) * rng.standard_t(3, m)
    )
    X, penalty = sp.csc_matrix(np.c_[np.ones(m), X]), np.r_[0, np.full(n, alpha * m)]
    columns = [(c, 0, INF) for c in (penalty, penalty, np.full(m, q), np.full(m, 1 - q))]
    return assemble(columns, [([X, -X, sp.eye(m), -sp.eye(m)], y, y)])


def stochastic(scenarios=300, plants=25, markets=40, seed=0):
    """Two stages: build plants within a budget, then ship to random demand under outages."""
    rng, S, P, D = np.random.default_rng(seed), scenarios, plants, markets
    distance = np.linalg.norm(rng.random((D, 1, 2)) - rng.random((P, 2)), axis=2)
    market, plant = np.repeat(np.arange(D), 4), np.argsort(distance, 1)[:, :4].ravel()

    def pick(i, n):
        return sp.kron(
            sp.eye(S), sp.csr_matrix((np.ones(len(i)), (i, np.arange(len(i)))), shape=(n, len(i)))
        )

    base = rng.uniform(20, 100, D)
    demand = (base * rng.lognormal(0, 0.3, (S, D)) * rng.lognormal(0, 0.15, (S, 1))).ravel()
    available = sp.diags(rng.uniform(0.6, 1, S * P) * (rng.random(S * P) > 0.03)) @ sp.kron(
        np.ones((S, 1)), sp.eye(P)
    )
    build = rng.uniform(5, 10, P)
    return assemble(
        [
            (build, 0, INF),
            (np.tile(30 * distance[market, plant], S) / S, 0, INF),
            (np.full(S * D, 80 / S), 0, INF),
        ],
        [
            ([sp.csr_matrix(build[None]), None, None], -INF, 10 * base.sum()),
            ([-available, pick(plant, P), None], -INF, 0),
            ([None, pick(market, D), sp.eye(S * D)], demand, INF),
        ],
    )


def mdp(states=3000, actions=5, successors=4, discount=0.98, local=False, seed=0):
    """The values of a discounted MDP: min mean(v) with v >= r + discount P v, v free.

    Successors are anywhere, so that the factor fills in, or if local, neighbours on a torus.
    """
    rng, S, m = np.random.default_rng(seed), states, states * actions
    state = np.repeat(np.arange(S), actions)
    side = round(S**0.5)
    to = (
        (
            state[:, None]
            + rng.integers(-1, 2, (m, successors))
            + side * rng.integers(-1, 2, (m, successors))
        )
        % S
        if local
        else rng.integers(0, S, (m, successors))
    )
    P = sp.csr_matrix(
        (
            rng.dirichlet(np.ones(successors), m).ravel(),
            (np.repeat(np.arange(m), successors), to.ravel()),
        ),
        shape=(m, S),
    )
    own = sp.csr_matrix((np.ones(m), (np.arange(m), state)), shape=(m, S))
    return assemble([(np.full(S, 1 / S), -INF, INF)], [([own - discount * P], rng.random(m), INF)])


FAMILIES = {
    f.__name__: f for f in (energy, transport, multicommodity, cvar, quantile, stochastic, mdp)
}
