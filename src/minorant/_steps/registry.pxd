from minorant._steps.line cimport StepRule


cdef StepRule find_rule(str name) except NULL
