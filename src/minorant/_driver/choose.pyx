"""The one place that chooses an algorithm. docs/choosing.md has it as a table.

    0. Network     if the LP is one, or the dual of one; asked again after presolve
    1. Restart     from what a batch or an earlier solve has left
    2. Short cuts  for a small, a tall or a wide LP, on the data as they are
    3. First pass  folding and presolve; trials of the simplex method and of PDHG; the interior
                   point, alone or beside the pivots; crossover
    4. Refinement  pivots on the LP as given, from the best that is known

driver.pyx and general.pyx ask in this order, until the incumbent is settled. The answers depend on
sizes, densities, options and what has been found, and never on the clock. `choices` in probe.pyx
gives them for a Problem, with no solve.

Two things are settled elsewhere. _model/options.pyx reads a `basis` as method="simplex", and a
`callback` or a `trace` as method="primal-dual". An engine decides its own inner steps: sifting what
it asks of each part, and a restart when it has cost more than a fresh solve.
"""

from libc.math cimport INFINITY, fabs

from minorant._base.arena cimport REUSED_BYTES
from minorant._base.ending cimport is_cut_short
from minorant._driver.engine cimport (
    BOXED_SIFTING, COARSE_SIFTING, DENSE_SIMPLEX, EARLY_CROSSOVER, FINE_SIFTING, FIRST_ORDER,
    INTERIOR_POINT, KEPT_FACTORS, KEPT_TABLEAU, LANES, NETWORK_SIMPLEX, REFINEMENT, REVISED_SIMPLEX,
    ROW_GENERATION, SIDE_BY_SIDE, SIMPLEX_TRIAL, SPARSE_SIFTING, Attempt, EngineId, Newton,
)
from minorant._driver.engines.first_order cimport first_order_work
from minorant._driver.incumbent cimport Incumbent, has_optimum, is_settled
from minorant._driver.job cimport (
    ALWAYS, AUTO, BARRIER, IF_USEFUL, NEVER, PDHG, SIMPLEX, Crossover, Job, Settings, Start,
    no_start, start_at,
)
from minorant._driver.sifting.working_set cimport fine_batch
from minorant._driver.task cimport Task
from minorant._driver.warm.memory cimport WarmStart
from minorant._linalg.matrix cimport LP, Matrix, is_dense_in_place, nonzeros
from minorant._linalg.registry cimport BY_STRUCTURE, DENSE, DENSE_FROM, Storage
from minorant._simplex.dense.row_generation cimport least_part_rows, part_rows
from minorant._simplex.network.incidence cimport may_be_incidence
from minorant._verify.optimality cimport Point

# A lower limit on the Newton steps may be meant to stop the solve.
cdef const int LOOSE_MAX_ITER = 50

# Up to here the tableaux of all the lanes fit the first-level cache.
cdef const double LANE_TABLEAU = 640
# With more columns, bound flipping saves more than the lanes do.
cdef const int LANE_COLUMNS = 32
# On a larger tableau, a few Newton steps save more pivots than they cost.
cdef const double SMALL_TABLEAU = 8000
# They would be needed in each round of sifting, so a tall LP's tableau may fill the second-level
# cache. An LP counts as tall from this multiple of the tableau's rows.
cdef const double TALL_TABLEAU = 40000
cdef const double TALL_FROM = 4
# So may one that is kept, as the few pivots after a change soon repay its set-up.
cdef const double KEPT_ENTRIES = 100000
# Up to here even a sparse LP keeps one.
cdef const double SPARSE_TABLEAU = 4000
# Of each variable that comes into a full basis, per entry.
cdef const double MOVE_WORK = 4
# Row generation takes more pivots than the whole would, so it pays from this multiple of its part.
cdef const int GENERATE_FROM = 3
# A wide LP has this many columns to a row, plus this many. Sifting does better on it.
cdef const double WIDE_ASPECT = 10
cdef const double WIDE_EXTRA = 1000
# Up to this many entries presolve always runs, and if half are zero it leaves nothing to pivot on.
cdef const double TRIVIAL_ENTRIES = 16

