"""Each solver behind one interface.

`prepare(arguments)` converts the arguments of a Problem to the solver's own format, and returns a
function that sets up, solves and gives x, or None if the solver reports no optimum. Only that
function is timed. It is None for a solver that has no chance within the time limit.
"""

from functools import partial
from importlib import metadata

import clarabel
import cvxopt
import daqp
import highspy
import numpy as np
import piqp
import scipy.optimize
import scipy.sparse as sp
from cylp.cy import CyClpSimplex, CyCoinPackedMatrix
from ortools.pdlp import solve_log_pb2, solvers_pb2
from ortools.pdlp.python import pdlp

from minorant import Problem, __version__, solve

# DAQP and dense PIQP factor columns × columns and take minutes beyond this.
MOST_DENSE_COLUMNS = 5000


def by_minorant(arguments, **options):
    def run():
        result = solve(Problem(**arguments), **options)
        return result.x if result.status == "optimal" else None

    return run


def _split(p):
    """The equality rows, and the others with their two sides."""
    equal = p.row_lower == p.row_upper
    return p.A[equal], p.row_lower[equal], p.A[~equal], p.row_lower[~equal], p.row_upper[~equal]


def _one_sided(G, lower, upper):
    """Gx <= h for the finite sides."""
    above, below = np.isfinite(upper), np.isfinite(lower)
    stack = sp.vstack if sp.issparse(G) else np.vstack
    return stack([G[above], -G[below]]), np.r_[upper[above], -lower[below]]


def _with_bounds_as_rows(p):
    A, b, G, lower, upper = _split(p)
    n = len(p.c)
    G = sp.vstack([G, sp.eye_array(n)], format="csr") if sp.issparse(G) else np.r_[G, np.eye(n)]
    return A, b, *_one_sided(G, np.r_[lower, p.lower], np.r_[upper, p.upper])


def by_daqp(arguments):
    p = Problem(**arguments)
    if len(p.c) > MOST_DENSE_COLUMNS:
        return None
    lower, upper = p.row_lower, p.row_upper
    if np.isfinite(np.r_[p.lower, p.upper]).any():
        lower, upper = np.r_[p.lower, lower], np.r_[p.upper, upper]
    data = [p.c.copy(), p.A.copy(), upper.clip(None, 1e30), lower.clip(-1e30)]
    if (lower == upper).any():
        data.append(np.where(lower == upper, 5, 0).astype(np.intc))  # 5 marks an equality

    def run():
        x, _, flag, _ = daqp.solve(None, *data)
        return x if flag > 0 else None

    return run


def by_piqp(arguments):
    p = Problem(**arguments)
    n, sparse = len(p.c), sp.issparse(p.A)
    if n > MOST_DENSE_COLUMNS and not sparse:
        return None
    convert = sp.csc_matrix if sparse else np.asfortranarray
    A, b, G, lower, upper = _split(p)
    P = sp.csc_matrix((n, n)) if sparse else np.zeros((n, n), order="F")
    data = P, p.c.copy(), convert(A), b, convert(G), lower, upper, p.lower.copy(), p.upper.copy()

    def run():
        solver = piqp.SparseSolver() if sparse else piqp.DenseSolver()
        solver.setup(*data)
        return solver.result.x if solver.solve() == piqp.PIQP_SOLVED else None

    return run


def by_sparse_piqp(arguments):
    """On a wide dense problem, where the dense solver would factor columns × columns."""
    rows, cols = arguments["A"].shape
    return by_piqp(arguments | {"A": sp.csr_array(arguments["A"])}) if cols > rows else None


def by_cvxopt(arguments):
    p = Problem(**arguments)
    A, b, G, h = _with_bounds_as_rows(p)
    if len(p.c) > len(p.row_lower):  # nearly all of G is bounds
        G = sp.coo_array(G)
        G = cvxopt.spmatrix(G.data, G.row.tolist(), G.col.tolist(), G.shape)
    else:
        G = cvxopt.matrix(G)
    data = [cvxopt.matrix(p.c.copy()), G, cvxopt.matrix(h)]
    if len(b):
        data += [cvxopt.matrix(A), cvxopt.matrix(b)]

    def run():
        answer = cvxopt.solvers.lp(*data, options={"show_progress": False})
        return np.array(answer["x"]).ravel() if answer["status"] == "optimal" else None

    return run


