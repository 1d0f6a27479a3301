"""The step rules by name. They are compiled as one module, which is quicker to build and import."""

from minorant._ipm.steps.merit cimport Merit, Step, StepRule

include "search.pxi"
include "interpolation.pxi"

cdef dict addresses = {}  # filled at import


cdef int register(str name, StepRule rule) except -1:
    addresses[name] = <size_t>rule
    return 0


# A rule is a file that ends with a call of `register`, and a line here.
include "rules/minorant.pxi"
include "rules/minorant_bisection.pxi"
include "rules/majorant.pxi"
include "rules/wolfe.pxi"
include "rules/wolfe_textbook.pxi"
include "rules/goldstein.pxi"
include "rules/fibonacci.pxi"
include "rules/fraction.pxi"

STEP_RULES = tuple(addresses)


cdef StepRule find_rule(str name) except *:
    address = addresses.get(name)
    if address is None:
        raise ValueError(f"step is {name!r}; it must be one of {', '.join(map(repr, STEP_RULES))}")
    return <StepRule><size_t>address
