"""The network among an LP's rows, where a few side constraints hide it."""

from libc.math cimport fabs
from libc.string cimport memcpy

from minorant._base.arena cimport Arena, doubles, take_zeroed
from minorant._kernels.vector cimport copy
from minorant._linalg.matrix cimport (
    LP, Compressed, Row, new_compressed, nonzeros, row_of, sparse_matrix,
)

cdef enum:  # the ends that a column has so far
    HAS_TAIL = 1
    HAS_HEAD = 2


cdef inline int end_of(double entry, double sign) noexcept nogil:
    return HAS_TAIL if sign * entry > 0 else HAS_HEAD


cdef bint add_node(Row row, double sign, char* ends) noexcept nogil:
    """False unless the entries are of one size, and each is an end that its column lacks."""
    cdef int k
    for k in range(row.count):
        if fabs(row.values[k]) != fabs(row.values[0]):
            return False
        if ends[row.index[k]] & end_of(row.values[k], sign):
            return False
    for k in range(row.count):
        ends[row.index[k]] |= end_of(row.values[k], sign)
    return True


cdef int choose_rows(const LP* lp, int most_left, int* origin, Arena* arena) except -1 nogil:
    """Equations go first, as most balances are equations and most side constraints are not. Gives
    the number of rows, or 0."""
    cdef char* ends = <char*>take_zeroed(arena, lp.A.cols)
    cdef int i, turn, count = 0, left = 0
    for turn in range(2):
        for i in range(lp.A.rows):
            if (lp.lower[lp.A.cols + i] < lp.upper[lp.A.cols + i]) != turn:
                continue
            if add_node(row_of(&lp.A, i), 1, ends) or add_node(row_of(&lp.A, i), -1, ends):
                origin[count], count = i, count + 1
            elif left == most_left:
                return 0
            else:
                left += 1
    return count


cdef bint find_embedded_network(
    const LP* lp, int most_left, LP* out, int* origin, Arena* arena
) except -1 nogil:
    cdef int k, cols = lp.A.cols, rows = choose_rows(lp, most_left, origin, arena)
    cdef Compressed csr
    cdef Row row
    if rows == 0 or rows == lp.A.rows:
        return False
    cdef double* lower = doubles(arena, cols + rows)
    cdef double* upper = doubles(arena, cols + rows)
    copy(cols, lp.lower, lower)
    copy(cols, lp.upper, upper)
    new_compressed(&csr, rows, nonzeros(&lp.A), arena)
    for k in range(rows):
        row = row_of(&lp.A, origin[k])
        memcpy(csr.index + csr.start[k], row.index, row.count * sizeof(int))
        copy(row.count, row.values, csr.values + csr.start[k])
        csr.start[k + 1] = csr.start[k] + row.count
        lower[cols + k], upper[cols + k] = lp.lower[cols + origin[k]], lp.upper[cols + origin[k]]
    out[0] = LP(sparse_matrix(cols, csr), lp.cost, lower, upper, lp.offset)
    return True
