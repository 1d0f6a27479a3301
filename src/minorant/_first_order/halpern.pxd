# The restarted, reflected Halpern iteration on the primal-dual hybrid gradient step. It needs
# products with A and nothing else. Its bits do not depend on the number of threads.

from minorant._base.arena cimport Arena
from minorant._base.pool cimport Pool
from minorant._base.watch cimport Watch
from minorant._first_order.saddle cimport Saddle
from minorant._linalg.matrix cimport LP

cdef struct Halpern:
    Saddle saddle
    Pool* pool
    int pieces
    double* activity  # Ax⁺
    double* prices  # Aᵀy⁺
    double* x_change  # x⁺ − x after `advance`. It tends to a ray, if there is one.
    double* y_change  # y⁺ − y, which tends to Farkas multipliers
    double balance  # ω: the dual step is ω² times the primal one
    long long steps, epoch_steps
    double first_motion, last_motion, motion  # ‖z⁺ − z‖: after the restart, and at the last checks
    double error  # of z⁺: the norm of its residuals and its gap, in the saddle's units

# From zero. The LP and `unit` are as for `new_saddle`.
cdef int start_halpern(
    Halpern* self, const LP* lp, const double* unit, Pool* pool, Arena* arena
) except -1 nogil
# Take so many steps, or fewer if the watch expires but at least one, and measure z⁺.
cdef int advance(Halpern* self, int steps, Watch* watch) except -1 nogil
cdef bint is_restart_due(const Halpern* self) noexcept nogil
cdef void restart(Halpern* self) noexcept nogil
