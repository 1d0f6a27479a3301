"""Huge numbers that stand for infinity.

An interior-point method heads for the centre of the optimal face. If only a bound of 1e12 closes
that face, the centre is out there, where no digits are left for the rest. A cost of 1e15 does the
same to the duals. So a number that would take half the digits is first read as infinite. The
answer without them is checked against them like any other.
"""

from libc.math cimport INFINITY, fabs

from minorant._base.arena cimport Arena, doubles
from minorant._base.precision cimport HALF_DIGITS
from minorant._kernels.vector cimport copy
from minorant._linalg.matrix cimport LP
from minorant._transform.scaling cimport Scaling


cdef inline bint is_far(double bound, double unit) noexcept nogil:
    return HALF_DIGITS * unit < fabs(bound) < INFINITY


cdef inline (double, double) meant(const LP* lp, Scaling scaling, Py_ssize_t q) noexcept nogil:
    cdef double lower = lp.lower[q], upper = lp.upper[q], unit = scaling.unit[q]
    if lower < 0 and is_far(lower, unit) and upper > lower / 2:
        lower = -INFINITY
    if upper > 0 and is_far(upper, unit) and lp.lower[q] < upper / 2:
        upper = INFINITY
    if q < lp.A.cols and fabs(lp.cost[q]) * unit > HALF_DIGITS * scaling.objective:
        if lp.cost[q] > 0 and lower > -INFINITY:
            return lower, lower
        if lp.cost[q] < 0 and upper < INFINITY:
            return upper, upper
    return lower, upper


cdef bint relax_big_m(LP* lp, Scaling scaling, Arena* arena) except -1 nogil:
    cdef Py_ssize_t q, variables = <Py_ssize_t>lp.A.cols + lp.A.rows
    cdef double* lowers = NULL
    cdef double* uppers = NULL
    cdef double lower, upper
    for q in range(variables):
        if q >= lp.A.cols and not (
            is_far(lp.lower[q], scaling.unit[q]) or is_far(lp.upper[q], scaling.unit[q])
        ):
            continue
        lower, upper = meant(lp, scaling, q)
        if lower == lp.lower[q] and upper == lp.upper[q]:
            continue
        if lowers == NULL:
            lowers, uppers = doubles(arena, variables), doubles(arena, variables)
            copy(variables, lp.lower, lowers)
            copy(variables, lp.upper, uppers)
        lowers[q], uppers[q] = lower, upper
    if lowers != NULL:
        lp.lower, lp.upper = lowers, uppers
    return lowers != NULL