def by_highs(arguments, **options):
    p = Problem(**arguments)
    A = sp.csc_array(p.A)
    highspy.Highs()  # the first in a process loads libraries, which is not to be timed
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = p.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = p.c, p.lower, p.upper
    lp.row_lower_, lp.row_upper_ = p.row_lower, p.row_upper
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = A.indptr, A.indices, A.data
    options = {"output_flag": False, "threads": 1} | options

    def run():
        solver = highspy.Highs()
        for name, value in options.items():
            if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise RuntimeError(f"HiGHS refuses {name}={value!r}")
        solver.passModel(lp)
        solver.run()
        optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return np.array(solver.getSolution().col_value) if optimal else None

    return run


def by_clp(arguments):
    p = Problem(**arguments)
    A = sp.coo_array(sp.csc_array(p.A))
    # Clp takes the shape from the largest indices, so an empty last row or column needs an entry.
    corner = [] if sp.csr_array(A)[-1, -1] else [(p.shape[0] - 1, p.shape[1] - 1, 0.0)]
    rows, cols, values = np.vstack([np.column_stack([A.row, A.col, A.data]), *corner]).T
    matrix = CyCoinPackedMatrix(True, rows.astype(np.int32), cols.astype(np.int32), values.copy())
    data = [v.clip(-1e30, 1e30) for v in (p.lower, p.upper, p.c, p.row_lower, p.row_upper)]

    def run():
        solver = CyClpSimplex()
        solver.logLevel = 0
        solver.loadProblem(matrix, *data)
        solver.initialSolve()
        return np.array(solver.primalVariableSolution) if solver.getStatusCode() == 0 else None

    return run


def by_scipy(arguments):
    p = Problem(**arguments)
    A, b, *inequalities = _split(p)
    G, h = _one_sided(*inequalities)
    bounds = np.column_stack([p.lower, p.upper])
    return lambda: scipy.optimize.linprog(p.c, G, h, A, b, bounds).x


def by_clarabel(arguments):
    p = Problem(**arguments)
    A, b, G, h = _with_bounds_as_rows(p)
    n = len(p.c)
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    cones = [clarabel.ZeroConeT(len(b)), clarabel.NonnegativeConeT(len(h))]
    data = sp.csc_matrix((n, n)), p.c.copy(), sp.csc_matrix(sp.vstack([A, G])), np.r_[b, h]

    def run():
        answer = clarabel.DefaultSolver(*data, cones, settings).solve()
        return np.array(answer.x) if answer.status == clarabel.SolverStatus.Solved else None

    return run


def by_pdlp(arguments):
    p = Problem(**arguments)
    lp = pdlp.QuadraticProgram()
    lp.objective_vector, lp.constraint_matrix = p.c, sp.csc_matrix(p.A)
    lp.constraint_lower_bounds, lp.constraint_upper_bounds = p.row_lower, p.row_upper
    lp.variable_lower_bounds, lp.variable_upper_bounds = p.lower, p.upper
    settings = solvers_pb2.PrimalDualHybridGradientParams(num_threads=1)
    criteria = settings.termination_criteria.simple_optimality_criteria
    criteria.eps_optimal_absolute = criteria.eps_optimal_relative = 1e-8

    def run():
        answer = pdlp.primal_dual_hybrid_gradient(lp, settings)
        optimal = answer.solve_log.termination_reason == solve_log_pb2.TERMINATION_REASON_OPTIMAL
        return answer.primal_solution if optimal else None

    return run


OURS = {
    "minorant": by_minorant,
    "minorant-crossover": partial(by_minorant, crossover=True),
    "minorant-simplex": partial(by_minorant, method="simplex"),
}
DENSE = {
    "daqp": by_daqp,
    "piqp": by_piqp,
    "piqp-sparse": by_sparse_piqp,
    "cvxopt": by_cvxopt,
    "clp": by_clp,
    "highs-simplex": partial(by_highs, solver="simplex", presolve="off"),
    "scipy": by_scipy,
}
SPARSE = {
    "highs-ipx": partial(by_highs, solver="ipx", run_crossover="off"),
    "highs-simplex": partial(by_highs, solver="simplex"),
    "clp": by_clp,
    "piqp": by_piqp,
    "highs-hipo": partial(by_highs, solver="hipo", run_crossover="off"),
    "clarabel": by_clarabel,
}
LARGE = SPARSE | {
    "pdlp": by_pdlp,
    "highs-ipx-crossover": partial(by_highs, solver="ipx", run_crossover="on"),
    "highs-hipo-crossover": partial(by_highs, solver="hipo", run_crossover="on"),
}


def version(solver):
    """The package behind a solver, and its version."""
    package = solver.partition("-")[0]
    package = {"clp": "cylp", "highs": "highspy", "pdlp": "ortools"}.get(package, package)
    return f"{package} {__version__ if solver in OURS else metadata.version(package)}"
