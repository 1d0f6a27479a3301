from minorant._driver.job cimport Job
from minorant._linalg.matrix cimport LP

cdef enum BasisFault:
    NO_FAULT
    NOT_A_BASIS  # it is singular, or has too few or too many members
    NOT_OPTIMAL
    OUT_OF_TIME

cdef struct Ends:
    double* lower
    double* upper

# For `job.start.basis`: the ranges of the costs by column, and of the bounds by row.
cdef int find_ranges(Job* job, const LP* given, Ends costs, Ends bounds) except -1 nogil
