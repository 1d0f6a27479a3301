from minorant._methods.equations cimport Equations, Response
from minorant._methods.iterate cimport Iterate
from minorant._methods.run cimport Run

cdef struct Face:
    Iterate point
    Response response
    double* no_change

cdef int new_face(Face* self, Run* run) except -1 nogil
# Project an iterate onto the face that it is heading for, with the factor that `equations` holds.
# True if the referee accepts the result, with an error of at most `limit`.
cdef bint finish_on_face(
    Face* self, Run* run, Equations* equations, const Iterate* start, double limit
) except -1 nogil