# With fewer rows or columns a network is a full matrix, and the dense methods do better.
cdef const int LEAST_NODES = 10
# Per variable. After this work on a narrow network, presolve and the interior point do better.
cdef const double NETWORK_WORK = 450
# With up to this share of other rows, pivots start from the optimum of the network. To rival the
# interior point from there, they need a share below the next.
cdef const double SIDE_SHARE = 0.15
cdef const double TRIAL_SIDE_SHARE = 0.05

# Sifting pays from this ratio of the long side to the short one, plus this many rows or columns.
cdef const int SIFTING_ASPECT = 10
cdef const int SIFTING_EXTRA = 400
# A sparse LP needs more, and parts that are cheap to factor. They are if the long side has so few
# entries each that it is nearly a network, or if there are so many that a full factor costs less.
cdef const int SPARSE_ASPECT = 15
cdef const double NETWORK_ENTRIES = 2.5
cdef const double FACTOR_PER_ENTRY = 100
# With more entries each than this, the bases of the parts fill in, and dense parts are faster.
cdef const double SPARSE_ENTRIES = 10
# From this many of fine sifting's batches, passes over the LP cost most. A coarse set saves them.
cdef const int COARSE_BATCHES = 1000
# With a larger share of boxed columns, they cannot all stay in the working set.
cdef const double BOXED_SHARE = 0.125

# Presolve runs on a matrix with this share of zeros. On one with up to this many entries, it runs
# if a rule can plainly apply.
cdef const double PRESOLVE_ZEROS = 0.5
cdef const double PRESOLVE_SMALL = 1e4

# Presolve can break a symmetry, so folding goes first if it leaves at most this share of each side.
# Crossover then lacks a presolved LP to run on, so a lesser fold, to the next share, comes second.
cdef const double EARLY_FOLD = 0.5
cdef const double LATE_FOLD = 0.85
# Each is tried from this many entries and variables. Below, a try costs about 1% of a solve.
cdef const double EARLY_FOLD_FROM = 5e3
cdef const double LATE_FOLD_FROM = 5e4

# Dense linear algebra is faster at any density up to this many entries.
cdef const double ALWAYS_DENSE = 1000
# In multiply-adds of a dense product: what a short dense run takes per entry besides its products,
# and what a whole sparse run takes per nonzero. A variable counts as this many nonzeros.
cdef const double PASS_WORK = 100
cdef const double SPARSE_WORK = 2500
cdef const double VARIABLE_ENTRIES = 5
# The tableau of early crossover is a second copy of A. A much longer one needs too many pivots. For
# that ratio, the vector work of a step counts as this many more on the short side.
cdef const double EARLY_ENTRIES = 2e7
cdef const double EARLY_ASPECT = 300
cdef const double VECTOR_WORK = 10

# The interior point takes at least about this much work per entry and variable, so before its
# analysis a trial of the simplex method must promise to take less. It is made from this size on.
cdef const double LEAST_NEWTON_WORK = 500
cdef const double EARLY_TRIAL_FROM = 1e5
# After the analysis, a trial starts only where the interior point would take this much.
cdef const double COSTLY_WORK = 1500
# The two run side by side if the trial's forecast is within this multiple of the interior point's
# work, and that is at least this much.
cdef const double CLOSE_CONTEST = 2.5
cdef const double CONTEST_FROM = 5e8
# The first-order method is tried where the interior point would take the work of this many of its
# steps, so that a trial in vain costs about 2%. It may take this share of that work, if on course.
cdef const double COSTLY_STEPS = 6000
cdef const double FIRST_ORDER_SHARE = 0.5
# Where the factor does not fit, the simplex trial must promise the work of this many such steps.
cdef const double UNFACTORED_STEPS = 10000
# Pivots that only seek a margin for a verified optimum get this much work, beyond that so far.
cdef const double MARGIN_WORK = 1e8


# What the user allows


cdef inline bint allows(const Task* task, EngineId engine) noexcept nogil:
    return not task.job.settings.banned >> <int>engine & 1


cdef inline bint allows_early_vertex(const Task* task) noexcept nogil:
    """Else the user has asked for a point inside the optimal face."""
    cdef Crossover crossover = task.request.crossover
    return crossover == ALWAYS or crossover == IF_USEFUL and task.job.settings.presolve


