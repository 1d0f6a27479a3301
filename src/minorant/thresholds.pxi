cdef extern from "tune.h" nogil:
    double T(int)
    int printf(const char*, ...)

cdef enum:
    BLAS_FROM_ORDER = 160
    MAX_REFINEMENTS = 8
    MAX_SWEEPS = 8
    MAX_SHORT_STEPS = 4
    LATE_PATIENCE = 6
    PATIENCE = 60
    MAX_EXPONENT = 400
    MAX_CLEANINGS = 12
    MAX_DEFERRALS = 3
    MAX_SEARCH_STEPS = 60
    CG_BASIS_ENTRIES = 1 << 20
    CG_STEPS_PER_UNKNOWN = 4
    WORKING_SET_FROM = 400
    SAMPLE_EXTRA = 16
    MAX_ROUNDS = 40
    DISMISSING_ROUNDS = 12

cdef const double DENSE_FACTOR_SPEEDUP = 4
cdef const double PIVOT_FLOOR = 1e-15
cdef const double SOLVE_ROUNDING = 1e-13
cdef const double REFINEMENT_STALL = 0.9
cdef const double RESIDUAL_ROUNDING = 1e-14
cdef const double OBJECTIVE_FLOOR = 1e-3
cdef const double FACE_EXACT = 1e-14
cdef const double FACE_TOLERANCE = 1e-10
cdef const double SHORT_STEP = 1e-3
cdef const double REAL_PROGRESS = 0.8
cdef const double DIVERGED = 1e40
cdef const double EXHAUSTED = 1e-20
cdef const double LATE = 1e-6
cdef const double LARGEST_UNIT = 1e100
cdef const double SUM_ROUNDING = 4e-16
cdef const double ROW_FLOOR = 1e-1
cdef const double LARGEST_FLOOR = 50
cdef const double CANCELLATION = 1e-6
cdef const double PROOF_MARGIN = 1e-12
cdef const double PROOF_TOLERANCE = 1e-9
cdef const double PROOF_LEAK = 5e-7
cdef const double ON_EQUALITY = 1e-9
cdef const double BARRIER_REGULARISATION = 1e-10
cdef const double BARRIER_ALLOWANCE = 1e-12
cdef const double INTERIOR_MARGIN = 0.1
cdef const double NO_ROOM = 1e-14
cdef const double CENTRED = 0.9
cdef const double SLACK_DRIFT = 0.1
cdef const double ETA_CUT = 0.1
cdef const double BARRIER_DIVERGED = 1e13
cdef const double CG_REDUCTION = 1e-10
cdef const double ALWAYS_DENSE = 1000
cdef const double DENSE_FROM = 0.2
cdef const double TIDY_ZERO = 1e-15
cdef const double TIDY_DECIMALS = 1e6
cdef const double TIDY_CHANGE = 1e-13
cdef const double PRESOLVE_ZEROS = 0.5
cdef const double PRESOLVE_ALWAYS = 16
cdef const double PRESOLVE_SMALL = 1e4
cdef const double GOLDEN_RATIO = 0.6180339887498949
cdef const double FEW_LINES = 0.25
