from minorant._linalg.backend cimport Backend


cdef Backend sparse_backend() noexcept nogil
# The entries of a state's factor, and the multiply-adds that a factorisation takes.
cdef (double, double) factor_size(const void* state) noexcept nogil