cdef inline bint allows_pivots_alone(const Task* task) noexcept nogil:
    cdef const Settings* settings = task.job.settings
    return settings.method == SIMPLEX or (
        settings.method == AUTO and not settings.tunes_newton
        and settings.max_iter >= LOOSE_MAX_ITER and allows_early_vertex(task)
    )


cdef inline bint allows_tableau(const Task* task) noexcept nogil:
    cdef bint has_time = task.job.settings.time_limit > 0
    return task.start.basis == NULL and has_time and allows_pivots_alone(task)


# Shapes


cdef inline double entries_of(const Matrix* A) noexcept nogil:
    return <double>A.rows * A.cols


cdef inline double size_of(const Matrix* A) noexcept nogil:
    return <double>nonzeros(A) + A.rows + A.cols + 1


cdef bint is_cheap_as_dense(const Matrix* A) noexcept nogil:
    """For a run that ends after a few Newton steps, by pivots."""
    cdef double dense_work = entries_of(A) * (min(A.rows, A.cols) + PASS_WORK)
    return dense_work <= SPARSE_WORK * (nonzeros(A) + VARIABLE_ENTRIES * (<double>A.rows + A.cols))


cdef inline bint is_full(const Matrix* A) noexcept nogil:
    """An array is taken for full, as to count its zeros would take as long as a short cut."""
    return not A.is_sparse or nonzeros(A) >= DENSE_FROM * entries_of(A)


cdef inline double entries_per_line(const Matrix* A) noexcept nogil:
    """Of the long side."""
    return <double>nonzeros(A) / max(A.rows, A.cols)


cdef bint is_long(const Matrix* A) noexcept nogil:
    cdef double short = min(A.rows, A.cols), long = max(A.rows, A.cols)
    if short == 0 or long < SIFTING_ASPECT * short + SIFTING_EXTRA:
        return False
    return is_full(A) or long >= SPARSE_ASPECT * short + SIFTING_EXTRA and (
        entries_per_line(A) <= NETWORK_ENTRIES or short ** 3 <= FACTOR_PER_ENTRY * nonzeros(A)
    )


cdef bint is_long_and_full(const Matrix* A) noexcept nogil:
    return is_full(A) and is_long(A)


cdef bint suits_dense_storage(const Matrix* A) noexcept nogil:
    """Where that is free, or where a solve is little but passes over A and a copy is cheap."""
    return is_dense_in_place(A) or is_long(A) and (
        entries_of(A) <= min(nonzeros(A) / DENSE_FROM, <double>REUSED_BYTES / sizeof(double))
    )


# Plans


cdef inline Attempt unlimited(EngineId engine, const char* reason, Start start) noexcept nogil:
    return Attempt(engine, reason, start, INFINITY, Newton(0, 0, 0), NULL, NULL)


cdef inline void append(Plan* plan, Attempt attempt) noexcept nogil:
    if plan.count < <int>MOST_ATTEMPTS:
        plan.attempts[plan.count] = attempt
        plan.count += 1


cdef inline void append_short_cut(
    Plan* plan, const Task* task, EngineId engine, const char* reason
) noexcept nogil:
    if allows(task, engine):
        append(plan, unlimited(engine, reason, task.start))


# 0. Network


cdef bint may_be_network(const Task* task) noexcept nogil:
    """An LP that has kept factors or a tableau has gone to them before."""
    cdef const WarmStart* warm = task.start.warm
    if task.start.lanes != NULL or warm != NULL and (warm.has_factors or warm.has_tableau):
        return False
    return min(task.lp.A.rows, task.lp.A.cols) >= LEAST_NODES and may_be_incidence(&task.lp.A)


cdef Plan choose_network(const Task* task) noexcept nogil:
    cdef Plan plan
    plan.count = 0
    if allows_pivots_alone(task) and not task.incumbent.is_network and may_be_network(task):
        append_short_cut(&plan, task, NETWORK_SIMPLEX, "a network, or the dual of one")
    if plan.count and task.job.settings.method != SIMPLEX:
        plan.attempts[0].budget = NETWORK_WORK * (<double>task.lp.A.rows + task.lp.A.cols)
    return plan


# 1. Restart


