from minorant._verify.allowance cimport Checker

# A row that x meets exactly, with each column at the bound that does most for it, holds those
# columns where they are. Held columns may make other rows forcing in turn. Set `is_forced` for all
# such rows and columns, going by the side of each row that its dual picks.
cdef void find_forced(
    Checker* self, const double* x, const double* y, const double* activity
) noexcept nogil
