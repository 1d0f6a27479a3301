"""Weak duality: c·x = y·Ax + (c − Aᵀy)·x, and no term is below its least within the bounds."""

from libc.math cimport INFINITY, fabs
from libc.string cimport memcmp

from minorant._base.precision cimport NOISE, ROUNDING, SOLVE_ROUNDING
from minorant._kernels.vector cimport all_finite, copy
from minorant._linalg.matrix cimport (
    LP, Row, column_at, multiply_sizes_transposed, multiply_transposed, row_of,
)
from minorant._verify.allowance cimport MOST_TOLERANCES, Checker, least_allowance, line_scale
from minorant._verify.prices cimport Ledger, limit_terms, new_ledger
from minorant._verify.sizes cimport DUAL, MODEST, SPREADING_ROUNDS, estimate_rooms

cdef struct Lagrangian:  # the checker's `sums` hold Aᵀy, and its `terms` |A|ᵀ|y|
    Checker* checker
    const double* x
    const double* counted  # per column: the terms of a modest answer
    double of_rows  # the least of y·Ax
    bint has_rooms  # in the checker's array


cdef void imply_by_row(Checker* self, Row row, double sign, double most) noexcept nogil:
    """From sign·(row·x) <= most, with its allowance. It fills in only what the LP lacks."""
    cdef double* lower = self.implied
    cdef double* upper = self.implied + self.lp.A.cols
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
    room += MOST_TOLERANCES * self.tol + ROUNDING * size
    for k in range(max(open_entry, 0), row.count if open_entry < 0 else open_entry + 1):
        j, entry = column_at(row, k), sign * row.values[k]
        end = 0 if open_entry >= 0 else lower[j] if entry > 0 else upper[j]
        if entry > 0 and self.lp.upper[j] == INFINITY:
            upper[j] = min(upper[j], end + room / entry)
        elif entry < 0 and self.lp.lower[j] == -INFINITY:
            lower[j] = max(lower[j], end + room / entry)


cdef void imply_bounds(Checker* self) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t _, i, cols = lp.A.cols
    copy(cols, lp.lower, self.implied)
    copy(cols, lp.upper, self.implied + cols)
    for _ in range(SPREADING_ROUNDS):
        for i in range(lp.A.rows):
            if lp.upper[cols + i] < INFINITY:
                imply_by_row(self, row_of(&lp.A, i), 1, lp.upper[cols + i])
            if lp.lower[cols + i] > -INFINITY:
                imply_by_row(self, row_of(&lp.A, i), -1, -lp.lower[cols + i])
    self.has_implied = True


cdef inline double picked_end(const LP* lp, Py_ssize_t q, double dual) noexcept nogil:
    return 0 if dual == 0 else lp.lower[q] if dual > 0 else lp.upper[q]


cdef double least_product(Lagrangian* self, Py_ssize_t j, double reduced) noexcept nogil:
    """Of the reduced cost and x[j]. Where neither the LP nor a row bounds it, only noise is let
    pass, at the price of the most that a modest answer could make of it."""
    cdef Checker* checker = self.checker
    cdef const LP* lp = checker.lp
    cdef double end = picked_end(lp, j, reduced)
    if fabs(end) == INFINITY:
        if not checker.has_implied:
            imply_bounds(checker)
        end = checker.implied[j if reduced > 0 else lp.A.cols + j]
    if fabs(end) < INFINITY:
        return reduced * end
    if fabs(reduced) > NOISE * (line_scale(checker, j) + self.counted[j]):
        return -INFINITY
    if not self.has_rooms:
        estimate_rooms(&checker.entries, DUAL, self.x, checker.rooms)
        self.has_rooms = True
    return -fabs(reduced) * MODEST * checker.rooms[j]


cdef inline double least_of_column(Lagrangian* self, Py_ssize_t j, double share) noexcept nogil:
    """The reduced cost is known to within its rounding. A solve's error costs what it adds here."""
    cdef const Checker* checker = self.checker
    cdef double cost = checker.lp.cost[j], reduced = cost - share * checker.sums[j]
    cdef double error = ROUNDING * (fabs(cost) + share * checker.terms[j])
    if fabs(reduced) + error <= SOLVE_ROUNDING * (fabs(cost) + share * self.counted[j]):
        return -(fabs(reduced) + error) * fabs(self.x[j])
    return min(least_product(self, j, reduced - error), least_product(self, j, reduced + error))


cdef double least_value(Lagrangian* self, double share) noexcept nogil:
    """For this share of the duals."""
    cdef double term, total = share * self.of_rows, size = 0
    cdef Py_ssize_t j
    for j in range(self.checker.lp.A.cols):
        term = least_of_column(self, j, share)
        if not fabs(term) < INFINITY:
            return -INFINITY
        total, size = total + term, size + fabs(term)
    return total - ROUNDING * size if fabs(total) < INFINITY else -INFINITY


cdef double feasible_share(const Checker* self) noexcept nogil:
    """The largest at which no reduced cost has lost its cost's sign, and with it its bound."""
    cdef const LP* lp = self.lp
    cdef double reduced, share = 1
    cdef Py_ssize_t j
    for j in range(lp.A.cols):
        reduced = lp.cost[j] - self.sums[j]
        if reduced * lp.cost[j] < 0 and fabs(picked_end(lp, j, reduced)) == INFINITY:
            share = min(share, lp.cost[j] / self.sums[j])
    return share


cdef double least_of_rows(Checker* self, const double* y, bint is_modest) noexcept nogil:
    """Larger duals may be magnifying a conflict that is noise, so they pay for the allowances."""
    cdef double side, total = 0
    cdef Py_ssize_t i
    for i in range(self.lp.A.rows):
        if y[i] != 0:
            side = picked_end(self.lp, self.lp.A.cols + i, y[i])
            total += y[i] * side - ROUNDING * fabs(y[i] * side)
            total -= 0 if is_modest else fabs(y[i]) * least_allowance(self, i, side)
    return total


cdef double dual_bound(Checker* self, const double* x, const double* y) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t i, cols = lp.A.cols
    cdef double* duals = self.unforced
    cdef double* counted = self.negligible
    for i in range(lp.A.rows):
        duals[i] = y[i] if fabs(picked_end(lp, cols + i, y[i])) < INFINITY else 0
    multiply_transposed(&lp.A, duals, self.sums)
    multiply_sizes_transposed(&lp.A, duals, self.terms)
    if not (all_finite(cols, x) and all_finite(lp.A.rows, duals) and all_finite(cols, self.terms)):
        return -INFINITY
    cdef Ledger ledger = new_ledger(self, DUAL, x, duals)
    copy(cols, self.terms, counted)
    limit_terms(&ledger, NULL, counted)
    cdef bint is_modest = memcmp(counted, self.terms, cols * sizeof(double)) == 0
    cdef Lagrangian whole = Lagrangian(
        self, x, counted, least_of_rows(self, duals, is_modest), False
    )
    cdef double bound = least_value(&whole, 1), share = feasible_share(self)
    return max(bound, least_value(&whole, share)) if share < 1 - SOLVE_ROUNDING else bound
