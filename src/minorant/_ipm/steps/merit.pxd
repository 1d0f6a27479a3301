# The contract of a step rule: choose α in (0, cap] to minimise φ(α) = δα − Σ ln(1 + αzᵢ).

cdef struct Merit:
    const double* z
    Py_ssize_t n  # at least 1
    double delta
    double cap  # the longest step that the method can use; it may be ∞
    double fraction  # of α̂, for the rule that takes a fixed one

cdef struct Step:
    # Always below α̂. It is 0 if φ′(0) >= 0 or z is not finite, and `cap` if φ falls for ever.
    double alpha
    int passes  # over z
    bint closed_form  # α is a closed form, neither refined nor capped

ctypedef Step (*StepRule)(const Merit* merit) noexcept nogil
