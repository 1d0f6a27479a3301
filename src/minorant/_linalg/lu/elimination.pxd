# Gaussian elimination in progress, on any number of candidate columns. It records its pivots and
# the entries of L and U in the order found; factors.pyx sorts them.

from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch, expired
from minorant._linalg.lu.storage cimport Store, make_space, open_line, push

cdef enum:
    ACTIVE = -1  # in place of a step: not yet pivoted
    REJECTED = -2  # a column that depends on the pivoted ones
    ENTRIES_PER_POLL = 1 << 16  # well under a millisecond, and a small basis is always finished

cdef struct CountLists:  # lines by their number of entries, doubly linked
    int* first  # per count
    int* next
    int* previous  # or −1 − count at the head of a list

cdef struct Elimination:
    Arena* arena
    int order, candidates
    int steps  # so far
    double threshold  # a pivot is at least this share of the largest in its column ...
    double least_pivot  # ... and at least this
    int* step_of_row
    int* step_of_column
    double* pivots  # per step
    Store L  # per step: (row, multiplier)
    Store U  # per candidate: (row, entry)
    Store columns, rows  # the active submatrix; its rows hold no values
    CountLists column_lists, row_lists
    double* largest  # per active column, or −1 if not known
    double* multipliers  # per row: 0 outside the pivot column
    int* met_by  # per row: the column that was last found to hold it
    double* block  # for the dense stage
    Py_ssize_t block_room
    double work  # a count of operations
    Watch* watch
    double unwatched  # the entries handled since the last look at it
    bint is_late  # then each stage ends, and logicals complete the basis


cdef inline bint runs_late(Elimination* self, double entries) except -1 nogil:
    """Count entries as handled. A step may have any number of them, so steps are no measure."""
    self.unwatched += entries
    if self.unwatched >= ENTRIES_PER_POLL:
        self.unwatched, self.is_late = 0, expired(self.watch)
    return self.is_late


cdef inline int record_pivot(
    Elimination* self, int row, int column, double pivot, int below
) except -1 nogil:
    """Give its step, whose column of L then has space for `below` entries."""
    cdef int step = self.steps
    self.step_of_row[row] = self.step_of_column[column] = step
    self.pivots[step] = pivot
    self.steps += 1
    open_line(&self.L, step, below, self.arena)
    return step


cdef inline int record_upper(Elimination* self, int row, int column, double entry) except -1 nogil:
    make_space(&self.U, column, 1, self.arena)
    push(&self.U, column, row, entry)
    return 0
