# The contract of a transformation: it derives an easier Task from another, with the way back for a
# point, a basis and a certificate. The easier LP need not be equivalent, as every offer is tested
# on the first. It gives the Task to go on with, which is the parent if it found nothing to do.
#
# To add one, write it and its WayBack, and give it a flag in Route, a call in general.pyx and a
# name in probe.pyx.

from minorant._driver.task cimport Task

ctypedef Task* (*Transformation)(Task* parent) except NULL nogil

# These two leave the scaling in the parent, which must be the first Task. The engines apply its
# factors themselves, as they copy the data. The first also drops negligible entries, where it pays.
cdef Task* scaled(Task* parent) except NULL nogil
cdef Task* scaled_whole(Task* parent) except NULL nogil
cdef Task* without_big_m(Task* parent) except NULL nogil
# It may settle the incumbent with a certificate.
cdef Task* presolved(Task* parent) except NULL nogil
# If at most this share of the rows and of the columns is left. A basis has no way back.
cdef Task* folded(Task* parent, double share) except NULL nogil
