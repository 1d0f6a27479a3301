cdef extern from "hints.h" nogil:
    void prefetch(const void* start, Py_ssize_t bytes)  # from that far beyond the start
    unsigned flush_subnormals()  # gives the mode to put back
    void set_float_mode(unsigned mode)
