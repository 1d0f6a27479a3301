from minorant._methods.form cimport Form
from minorant._methods.iterate cimport Iterate
from minorant._methods.run cimport Run

# Whether the tableau is cheap enough to try `finish_at_vertex`.
cdef bint has_cheap_pivots(const Form* form) noexcept nogil
# True if the referee accepts, with an error of at most `limit`, a vertex that is the only optimum.
cdef bint finish_at_vertex(Run* run, const Iterate* start, double limit) except -1 nogil
