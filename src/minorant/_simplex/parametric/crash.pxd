from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._simplex.parametric.tableau cimport Tableau

cdef struct TableauCrash:
    Tableau* tableau
    Watch* watch
    int* position  # per line: the entry that it was solved for, or −1
    double* multipliers

cdef int new_crash(TableauCrash* self, Tableau* tableau, Watch* watch, Arena* arena) except -1 nogil
# Set the basis to the vertex that the iterate's weights z/s point to. False if the watch expired.
cdef bint crash_tableau(TableauCrash* self, const double* s, const double* z) except -1 nogil
