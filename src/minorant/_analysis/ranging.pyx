"""`ranging`: how far an optimal basis holds."""

from libc.string cimport memset

from minorant._analysis.sensitivity cimport NOT_A_BASIS, NOT_OPTIMAL, OUT_OF_TIME, Ends, find_ranges
from minorant._base.arena cimport Arena, release
from minorant._base.watch cimport Watch, start_watch
from minorant._driver.job cimport Job, Settings, new_job
from minorant._linalg.matrix cimport LP
from minorant._model.arrays cimport data, new_vector, vector_from
from minorant._model.options cimport Options
from minorant._model.problem cimport Problem, as_problem
from minorant._model.result cimport crossed_message
from minorant._verify.certificates cimport find_crossed_bounds

import numpy as np

from minorant._model.basis import pack_basis
from minorant._analysis.ranges import Ranges


cdef int run(const LP* lp, bytes statuses, Settings settings, Ends costs, Ends bounds) except -1:
    cdef Arena arena
    cdef Watch watch
    cdef Job job = new_job(&settings, &arena, &watch)
    memset(&arena, 0, sizeof(Arena))
    job.start.basis = <const signed char*><const char*>statuses
    try:
        with nogil:
            start_watch(&watch, settings.time_limit, True)
            return find_ranges(&job, lp, costs, bounds)
    finally:
        release(&arena)


def ranging(problem, basis, *, tol=1e-8, time_limit=None):
    """The `Ranges` of each cost and of each row's bound over which `basis` stays optimal.

    `basis` must be an optimal one, such as that of ``solve(problem, crossover=True)``, and
    `tol` is that of its solve. After `time_limit` seconds it raises `TimeoutError`.
    """
    cdef Problem given = as_problem(problem)
    cdef LP lp = given.lp
    cdef Settings settings = Options({"tol": tol, "time_limit": time_limit}).settings
    cdef Py_ssize_t variables = <Py_ssize_t>lp.A.cols + lp.A.rows
    if basis is None:
        raise TypeError("basis is None; an optimum has one if it is solved with crossover=True")
    statuses = pack_basis(basis, lp.A.rows, lp.A.cols)
    cdef Py_ssize_t crossed = find_crossed_bounds(&lp, settings.tol)
    if crossed >= 0:
        raise ValueError(f"no basis is optimal for this problem. {crossed_message(given, crossed)}")
    # As in a solve, bounds that cross by noise meet at the upper one.
    lower = np.minimum(vector_from(lp.lower, variables), vector_from(lp.upper, variables))
    cost = -given.c if given.maximize else given.c
    least, most = new_vector(lp.A.cols), new_vector(lp.A.cols)
    rhs_lower, rhs_upper = new_vector(lp.A.rows), new_vector(lp.A.rows)
    lp.cost, lp.lower, lp.offset = data(cost), data(lower), 0
    fault = run(
        &lp, statuses, settings,
        Ends(data(least), data(most)), Ends(data(rhs_lower), data(rhs_upper)),
    )
    if fault == OUT_OF_TIME:
        raise TimeoutError("the time ran out before every range was found")
    if fault == NOT_A_BASIS:
        raise ValueError(f"basis is singular, or lacks exactly {lp.A.rows} basic variables")
    if fault == NOT_OPTIMAL:
        raise ValueError("basis is not optimal for this problem; solve it with crossover=True")
    if given.maximize:
        least, most = 0.0 - most, 0.0 - least
    return Ranges(least, most, rhs_lower, rhs_upper)