cdef Sharing choose_sharing(const Task* task, bint shares_matrix) noexcept nogil:
    cdef const Matrix* A = &task.lp.A
    if 0 < entries_of(A) <= LANE_TABLEAU and A.cols <= LANE_COLUMNS:
        if allows_tableau(task) and allows(task, LANES):
            return IN_LANES
    if shares_matrix and task.start.basis == NULL and allows_pivots_alone(task):
        if not (suits_tableau(task) or is_long_and_full(A)):  # which need little set-up
            return IN_TURN
    return ALONE


cdef bint restarts_by_pivots(const Task* task) noexcept nogil:
    """In a long, full matrix each pivot would pass over all of it. Sifting does so a few times."""
    return task.job.settings.method == SIMPLEX or (
        allows_pivots_alone(task) and not is_long_and_full(&task.lp.A)
    )


cdef bint suits_kept_tableau(const Task* task) noexcept nogil:
    cdef const WarmStart* warm = task.start.warm
    cdef double entries = entries_of(&task.lp.A)
    if not (allows_tableau(task) and allows(task, KEPT_TABLEAU)):
        return False
    if warm.has_tableau or warm.has_factors or not warm.has_basis:
        return warm.has_tableau
    if entries <= SPARSE_TABLEAU:
        return entries > 0
    return entries <= (KEPT_ENTRIES if warm.is_same_matrix else SMALL_TABLEAU) and (
        nonzeros(&task.lp.A) >= DENSE_FROM * entries
    )


cdef bint suits_kept_factors(const Task* task) noexcept nogil:
    """To factor a large, full basis costs about a fresh solve, so the changes must prove small."""
    cdef const WarmStart* warm = task.start.warm
    cdef double entries = entries_of(&task.lp.A)
    if warm.pause > 0 or not (warm.has_factors or warm.has_basis or warm.has_point):
        return False
    if warm.has_factors or task.job.settings.method == SIMPLEX or entries <= KEPT_ENTRIES:
        return True
    return 0 <= warm.moved * MOVE_WORK * entries <= warm.fresh_work or (
        nonzeros(&task.lp.A) < DENSE_FROM * entries
    )


cdef bint prepares_restart(const Job* job) noexcept nogil:
    cdef const WarmStart* warm = job.start.warm
    return warm != NULL and warm.pause == 1 and warm.wants_vertex and (
        job.settings.method == AUTO and job.settings.crossover == IF_USEFUL
    )


cdef Plan choose_restart(const Task* task) noexcept nogil:
    cdef const WarmStart* warm = task.start.warm
    cdef Plan plan
    plan.count = 0
    if task.start.lanes != NULL:
        append_short_cut(&plan, task, LANES, "a tiny member of a batch")
    elif warm != NULL and restarts_by_pivots(task):
        if suits_kept_tableau(task):
            append_short_cut(&plan, task, KEPT_TABLEAU, "a small, full LP, solved before")
        elif suits_kept_factors(task):
            append_short_cut(&plan, task, KEPT_FACTORS, "solved before")
    return plan


cdef Start choose_start(const Task* task) noexcept nogil:
    """The last optimum starts the Newton steps, unless it would displace a sparse LP's presolve.
    With no cost, its duals would drive x far out."""
    cdef Start start = task.start
    if start.warm == NULL or not start.warm.has_point or not task.incumbent.has_cost:
        return start
    if task.job.settings.method in (BARRIER, PDHG):
        return start
    if task.lp.A.is_sparse and restarts_by_pivots(task):
        return start
    start.x, start.y = start.warm.last.point, start.warm.last.point + task.lp.A.cols
    return start


# 2. Short cuts


cdef bint suits_row_generation(const Task* task) noexcept nogil:
    cdef const Matrix* A = &task.lp.A
    return A.rows >= GENERATE_FROM * least_part_rows(A.cols) and allows(task, ROW_GENERATION)


cdef bint suits_tableau(const Task* task) noexcept nogil:
    cdef const Matrix* A = &task.lp.A
    if not allows_tableau(task):
        return False
    cdef double rows = part_rows(A.cols) if suits_row_generation(task) else A.rows
    cdef double entries = rows * A.cols
    if entries == 0 or A.cols > WIDE_ASPECT * rows + WIDE_EXTRA:
        return False
    if entries <= TRIVIAL_ENTRIES and 2 * nonzeros(A) <= entries:
        return False
    return entries <= (TALL_TABLEAU if A.rows >= TALL_FROM * rows else SMALL_TABLEAU)


