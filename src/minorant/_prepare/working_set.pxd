# A tall LP is solved on some of its rows, a wide one on some of its columns. These are its "lines".
# A row that is left out has no dual; a column that is left out rests on its bound.

from minorant._kernels.arena cimport Arena
from minorant._kernels.matrix cimport LP
from minorant._prepare.scaling cimport Units

cdef struct WorkingSet:
    const LP* lp
    bint tall
    int short, long  # the two dimensions
    int first  # the first line, among the quantities
    int count, room
    int batch  # the most lines that one round takes in
    bint coarse  # the part is itself long enough for a working set
    int* members  # the first `permanent` of them are never left out
    int permanent
    char* inside  # per line
    double* resting  # wide: per column, its value while it is left out
    double* weight  # per line: what makes the lines' violations comparable
    double* values  # per line: the activities or the reduced costs
    double* work

# False if the LP is not long enough for a working set to pay. Else start from a sample, and from
# the lines that matter to (x, y) unless these are NULL.
cdef bint start_working_set(
    WorkingSet* self, const LP* lp, const double* x, const double* y, Arena* arena
) except -1 nogil
cdef int extract(const WorkingSet* self, LP* part, Arena* arena) except -1 nogil
# Units for the whole LP from those of a part.
cdef int extend_units(WorkingSet* self, Units part, Units* out, Arena* arena) except -1 nogil
# From the part to the whole: per member in, per line out. `others` may be NULL for zeros.
cdef void spread(
    const WorkingSet* self, const double* values, const double* others, double* out
) noexcept nogil
# Set `values` from a vector on the short side.
cdef void price(WorkingSet* self, const double* short_vector) noexcept nogil
# Take in lines that the priced vector violates, and give how many, or −1 if there is no room.
# It is x or y, or if `homogeneous` a ray or Farkas multipliers.
cdef int admit(WorkingSet* self, bint homogeneous) noexcept nogil
# Leave out the slackest of the members in [permanent, end), down to a batch of them.
cdef void dismiss(WorkingSet* self, int end) noexcept nogil
