"""Sparse elimination with Markowitz's rule and threshold pivoting (Suhl and Suhl, 1990)."""

from libc.math cimport INFINITY, fabs
from libc.string cimport memset

from minorant._base.precision cimport ROUNDING
from minorant._linalg.lu.dense_block cimport eliminate_densely
from minorant._linalg.lu.elimination cimport (
    ACTIVE, REJECTED, CountLists, Elimination, record_pivot, record_upper, runs_late,
)
from minorant._linalg.lu.storage cimport Span, Store, line_length, make_space, push

cdef enum:
    SEARCHED_LINES = 4  # a longer search for a pivot saves hardly any fill
    DENSE_LEAST_ROWS = 12  # a smaller block does not repay its copying
    SEARCH_ENTRIES = 64  # about what the search for a pivot costs

# From this density, index arrays cost more than the zeros that they skip.
cdef const double DENSE_BLOCK_FROM = 0.5

cdef struct Nucleus:
    Elimination* active
    int rows, columns  # that still have entries
    double entries

cdef struct Pivot:
    int row, column
    double fill  # Markowitz's bound, (r − 1)(c − 1)


cdef inline void link(CountLists lists, int line, int count) noexcept nogil:
    cdef int first = lists.first[count]
    lists.next[line], lists.previous[line], lists.first[count] = first, -1 - count, line
    if first >= 0:
        lists.previous[first] = line


cdef inline void unlink(CountLists lists, int line) noexcept nogil:
    cdef int previous = lists.previous[line], next = lists.next[line]
    if previous >= 0:
        lists.next[previous] = next
    else:
        lists.first[-1 - previous] = next
    if next >= 0:
        lists.previous[next] = previous


cdef inline void list_row(Nucleus* self, int row) noexcept nogil:
    """An empty row is left for a logical variable."""
    if line_length(&self.active.rows, row):
        link(self.active.row_lists, row, line_length(&self.active.rows, row))
        self.rows += 1


cdef inline void unlist_row(Nucleus* self, int row) noexcept nogil:
    unlink(self.active.row_lists, row)
    self.rows -= 1


cdef inline void list_column(Nucleus* self, int column) noexcept nogil:
    cdef int length = line_length(&self.active.columns, column)
    if length:
        link(self.active.column_lists, column, length)
        self.active.largest[column] = -1
        self.columns += 1
        self.entries += length
    else:
        self.active.step_of_column[column] = REJECTED


cdef inline void unlist_column(Nucleus* self, int column) noexcept nogil:
    unlink(self.active.column_lists, column)
    self.columns -= 1
    self.entries -= line_length(&self.active.columns, column)


cdef inline int place_of(const Store* lines, int line, int index) noexcept nogil:
    cdef int p = lines.span[line].start
    while lines.index[p] != index:
        p += 1
    return p


cdef inline void drop_from_row(Elimination* active, int row, int column) noexcept nogil:
    cdef Store* rows = &active.rows
    rows.span[row].end -= 1
    rows.index[place_of(rows, row, column)] = rows.index[rows.span[row].end]


cdef inline void drop_from_column(Store* columns, int column, int p) noexcept nogil:
    cdef int last = columns.span[column].end - 1
    columns.index[p], columns.values[p] = columns.index[last], columns.values[last]
    columns.span[column].end = last


cdef inline double least_acceptable(Elimination* active, int column) noexcept nogil:
    cdef Span span = active.columns.span[column]
    cdef double entry, largest = active.largest[column]
    if largest < 0:
        for entry in active.columns.values[span.start:span.end]:
            largest = max(largest, fabs(entry))
        active.largest[column] = largest
    return max(active.threshold * largest, active.least_pivot)


cdef inline void search_column(Elimination* active, int column, Pivot* best) noexcept nogil:
    cdef Span span = active.columns.span[column]
    cdef double fill, least = least_acceptable(active, column)
    cdef int p
    if not active.largest[column] >= active.least_pivot:
        best[0] = Pivot(REJECTED, column, -1)
    for p in range(span.start, span.end):
        fill = (span.end - span.start - 1.0) * (
            line_length(&active.rows, active.columns.index[p]) - 1
        )
        if fill < best.fill and fabs(active.columns.values[p]) >= least:
            best[0] = Pivot(active.columns.index[p], column, fill)


cdef inline void search_row(Elimination* active, int row, Pivot* best) noexcept nogil:
    cdef Span span = active.rows.span[row]
    cdef double fill, entry
    cdef int column
    for column in active.rows.index[span.start:span.end]:
        fill = (span.end - span.start - 1.0) * (line_length(&active.columns, column) - 1)
        if fill < best.fill:
            entry = active.columns.values[place_of(&active.columns, column, row)]
            if fabs(entry) >= least_acceptable(active, column):
                best[0] = Pivot(row, column, fill)


