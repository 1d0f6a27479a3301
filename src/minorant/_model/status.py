"""How a solve can end."""

from enum import StrEnum


class Status(StrEnum):
    """How a solve ended. Each member equals its name as a string."""

    optimal = "optimal"
    infeasible = "infeasible"
    unbounded = "unbounded"
    inaccurate = "inaccurate"
    iteration_limit = "iteration_limit"
    time_limit = "time_limit"
    stopped = "stopped"
    no_interior = "no_interior"
    cutoff = "cutoff"


Status.__module__ = "minorant"  # the name that pickles store

MESSAGES = {
    Status.optimal: "Optimal: the residuals and the gap were verified on the problem's own data.",
    Status.infeasible: "Infeasible: the certificate combines rows into a contradiction.",
    Status.unbounded: "Unbounded: x is feasible, and the certificate is a ray that improves it.",
    Status.inaccurate: "No answer could be verified to the tolerance. x is the best point found.",
    Status.iteration_limit: "The iteration limit was reached. x is the best point found.",
    Status.time_limit: "The time limit was reached. x is the best point found.",
    Status.stopped: "The callback stopped the solve. x is the best point found.",
    Status.no_interior: (
        "The barrier method needs a strictly feasible point and a bounded set of optima, and this "
        "problem lacks one of them. The other methods need neither."
    ),
    Status.cutoff: "Cut off: the duals show that no feasible point is better than the cutoff.",
}
