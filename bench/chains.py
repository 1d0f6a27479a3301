"""Infeasible LPs whose conflict is a long chain of rows."""

from functools import partial

import numpy as np
import scipy.sparse as sp

from minorant import Problem


def differences(links, span=1):
    rows = links + 1 - span
    return sp.eye_array(rows, links + 1, k=span) - sp.eye_array(rows, links + 1)


def schedule(links):
    """Each job follows the last, and the deadline is just too early."""
    durations = np.random.default_rng(0).uniform(1, 2, links)
    deadline = np.r_[np.full(links, np.inf), durations.sum() - 0.5]
    return Problem(np.ones(links + 1), differences(links), row_lower=durations, upper=deadline)


def ladder(links):
    """A schedule with many critical paths, any of which is too long."""
    A = sp.vstack([differences(links), differences(links, 2)])
    durations = np.repeat([1, 2], [links, links - 1])
    return Problem(np.ones(links + 1), A, row_lower=durations, upper=0.8 * links)


def storage(links, kept=1.0):
    """Even if it is charged at every step, a store cannot end as full as it must."""
    demand = np.random.default_rng(0).uniform(0.2, 0.8, links)
    levels = sp.eye_array(links, links + 1, k=1) - kept * sp.eye_array(links, links + 1)
    lower, upper = np.zeros(2 * links + 1), np.r_[0, np.full(links, np.inf), np.ones(links)]
    lower[links] = (0.9 - demand) @ kept ** np.arange(links)[::-1] + 0.01
    A = sp.hstack([levels, -0.9 * sp.eye_array(links)])
    sides = {"row_lower": -demand, "row_upper": -demand, "lower": lower, "upper": upper}
    return Problem(np.ones(2 * links + 1), A, **sides)


CHAINS = {
    "schedule": schedule,
    "ladder": ladder,
    "storage": storage,
    "leaking storage": partial(storage, kept=0.995),
}
