"""Going back to the basis before a change that has been undone."""

from libc.math cimport fabs
from libc.string cimport memcmp, memcpy

from minorant._base.status cimport AT_LOWER, AT_UPPER
from minorant._driver.warm.memory cimport (
    Detour, Detours, KeptVertex, WarmStart, forget_detours, note_basis_of_factors, return_to_basis,
)
from minorant._kernels.vector cimport copy
from minorant._linalg.matrix cimport LP
from minorant._simplex.revised.simplex cimport TOLERANCE


cdef void follow_detour(WarmStart* warm, const LP* lp) noexcept nogil:
    cdef Detours* detours = &warm.detours
    take_cost(detours, lp)
    if warm.is_basis_new:  # the user has said where to start
        forget_detours(detours)
    elif is_undone(warm, lp, &detours.outer):
        go_back(warm, lp, &detours.outer)
        detours.inner.cuts = 0
    elif is_undone(warm, lp, &detours.inner):
        go_back(warm, lp, &detours.inner)
    elif detours.has_latest and is_cut_off(warm, lp, detours.latest):
        if keeps_support(warm, lp, detours.latest):
            set_out(warm, lp)
    detours.has_latest = False


cdef void note_optimum(
    WarmStart* warm, const LP* lp, const double* activity, const signed char* basis
) noexcept nogil:
    cdef Detours* detours = &warm.detours
    take_cost(detours, lp)
    detours.has_latest = basis != NULL
    if detours.has_latest:
        copy(warm.cols, warm.last.point, detours.latest.value)
        copy(warm.rows, activity, detours.latest.value + warm.cols)
        memcpy(detours.latest.status, basis, <size_t>warm.cols + warm.rows)


cdef void take_cost(Detours* self, const LP* lp) noexcept nogil:
    """No vertex that is kept is optimal for another."""
    if memcmp(self.cost, lp.cost, lp.A.cols * sizeof(double)) != 0:
        copy(lp.A.cols, lp.cost, self.cost)
        forget_detours(self)


cdef inline double slack_of(const WarmStart* warm, int q, double value) noexcept nogil:
    return TOLERANCE * (warm.last.unit[q] + fabs(value))


cdef inline bint violates(const WarmStart* warm, const LP* lp, int q, double value) noexcept nogil:
    return max(lp.lower[q] - value, value - lp.upper[q]) > slack_of(warm, q, value)


cdef bint keeps_support(const WarmStart* warm, const LP* lp, KeptVertex vertex) noexcept nogil:
    """Whether none of the bounds that it rests on has receded from it."""
    cdef double gap
    cdef int q
    for q in range(warm.cols + warm.rows):
        gap = max(
            vertex.value[q] - lp.lower[q] if vertex.status[q] == AT_LOWER else 0,
            lp.upper[q] - vertex.value[q] if vertex.status[q] == AT_UPPER else 0,
        )
        if gap > slack_of(warm, q, vertex.value[q]):
            return False
    return True


cdef bint is_cut_off(const WarmStart* warm, const LP* lp, KeptVertex vertex) noexcept nogil:
    cdef int q
    for q in range(warm.cols + warm.rows):
        if violates(warm, lp, q, vertex.value[q]):
            return True
    return False


cdef bint is_undone(const WarmStart* warm, const LP* lp, const Detour* detour) noexcept nogil:
    cdef int q
    for q in detour.cut[:detour.cuts]:
        if violates(warm, lp, q, detour.origin.value[q]):
            return False
    return detour.cuts > 0 and keeps_support(warm, lp, detour.origin)


cdef void list_cuts(const WarmStart* warm, const LP* lp, Detour* detour) noexcept nogil:
    cdef int q, cuts = 0
    for q in range(warm.cols + warm.rows):
        detour.cut[cuts] = q
        cuts += violates(warm, lp, q, detour.origin.value[q])
    detour.cuts = cuts


cdef void set_out(WarmStart* warm, const LP* lp) noexcept nogil:
    """From the latest vertex. The outer detour stays for as long as it could be undone."""
    cdef Detours* detours = &warm.detours
    cdef Detour* detour = &detours.outer
    if detour.cuts > 0 and keeps_support(warm, lp, detour.origin):
        detour = &detours.inner
    detour.origin, detours.latest = detours.latest, detour.origin
    note_basis_of_factors(warm)
    copy(<Py_ssize_t>warm.cols + warm.rows, warm.last.edge_weight, detour.edge_weight)
    list_cuts(warm, lp, detour)


cdef void go_back(WarmStart* warm, const LP* lp, Detour* detour) noexcept nogil:
    """Any bound that cuts off its origin now makes the next detour from there."""
    return_to_basis(warm, detour.origin.status)
    copy(<Py_ssize_t>warm.cols + warm.rows, detour.edge_weight, warm.last.edge_weight)
    list_cuts(warm, lp, detour)
