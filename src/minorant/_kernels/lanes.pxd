# Tiny LPs of one shape, one in each lane of a vector, as condensed tableaux: value = T·x. Entry k
# of an array is at k·width + lane. No lane's numbers ever depend on another's.

cdef enum:
    MOST_LANES = 8

cdef struct Lanes:
    Py_ssize_t rows, cols, width
    double* entries  # by rows
    # Per position: the nonbasic variables, one for each column, and then the basic ones.
    int* variable
    double* lower
    double* upper
    double* value
    double* scale  # per variable: x = scale·(scaled x), and scaled activity = scale·activity
    # Per column:
    double* dual  # the cost, and then the reduced cost
    double* pivot_row
    double* enters  # 1 in the pivot column, else 0
    # Per lane:
    double[MOST_LANES] far_bound  # the artificial one
    double[MOST_LANES] dual_tolerance
    int[MOST_LANES] pivots
    bint[MOST_LANES] is_optimal  # within its artificial bounds

cdef int vector_width() noexcept nogil
# From the user's entries, costs and bounds, with every row basic.
cdef void pivot_lanes(Lanes* lanes, int most_pivots) noexcept nogil
