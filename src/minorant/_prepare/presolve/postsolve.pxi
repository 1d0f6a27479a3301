# The way back. Each undo turns an answer of the LP after its step into one of the LP before it.
# A ray is a solution with every finite bound at zero, and Farkas multipliers are duals with every
# cost at zero, so one undo serves all three.

from libc.math cimport fabs

from minorant._kernels.arena cimport Arena, take_zeroed, zeros
from minorant._kernels.matrix cimport LP
from minorant._kernels.vector cimport copy, fill

cdef struct Answer:
    const Quantity* at
    bint is_dual  # which half of each undo runs
    double weight  # of costs and finite bounds: 1 for a solution, 0 for a certificate
    double* of  # per quantity: x and Ax, or c − Aᵀy and y


cdef inline double weighted(const Answer* answer, double bound) noexcept nogil:
    return answer.weight * bound if is_finite(bound) else bound


cdef inline double bound_of(const Answer* answer, int q, int side) noexcept nogil:
    return weighted(answer, answer.at[q].bound[side].value)


cdef inline Number along(const Answer* answer, int q, double start) noexcept nogil:
    """start − (the line of q)·answer"""
    cdef Entry entry
    cdef Number sum = Number(0, 0)
    for entry in answer.at[q].line[:answer.at[q].length]:
        sum.value -= entry.value * answer.of[entry.other]
        sum.size += fabs(entry.value * answer.of[entry.other])
    return plus(sum, exact(start))


cdef inline double activity(const Answer* answer, int row) noexcept nogil:
    return -along(answer, row, 0).value


cdef inline Number reduced_cost(const Answer* answer, int col) noexcept nogil:
    return along(answer, col, answer.weight * answer.at[col].cost.value)


cdef inline void add_column(Answer* answer, int col, double x) noexcept nogil:
    cdef Entry entry
    for entry in answer.at[col].line[:answer.at[col].length]:
        answer.of[entry.other] += entry.value * x


cdef void unwind(const History* history, bint is_dual, double weight, double* of) noexcept nogil:
    """Complete `of`, which holds the x or the y of what is left, and zeros elsewhere."""
    cdef Answer answer = Answer(history.at, is_dual, weight, of)
    cdef int q, k
    if history.length == 0:
        return
    for q in range(0 if is_dual else history.cols, history.cols if is_dual else history.count):
        if not history.at[q].removed:
            of[q] = reduced_cost(&answer, q).value if is_dual else activity(&answer, q)
    for k in reversed(range(history.length)):
        history.steps[k].undo(&history.steps[k], &answer)


cdef int certify(
    Workspace* w, bint is_farkas, int q, double amount, int partner, double partner_amount
) except -1 nogil:
    """Restore a certificate that has two entries in the present LP."""
    cdef double* of = zeros(w.arena, w.history.count)
    of[q] = amount
    of[partner] += partner_amount
    unwind(w.history, is_farkas, 0, of)
    if is_farkas:
        w.farkas = of + w.history.cols
    else:
        w.ray = of
        for q in range(w.history.cols):  # only feasibility is still in question
            w.at[q].cost = Number(0, 0)
            enqueue(w, q)
    return 0


cdef inline Number least(const LP* lp, int q, double multiplier) noexcept nogil:
    """The least of multiplier·q within the bounds of q."""
    if multiplier == 0:
        return Number(0, 0)
    return exact(multiplier * (lp.lower[q] if multiplier > 0 else lp.upper[q]))


cdef bint farkas_holds(const LP* lp, const double* y, Arena* arena) except -1 nogil:
    """Whether y proves infeasibility by more than the cancellation in the original data."""
    cdef Number* duals = <Number*>take_zeroed(arena, lp.A.cols * sizeof(Number))
    cdef Number bound = Number(0, 0)
    cdef int i, j, p
    for i in range(lp.A.rows):
        bound = plus(bound, least(lp, lp.A.cols + i, y[i]))
        for p in range(lp.A.csr.start[i], lp.A.csr.start[i + 1]):
            j = lp.A.csr.index[p]
            duals[j].value -= lp.A.csr.values[p] * y[i]
            duals[j].size += fabs(lp.A.csr.values[p] * y[i])
    for j in range(lp.A.cols):
        if fabs(duals[j].value) > CANCELLED * duals[j].size:
            bound = plus(bound, least(lp, j, duals[j].value))
    return bound.value > CANCELLED * bound.size


cdef void restore(
    const Reduction* reduction, bint is_dual, double weight, const double* part, double* full
) noexcept nogil:
    cdef const History* history = reduction.history
    cdef int k, cols = reduction.lp.A.cols
    cdef const int* origin = reduction.origin + (cols if is_dual else 0)
    fill(history.count, 0, history.work)
    for k in range(reduction.lp.A.rows if is_dual else cols):
        history.work[origin[k]] = part[k]
    unwind(history, is_dual, weight, history.work)
    if is_dual:
        copy(history.count - history.cols, history.work + history.cols, full)
    else:
        copy(history.cols, history.work, full)
