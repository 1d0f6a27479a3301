from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.form cimport Form
from minorant._simplex.parametric.crash cimport TableauCrash
from minorant._simplex.parametric.tableau cimport Border, Tableau

cdef struct Track:  # one border along the path: 0 <= value + t·slope <= range
    Border* border
    bint boxed  # some range is finite
    double* exempt  # ∞ where the value may have either sign, else 0
    double* room  # value + exempt
    double* headroom  # range − value

cdef struct Parametric:
    Watch* watch
    Tableau tableau
    TableauCrash crash
    Track slacks, duals
    int pivots  # of the last search
    double* primal  # the vertex found, per variable of the form
    double* dual

cdef int new_parametric(
    Parametric* self, const Form* form, Arena* arena, Watch* watch
) except -1 nogil
# From the slacks s and duals z of an interior point. True at an optimal vertex.
cdef bint find_vertex(Parametric* self, const double* s, const double* z) except -1 nogil
# The basis of that vertex, per variable of the form.
cdef void read_statuses(const Parametric* self, signed char* status) noexcept nogil
