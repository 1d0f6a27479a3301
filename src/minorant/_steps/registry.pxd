from minorant._steps.merit cimport StepRule


cdef StepRule find_rule(str name) except *
