# Postsolve. Each undo turns a solution of the LP after its step into one of the LP before it.
# A ray is a solution with every finite bound at zero, and Farkas multipliers are duals with every
# cost at zero, so one undo serves all three. For a vertex, a second undo follows each one and sets
# the statuses: it makes one variable basic for each row that the step restores.

from libc.math cimport fabs

from minorant._base.arena cimport zeros
from minorant._base.status cimport AT_LOWER, AT_UPPER, AT_ZERO, BASIC
from minorant._kernels.vector cimport copy, fill
from minorant._linalg.matrix cimport LP

cdef struct Postsolve:
    const Variable* at
    int cols
    bint is_dual  # which half of each undo runs
    double weight  # of costs and finite bounds: 1 for a solution, 0 for a certificate
    double* of  # per variable: x and Ax, or c − Aᵀy and y

cdef struct Vertex:  # per variable
    const Variable* at
    const double* value
    const double* dual
    signed char* status


cdef inline int status_at(int side) noexcept nogil:
    return AT_LOWER if side == LOWER else AT_UPPER


cdef inline int side_of(int status) noexcept nogil:
    return LOWER if status == AT_LOWER else UPPER if status == AT_UPPER else NONE


cdef inline int resting_status(const Vertex* vertex, int q, Interval bounds) noexcept nogil:
    """Where a nonbasic variable is. If it is fixed, that is the side which its dual picks."""
    if bounds.lower == bounds.upper:
        return AT_UPPER if vertex.dual[q] < 0 else AT_LOWER
    if vertex.value[q] <= bounds.lower:
        return AT_LOWER
    return AT_UPPER if vertex.value[q] >= bounds.upper else AT_ZERO


cdef inline Interval own_bounds(const Variable* variable) noexcept nogil:
    return Interval(variable.bound[LOWER].value, variable.bound[UPPER].value)


cdef void make_basic(const Removal* step, Vertex* vertex) noexcept nogil:
    vertex.status[step.gone] = BASIC


cdef void make_nonbasic(const Removal* step, Vertex* vertex) noexcept nogil:
    vertex.status[step.gone] = resting_status(vertex, step.gone, own_bounds(&vertex.at[step.gone]))


cdef inline double weighted(const Postsolve* solution, double bound) noexcept nogil:
    return solution.weight * bound if is_finite(bound) else bound


cdef inline Interval bounds_of(const Postsolve* solution, int q) noexcept nogil:
    cdef const Number* bound = &solution.at[q].bound[LOWER]
    return Interval(weighted(solution, bound[LOWER].value), weighted(solution, bound[UPPER].value))


cdef inline Number along(const Postsolve* solution, int q, double start) noexcept nogil:
    """start − (the line of q)·solution"""
    cdef Nonzero entry
    cdef Number sum = Number(0, 0)
    for entry in solution.at[q].line[:solution.at[q].length]:
        sum.value -= entry.value * solution.of[entry.other]
        sum.size += fabs(entry.value * solution.of[entry.other])
    return plus(sum, exact(start))


cdef inline Number with_noise(const Postsolve* solution, int row, Number sum) noexcept nogil:
    """A sum in the units of a row, made to settle on a bound that it meets but for noise."""
    return Number(sum.value, sum.size + solution.weight * solution.at[row].noise / ROUNDING)


cdef inline double activity(const Postsolve* solution, int row) noexcept nogil:
    return -along(solution, row, 0).value


cdef inline Number reduced_cost(const Postsolve* solution, int col) noexcept nogil:
    return along(solution, col, solution.weight * solution.at[col].cost.value)


cdef inline void add_column(Postsolve* solution, int col, double x) noexcept nogil:
    cdef Nonzero entry
    for entry in solution.at[col].line[:solution.at[col].length]:
        solution.of[entry.other] += entry.value * x


cdef void complete(const History* history, Postsolve* solution) noexcept nogil:
    """Add Ax to the x, or c − Aᵀy to the y, of the variables that are left."""
    cdef int q
    if solution.is_dual:
        for q in range(history.cols):
            if not history.at[q].removed:
                solution.of[q] = reduced_cost(solution, q).value
    else:
        for q in range(history.cols, history.count):
            if not history.at[q].removed:
                solution.of[q] = activity(solution, q)


cdef void unwind(const History* history, Postsolve* solution) noexcept nogil:
    cdef int k
    for k in reversed(range(history.length)):
        history.steps[k].undo(&history.steps[k], solution)


