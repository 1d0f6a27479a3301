from minorant._methods.basis cimport Basis, Side
from minorant._methods.form cimport Form
from minorant._methods.guess cimport Guess
from minorant._methods.iterate cimport Iterate
from minorant._methods.run cimport Run

cdef struct Track:  # one side along the path: 0 <= value + t·slope <= range
    Side* side
    bint boxed  # some range is finite
    double* exempt  # ∞ where the value may have either sign, else 0
    double* room  # value + exempt
    double* headroom  # range − value

cdef struct Vertex:
    Run* run
    Basis basis
    Guess guess
    Track slacks, duals

# Whether the tableau is cheap enough to try `finish_at_vertex`.
cdef bint has_cheap_pivots(const Form* form) noexcept nogil
cdef int new_vertex(Vertex* self, Run* run) except -1 nogil
# True if the referee accepts, with an error of at most `limit`, a vertex that is the only optimum.
cdef bint finish_at_vertex(Vertex* self, const Iterate* start, double limit) except -1 nogil
