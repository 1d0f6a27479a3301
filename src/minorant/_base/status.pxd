# A basis is one of these per variable, in a `signed char`. The numbers are public, in `Basis`.

cdef enum VariableStatus:
    AT_LOWER = 0
    BASIC = 1
    AT_UPPER = 2
    AT_ZERO = 3  # nonbasic with no bound to rest on, or with none that is near