cdef bint suits_sifting(const Task* task) noexcept nogil:
    cdef const Settings* settings = task.job.settings
    if not (task.request.may_sift and settings.presolve) or settings.method in (BARRIER, PDHG):
        return False
    return task.start.basis == NULL and is_long(&task.lp.A) and (
        is_full(&task.lp.A) or allows_pivots_alone(task)
    )


cdef Py_ssize_t boxed_columns(const LP* lp) noexcept nogil:
    cdef Py_ssize_t j, count = 0
    for j in range(lp.A.cols):
        count += 0 < lp.upper[j] - lp.lower[j] < INFINITY
    return count


cdef bint suits_sparse_parts(const Matrix* A, bint is_boxed) noexcept nogil:
    """Sparse sifting moves few boxed columns to their upper bounds, which suits a network alone."""
    cdef double entry
    if is_full(A) or entries_per_line(A) > (NETWORK_ENTRIES if is_boxed else SPARSE_ENTRIES):
        return False
    for entry in A.csr.values[:nonzeros(A) if is_boxed else 0]:
        if fabs(entry) != 1:
            return False
    return True


cdef void append_sifting(Plan* plan, const Task* task) noexcept nogil:
    cdef const Matrix* A = &task.lp.A
    cdef double batches = <double>max(A.rows, A.cols) / fine_batch(min(A.rows, A.cols))
    cdef bint is_boxed = A.cols > A.rows and boxed_columns(&task.lp) > BOXED_SHARE * A.cols
    if suits_sparse_parts(A, is_boxed):
        append_short_cut(plan, task, SPARSE_SIFTING, "long and sparse")
    elif is_boxed:
        if task.incumbent.has_cost:  # else every column would tie
            append_short_cut(plan, task, BOXED_SIFTING, "wide, with boxed columns")
    elif batches >= COARSE_BATCHES and allows(task, COARSE_SIFTING):
        append_short_cut(plan, task, COARSE_SIFTING, "very long")
    else:
        append_short_cut(plan, task, FINE_SIFTING, "long")


cdef Plan choose_short_cuts(const Task* task) noexcept nogil:
    cdef Plan plan
    plan.count = 0
    if suits_tableau(task):
        if suits_row_generation(task):
            append_short_cut(&plan, task, ROW_GENERATION, "tall, with few columns")
        else:
            append_short_cut(&plan, task, DENSE_SIMPLEX, "small")
    if suits_sifting(task):
        append_sifting(&plan, task)
    return plan


# 3. First pass


cdef bint is_worth_presolving(const LP* lp) noexcept nogil:
    """The rules feed on zeros and on fixed columns. A full matrix is spared even the conversion."""
    cdef double entries = entries_of(&lp.A), zeros = entries - nonzeros(&lp.A)
    cdef Py_ssize_t j
    if zeros >= PRESOLVE_ZEROS * entries or entries <= TRIVIAL_ENTRIES:
        return True
    if entries > PRESOLVE_SMALL:
        return False
    for j in range(lp.A.cols):
        if lp.lower[j] == lp.upper[j]:
            return True
    return zeros >= min(lp.A.rows, lp.A.cols) - 1  # enough for a row or a column with one entry


cdef bint drops_negligible(const LP* lp) noexcept nogil:
    """In a matrix with few zeros, negligible entries connect nothing that the others don't."""
    return lp.A.is_sparse or is_worth_presolving(lp)


