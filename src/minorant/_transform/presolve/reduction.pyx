"""Presolve (Andersen and Andersen, 1995): apply the rules while any applies, and write out what
remains.
"""

from libc.math cimport INFINITY
from libc.string cimport memset

from minorant._base.arena cimport Arena, doubles, ints, release, take
from minorant._base.precision cimport ROUNDING
from minorant._base.watch cimport Watch, expired
from minorant._kernels.vector cimport all_finite, fill
from minorant._linalg.matrix cimport LP, Compressed, Matrix, new_compressed, nonzeros, sparse_matrix

include "number.pxi"
include "workspace.pxi"
include "activity.pxi"
include "postsolve.pxi"

include "rules/redundant_row.pxi"
include "rules/forcing_row.pxi"
include "rules/multiple.pxi"
include "rules/fixed_column.pxi"
include "rules/dominated_column.pxi"
include "rules/merged_column.pxi"
include "rules/substitution.pxi"
include "rules/priced_slack.pxi"
include "rules/duplicates.pxi"
include "rules/implied_row.pxi"
include "rules/dual_bound.pxi"
include "rules/dependent_row.pxi"
include "rules/loose_bound.pxi"

# Another round follows one that removed this share of the variables, so the time stays linear.
cdef const double WORTH_A_ROUND = 0.1
# From this many variables the scratch arrays go back to the system, which is worth its calls.
cdef const int SCRATCH_FROM = 500_000


cdef int visit_column(Workspace* w, int col) except -1 nogil:
    cdef Variable* it = &w.at[col]
    if is_fixed(it):
        fix_column(w, col, it.bound[LOWER])
    elif is_slack(it):
        merge_column(w, col, it.line[0].other, -it.line[0].value)
    elif may_scan(it) and not fix_dominated_column(w, col) and it.length == 1:
        substitute_if_free(w, col)
        if not it.removed and is_fixed(&w.at[it.line[0].other]):
            revisit(w, it.line[0].other)  # which may take it for a slack
    return 0


cdef int visit_row(Workspace* w, int row) except -1 nogil:
    cdef Variable* it = &w.at[row]
    cdef const ActivityBound* extreme = measure_activity(w, row)
    if extreme == NULL or drop_redundant_sides(w, row, extreme):
        return 0
    if it.length == 1:
        absorb_row(w, row, it.line[0].other, it.line[0].value)
    elif not force_row(w, row, extreme) and is_fixed(it):
        if not (it.length == 2 and substitute_doubleton(w, row)):
            fold_priced_slack(w, row)
    return 0


cdef bint visit_all(Workspace* w) except -1 nogil:
    """Apply the rules that look at one line, to each that has changed. False if presolve ends."""
    cdef int q
    while w.waiting and not must_stop(w):
        q = dequeue(w)
        if w.at[q].removed:
            continue
        if q < w.history.cols:
            visit_column(w, q)
        else:
            visit_row(w, q)
    return w.farkas == NULL and not expired(w.watch)


cdef bint run_round(Workspace* w, Bucket* table) except -1 nogil:
    """Apply the rules that look at the whole LP. False if presolve ends."""
    renew_scans(w)
    reduce_duplicates(w, 0, w.history.cols, table)
    reduce_duplicates(w, w.history.cols, w.history.count, table)
    if visit_all(w):
        drop_implied_sides(w)
    if visit_all(w):
        fix_by_dual_bounds(w)
    if visit_all(w):
        substitute_free_columns(w)
    return visit_all(w)


cdef int apply_rules(Workspace* w) except -1 nogil:
    cdef History* history = w.history
    cdef size_t longer = max(history.cols, history.count - history.cols)
    cdef Bucket* table = <Bucket*>take(w.scratch, (2 * longer + PROBES) * sizeof(Bucket))
    fill(history.count, 0, history.work)
    if not visit_all(w):
        return 0
    cdef int before = history.length
    while run_round(w, table):
        if history.length - before <= WORTH_A_ROUND * (history.count - before):
            drop_dependent_rows(w)
            drop_loose_bounds(w)
            break
        before = history.length
    return 0


