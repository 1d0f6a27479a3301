"""`ranging`: how far an optimal basis holds."""

from libc.math cimport INFINITY
from libc.string cimport memset

from minorant._driver.job cimport Job, new_job
from minorant._driver.sensitivity cimport NOT_A_BASIS, NOT_OPTIMAL, Ends, find_ranges
from minorant._kernels.arena cimport Arena, release
from minorant._kernels.matrix cimport LP
from minorant._kernels.watch cimport Watch, start_watch
from minorant._model.arrays cimport data, new_vector
from minorant._model.options cimport Options
from minorant._model.problem cimport Problem, as_problem

from minorant._model.basis import pack_basis
from minorant._model.ranges import Ranges

# The basis may come from a solve to a looser tolerance, and its vertex is not refined here.
cdef Options LENIENT = Options({"tol": 1e-5})


cdef int run(const LP* lp, bytes statuses, Ends costs, Ends bounds) except -1:
    cdef Arena arena
    cdef Watch watch
    cdef Job job = new_job(&LENIENT.settings, &arena, &watch)
    memset(&arena, 0, sizeof(Arena))
    job.start_basis = <const signed char*><const char*>statuses
    try:
        with nogil:
            start_watch(&watch, INFINITY, True)
            return find_ranges(&job, lp, costs, bounds)
    finally:
        release(&arena)


def ranging(problem, basis):
    """The `Ranges` of each cost and of each row's bound over which `basis` stays optimal.

    `basis` must be an optimal one, such as that of ``solve(problem, crossover=True)``.
    """
    cdef Problem given = as_problem(problem)
    cdef LP lp = given.lp
    if basis is None:
        raise TypeError("basis is None; an optimum has one if it is solved with crossover=True")
    statuses = pack_basis(basis, lp.A.rows, lp.A.cols)
    cost = -given.c if given.maximize else given.c
    least, most = new_vector(lp.A.cols), new_vector(lp.A.cols)
    rhs_lower, rhs_upper = new_vector(lp.A.rows), new_vector(lp.A.rows)
    lp.cost, lp.offset = data(cost), 0
    fault = run(
        &lp, statuses, Ends(data(least), data(most)), Ends(data(rhs_lower), data(rhs_upper))
    )
    if fault == NOT_A_BASIS:
        raise ValueError(f"basis is singular, or lacks exactly {lp.A.rows} basic variables")
    if fault == NOT_OPTIMAL:
        raise ValueError("basis is not optimal for this problem; solve it with crossover=True")
    if given.maximize:
        least, most = 0.0 - most, 0.0 - least
    return Ranges(least, most, rhs_lower, rhs_upper)