cdef Route choose_route(const Task* task) noexcept nogil:
    """A start would not survive presolve's substitutions, and is worth more than they are."""
    cdef const Settings* settings = task.job.settings
    cdef bint presolves = settings.presolve and task.request.may_presolve and task.start.x == NULL
    cdef bint has_basis = task.start.basis != NULL or task.incumbent.has_last_basis
    cdef bint only_pivots = has_basis or task.request.pivots_only
    presolves = presolves and is_worth_presolving(&task.lp)
    cdef bint folds = presolves and settings.method not in (SIMPLEX, BARRIER)
    cdef double size = size_of(&task.lp.A) if folds else 0
    return Route(
        has_first_pass=not only_pivots and (settings.method != SIMPLEX or presolves),
        relaxes_big_m=settings.method != BARRIER,
        presolves=presolves,
        early_fold=EARLY_FOLD if size >= EARLY_FOLD_FROM else 0,
        late_fold=LATE_FOLD if size >= LATE_FOLD_FROM else 0,
    )


cdef bint suits_dense_algebra(const Task* task) noexcept nogil:
    cdef const Matrix* A = &task.lp.A
    cdef Storage storage = task.job.settings.linear_solver.storage
    if storage != BY_STRUCTURE:
        return storage == DENSE
    if allows_pivots_alone(task) and is_cheap_as_dense(A):
        return True
    return entries_of(A) <= ALWAYS_DENSE or nonzeros(A) >= DENSE_FROM * entries_of(A)


cdef bint suits_early_crossover(const Task* task) noexcept nogil:
    cdef const Matrix* A = &task.lp.A
    return (
        allows_early_vertex(task) and allows(task, EARLY_CROSSOVER)
        and entries_of(A) <= EARLY_ENTRIES
        and max(A.rows, A.cols) <= EARLY_ASPECT * (min(A.rows, A.cols) + VECTOR_WORK)
    )


cdef Attempt choose_method(const Task* task) noexcept nogil:
    cdef const Settings* settings = task.job.settings
    if settings.method == SIMPLEX:
        return unlimited(REVISED_SIMPLEX, "asked for", no_start())
    if settings.method == PDHG:
        return unlimited(FIRST_ORDER, "asked for", no_start())
    cdef Attempt attempt = unlimited(INTERIOR_POINT, "sparse", task.start)
    cdef bint is_dense = suits_dense_algebra(task)
    attempt.newton = Newton(
        is_barrier=settings.method == BARRIER,
        is_dense=is_dense,
        may_iterate=not (is_dense or settings.tunes_newton),
    )
    if is_dense:
        attempt.reason = "dense"
        if suits_early_crossover(task):
            attempt.engine = EARLY_CROSSOVER
    return attempt


cdef inline bint is_on_sparse_path(const Task* task, Attempt method) noexcept nogil:
    return (task.lp.A.is_sparse or not method.newton.is_dense) and not task.job.watch.expired


cdef bint allows_trial(const Task* task, Attempt method) noexcept nogil:
    return (
        task.job.settings.method == AUTO and allows_pivots_alone(task)
        and allows(task, SIMPLEX_TRIAL) and is_on_sparse_path(task, method)
    )


cdef bint allows_first_order(const Task* task, Attempt method) noexcept nogil:
    cdef const Settings* settings = task.job.settings
    return (
        settings.method == AUTO and not settings.tunes_newton
        and settings.max_iter >= LOOSE_MAX_ITER and allows(task, FIRST_ORDER)
        and is_on_sparse_path(task, method)
    )


cdef int most_side_constraints(const Task* task, Attempt method, double work) noexcept nogil:
    cdef const Matrix* A = &task.lp.A
    cdef bint is_tried = work > COSTLY_WORK * size_of(A) and allows_trial(task, method)
    if task.incumbent.is_network or not (A.is_sparse and allows(task, NETWORK_SIMPLEX)):
        return 0
    if method.engine == REVISED_SIMPLEX:
        return <int>(SIDE_SHARE * A.rows)
    return <int>(TRIAL_SIDE_SHARE * A.rows) if is_tried else 0


cdef Plan choose_trial(const Task* task, Attempt method, double work) noexcept nogil:
    cdef double size = size_of(&task.lp.A)
    cdef Attempt trial = unlimited(SIMPLEX_TRIAL, "it may well need less work", no_start())
    cdef bint is_due = method.trial.forecast <= work and work > COSTLY_WORK * size
    cdef Plan plan
    plan.count, trial.budget, trial.trial = 0, work, method.trial
    trial.start.basis = method.start.basis
    if work == 0:
        is_due = size >= EARLY_TRIAL_FROM and not method.newton.is_dense
        trial.reason, trial.budget = "before the analysis of the factor", LEAST_NEWTON_WORK * size
    elif work == INFINITY:
        trial.reason = "the factor is beyond this machine"
        if allows_first_order(task, method):
            trial.budget = UNFACTORED_STEPS * first_order_work(&task.lp.A)
    if is_due and allows_trial(task, method):
        append(&plan, trial)
    return plan


