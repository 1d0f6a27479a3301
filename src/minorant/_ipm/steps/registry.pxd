from minorant._ipm.steps.merit cimport StepRule


cdef StepRule find_rule(str name) except *
