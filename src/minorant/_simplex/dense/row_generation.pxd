from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.matrix cimport LP
from minorant._simplex.dense.basis cimport DenseBasis

cdef struct RowSet:  # an LP with some of the rows of the whole
    LP lp
    int* origin  # per row: its row in the whole; NULL in the whole itself
    double* activity  # at the x that it was last priced at

cdef struct RowGeneration:
    RowSet whole
    RowSet pool  # what most rounds price; the whole, if that is not much longer
    RowSet part  # what the tableau holds
    DenseBasis basis
    double* x  # the refined vertex at which the whole was last priced
    double* y  # per row of the part
    double* rough_x
    Arena* arena
    bint is_warm
    int batch  # the most rows that a round takes in
    int* replaced  # the rows of the tableau that it puts them in
    double* slack  # per row of the tableau
    double* substitution  # the columns in terms of the nonbasic variables
    double* new_rows
    double* new_entries

# The rows of the tableau, before and after they are padded to whole vectors. The LP must have more.
cdef double least_part_rows(int cols) noexcept nogil
cdef int part_rows(int cols) noexcept nogil
# `start` holds the statuses of the whole LP, or is NULL.
cdef int new_row_generation(
    RowGeneration* self, const LP* lp, const signed char* start, Arena* arena
) except -1 nogil
# As `dense_dual`. If the part is optimal, it violates no other row by more than rounding.
cdef int generate_rows(RowGeneration* self, Watch* watch) except -1 nogil