cdef Plan choose_first_pass(const Task* task, Attempt method, double work) noexcept nogil:
    cdef bint is_close = CONTEST_FROM <= work and method.trial.forecast <= CLOSE_CONTEST * work
    cdef Plan plan
    plan.count = 0
    if work > COSTLY_STEPS * first_order_work(&task.lp.A) and allows_first_order(task, method):
        append(&plan, unlimited(FIRST_ORDER, "the factor is costly", no_start()))
        plan.attempts[0].budget = FIRST_ORDER_SHARE * work
    if work == INFINITY and (plan.count or allows_trial(task, method)):
        return plan
    if is_close and method.engine == INTERIOR_POINT and allows_trial(task, method):
        if task.job.settings.threads != 1 and allows(task, SIDE_BY_SIDE):
            method.engine, method.reason = SIDE_BY_SIDE, "neither method is the clear choice"
            method.budget = CLOSE_CONTEST * work
    append(&plan, method)
    return plan


cdef inline bint is_open(const Task* task, int ending) noexcept nogil:
    return not (is_settled(task.incumbent) or is_cut_short(ending))


cdef Attempt finishing_pivots(const Task* task, EngineId engine, Start start) noexcept nogil:
    cdef const Incumbent* incumbent = task.incumbent
    cdef double work = MARGIN_WORK + task.job.work
    if not has_optimum(incumbent):
        return unlimited(engine, "nothing is verified yet", start)
    if incumbent.needs_basis:
        return unlimited(engine, "a vertex is wanted", start)
    cdef Attempt attempt = unlimited(engine, "the optimum has little margin", start)
    attempt.budget = work
    return attempt


cdef Plan choose_crossover(const Task* task, int ending) noexcept nogil:
    """Asked of a presolved or a folded LP alone, on which it costs less than in refinement."""
    cdef Plan plan
    plan.count = 0
    if task.loses_basis and task.incumbent.needs_basis and has_optimum(task.incumbent):
        return plan
    if is_open(task, ending) and task.request.crossover != NEVER:
        if not task.incumbent.has_last_basis:
            append(&plan, finishing_pivots(task, REVISED_SIMPLEX, start_at(task.x, task.y, NULL)))
    return plan


cdef bint needs_unfolded_pass(const Task* task, int ending) noexcept nogil:
    """A symmetric LP is very degenerate, so refinement is to start from nothing but an optimum."""
    return is_open(task, ending) and not has_optimum(task.incumbent)


cdef bint needs_plain_pass(const Task* task, int ending) noexcept nogil:
    """Refinement puts big-M data back, and mends a poor warm start. Where pivots are forbidden, a
    second pass must do without both."""
    return task.request.crossover == NEVER and is_open(task, ending)


# 4. Refinement


cdef Plan choose_refinement(const Task* task, int ending) noexcept nogil:
    cdef const Incumbent* incumbent = task.incumbent
    cdef const Point* best = &incumbent.answer.point
    cdef Start start = start_at(NULL, NULL, task.start.basis)
    cdef Plan plan
    plan.count = 0
    if incumbent.has_last_basis:
        start.basis = incumbent.last_basis
    elif best.error < INFINITY:
        start = start_at(best.x, best.y, NULL)
    elif task.request.pivots_only and start.basis == NULL:
        start = task.start
    if is_open(task, ending) and task.request.crossover != NEVER:
        append(&plan, finishing_pivots(task, REFINEMENT, start))
    return plan


cdef Plan choose_second_refinement(const Task* task, int ending) noexcept nogil:
    """With the negligible entries put back, if no optimum was found without them."""
    cdef Plan plan = choose_refinement(task, ending)
    plan.attempts[0].reason = "the negligible entries are put back"
    plan.count *= not has_optimum(task.incumbent)
    return plan
