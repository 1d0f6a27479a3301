from minorant._kernels.arena cimport Arena
from minorant._kernels.watch cimport Watch
from minorant._methods.basis cimport Basis
from minorant._methods.iterate cimport Iterate

cdef struct Guess:
    Basis* basis
    Watch* watch
    int* position  # per line: the entry that it was solved for, or −1
    double* multipliers

cdef int new_guess(Guess* self, Basis* basis, Watch* watch, Arena* arena) except -1 nogil
# Set the basis to the vertex that the iterate's weights z/s point to. False if the watch expired.
cdef bint guess_vertex(Guess* self, const Iterate* start) except -1 nogil
