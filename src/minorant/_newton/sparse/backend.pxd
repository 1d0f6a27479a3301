from minorant._newton.backend cimport Backend


cdef Backend sparse_backend() noexcept nogil
