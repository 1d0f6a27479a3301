# The matrix M = [−A  I] of the revised simplex method, scaled, so that M·(x, Ax) = 0. It is held by
# columns, and by rows with the nonbasic entries first, from which a pivot row is summed (PRICE).

from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.lu.storage cimport Packed
from minorant._linalg.matrix cimport Compressed, Matrix

cdef struct SplitMatrix:
    Compressed columns, rows
    int* nonbasic_end  # per row
    int* in_row  # per entry of `columns`: its place in `rows`
    int* in_column  # and the reverse
    double* sums  # per variable; zero between calls

# A is divided by the rows' units and multiplied by the columns'. All variables start as nonbasic.
# False if the watch expired before a large one was complete: it is then of no use.
cdef bint new_split_matrix(
    SplitMatrix* self, const Matrix* A, const double* unit, Arena* arena, Watch* watch
) except -1 nogil
cdef void make_basic(SplitMatrix* self, int variable) noexcept nogil
cdef void make_nonbasic(SplitMatrix* self, int variable) noexcept nogil
# dense[j] += factor·(Mᵀρ)[j] for the nonbasic j.
cdef void add_rows(const SplitMatrix* self, Packed rho, double factor, double* dense) noexcept nogil
# The nonbasic entries of Mᵀρ that exceed `negligible`. Gives the work.
cdef double price(SplitMatrix* self, Packed rho, double negligible, Packed* out) noexcept nogil


cdef inline Packed column_of(const SplitMatrix* self, int variable) noexcept nogil:
    cdef int start = self.columns.start[variable]
    return Packed(
        self.columns.start[variable + 1] - start, self.columns.index + start,
        self.columns.values + start,
    )
