from minorant._newton.backend cimport Backend

cdef Backend cg_backend() noexcept nogil
