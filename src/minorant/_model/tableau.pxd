cimport numpy as cnp

from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._model.problem cimport Problem
from minorant._simplex.revised.scaled cimport ScaledSimplex


cdef class Tableau:
    cdef object matrix  # the problem's, by which a change of it shows
    cdef bytes statuses  # of the basis that is factored, or None
    cdef Arena arena
    cdef Watch watch
    cdef ScaledSimplex method

    cdef int factor(self, bytes statuses) except -1
    # The variable is basic in those statuses.
    cdef cnp.ndarray row(self, bytes statuses, int variable)


cdef Tableau new_tableau(Problem problem)
