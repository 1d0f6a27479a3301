from minorant._linalg.backend cimport Backend


cdef Backend sparse_backend() noexcept nogil
