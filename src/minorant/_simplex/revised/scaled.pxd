# The simplex method on an LP in its own units, with iterative refinement.

from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.matrix cimport LP
from minorant._simplex.revised.simplex cimport Simplex

cdef struct ScaledSimplex:
    Simplex simplex
    const double* unit  # per variable: a power of two
    double objective_unit
    # The simplex solves for a correction to this point, magnified by the zooms.
    double* x
    double* y
    double primal_zoom, dual_zoom
    bint is_centred  # else the point is not read, and the simplex solves for all of it

# False if the watch expired first.
cdef bint new_scaled_simplex(
    ScaledSimplex* self, const LP* lp, const double* unit, double objective_unit, Arena* arena,
    Watch* watch,
) except -1 nogil
# Give the simplex the bounds and costs of an LP with the matrix that the engine was made for.
cdef void load_vectors(ScaledSimplex* self, const LP* lp) noexcept nogil
# Give it a point to cross over from.
cdef void load_point(ScaledSimplex* self, const double* x, const double* y) noexcept nogil
# Give it the problem of correcting (x, y). Each row's bounds are widened by `row_slack`, and the
# costs are changed by `cost_change`. The matrix may differ from the engine's by negligible entries.
cdef void centre(
    ScaledSimplex* self, const LP* lp, const double* row_slack, const double* cost_change
) noexcept nogil
# Set x and y from the simplex's basis.
cdef void read_vertex(ScaledSimplex* self, const LP* lp) noexcept nogil
# The Farkas multipliers after INFEASIBLE, or the ray after UNBOUNDED.
cdef void read_certificate(const ScaledSimplex* self, int ending, double* out) noexcept nogil
cdef void read_basis(const ScaledSimplex* self, const LP* lp, signed char* status) noexcept nogil
# Whether a nonbasic variable is neither on a bound nor free and at zero, so that x is no vertex.
cdef bint has_superbasic(const ScaledSimplex* self, const LP* lp) noexcept nogil
# Push each of those there, or into the basis. Gives UNDECIDED, or the Ending that cut it short.
cdef int push_superbasics(ScaledSimplex* self, const LP* lp) except -1 nogil
