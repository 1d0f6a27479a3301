# Solve LPs from Cython, without the GIL:
#
#     from minorant cimport capi
#
# This file only ever grows, so an extension built against it runs with every later minorant.
# A handle serves one thread at a time. It keeps its memory from one solve to the next.

cdef struct Handle

cdef enum:  # what a solve returns
    OPTIMAL = 0
    INFEASIBLE = 1
    UNBOUNDED = 2
    INACCURATE = 3
    ITERATION_LIMIT = 4
    TIME_LIMIT = 5
    CUTOFF = 8
    BAD_INPUT = -1  # a NaN, an infinite cost or entry, a negative size or a bad sparse index
    OUT_OF_MEMORY = -2

cdef Handle* create() noexcept nogil  # NULL if out of memory
cdef void destroy(Handle* handle) noexcept nogil

# The names are "tol", "max_iter", "time_limit", "presolve", "maximize", "crossover" (1, 0, or −1
# for the default) and "warm_start". The last starts a solve from the basis of the previous one of
# the same shape, and from its factors if the matrix is the same. "cutoff" is as in minorant.solve,
# and "max_pivots" limits the pivots. Infinity lifts a limit. Gives 0 or BAD_INPUT.
cdef int set_option(Handle* handle, const char* name, double value) noexcept nogil

# Minimise c·x subject to row_lower <= Ax <= row_upper and lower <= x <= upper. A is row-major.
# NULL stands for the default of a bound: 0 for `lower`, and none for the others.
cdef int solve_dense(
    Handle* handle, int rows, int cols, const double* c, const double* A,
    const double* row_lower, const double* row_upper, const double* lower, const double* upper,
) noexcept nogil
# The same with A in compressed rows. A column appears at most once in a row.
cdef int solve_sparse(
    Handle* handle, int rows, int cols, const double* c,
    const int* indptr, const int* indices, const double* values,
    const double* row_lower, const double* row_upper, const double* lower, const double* upper,
) noexcept nogil

# The last solve's answer, as in minorant.Result. The arrays live until the handle's next solve,
# and are NULL after an error.
cdef double objective(const Handle* handle) noexcept nogil
cdef int iterations(const Handle* handle) noexcept nogil
cdef const double* x(const Handle* handle) noexcept nogil
cdef const double* row_duals(const Handle* handle) noexcept nogil
cdef const double* col_duals(const Handle* handle) noexcept nogil
cdef const double* certificate(const Handle* handle) noexcept nogil  # NULL if there is none
cdef long long pivots(const Handle* handle) noexcept nogil
# The statuses of minorant.Basis, the columns' and then the rows'. NULL if there is no basis.
cdef const signed char* basis(const Handle* handle) noexcept nogil
cdef double bound(const Handle* handle) noexcept nogil
cdef const double* row_values(const Handle* handle) noexcept nogil

# Start the next solve, which must have this shape, from these statuses by the simplex method. They
# are copied. Gives 0, BAD_INPUT or OUT_OF_MEMORY.
cdef int set_basis(Handle* handle, int rows, int cols, const signed char* status) noexcept nogil
