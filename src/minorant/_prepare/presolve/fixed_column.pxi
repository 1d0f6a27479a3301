# A column whose value is known moves into the bounds of its rows and into the offset.


cdef void fix_column(Workspace* w, int col, Number x) noexcept nogil:
    cdef Entry entry
    remove(w, col, undo_fix_column).factor = x.value
    if x.value != 0:
        w.offset += w.at[col].cost.value * x.value
        for entry in w.at[col].line[:w.at[col].length]:
            shift_bounds(&w.at[entry.other], times(-entry.value, x))


cdef void undo_fix_column(const Step* step, Answer* answer) noexcept nogil:
    if answer.is_dual:
        answer.of[step.gone] = reduced_cost(answer, step.gone).value
    elif answer.weight * step.factor != 0:
        answer.of[step.gone] = step.factor
        add_column(answer, step.gone, step.factor)
