# An equation that is a combination of others goes, if its bound agrees with theirs. No elimination
# is run: one multiplier is set to 1, and each column with one unknown multiplier gives that one.
# This finds the dependencies of networks and of transport problems, in linear time.

from libc.math cimport fabs

from minorant._base.arena cimport int_zeros, ints, take, take_zeroed, zeros

cdef struct Combination:
    double* multiplier  # per variable, and zero outside the combination
    char* is_known  # per variable: the row has its multiplier, or had it in an earlier combination
    int* rows  # those whose multiplier is not zero
    int length
    Number* total  # per column: its entry in the combination
    int* unknowns  # per column: its equations that have no multiplier yet
    int* ready  # a stack of columns with one of those
    int waiting


cdef int drop_dependent_rows(Workspace* w) except -1 nogil:
    cdef Combination sum
    cdef int row
    new_combination(w, &sum)
    propagate_multipliers(w, &sum)  # they are zero: these rows are in no dependency
    for row in range(w.history.cols, w.history.count):
        if not sum.is_known[row] and not must_stop(w):
            add_to_combination(w, &sum, row, 1)
            propagate_multipliers(w, &sum)
            if cancels(w, &sum):
                reconcile(w, &sum)
            clear_combination(w, &sum)
    return 0


cdef int new_combination(Workspace* w, Combination* sum) except -1 nogil:
    cdef int q, cols = w.history.cols, count = w.history.count
    cdef Nonzero entry
    sum[0] = Combination(
        w.history.work, <char*>take(w.arena, count), ints(w.arena, count - cols), 0,
        <Number*>take_zeroed(w.arena, cols * sizeof(Number)), int_zeros(w.arena, cols),
        ints(w.arena, cols), 0,
    )
    for q in range(cols, count):
        sum.is_known[q] = w.at[q].removed or not is_fixed(&w.at[q])
        if not sum.is_known[q]:
            for entry in w.at[q].line[:w.at[q].length]:
                sum.unknowns[entry.other] += 1
    for q in range(cols):
        if sum.unknowns[q] == 1:
            sum.ready[sum.waiting] = q
            sum.waiting += 1
    return 0


cdef inline void add_to_combination(
    const Workspace* w, Combination* sum, int row, double multiplier
) noexcept nogil:
    cdef Nonzero entry
    sum.is_known[row] = True
    for entry in w.at[row].line[:w.at[row].length]:
        sum.unknowns[entry.other] -= 1
        if sum.unknowns[entry.other] == 1:
            sum.ready[sum.waiting] = entry.other
            sum.waiting += 1
    if multiplier != 0:
        sum.multiplier[row], sum.rows[sum.length] = multiplier, row
        sum.length += 1
        for entry in w.at[row].line[:w.at[row].length]:
            sum.total[entry.other] = plus(sum.total[entry.other], exact(multiplier * entry.value))


cdef void propagate_multipliers(const Workspace* w, Combination* sum) noexcept nogil:
    cdef Nonzero entry
    cdef int col
    while sum.waiting:
        sum.waiting -= 1
        col = sum.ready[sum.waiting]
        if sum.unknowns[col] == 1:
            for entry in w.at[col].line[:w.at[col].length]:
                if not sum.is_known[entry.other]:
                    add_to_combination(w, sum, entry.other, -sum.total[col].value / entry.value)
                    break


cdef bint cancels(const Workspace* w, const Combination* sum) noexcept nogil:
    cdef Nonzero entry
    cdef int row
    for row in sum.rows[:sum.length]:
        for entry in w.at[row].line[:w.at[row].length]:
            if sum.total[entry.other].value != 0:
                return False
    return True


cdef int reconcile(Workspace* w, const Combination* sum) except -1 nogil:
    """The bounds must cancel too. If they nearly do, each takes its share of what is left over."""
    cdef Number excess = Number(0, 0)
    cdef double allowed = 0
    cdef int row, longest = sum.rows[0]
    for row in sum.rows[:sum.length]:
        excess = plus(excess, times(sum.multiplier[row], w.at[row].bound[LOWER]))
        allowed += fabs(sum.multiplier[row]) * leeway(&w.at[row])
        if w.at[row].length > w.at[longest].length:
            longest = row
    cdef double own = fabs(sum.multiplier[longest]) * tolerance(0, w.at[longest].noise)
    if fabs(excess.value) > max(allowed, own):
        return certify_combination(w, sum, 1 if excess.value > 0 else -1)
    if 0 < fabs(excess.value) <= allowed:
        for row in sum.rows[:sum.length]:
            move_equation(&w.at[row], -excess.value / allowed, sum.multiplier[row])
    drop_row(w, longest)
    return 0


cdef inline double leeway(const Variable* row) noexcept nogil:
    """A zero stays zero: moving it could leave the row without a non-negative solution."""
    return min(DOUBTFUL * fabs(row.bound[LOWER].value), LARGEST_TOLERATED)


cdef inline void move_equation(Variable* row, double share, double multiplier) noexcept nogil:
    row.bound[LOWER].value += (share if multiplier > 0 else -share) * leeway(row)
    row.bound[UPPER] = row.bound[LOWER]


cdef int certify_combination(Workspace* w, const Combination* sum, double sign) except -1 nogil:
    cdef double* y = zeros(w.arena, w.history.count)
    cdef int row
    for row in sum.rows[:sum.length]:
        y[row] = sign * sum.multiplier[row]
    restore_certificate(w, True, y)
    return 0


cdef void clear_combination(const Workspace* w, Combination* sum) noexcept nogil:
    cdef Nonzero entry
    cdef int row
    for row in sum.rows[:sum.length]:
        sum.multiplier[row] = 0
        for entry in w.at[row].line[:w.at[row].length]:
            sum.total[entry.other] = Number(0, 0)
    sum.length = 0
