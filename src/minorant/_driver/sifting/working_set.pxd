# A tall LP is solved on some of its rows, a wide one on some of its columns. These are its "lines".
# A row that is left out has no dual; a column that is left out rests on a bound.

from libc.math cimport INFINITY

from minorant._base.arena cimport Arena
from minorant._linalg.matrix cimport LP
from minorant._transform.scaling cimport Scaling

cdef enum Strategy:  # of the lines that a round takes in
    FINE  # a few violated ones
    COARSE  # so many that the part has a working set of its own, to spare passes over the LP
    BOXED  # a band: all whose reduced cost is near zero, as boxed columns can rest on either bound
    CROSSWISE  # in a sparse LP: the worst few that cross each line of the short side

cdef struct WorkingSet:
    const LP* lp
    bint tall
    bint is_close  # so few lines were violated that no others are worth taking in
    Strategy strategy
    int short, long  # the two dimensions
    int first  # the first line, among the variables
    int count, room
    int batch  # the lines that one round takes in
    int* members  # the first `permanent` of them are never left out
    int permanent
    char* inside  # per line
    double* resting  # wide: per column, its value while it is left out
    # Per line: its product with the priced vector, the limits on that, and its natural size.
    double* values
    double* floor
    double* ceiling
    double* size
    const double* short_units  # that the sizes are still to be found from, or NULL
    int* picks  # CROSSWISE: room for the lines that a round chooses
    double* short_work  # room for a vector on the short axis
    double* work

cdef int fine_batch(int short) noexcept nogil
# Start from a sample of lines. False if too many must stay in, or if the sample is no guide.
cdef bint start_working_set(
    WorkingSet* self, const LP* lp, Strategy strategy, Arena* arena
) except -1 nogil
# Scale factors for the whole LP from those of a part. The lines' may wait for the first pricing.
cdef int extend_scaling(WorkingSet* self, Scaling part, Scaling* out, Arena* arena) except -1 nogil
# Set `values` from x if the LP is tall, else from y.
cdef void price(WorkingSet* self, const double* short_vector) noexcept nogil
# The same from a point far out along a ray, or along Farkas multipliers.
cdef void price_direction(WorkingSet* self, const double* direction) noexcept nogil
cdef double worst_violation(const WorkingSet* self) noexcept nogil  # beside its line's size
# Start from the lines that bind or nearly bind at (x, y), which is priced. x may be NULL if
# the LP is wide. False if there is no room.
cdef bint start_from(WorkingSet* self, const double* x, const double* y) noexcept nogil
# Take in lines by their prices. Gives how many of them are violated, or −1 if there is no room.
cdef int take_in(WorkingSet* self) noexcept nogil
# Leave out the slackest of the members in [permanent, end), down to a batch of them.
cdef void purge(WorkingSet* self, int end) noexcept nogil


cdef inline bint is_boxed(const LP* lp, Py_ssize_t q) noexcept nogil:
    return lp.upper[q] - lp.lower[q] < INFINITY