cdef int certify(
    Workspace* w, bint is_farkas, int q, double amount, int partner, double partner_amount
) except -1 nogil:
    """Restore a certificate that has two entries in the present LP."""
    cdef double* of = zeros(w.arena, w.history.count)
    of[q] = amount
    of[partner] += partner_amount
    restore_certificate(w, is_farkas, of)
    return 0


cdef void restore_certificate(Workspace* w, bint is_farkas, double* of) noexcept nogil:
    cdef int q
    cdef Postsolve solution = Postsolve(w.at, w.history.cols, is_farkas, 0, of)
    complete(w.history, &solution)
    unwind(w.history, &solution)
    if is_farkas:
        w.farkas = of + w.history.cols
    else:
        w.ray = of
        for q in range(w.history.cols):  # only feasibility is still in question
            w.at[q].cost = Number(0, 0)
            enqueue(w, q)


cdef inline double picked_bound(const LP* lp, int q, double dual) noexcept nogil:
    return lp.lower[q] if dual > 0 else lp.upper[q]


cdef Postsolve start_primal(
    const Reduction* reduction, double weight, const double* x
) noexcept nogil:
    cdef const History* history = reduction.history
    cdef Postsolve solution = Postsolve(history.at, history.cols, False, weight, history.work)
    cdef int k
    fill(history.count, 0, solution.of)
    for k in range(reduction.lp.A.cols):
        solution.of[reduction.origin[k]] = x[k]
    if history.length:
        complete(history, &solution)
    return solution


cdef void restore_primal(
    const Reduction* reduction, double weight, const double* x, double* full_x
) noexcept nogil:
    cdef Postsolve solution = start_primal(reduction, weight, x)
    unwind(reduction.history, &solution)
    copy(solution.cols, solution.of, full_x)


cdef inline double column_dual(
    const Reduction* reduction, const Postsolve* solution, int k, const double* x
) noexcept nogil:
    """The reduced cost, unless it is an error of the method.

    That is one which picks a missing or a distant bound, or noise on a bound that x is not on.
    Passed on, it could become the dual of a slack row, whose bound may be 1e12.
    """
    cdef int col = reduction.origin[k]
    cdef Number dual = reduced_cost(solution, col)
    cdef double bound = picked_bound(&reduction.lp, k, dual.value)
    if not is_finite(bound):
        return 0
    if x == NULL or x[k] == bound:
        return dual.value
    if fabs(bound) > LOOSE * fabs(x[k]):
        return 0
    return denoised(dual, TOLERATED * dual.size + solution.at[col].noise).value


cdef Postsolve start_dual(
    const Reduction* reduction, const double* x, const double* y
) noexcept nogil:
    """x is NULL for Farkas multipliers."""
    cdef const History* history = reduction.history
    cdef const LP* lp = &reduction.lp
    cdef Postsolve solution = Postsolve(
        history.at, history.cols, True, x != NULL, history.dual_work
    )
    cdef int k
    fill(history.count, 0, solution.of)
    for k in range(lp.A.rows):
        if is_finite(picked_bound(lp, lp.A.cols + k, y[k])):
            solution.of[reduction.origin[lp.A.cols + k]] = y[k]
    for k in range(lp.A.cols if history.length else 0):
        solution.of[reduction.origin[k]] = column_dual(reduction, &solution, k, x)
    return solution


cdef void restore_dual(
    const Reduction* reduction, const double* x, const double* y, double* full_y
) noexcept nogil:
    cdef const History* history = reduction.history
    cdef Postsolve solution = start_dual(reduction, x, y)
    unwind(history, &solution)
    copy(history.count - history.cols, solution.of + history.cols, full_y)


cdef void unwind_vertex(
    const Reduction* reduction, const signed char* basis, Postsolve* primal, Postsolve* dual
) noexcept nogil:
    cdef const History* history = reduction.history
    cdef Vertex vertex = Vertex(history.at, primal.of, dual.of, history.status)
    cdef const Removal* step
    cdef int k, q
    for k in range(reduction.lp.A.cols + reduction.lp.A.rows):
        q = reduction.origin[k]
        vertex.status[q] = basis[k]
        if basis[k] == BASIC:
            dual.of[q] = 0
    for k in reversed(range(history.length)):
        step = &history.steps[k]
        step.undo(step, primal)
        step.undo(step, dual)
        step.undo_basis(step, &vertex)
