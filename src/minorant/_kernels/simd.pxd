# Only for the modules that meson.build lists as vectorised. Their loops are written
# `for i from 0 <= i < n by WIDTH`, because range() takes only a literal step without the GIL.
cdef extern from "simd.h" nogil:
    enum:
        WIDTH
        REGISTERS

    ctypedef struct vec:
        pass

    vec splat(double a)
    vec lane_numbers()  # 0, 1, 2, ...
    vec load(const double* p, Py_ssize_t left)  # lanes past `left` are 0; left >= 1
    vec load_or(const double* p, Py_ssize_t left, double fill)
    void store(double* p, vec a, Py_ssize_t left)
    vec vadd(vec a, vec b)
    vec vsub(vec a, vec b)
    vec vmul(vec a, vec b)
    vec vdiv(vec a, vec b)
    vec vfma(vec a, vec b, vec c)  # a·b + c
    vec vmin(vec a, vec b)  # b if either is NaN; so too vmax
    vec vmax(vec a, vec b)
    vec vabs(vec a)
    vec if_greater(vec a, vec b, vec then, vec otherwise)
    vec if_positive(vec test, vec then, vec otherwise)
    double sum_of(vec a)
    double min_of(vec a)
    double max_of(vec a)
    void four_sums(double* out, vec a, vec b, vec c, vec d)
