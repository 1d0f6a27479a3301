from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.matrix cimport LP

cdef extern from *:
    # In the user's units, a value this large tends to stand for infinity.
    const double LIKELY_BIG_M "1e8"
    # The factors' exponents are limited, so that no product of them overflows.
    const int MAX_EXPONENT "400"

# Powers of two, so that scaling rounds nothing. Measured in them, the entries of A, the bounds
# and the costs are all near 1.
cdef struct Scaling:
    double* unit
    double objective

# `guess` holds units for the columns to start from, or is NULL.
# Once the watch has expired the factors are valid, but rough.
cdef int find_scaling(
    const LP* lp, const double* guess, Scaling* out, Arena* arena, Watch* watch
) except -1 nogil


cdef inline int exponent(double value) noexcept nogil:
    """⌊log₂|value|⌋: −1023 for zero and 1024 for infinity."""
    cdef uint64_t bits
    memcpy(&bits, &value, 8)
    return <int>(bits >> 52 & 0x7ff) - 1023


cdef inline double power_of_two(int power) noexcept nogil:
    cdef uint64_t bits = <uint64_t>(min(max(power, -MAX_EXPONENT), MAX_EXPONENT) + 1023) << 52
    cdef double value
    memcpy(&value, &bits, 8)
    return value
