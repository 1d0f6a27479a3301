from minorant._methods.embedding cimport Embedding

# Set the first iterate: near the run's start if it has one, else from the data alone.
cdef int choose_start(Embedding* self) except -1 nogil
cdef int cold_start(Embedding* self) except -1 nogil
