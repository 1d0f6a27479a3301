# Sums of products in about twice the precision of a double (Ogita, Rump and Oishi's Dot2).

from libc.math cimport fma

cdef struct LongSum:  # high + low
    double high, low


cdef inline LongSum add_product(LongSum sum, double a, double b) noexcept nogil:
    cdef double product = a * b, high = sum.high + product, part = high - sum.high
    cdef double lost = (sum.high - (high - part)) + (product - part)
    return LongSum(high, sum.low + lost + fma(a, b, -product))
