from minorant._newton.backend cimport Backend

# A must be dense, with its lines along the longer side, padded as _kernels/cholesky.pxd asks.
cdef Backend dense_backend() noexcept nogil
