"""Entries that stand for zero: rounding errors beside both their row and their column.

Presolve would pivot on them, and scaling would magnify them. The methods run without them, but
the tests and refinement see them.
"""

from libc.math cimport fabs

from minorant._base.arena cimport Arena
from minorant._base.precision cimport ROUNDING
from minorant._base.watch cimport Watch
from minorant._linalg.matrix cimport (
    LP, Compressed, Matrix, Row, column_at, new_compressed, nonzeros, row_of, sparse_matrix,
)
from minorant._transform.scaling cimport Scaling, find_scaling
from minorant._verify.allowance cimport Checker
from minorant._verify.sizes cimport has_tiny_entry, is_negligible, survey_entries

# An entry that is larger than this after scaling only looked small because of its units.
cdef const double SCALED_NEGLIGIBLE = 1e-10


cdef inline bint is_dropped(
    const Checker* checker, const Scaling* scaling, double entry, int row, int col
) noexcept nogil:
    """Scaling raises a row or column with no other entries to 1, so the other one decides."""
    cdef const LP* lp = checker.lp
    cdef int logical = lp.A.cols + row
    cdef double size = fabs(entry), farthest = max(-lp.lower[col], lp.upper[col], 1)
    if size * farthest <= ROUNDING * min(checker.entries.largest[logical], 1):
        return True
    if not is_negligible(&checker.entries, entry, row, col):
        return False
    if scaling == NULL:
        return True
    if checker.entries.is_blank[logical]:
        return size * scaling.unit[col] <= SCALED_NEGLIGIBLE
    if checker.entries.is_blank[col]:
        return size * scaling.objective <= SCALED_NEGLIGIBLE * scaling.unit[logical]
    return size * scaling.unit[col] <= SCALED_NEGLIGIBLE * scaling.unit[logical]


cdef bint drop_negligible(
    Checker* checker, const Scaling* scaling, Matrix* out, Arena* arena
) except -1 nogil:
    cdef const Matrix* A = &checker.lp.A
    cdef Compressed csr
    cdef Row row
    cdef int i, j, k, entries = 0
    if not has_tiny_entry(A):
        return False
    cdef Py_ssize_t room = nonzeros(A)
    survey_entries(&checker.entries)
    new_compressed(&csr, A.rows, room, arena)
    for i in range(A.rows):
        row = row_of(A, i)
        for k in range(row.count):
            j = column_at(row, k)
            if row.values[k] != 0 and entries < room:
                csr.index[entries], csr.values[entries] = j, row.values[k]
                entries += not is_dropped(checker, scaling, row.values[k], i, j)
        csr.start[i + 1] = entries
    if entries < room:
        out[0] = sparse_matrix(A.cols, csr)
    return entries < room


cdef int scale_without_negligible(
    Checker* checker, LP* lp, Scaling* scaling, Arena* arena, Watch* watch
) except -1 nogil:
    """The other entries decide: a scaling that saw these might raise them to their size."""
    cdef bint has_suspects = drop_negligible(checker, NULL, &lp.A, arena)
    find_scaling(lp, NULL, scaling, arena, watch)
    if not has_suspects:
        return 0
    cdef Py_ssize_t plain_entries = nonzeros(&lp.A)
    lp.A = checker.lp.A
    drop_negligible(checker, scaling, &lp.A, arena)
    if nonzeros(&lp.A) > plain_entries:
        find_scaling(lp, NULL, scaling, arena, watch)
    return 0
