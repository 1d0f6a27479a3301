from minorant._base.arena cimport Arena
from minorant._linalg.form cimport Form
from minorant._linalg.matrix cimport LP
from minorant._transform.scaling cimport Scaling

# An LP in the methods' form, and the way back. Fixed columns and free rows are left out.
cdef struct StandardForm:
    Form form
    const LP* lp
    int* origin  # per variable of the form: that of the LP
    double* unit  # per variable of the form: negative where the sign was flipped
    double objective_unit

cdef int standardise(
    const LP* lp, Scaling scaling, bint dense, StandardForm* out, Arena* arena
) except -1 nogil
# To the LP's columns and rows. A direction leaves the fixed columns at zero.
cdef void restore_x(
    const StandardForm* self, const double* x, bint direction, double* out
) noexcept nogil
cdef void restore_y(const StandardForm* self, const double* y, double* out) noexcept nogil
# A fixed column is given its lower bound, and a free row is basic.
cdef void restore_statuses(
    const StandardForm* self, const signed char* status, signed char* out
) noexcept nogil
# From them.
cdef void reduce_x(const StandardForm* self, const double* x, double* out) noexcept nogil
cdef void reduce_y(const StandardForm* self, const double* y, double* out) noexcept nogil