cdef Pivot find_pivot(Elimination* active) noexcept nogil:
    """Among the shortest lines. Its row is REJECTED if it met a column of negligible entries."""
    cdef Pivot best = Pivot(-1, -1, INFINITY)
    cdef int line, count = 0, searched = 0
    while best.column < 0 or best.fill > <double>count * count:
        count += 1
        line = active.column_lists.first[count] if count <= active.order else -1
        while line >= 0:
            search_column(active, line, &best)
            searched += 1
            if best.fill <= (count - 1.0) ** 2 or (searched >= SEARCHED_LINES and best.column >= 0):
                return best
            line = active.column_lists.next[line]
        line = active.row_lists.first[count] if count <= active.candidates else -1
        while line >= 0:
            search_row(active, line, &best)
            searched += 1
            if best.column >= 0 and (
                best.fill <= (count - 1.0) * count or searched >= SEARCHED_LINES
            ):
                return best
            line = active.row_lists.next[line]
    return best


cdef void reject(Nucleus* self, int column) noexcept nogil:
    cdef Elimination* active = self.active
    cdef Span span = active.columns.span[column]
    cdef int row
    unlist_column(self, column)
    active.step_of_column[column] = REJECTED
    for row in active.columns.index[span.start:span.end]:
        unlist_row(self, row)
        drop_from_row(active, row, column)
        list_row(self, row)


cdef int update_column(Elimination* active, int column, int step, double entry) except -1 nogil:
    """Subtract `entry` times the multipliers of this step."""
    cdef Store* columns = &active.columns
    cdef Span below = active.L.span[step]
    cdef int row, p, fill = below.end - below.start
    cdef double change
    active.work += fill + line_length(columns, column)
    for p in range(columns.span[column].end - 1, columns.span[column].start - 1, -1):
        row = columns.index[p]
        if active.multipliers[row] != 0:
            change = entry * active.multipliers[row]
            columns.values[p] -= change
            active.met_by[row] = column
            fill -= 1
            if fabs(columns.values[p]) <= ROUNDING * fabs(change):
                drop_from_column(columns, column, p)
                drop_from_row(active, row, column)
    make_space(columns, column, fill, active.arena)
    for p in range(below.start, below.end):
        row = active.L.index[p]
        if active.met_by[row] != column:
            push(columns, column, row, -entry * active.L.values[p])
            make_space(&active.rows, row, 1, active.arena)
            push(&active.rows, row, column, 0)
        active.met_by[row] = -1
    return 0


cdef int take_pivot_column(Nucleus* self, Pivot pivot) except -1 nogil:
    """Move it to L, and give the step. Its rows leave the lists."""
    cdef Elimination* active = self.active
    cdef Span span = active.columns.span[pivot.column]
    cdef double value = active.columns.values[place_of(&active.columns, pivot.column, pivot.row)]
    cdef int p, row
    cdef int step = record_pivot(active, pivot.row, pivot.column, value, span.end - span.start - 1)
    unlist_column(self, pivot.column)
    for p in range(span.start, span.end):
        row = active.columns.index[p]
        unlist_row(self, row)
        drop_from_row(active, row, pivot.column)
        if row != pivot.row and active.columns.values[p] / value != 0:
            active.multipliers[row] = active.columns.values[p] / value
            push(&active.L, step, row, active.multipliers[row])
        elif row != pivot.row:
            list_row(self, row)
    return step


cdef int eliminate(Nucleus* self, Pivot pivot) except -1 nogil:
    cdef Elimination* active = self.active
    cdef int k, p, row, column, step = take_pivot_column(self, pivot)
    cdef double entry
    for k in range(active.rows.span[pivot.row].start, active.rows.span[pivot.row].end):
        column = active.rows.index[k]
        unlist_column(self, column)
        p = place_of(&active.columns, column, pivot.row)
        entry = active.columns.values[p]
        drop_from_column(&active.columns, column, p)
        record_upper(active, pivot.row, column, entry)
        if line_length(&active.L, step):
            update_column(active, column, step, entry)
        list_column(self, column)
    for row in active.L.index[active.L.span[step].start:active.L.span[step].end]:
        active.multipliers[row] = 0
        list_row(self, row)
    return 0


cdef Nucleus list_nucleus(Elimination* active) noexcept nogil:
    cdef Nucleus self = Nucleus(active, 0, 0, 0)
    cdef int line
    memset(active.column_lists.first, -1, (<size_t>active.order + 1) * sizeof(int))
    memset(active.row_lists.first, -1, (<size_t>active.candidates + 1) * sizeof(int))
    for line in range(active.order):
        if active.step_of_row[line] == ACTIVE:
            active.multipliers[line], active.met_by[line] = 0, -1
            list_row(&self, line)
    for line in range(active.candidates):
        if active.step_of_column[line] == ACTIVE:
            list_column(&self, line)
    return self


cdef int eliminate_nucleus(Elimination* self) except -1 nogil:
    cdef Nucleus nucleus = list_nucleus(self)
    cdef Pivot pivot
    cdef double work
    while nucleus.columns:
        if nucleus.rows >= DENSE_LEAST_ROWS:
            if nucleus.entries >= DENSE_BLOCK_FROM * nucleus.rows * nucleus.columns:
                return eliminate_densely(self)
        pivot, work = find_pivot(self), self.work
        if pivot.row == REJECTED:
            reject(&nucleus, pivot.column)
        else:
            eliminate(&nucleus, pivot)
        if runs_late(self, SEARCH_ENTRIES + self.work - work):
            break
    return 0
