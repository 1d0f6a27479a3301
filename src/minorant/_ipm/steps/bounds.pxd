# The closed forms. Each minimises φ̃(α) = δα − (n−1) ln(1 + βα) − ln(1 + γα), where n − 1 copies
# of β and one γ have the mean and the variance of z.

from libc.math cimport INFINITY, sqrt

from minorant._ipm.steps.merit cimport Merit
from minorant._kernels.barrier cimport Moments, find_moments

cdef struct Bounds:  # majorant <= the minimiser of φ <= minorant; both are 0 unless φ′(0) < 0
    double limit  # α̂
    double majorant
    double minorant  # may lie beyond α̂, or be ∞


cdef inline double limit_of(const Moments* z) noexcept nogil:
    return -1 / z.least if z.least < 0 else INFINITY


cdef inline bint descends(const Merit* merit, const Moments* z) noexcept nogil:
    return merit.delta < z.total and z.total + z.scatter < INFINITY


cdef inline double first_root(double P, double Q, double R, double discriminant) noexcept nogil:
    """Where Pα² + Qα + R, with R < 0, first vanishes. This form does not cancel."""
    if Q > 0:
        return -2 * R / (Q + sqrt(discriminant))
    return (sqrt(discriminant) - Q) / (2 * P) if P > 0 else INFINITY


cdef inline double two_term_minimiser(
    double n, double delta, double slope, double beta, double gamma
) noexcept nogil:
    """β, γ and δ may each be zero. The discriminant is a sum of squares, as Q² − 4PR cancels."""
    cdef double both = beta * gamma
    cdef double skew = delta * (beta - gamma) + (n - 2) * both
    cdef double discriminant = skew**2 + 4 * (n - 1) * both**2
    return first_root(delta * both, delta * (beta + gamma) - n * both, slope, discriminant)


cdef inline Bounds bounds_from(const Merit* merit, const Moments* z) noexcept nogil:
    """For a merit function that descends."""
    cdef double n = merit.n
    # In units of the largest |z| the fourth powers stay in range. Past δ = −1e100 the minimisers
    # no longer change in floating point.
    cdef double unit = 1 / max(z.most, -z.least, 1e-300)
    cdef double delta = max(merit.delta * unit, -1e100)
    cdef double slope = max((merit.delta - z.total) * unit, -1e100)
    cdef double mean = z.total * unit * (1 / n)
    cdef double near = sqrt(z.scatter * (1 / max(n * (n - 1), 1.0))) * unit  # σ/√(n−1)
    cdef double far = near * (n - 1)
    return Bounds(
        limit_of(z),
        unit * two_term_minimiser(n, delta, slope, mean + near, mean - far),
        unit * two_term_minimiser(n, delta, slope, mean - near, mean + far),
    )


cdef inline Bounds closed_forms(const Merit* merit) noexcept nogil:
    cdef Moments z
    find_moments(merit.n, merit.z, &z)
    return bounds_from(merit, &z) if descends(merit, &z) else Bounds(limit_of(&z), 0, 0)
