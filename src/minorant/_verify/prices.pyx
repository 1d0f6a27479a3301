"""The price of a residual: its size, times the room that there is to gain from it."""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs

from minorant._base.precision cimport ROUNDING, SOLVE_ROUNDING
from minorant._linalg.matrix cimport LP
from minorant._verify.allowance cimport Checker, allowance, allowance_at, line_scale
from minorant._verify.sizes cimport (
    DUAL, MODEST, PRIMAL, SPREADING_ROUNDS, count_sums, data_sizes, estimate_rooms, fill_unreached,
    finite_size, first_sum, spread_to_sums, spread_to_terms, sum_negligible,
)

# An estimated room is the most that any chain of entries suggests, so this share of it is charged.
cdef const double ROOM_SHARE = 0.1
# Negligible entries excuse at most this share of `tol`: they may be real ones in odd units.
cdef const double NEGLIGIBLE_SHARE = 0.01
# From this multiple of `tol`, a residual is beyond every allowance and every excuse.
cdef const double GROSS = 1e4


cdef double negligible_in(Ledger* self, Py_ssize_t q) noexcept nogil:
    cdef Checker* checker = self.checker
    cdef double* negligible = checker.negligible + first_sum(checker.lp, self.side)
    if not self.has_negligible:
        sum_negligible(
            &checker.entries, self.side, self.x if self.side == PRIMAL else self.y, negligible
        )
        self.has_negligible = True
    if checker.negligible[q] == 0:
        return 0
    return min(checker.negligible[q], NEGLIGIBLE_SHARE * checker.tol * line_scale(checker, q))


cdef void find_rooms(Ledger* self) noexcept nogil:
    """The duals of forcing rows say nothing of the others."""
    cdef Checker* checker = self.checker
    cdef const double* partners = self.y if self.side == PRIMAL else self.x
    cdef Py_ssize_t i
    if self.side == PRIMAL and self.is_forced != NULL:
        for i in range(checker.lp.A.rows):
            checker.unforced[i] = 0 if self.is_forced[checker.lp.A.cols + i] else partners[i]
        partners = checker.unforced
    estimate_rooms(&checker.entries, self.side, partners, checker.rooms)
    self.has_rooms = True


cdef double room_of(Ledger* self, const Residual* residual) noexcept nogil:
    """The error of a solve shows no way to a better answer. It is worth what it adds here."""
    if residual.amount <= SOLVE_ROUNDING * residual.terms:
        return min(residual.partner, residual.room)
    if residual.room < INFINITY:
        return residual.room
    if not self.has_rooms:
        find_rooms(self)
    return max(residual.partner, ROOM_SHARE * self.checker.rooms[residual.variable])


cdef inline void book_gross(Ledger* self, const Residual* residual) noexcept nogil:
    """One that is held fails the test, so no pass over the matrix is spent on its figures."""
    cdef double allowed = allowance_at(self.checker.tol, residual.datum, residual.terms, 1)
    if residual.is_held:
        self.worst_share = max(self.worst_share, residual.amount / allowed)
    cdef double room = residual.room if residual.room < INFINITY else residual.partner
    self.price += residual.amount * room


cdef void book_in_full(Ledger* self, Residual residual) noexcept nogil:
    cdef Checker* checker = self.checker
    if residual.amount > GROSS * (checker.tol + ROUNDING * residual.terms):
        book_gross(self, &residual)
        return
    cdef Py_ssize_t q = residual.variable
    cdef double allowed = allowance_at(checker.tol, residual.datum, residual.terms, 0)
    cdef double waived = checker.waived[<int>self.side] if residual.room == INFINITY else 0
    cdef bint is_plain = residual.amount <= PLAINLY_WITHIN * allowed
    if not is_plain or residual.amount > SOLVE_ROUNDING * residual.terms:
        residual.amount -= negligible_in(self, q)
    if residual.is_held and not is_plain or waived > 0:
        allowed = allowance(checker, q, residual.datum, residual.terms)
    if residual.is_held and residual.amount > 0:
        self.worst_share = max(self.worst_share, residual.amount / allowed)
    cdef double excess = residual.amount - ROUNDING * residual.terms - waived * allowed
    if excess > 0:
        self.price += excess * room_of(self, &residual)


cdef inline double bearing(const LP* lp, Py_ssize_t q, double value) noexcept nogil:
    """The size of a bound that keeps the value from zero, or that it comes near."""
    cdef double lower = finite_size(lp.lower[q]), upper = finite_size(lp.upper[q])
    return max(
        lower if lp.lower[q] > 0 or value - lp.lower[q] <= lower / 2 else 0,
        upper if lp.upper[q] < 0 or lp.upper[q] - value <= upper / 2 else 0,
    )


cdef bint are_modest(Py_ssize_t n, const double* terms, const double* sizes) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(n):
        if terms[k] > MODEST * sizes[k]:
            return False
    return True


cdef void limit_terms(Ledger* self, const double* activity, double* terms) noexcept nogil:
    cdef Checker* checker = self.checker
    cdef const LP* lp = checker.lp
    cdef double* sizes = checker.rooms
    cdef Py_ssize_t _, k, first = first_sum(lp, self.side), count = count_sums(lp, self.side)
    if self.side == DUAL:
        data_sizes(lp, DUAL, sizes)
    else:
        for k in range(first + count):
            sizes[k] = bearing(lp, k, self.x[k] if k < first else activity[k - first])
        spread_to_sums(&checker.entries, PRIMAL, sizes)
    for _ in range(SPREADING_ROUNDS):
        if are_modest(count, terms, sizes + first):  # and sizes only grow
            return
        spread_to_terms(&checker.entries, self.side, sizes)
        spread_to_sums(&checker.entries, self.side, sizes)
    fill_unreached(count, sizes + first)
    cdef double hidden, modest
    for k in range(count):
        modest = MODEST * sizes[first + k]
        if terms[k] > modest and not (self.side == DUAL and self.is_forced and self.is_forced[k]):
            hidden, terms[k] = DBL_EPSILON * terms[k], modest
            self.price += hidden * fabs(self.y[k] if self.side == PRIMAL else self.x[k])
            if hidden > allowance_at(checker.tol, 0, modest, 0):
                hidden /= allowance(checker, first + k, 0, modest)
                self.worst_share = max(self.worst_share, hidden if hidden > 1 else 0)
