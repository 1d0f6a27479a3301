# The engines of sifting, one for each Strategy of working_set.pxd.

from minorant._driver.engine cimport Attempt
from minorant._driver.task cimport Task

cdef int sift_finely(Task* task, const Attempt* attempt) except -1 nogil
cdef int sift_coarsely(Task* task, const Attempt* attempt) except -1 nogil
cdef int sift_boxes(Task* task, const Attempt* attempt) except -1 nogil
cdef int sift_sparsely(Task* task, const Attempt* attempt) except -1 nogil
