# SciPy's BLAS and LAPACK, with arguments by value. Matrices are column-major, as there.

from scipy.linalg cimport cython_blas, cython_lapack

cdef extern from *:
    ctypedef int blas_int "MINORANT_BLAS_INT"  # 64 bits in SciPy's ILP64 builds

# SciPy names that type only from 1.18 on, so only the C compiler is told its width. Cython takes
# pointers to it once a routine is cast to one of these.
ctypedef void (*Gemm)(
    char*, char*, blas_int*, blas_int*, blas_int*, double*,
    double*, blas_int*, double*, blas_int*, double*, double*, blas_int*,
) noexcept nogil
ctypedef void (*Syrk)(
    char*, char*, blas_int*, blas_int*, double*, double*, blas_int*, double*, double*, blas_int*
) noexcept nogil
ctypedef void (*Potrf)(char*, blas_int*, double*, blas_int*, blas_int*) noexcept nogil


cdef inline void gemm(
    char trans_a, char trans_b, blas_int m, blas_int n, blas_int k, double alpha,
    const double* a, blas_int lda, const double* b, blas_int ldb,
    double beta, double* c, blas_int ldc,
) noexcept nogil:
    (<Gemm>cython_blas.dgemm)(
        &trans_a, &trans_b, &m, &n, &k, &alpha, <double*>a, &lda, <double*>b, &ldb, &beta, c, &ldc
    )


cdef inline void syrk(
    char triangle, char trans, blas_int n, blas_int k, double alpha,
    const double* a, blas_int lda, double beta, double* c, blas_int ldc,
) noexcept nogil:
    (<Syrk>cython_blas.dsyrk)(&triangle, &trans, &n, &k, &alpha, <double*>a, &lda, &beta, c, &ldc)


cdef inline bint potrf(char triangle, blas_int n, double* a, blas_int lda) noexcept nogil:
    """Cholesky in place. False if a pivot was not positive."""
    cdef blas_int info
    (<Potrf>cython_lapack.dpotrf)(&triangle, &n, a, &lda, &info)
    return info == 0
