from minorant._driver.task cimport Task

# `given` is the first Task. Gives the Ending of the last engine.
cdef int take_general_path(Task* given) except -1 nogil
