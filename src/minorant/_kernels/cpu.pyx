"""What the processor can run."""

cdef extern from "cpu.h":
    int vector_level()


def instruction_sets():
    """The builds of the kernels that run here, narrowest first."""
    return ["portable", "avx2", "avx512"][:vector_level() + 1]
