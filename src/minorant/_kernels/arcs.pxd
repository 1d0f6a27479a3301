# Pricing the arcs of a network. An arc's gain is π[head] − π[tail] − cost. Each function gives the
# first arc with the largest gain, or `floor` as the value if none gains more.

from minorant._kernels.pivoting cimport Peak

cdef Peak best_of_arcs(
    Py_ssize_t n, const int* tail, const int* head, const double* cost, const double* potential,
    double floor,
) noexcept nogil
# The arcs share one end, with the potential `shared`, and those of the others lie side by side.
# `sign` is 1 if the shared end is the tail, and else −1.
cdef Peak best_of_fan(
    Py_ssize_t n, const double* cost, const double* others, double shared, double sign, double floor
) noexcept nogil
