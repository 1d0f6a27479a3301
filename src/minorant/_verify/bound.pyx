"""Weak duality: c·x = y·Ax + (c − Aᵀy)·x, and no term is below its least within the bounds."""

from libc.math cimport INFINITY, fabs

from minorant._base.precision cimport ROUNDING, SOLVE_ROUNDING
from minorant._kernels.vector cimport all_finite, copy
from minorant._linalg.matrix cimport (
    LP, Row, column_at, multiply_sizes_transposed, multiply_transposed, row_of,
)
from minorant._verify.allowance cimport Checker, allowance
from minorant._verify.prices cimport Ledger, limit_terms, new_ledger
from minorant._verify.sizes cimport DUAL, MODEST, SPREADING_ROUNDS, estimate_rooms

cdef struct Lagrangian:
    Checker* checker
    const double* x
    const double* counted  # per column: the terms of a modest answer
    bint has_rooms  # in the checker's array


cdef void imply_by_row(
    const LP* lp, Row row, double sign, double most, double* implied
) noexcept nogil:
    """From sign·(row·x) <= most. Only a bound that the LP lacks is filled in."""
    cdef double* lower = implied
    cdef double* upper = implied + lp.A.cols
    cdef double entry, term, end, room = most, size = fabs(most)
    cdef Py_ssize_t j, k, open_entry = -1
    for k in range(row.count):
        j, entry = column_at(row, k), sign * row.values[k]
        term = entry * (lower[j] if entry > 0 else upper[j]) if entry != 0 else 0
        if fabs(term) < INFINITY:
            room, size = room - term, size + fabs(term)
        elif open_entry >= 0:
            return
        else:
            open_entry = k
    room += ROUNDING * size
    for k in range(max(open_entry, 0), row.count if open_entry < 0 else open_entry + 1):
        j, entry = column_at(row, k), sign * row.values[k]
        end = 0 if open_entry >= 0 else lower[j] if entry > 0 else upper[j]
        if entry > 0 and lp.upper[j] == INFINITY:
            upper[j] = min(upper[j], end + room / entry)
        elif entry < 0 and lp.lower[j] == -INFINITY:
            lower[j] = max(lower[j], end + room / entry)


cdef void imply_bounds(Checker* self) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t _, i, cols = lp.A.cols
    copy(cols, lp.lower, self.implied)
    copy(cols, lp.upper, self.implied + cols)
    for _ in range(SPREADING_ROUNDS):
        for i in range(lp.A.rows):
            if lp.upper[cols + i] < INFINITY:
                imply_by_row(lp, row_of(&lp.A, i), 1, lp.upper[cols + i], self.implied)
            if lp.lower[cols + i] > -INFINITY:
                imply_by_row(lp, row_of(&lp.A, i), -1, -lp.lower[cols + i], self.implied)
    self.has_implied = True


cdef double least_product(Lagrangian* self, Py_ssize_t j, double reduced) noexcept nogil:
    """Of the reduced cost and x[j]. Where neither the LP nor a row bounds it, a residual within its
    allowance is charged at the most that a modest answer could make of it."""
    cdef Checker* checker = self.checker
    cdef const LP* lp = checker.lp
    cdef double end = 0 if reduced == 0 else lp.lower[j] if reduced > 0 else lp.upper[j]
    if fabs(end) == INFINITY:
        if not checker.has_implied:
            imply_bounds(checker)
        end = checker.implied[j if reduced > 0 else lp.A.cols + j]
    if fabs(end) < INFINITY:
        return reduced * end
    if fabs(reduced) > allowance(checker, j, lp.cost[j], self.counted[j]):
        return -INFINITY
    if not self.has_rooms:
        estimate_rooms(&checker.entries, DUAL, self.x, checker.rooms)
        self.has_rooms = True
    return -fabs(reduced) * MODEST * checker.rooms[j]


cdef inline double least_of_column(Lagrangian* self, Py_ssize_t j) noexcept nogil:
    """The reduced cost is known to within its rounding. A solve's error costs what it adds here."""
    cdef const Checker* checker = self.checker
    cdef double cost = checker.lp.cost[j], reduced = cost - checker.sums[j]
    cdef double error = ROUNDING * (fabs(cost) + checker.terms[j])
    if fabs(reduced) + error <= SOLVE_ROUNDING * (fabs(cost) + self.counted[j]):
        return -(fabs(reduced) + error) * fabs(self.x[j])
    return min(least_product(self, j, reduced - error), least_product(self, j, reduced + error))


cdef double dual_bound(Checker* self, const double* x, const double* y) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t i, j, cols = lp.A.cols
    cdef double* duals = self.unforced
    cdef double term, side, total = 0, size = 0
    if not (all_finite(cols, x) and all_finite(lp.A.rows, y)):
        return -INFINITY
    for i in range(lp.A.rows):
        side = lp.lower[cols + i] if y[i] > 0 else lp.upper[cols + i]
        duals[i] = y[i] if fabs(side) < INFINITY else 0
        term = duals[i] * side if duals[i] != 0 else 0
        total, size = total + term, size + fabs(term)
    multiply_transposed(&lp.A, duals, self.sums)
    multiply_sizes_transposed(&lp.A, duals, self.terms)
    if not all_finite(cols, self.terms):
        return -INFINITY
    cdef Ledger ledger = new_ledger(self, DUAL, x, duals)
    cdef Lagrangian lagrangian = Lagrangian(self, x, self.negligible, False)
    copy(cols, self.terms, self.negligible)
    limit_terms(&ledger, NULL, self.negligible)
    for j in range(cols):
        term = least_of_column(&lagrangian, j)
        if term == -INFINITY:
            return -INFINITY
        total, size = total + term, size + fabs(term)
    return total - ROUNDING * size if size < INFINITY else -INFINITY
