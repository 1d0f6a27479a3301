# What the residuals of one side of an answer use of their allowances, and what they may be worth.

from minorant._base.precision cimport ROUNDING
from minorant._verify.allowance cimport Checker, allowance_at
from minorant._verify.sizes cimport Side

cdef extern from *:
    # A residual below this share of a lower bound on its allowance is reported against that bound.
    const double PLAINLY_WITHIN "0.05"

cdef struct Ledger:
    Checker* checker
    Side side
    const double* x
    const double* y
    const char* is_forced  # per variable, or NULL if no dual is huge
    double worst_share  # of an allowance
    double price  # in the objective's units
    bint has_negligible, has_rooms  # in the checker's arrays; they are found on first use

cdef struct Residual:
    Py_ssize_t variable  # whose row is violated, or whose reduced cost has the wrong sign
    double amount
    double datum  # the bound or the cost
    double terms
    double partner  # the size of the row's dual, or of the column's value
    double room  # how far that can move to gain from the residual; ∞ if no bound says
    bint is_held  # to its allowance, besides being priced

cdef void book_in_full(Ledger* self, Residual residual) noexcept nogil  # the slow way of `book`
# Cut the side's `terms` down to those of a modest answer. The rounding errors of the rest are
# booked, as they might hide a residual. `activity` is Ax.
cdef void limit_terms(Ledger* self, const double* activity, double* terms) noexcept nogil


cdef inline Ledger new_ledger(
    Checker* checker, Side side, const double* x, const double* y
) noexcept nogil:
    return Ledger(checker, side, x, y, NULL, 0, 0, False, False)


cdef inline void book(Ledger* self, Residual residual) noexcept nogil:
    """Most are rounding errors, which have no price."""
    cdef double allowed = allowance_at(self.checker.tol, residual.datum, residual.terms, 0)
    cdef double rounding = min(ROUNDING * residual.terms, PLAINLY_WITHIN * allowed)
    if not residual.amount <= rounding:
        book_in_full(self, residual)
    elif residual.is_held and residual.amount > self.worst_share * allowed:
        self.worst_share = residual.amount / allowed
