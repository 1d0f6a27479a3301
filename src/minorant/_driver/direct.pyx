"""Solving an LP as a whole: one attempt, and a different one if that stalls."""

from minorant._driver.attempt cimport attempt
from minorant._driver.job cimport Answer, Job
from minorant._driver.referee cimport Judge, new_judge
from minorant._kernels.arena cimport reserve
from minorant._kernels.matrix cimport LP, nonzeros
from minorant._methods.run cimport INACCURATE
from minorant._prepare.scaling cimport Units, find_units

include "../thresholds.pxi"


cdef int solve_directly(Job* job, const LP* lp, Answer* answer) except -1 nogil:
    cdef Units units
    cdef Judge judge
    cdef bint barrier = job.settings.feasible_start
    cdef bint may_presolve = job.settings.presolve and not (barrier and job.start_x != NULL)
    cdef bint presolved = may_presolve and is_worth_presolving(lp)
    if not presolved and not lp.A.is_sparse:
        reserve(job.arena, dense_memory(lp))
    find_units(lp, NULL, &units, job.arena)
    new_judge(&judge, job, lp, units, answer)
    answer.ending = attempt(&judge, presolved, False)
    if answer.ending == INACCURATE and not barrier and T(40):
        job.start_x = job.start_y = NULL
        answer.ending = attempt(&judge, may_presolve and not presolved, True)
    return 0


cdef size_t dense_memory(const LP* lp) noexcept nogil:
    """A little more than a dense solve takes, so that it calls the allocator once."""
    cdef size_t short = min(lp.A.rows, lp.A.cols) + 16, long = max(lp.A.rows, lp.A.cols) + 16
    return sizeof(double) * (short * (long + short + min(long, <size_t>512)) + 100 * (short + long))


cdef bint is_worth_presolving(const LP* lp) noexcept nogil:
    """The rules feed on zeros and on fixed columns. A full matrix is spared even the conversion."""
    cdef double entries = <double>lp.A.rows * lp.A.cols, zeros = entries - nonzeros(&lp.A)
    cdef Py_ssize_t j
    if zeros >= PRESOLVE_ZEROS * entries or entries <= PRESOLVE_ALWAYS:
        return True
    if entries > PRESOLVE_SMALL:
        return False
    for j in range(lp.A.cols):
        if lp.lower[j] == lp.upper[j]:
            return True
    return zeros >= min(lp.A.rows, lp.A.cols) - 1  # enough for a line with a single entry
