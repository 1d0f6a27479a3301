# A residual is measured against the terms that were summed into it. Where these all vanish, it is
# measured against a floor: a share of what they would be at x = unit, y = objective_unit/unit.
#
# The units follow the majority of the data, which may be loose bounds or penalties. So a floor
# never lies far above its own equation's datum, nor above the sizes that the point really has.

from minorant._kernels.matrix cimport LP
from minorant._presolve.scaling cimport Scaling

cdef struct Floors:
    const LP* lp
    double* unit  # per variable
    double objective_unit
    double finest_bound, finest_cost  # in scaling, and at most 1; 0 until they are needed

# Whether a bound or a cost is zero, or likely the rounding error of a zero.
cdef bint is_noise(double datum, double unit) noexcept nogil
cdef Floors new_floors(const LP* lp, Scaling scaling) noexcept nogil
# A size in units a little beyond x or y and the finest data, up to `most`. NULL stands for 0.
cdef double primal_reach(Floors* self, const double* x, double most) noexcept nogil
cdef double dual_reach(Floors* self, const double* y, double most) noexcept nogil
# For a row and its bound, or a column and its cost, whose terms are `natural` at that share.
cdef double equation_floor(double datum, double natural) noexcept nogil
cdef double objective_floor(Floors* self, double terms) noexcept nogil
