# A singleton with a cost is a slack too, once its equation has passed that cost to the other
# columns. The residual of a median regression is one.


cdef void fold_priced_slack(Workspace* w, int row) noexcept nogil:
    cdef Variable* it = &w.at[row]
    cdef Nonzero entry, slack = Nonzero(NONE, 0, 0)
    for entry in it.line[:it.length]:
        if w.at[entry.other].length == 1:
            slack = entry
            break
    if slack.other == NONE:
        return
    cdef Number price = over(w.at[slack.other].cost, slack.value)
    for entry in it.line[:it.length]:
        if not can_bear(&w.at[entry.other], price.value * entry.value):
            return
    w.offset += price.value * it.bound[LOWER].value
    merge_column(w, slack.other, row, -slack.value).undo = undo_priced_slack
    for entry in it.line[:it.length]:
        shift_cost(&w.at[entry.other], times(-entry.value, price))
        enqueue(w, entry.other)


cdef inline bint can_bear(const Variable* col, double change) noexcept nogil:
    """The price may be a penalty that no optimum pays, so it must not drown the column's dual."""
    if col.cost.size == 0:
        return not has_bound(col, LOWER) and not has_bound(col, UPPER)
    return not swamps(change, col.cost.size)


cdef void undo_priced_slack(const Removal* step, Postsolve* solution) noexcept nogil:
    cdef double price = -solution.weight * solution.at[step.gone].cost.value / step.factor
    undo_merge_column(step, solution)
    if solution.is_dual:
        solution.of[step.partner] = plus(exact(solution.of[step.partner]), exact(price)).value
