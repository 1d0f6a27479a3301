# The LU factors of a basis B, with Forrest-Tomlin updates:  B⁻¹ = U⁻¹ Rₖ ⋯ R₁ L⁻¹.
#
# Inside, rows and columns are numbered by their pivot *step*, so L and U are triangular as stored.
# An update retires one step and appends another. Outside, a column of B has a *position*, which
# neither an update nor a new factorisation changes.

from libc.stdint cimport uint64_t

from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.lu.elimination cimport Elimination
from minorant._linalg.lu.storage cimport Packed, Store
from minorant._linalg.matrix cimport Compressed

cdef struct LU:
    Arena* arena  # storage grows here, so it must not be rewound while the LU lives
    int order, updates, max_updates
    double most_entries  # of R. With a dense row in B, each update may bring one.
    int first_lower  # the first step with entries in L
    int* step_of_row
    int* row_of_step
    int* step_of_position
    int* position_of_step
    double* inverse_pivots  # per step; 0 once it is retired, which voids its entries
    Store L_columns, L_rows, U_columns, U_rows
    Store R_rows  # per update: the steps that its new step is summed from
    Store R_columns  # the same per step
    double negligible  # a solve drops values below this
    double* work  # per step; zero between solves
    uint64_t* marks  # a bit per step, set where `work` may be nonzero
    Packed spike, partial_row  # what the last solves kept for an update
    Elimination elimination
    # Counts of operations: of the factorisation; that its updates have cost the solves; of all.
    double factor_work, drag, total_work

cdef int new_lu(LU* self, int order, int most_candidates, Arena* arena) except -1 nogil
# Factor the columns M[variables[:count]], where the last `order` columns of M are the identity.
# Dependent columns are replaced by those, and so are any left when the watch expires. Afterwards
# variables[:order] is the basis. Gives the number of columns that were left out or added.
cdef int factorise(
    LU* self, const Compressed* M, int* variables, int count, double threshold, double least_pivot,
    Watch* watch,
) except -1 nogil
