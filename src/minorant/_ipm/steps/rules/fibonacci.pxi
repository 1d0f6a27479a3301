# Fibonacci search: the fewest values of φ that shrink an interval by a given factor.

cdef double fibonacci_round(LineSearch* search) noexcept nogil:
    """Shrink the bracket to the tolerance times its upper end, and return the best step seen."""
    cdef double lesser = 1, greater = 2  # consecutive Fibonacci numbers
    while (lesser + greater) * INTERVAL_TOLERANCE * search.high < 2 * (search.high - search.low):
        lesser, greater = greater, lesser + greater
    cdef double cell = (search.high - search.low) / (lesser + greater)
    cdef double left = search.low + lesser * cell, right = search.low + greater * cell
    cdef double left_value = value_at(search, left), right_value = value_at(search, right)
    while greater > 2:
        lesser, greater = greater - lesser, lesser
        if left_value < right_value:
            search.high, right, right_value = right, left, left_value
            left = search.low + lesser * cell
            left_value = value_at(search, left)
        else:
            search.low, left, left_value = left, right, right_value
            right = search.low + greater * cell
            right_value = value_at(search, right)
    if left_value < right_value:
        search.high = right
        return left
    search.low = left
    return right


cdef inline bint falls_into(LineSearch* search, double alpha) noexcept nogil:
    return value_at(search, alpha) < value_at(search, (1 - INTERVAL_TOLERANCE) * alpha)


cdef Step fibonacci_step(const Merit* merit) noexcept nogil:
    cdef LineSearch search
    if not begin_search(&search, merit):
        return searched(&search, search.longest)
    if merit.delta > 0:  # φ′(α) > δ − n/α
        search.high = min(search.high, merit.n / merit.delta)
    if search.high == merit.cap and falls_into(&search, merit.cap):
        return searched(&search, merit.cap)
    cdef double alpha = fibonacci_round(&search)
    # The tolerance is relative to the step, which may be far shorter than the first interval.
    while search.low < (1 - 2 * INTERVAL_TOLERANCE) * search.high and search.passes < MOST_PASSES:
        alpha = fibonacci_round(&search)
    return searched(&search, alpha)


register("fibonacci", fibonacci_step)
