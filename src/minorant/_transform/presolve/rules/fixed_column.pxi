# A column whose value is known moves into the bounds of its rows and into the offset.


cdef void fix_column(Workspace* w, int col, Number x) noexcept nogil:
    cdef Nonzero entry
    remove(w, col, undo_fix_column, make_nonbasic).factor = x.value
    if x.value != 0:
        w.offset += w.at[col].cost.value * x.value
        for entry in w.at[col].line[:w.at[col].length]:
            shift_bounds(&w.at[entry.other], times(-entry.value, x))


cdef void undo_fix_column(const Removal* step, Postsolve* solution) noexcept nogil:
    if solution.is_dual:
        solution.of[step.gone] = reduced_cost(solution, step.gone).value
    elif solution.weight * step.factor != 0:
        solution.of[step.gone] = step.factor
        add_column(solution, step.gone, step.factor)
