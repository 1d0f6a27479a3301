from minorant._ipm.iterate cimport Iterate
from minorant._ipm.kkt cimport KKT, KKTSolution
from minorant._ipm.run cimport Run

cdef extern from *:
    # From this error on, the weights z/s usually separate the optimal face.
    const double FACE_FROM "1e-6"

cdef struct Projection:
    Iterate point
    KKTSolution solution
    double* no_change

cdef int new_projection(Projection* self, Run* run) except -1 nogil
# Project an iterate onto the face that it is heading for, with the factor that `equations` holds.
# True if the verifier accepts the result, with an error of at most `limit`.
cdef bint project_onto_face(
    Projection* self, Run* run, KKT* kkt, const Iterate* start, double limit
) except -1 nogil