cdef int write_matrix(Workspace* w, int* origin, Matrix* A) except -1 nogil:
    """Number the variables that are left. A is kept if that is all of them."""
    cdef int k, q, cols = 0, count = 0, entries = 0
    cdef int* place = w.queue  # which is done with
    cdef Compressed csr
    cdef Nonzero entry
    for q in range(w.history.count):
        if not w.at[q].removed:
            origin[count], place[q] = q, count
            count += 1
            if q < w.history.cols:
                cols += 1
                entries += w.at[q].length
    if count == w.history.count:
        return 0
    new_compressed(&csr, count - cols, entries, w.arena)
    entries = 0
    for k in range(cols, count):
        for entry in w.at[origin[k]].line[:w.at[origin[k]].length]:
            csr.index[entries], csr.values[entries] = place[entry.other], entry.value
            entries += 1
        csr.start[k - cols + 1] = entries
    A[0] = sparse_matrix(cols, csr)
    return 0


cdef bint write_out(Workspace* w, Reduction* out) except -1 nogil:
    """Returns False if a number has overflowed."""
    write_matrix(w, out.origin, &out.lp.A)
    cdef Matrix A = out.lp.A
    cdef double* cost = doubles(w.arena, A.cols)
    cdef double* lower = doubles(w.arena, A.cols + A.rows)
    cdef double* upper = doubles(w.arena, A.cols + A.rows)
    cdef Variable* it
    cdef int k
    for k in range(A.cols + A.rows):
        it = &w.at[out.origin[k]]
        lower[k], upper[k] = it.bound[LOWER].value, it.bound[UPPER].value
        if not (lower[k] < INFINITY and upper[k] > -INFINITY):
            return False
        if k < A.cols:
            cost[k] = it.cost.value
    out.lp = LP(A, cost, lower, upper, w.offset)
    return (
        is_finite(w.offset) and all_finite(A.cols, cost) and all_finite(nonzeros(&A), A.csr.values)
    )


cdef void leave_unchanged(const LP* lp, Reduction* out) noexcept nogil:
    cdef int q
    out.lp, out.farkas, out.ray = lp[0], NULL, NULL
    out.lp.A = sparse_matrix(lp.A.cols, lp.A.csr)
    out.history.length = 0
    for q in range(out.history.count):
        out.origin[q] = q


cdef int presolve(const LP* lp, Reduction* out, Arena* arena, Watch* watch) except -1 nogil:
    cdef Workspace w
    cdef Arena scratch
    out.original, out.history = lp, new_history(lp, arena)
    out.origin = ints(arena, out.history.count)
    leave_unchanged(lp, out)
    if expired(watch):
        return 0
    cdef bint is_large = out.history.count >= SCRATCH_FROM
    memset(&scratch, 0, sizeof(Arena))
    try:
        load(&w, lp, out.history, arena, &scratch if is_large else arena, watch)
        apply_rules(&w)
        out.farkas, out.ray = w.farkas, NULL if w.farkas else w.ray
        if not w.farkas and (watch.expired or not write_out(&w, out)):
            leave_unchanged(lp, out)
    finally:
        release(&scratch)
    return 0


cdef void restore_solution(
    const Reduction* reduction, const double* x, const double* y, double* full_x, double* full_y
) noexcept nogil:
    restore_primal(reduction, 1, x, full_x)
    restore_dual(reduction, x, y, full_y)


cdef void restore_vertex(
    const Reduction* reduction, const double* x, const double* y, const signed char* basis,
    double* full_x, double* full_y, signed char* full_basis,
) noexcept nogil:
    cdef const LP* lp = reduction.original
    cdef Postsolve primal = start_primal(reduction, 1, x), dual = start_dual(reduction, x, y)
    cdef double bound
    cdef int j
    unwind_vertex(reduction, basis, &primal, &dual)
    memcpy(full_basis, reduction.history.status, reduction.history.count)
    copy(lp.A.rows, dual.of + lp.A.cols, full_y)
    for j in range(lp.A.cols):
        bound = lp.lower[j] if full_basis[j] == AT_LOWER else lp.upper[j]
        full_x[j] = bound if side_of(full_basis[j]) != NONE and is_finite(bound) else primal.of[j]


cdef void restore_farkas(
    const Reduction* reduction, const double* y, double* full_y
) noexcept nogil:
    restore_dual(reduction, NULL, y, full_y)


cdef void restore_ray(const Reduction* reduction, const double* x, double* full_x) noexcept nogil:
    restore_primal(reduction, 0, x, full_x)
