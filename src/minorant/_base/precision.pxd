# The sizes that follow from the precision of doubles, ε = 2.2e-16.

cdef extern from *:
    # The error that a sum may have, as a share of the sizes of its terms: some dozens of ε.
    const double ROUNDING "1e-14"
    # The same for an equation after a solve and its refinement, which takes several sums.
    const double SOLVE_ROUNDING "1e-13"
    # The same for a datum that another program has computed, or a value after many pivots. In the
    # user's units, a datum may be off by this much.
    const double NOISE "1e-12"
    # About 1/√ε. A term this many times the others leaves them half their digits.
    const double HALF_DIGITS "1e8"
