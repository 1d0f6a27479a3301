from minorant._base.arena cimport Arena
from minorant._driver.sifting.working_set cimport WorkingSet
from minorant._linalg.matrix cimport LP

# The LP on the members alone. If it `stands_for_all`, the boxed columns that are left out rest in
# the middle, and the members' ranges grow by their number.
cdef int extract(
    const WorkingSet* self, bint stands_for_all, LP* part, Arena* arena
) except -1 nogil
# From the whole to the part: per line in, per member out.
cdef double* on_members(
    const WorkingSet* self, const double* values, Arena* arena
) except NULL nogil
# From the part to the whole: per member in, per line out. `others` may be NULL for zeros.
cdef void spread(
    const WorkingSet* self, const double* values, const double* others, double* out
) noexcept nogil
# The same for a basis of the part on the first `count` members. Rows that are left out are basic.
cdef void spread_basis(
    const WorkingSet* self, int count, const signed char* part, signed char* out
) noexcept nogil
# The other way. The lines that are not members must be at rest.
cdef signed char* gather_basis(
    const WorkingSet* self, const signed char* whole, Arena* arena
) except NULL nogil
