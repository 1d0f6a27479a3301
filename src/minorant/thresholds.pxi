# The numerical thresholds of the core, with their reasons. Sizes are in the natural units of
# _prepare/scaling.pyx unless it says otherwise. The kernels keep their own block sizes.

# ---- Verification ----

# The rounding error of a sum, as a share of the sizes of its terms.
cdef const double SUM_ROUNDING = 4e-16
# Where all terms vanish, a residual is measured against this share of their size at one unit ...
cdef const double ROW_FLOOR = 0.1
# ... and the gap against this share of the objective's unit, so a small optimum keeps its digits.
cdef const double OBJECTIVE_FLOOR = 1e-3
# A floor is at most this multiple of its equation's datum, or of the largest entry of the point.
cdef const double FLOOR_RANGE = 10
# In the user's units a datum lowers it to this at most: an error of 1e-11 by default.
cdef const double LEAST_DATUM_FLOOR = 1e-3
# A datum this small, in the user's units too, is the rounding error of a zero.
cdef const double LIKELY_NOISE = 1e-12
# If a point that fails lies this many times above or below the units, an attempt takes others.
cdef const double WRONG_UNITS = 1e3
# In the user's units no floor exceeds this: at the default tolerance, an error stays under 1e-6.
cdef const double LARGEST_FLOOR = 50
# An objective whose terms cancel is measured against this share of them: 1e-14 by default.
cdef const double CANCELLATION = 1e-6
# What rounding could hide in the gap counts by this weight: it may reach 1e-5 by default, in a
# bound that is about ten times too high.
cdef const double ROUNDING_WEIGHT = 1e-3
# A row's terms count in full up to this many units, and by the inverse of it beyond.
cdef const double LARGE_TERMS = 1e4
# A violation that passes only since its terms are large in the user's units leaves a doubt: 1e-6
# or more by default, and 1e-12 of the terms. Such a point is taken only if no better one is found.
cdef const double PLAIN_TERMS = 100
# With no objective, a point this far beyond all the data is not trusted.
cdef const double DRIFTED = 1e8
# A certificate's value exceeds this share of its terms. Data that agree to rounding prove nothing.
cdef const double PROOF_MARGIN = 1e-12
# Each of its equations holds to the first share of its terms, and after sharpening to the second.
# An error any larger may show only that the solutions are very large.
cdef const double PROOF_TOLERANCE = 1e-9
cdef const double EXACT_SLIP = 1e-13
# All their errors, at one unit each, are below this share of its value.
cdef const double PROOF_LEAK = 5e-7
# Sharpening holds the equations below this share of their terms, lest it push one of them over.
cdef const double NEARLY_VANISHING = 1e-7
# It stops here: nearer to rounding, it would follow the noise in dependent equations.
cdef const double SHARP_ENOUGH = 2e-14
# Its steps cost two products each, and have four digits to gain.
cdef const int SHARPENING_STEPS = 200
# Passes that clean a certificate. A remainder that survives them is too large to be one.
cdef const int MAX_CLEANINGS = 12
# The iterations that may turn a relative proof into a full one; each gains about two digits.
cdef const int MAX_DEFERRALS = 3
# An auxiliary LP is solved to rounding level, since its errors are the certificate's.
cdef const double AUXILIARY_TOLERANCE = 1e-12
# A value on the optimal face becomes 0 below this, or a decimal of six places within this change.
cdef const double TIDY_ZERO = 1e-15
cdef const double TIDY_DECIMALS = 1e6
cdef const double TIDY_CHANGE = 1e-13

# ---- The primal-dual method ----

# Mehrotra's σ stays where η is positive and an iteration still halves the gap.
cdef const double LEAST_SIGMA = 1e-6
cdef const double LARGEST_SIGMA = 0.5
# η = this·σμ. At η = σμ the barrier holds the steps back.
cdef const double ETA_SHARE = 0.1
# A step stops short of the boundary by this share of the gap that it leaves, up to a limit.
cdef const double MARGIN_SHARE = 0.1
cdef const double LARGEST_MARGIN = 0.05
# The part that does not block goes at most this share of the way to its own boundary.
cdef const double LARGEST_SHARE = 0.995
# One corrector, and one more each time the solves that a factorisation costs double from here.
cdef const double SOLVES_PER_CORRECTOR = 2
cdef const int MAX_CORRECTORS = 5
# A corrector hopes for this longer step, and moves products to within this factor of σμ.
cdef const double HOPED_GROWTH = 1.5
cdef const double HOPED_GAIN = 0.1
cdef const double CENTRAL_BAND = 5
# No more are tried once the step is this long, or the last gained this little.
cdef const double LONG_ENOUGH = 0.9
cdef const double LEAST_GAIN = 0.01
# A warm start's μ is this share of its misfit: enough room to change the active set.
cdef const double WARM_CENTRING = 0.1
cdef const double LEAST_WARM_MU = 1e-8
# An iterate this large may be near a certificate; one this large will never give it.
cdef const double DIVERGING = 1e3
cdef const double DIVERGED = 1e30
# Progress is an error this much lower, or an iterate this much larger.
cdef const double REAL_PROGRESS = 0.8
cdef const double REAL_GROWTH = 2
# The steps allowed without progress. Late in a run, where rounding is the cause, they are few.
cdef const int PATIENCE = 25
cdef const int LATE_PATIENCE = 6
cdef const double LATE_ERROR = 1e-6
cdef const double LATE_SIZE = 1e5
# This many steps in a row, each this short, mean that the iterate is jammed.
cdef const int MAX_SHORT_STEPS = 4
cdef const double SHORT_STEP = 1e-3
# With sᵀz or η below this, every digit that doubles hold has been won.
cdef const double EXHAUSTED = 1e-20
# A residual below this share of its slack or its dual is their rounding.
cdef const double RESIDUAL_ROUNDING = 1e-14
# These first steps on so small a problem take milliseconds at most, and reading the clock for the
# signal check would be a noticeable part of them.
cdef const int BRIEF_QUANTITIES = 200
cdef const int BRIEF_STEPS = 10

# ---- Early and clean endings ----

# An ending before the iterate meets the tolerance must be this good, which only an exact one is.
cdef const double EARLY_TOLERANCE = 1e-10
# From this error on, the weights z/s usually separate the optimal face.
cdef const double FACE_FROM = 1e-6
# Sweeps end at rounding level, or when one gains less than this: an iteration is then cheaper.
cdef const double FACE_EXACT = 1e-14
cdef const double SWEEP_GAIN = 0.3
cdef const int MAX_SWEEPS = 8
# The vertex is sought after this many steps from a cold start, when few pivots remain. Three would
# be a tenth faster, but programs written for SciPy expect maxiter=3 to stop a solve.
cdef const int STEPS_BEFORE_VERTEX = 4
# With up to this many dimensions, and at least this many lines to each, all the pivots from a rough
# iterate cost less than one more step.
cdef const int SLIM_ORDER = 6
cdef const int SLIM_ASPECT = 5
cdef const int SLIM_STEPS_BEFORE_VERTEX = 2
# So do those from a warm start with μ below this. Any other takes one step first.
cdef const double CLOSE_MU = 0.003
# For another try the error must be this share of what it was. A try costs about two iterations.
cdef const double VERTEX_AGAIN = 0.01
cdef const int VERTEX_TRIES = 2
# The tableau is a second copy of A. A much longer one has too many pivots to its optimum.
cdef const int TABLEAU_ENTRIES = 20_000_000
cdef const int TABLEAU_ASPECT = 300
# For that ratio, the vector work of a step counts as this many more lines of A.
cdef const int VECTOR_LINES = 10
# More pivots than this cost more than the iterations that they save.
cdef const int PIVOTS_PER_LINE = 3
cdef const int SPARE_PIVOTS = 400
# The tableau is updated after this many, by a product that runs near full speed.
cdef const int DEFERRED_PIVOTS = 16
# A smaller pivot would lose half the digits.
cdef const double LEAST_TABLEAU_PIVOT = 1e-7
# s/z counts up to this. It is finite so that a free column still prefers a large pivot.
cdef const double LARGEST_LEANING = 1e24
# Every value rises with t by at least this share of the iterate's, so that it has one zero.
cdef const double LEAST_SLOPE = 0.1
# A value above minus this is zero. A dual above this shows that the vertex is the only optimum.
cdef const double VERTEX_ZERO = 1e-12
cdef const double UNIQUE_DUAL = 1e-9

# ---- The barrier method ----

# x is centred once every |zᵢ| is below this. Below 1, the Newton step gives feasible duals.
cdef const double CENTRED = 0.9
# With deeper cuts of η, more Newton steps are needed to centre again.
cdef const double ETA_CUT = 0.1
# Its iterates must stay on the equalities, so its solves are much stricter than the default's.
cdef const double BARRIER_REGULARISATION = 1e-8
cdef const double BARRIER_ALLOWANCE = 1e-12
cdef const double ON_EQUALITY = 1e-9
# A start keeps this share of each slack when the residuals are removed.
cdef const double INTERIOR_MARGIN = 0.1
# The search for one gives up at this μ, where slacks are rounding, or after this many steps.
cdef const double NO_ROOM = 1e-14
cdef const int MAX_SEARCH_STEPS = 60
# A slack is recomputed from x only if that changes it by less than this share.
cdef const double SLACK_DRIFT = 0.1
# An x this large has no digits left for a bounded optimum: f has no minimum.
cdef const double BARRIER_DIVERGED = 1e13
# Where the method fails with an x this large, that is the likely cause too.
cdef const double BARRIER_DRIFTED = 1e5
# A step α multiplies the equalities' residual by 1 − α, so a longer one would let it grow.
cdef const double EQUALITY_STEP = 2

# ---- The Newton system ----

# A free column or an equality weighs this much of a typical side. It is both the relative error
# that this leaves in a step, and the inverse of what it costs in conditioning.
cdef const double REGULARISATION = 1e-5
# Keeps the typical side away from zero where all of them vanish.
cdef const double LEAST_PEER = 0.01
# A solve may leave this share of the residuals that it removes, or this share of the error.
cdef const double RESIDUAL_ALLOWANCE = 0.01
cdef const double SOLVE_ALLOWANCE = 1e-3
# No refinement gets an equation below this share of its right-hand side.
cdef const double SOLVE_ROUNDING = 1e-13
# Stable solves are checked from this error on.
cdef const double CHECKED_FROM = 1e-3
# Refinement ends when a step leaves this share of the squared error.
cdef const double REFINEMENT_STALL = 0.9
# Each correction is kept, in two vectors.
cdef const int MAX_REFINEMENTS = 8
# A dense pivot below this share of its diagonal entry is rounding error.
cdef const double PIVOT_FLOOR = 1e-15
# From this order, and this depth of a product, one BLAS thread is as fast as our kernels.
cdef const int BLAS_FROM_ORDER = 384
cdef const int GEMM_FROM = 48
# Entries of each line per dsyrk: near its full speed, in less memory than the normal matrix.
cdef const int SYRK_CHUNK = 256
# A flop in the factorisation is this much faster than one in a product with a vector.
cdef const double DENSE_FACTOR_SPEEDUP = 4
# The dense back end is faster from this density, and at any density up to this many entries.
cdef const double DENSE_FROM = 0.2
cdef const double ALWAYS_DENSE = 1000
# A second attempt takes the sparse back end up to this many entries, where its cost is bearable.
cdef const double CAREFUL_SPARSE = 1e6
# Conjugate gradients stop at this relative residual, or after this many steps per unknown.
cdef const double CG_REDUCTION = 1e-10
cdef const int CG_STEPS_PER_UNKNOWN = 4
# Their earlier residuals may always take this many entries, which is 8 MiB.
cdef const int CG_BASIS_ENTRIES = 1048576

# ---- Scaling and preparation ----

# Balancing ends once no two columns change by more than this ratio; units are powers of 2 anyway.
cdef const double BALANCED = 2
# A matrix that needs more passes converges too slowly to gain from them.
cdef const int BALANCE_PASSES = 12
# Below this density, and with factors this far apart, a second start is tried.
cdef const double MIXES_FAST = 0.9
cdef const double WILD_UNITS = 1e5
# Factors and units are limited so that no product of three overflows.
cdef const double LARGEST_UNIT = 1e100
cdef const int MAX_EXPONENT = 400
# A typical size ignores values this many bits from the median, and if it can, values outside this
# range in the user's units: those tend to stand for zero and for infinity.
cdef const int OUTLIER_BITS = 12
cdef const double LIKELY_EPSILON = 2e-4
cdef const double LIKELY_PLACEHOLDER = 1e8
# A bound or a cost this large would take half the digits, so it is first read as infinite.
cdef const double PLACEHOLDER = 1e8
# Presolve runs on a matrix with this share of zeros, or with up to this many entries. On one with
# up to this many, it runs if a rule can plainly apply.
cdef const double PRESOLVE_ZEROS = 0.5
cdef const double PRESOLVE_ALWAYS = 16
cdef const double PRESOLVE_SMALL = 1e4
# A dense solve takes up to this many vectors over the quantities, with two sides for each.
cdef const int WORK_VECTORS = 128
# Beyond this many bytes the allocator maps fresh pages anyway, so one block gains nothing.
cdef const int LARGEST_RESERVE = 33554432
# A working set pays from this many lines per dimension, plus this many.
cdef const int WORKING_ASPECT = 10
cdef const int WORKING_LINES = 400
# A round takes in a batch of this many lines per dimension, plus this many.
cdef const int BATCH_PER_DIMENSION = 2
cdef const int BATCH_EXTRA = 16
# From this many batches, passes over the LP cost most, and a coarse set saves them.
cdef const int COARSE_BATCHES = 1000
# A sample, with the lines that must stay in, takes at most this share of the lines.
cdef const double FIRST_SHARE = 0.35
# With a larger share of boxed columns, they cannot all stay in.
cdef const double BOXED_SHARE = 0.125
# A band reaches this many standard errors of a poll's duals, so that hardly a column outside it
# rests on the wrong bound. Its edge is found from this many columns.
cdef const double BAND_WIDTH = 3
cdef const int BAND_SAMPLE = 1024
# A poll's own error is larger than this.
cdef const double POLL_TOLERANCE = 0.01
# A part that misses the tolerance, but not this, still shows which lines it lacks.
cdef const double ROUGH_PART = 1e-4
# A line with less slack than this binds, and is not left out.
cdef const double BINDING = 1e-9
# This many entries of A are still in the first-level cache for a second product.
cdef const int CACHED_ENTRIES = 2048
# Only the early rounds leave lines out, so the rounds cannot cycle. Six to nine are usual.
cdef const int DISMISSING_ROUNDS = 12
# After this many, or this many steps, solving the whole problem is the surer way.
cdef const int MAX_ROUNDS = 40
cdef const int MAX_ROUND_STEPS = 200

# ---- Presolve ----

# Every tolerance is relative to the terms that were summed, so none depends on units.

# A sum this small is zero: it leaves room for some dozens of roundings.
cdef const double ROUNDING = 1e-14
# The same for an entry of A, which does not carry the size of its earlier terms.
cdef const double CANCELLED = 1e-12
# A violation this small passes the check of the answer, and is too thin to certify.
cdef const double TOLERATED = 1e-10
# A number passes on at most this multiple of its value as its size. Worst-case sizes would grow
# exponentially along a chain of rows, until honest data looked like rounding errors.
cdef const double INHERITED = 32
# A substitution may add to an entry or a cost at most this multiple of it, and so keeps 12 digits.
cdef const double GROWTH = 1e4
# The least pivot, against the rest of its row. A chain of substitutions could otherwise overflow.
# Columns in units of 1e±9 leave a margin of 1e6.
cdef const double LEAST_PIVOT = 1e-24
# A bound is loose when its term is this many times what the row allows, and so has the wrong scale.
cdef const double LOOSE = 1e3

cdef enum:
    # These keep the time linear in the number of entries.
    SCANS = 8  # of one line, unless it is short
    SHORT_LINE = 4
    SEARCHED_LINE = 256  # the longest line in which a substitution looks for an entry
    COPIED_ROW = 32  # the longest row that it adds to another
    PROBES = 8  # of the hash table, for one line

# ---- Step rules ----

# Every 1 + αzᵢ stays above this, so that a slack keeps four digits after the step.
cdef const double LEAST_FACTOR = 1e-12
# ... and below this, so that a product of four cannot overflow.
cdef const double LARGEST_FACTOR = 1e60
# Where every |αzᵢ| is below this, the quadratic model gives φ more accurately than a pass does.
cdef const double QUADRATIC_REACH = 1e-5
# Bisection alone spans the range of the factors and the digits of a double in this many passes.
cdef const int MOST_PASSES = 300

# A bound that leaves less than this of the blocking slack is set by that slack nearly alone.
cdef const double BLOCKED = 0.01

# The minorant rule ends with a Newton decrement |φ′|/√φ″ of at most this.
cdef const double DECREMENT = 0.1
# As φ is self-concordant, that holds this near the minimiser in the local norm: t/(1 − t) <= 0.1.
cdef const double CLOSE_DISTANCE = 0.09

# The paper's tolerance for its dichotomy, taken as relative. The Fibonacci search shares it.
cdef const double INTERVAL_TOLERANCE = 1e-4

# Wolfe's c₁, at its usual value.
cdef const double WOLFE_DECREASE = 1e-4
# Wolfe's c₂. A larger one costs Newton steps, which are far dearer than the passes it saves.
cdef const double WOLFE_CURVATURE = 0.1

# Goldstein's c. A barrier is no parabola, and a narrower band rejects good steps.
cdef const double GOLDSTEIN_SHARE = 0.1
# φ can be all but straight up to α̂, where Goldstein's test finds every step too short.
cdef const double GOLDSTEIN_REACH = 0.99

# ---- The sparse back end ----

# Each pivot is raised by a share of the magnitudes summed into it. Too little lets the rounding
# errors of dependent rows grow; too much costs degenerate problems their last digits.
cdef const double LEAST_SHIFT = 5e-16
cdef const double SHIFT_GROWTH = 4
cdef const double LARGEST_SHIFT = 2e-14  # it grows no further once past this
# A pivot of the wrong sign, and beyond this share, shows that those errors have grown.
cdef const double PIVOT_NOISE = 1e-12

# Ordering. A node is dense beyond both of these multiples: of √nodes, and of the mean degree.
cdef const double DENSE_NODE_ROOTS = 3
cdef const double DENSE_NODE_MEANS = 3
# Scores that agree in this many leading bits tie.
cdef const int SCORE_BITS = 5
# Up to here, spare room for the graph is cheaper than a pass to count its entries.
cdef const double UNCOUNTED_ENTRIES = 8e6

# A partner's entry is at least this share of the largest on offer, as in threshold pivoting.
cdef const double PARTNER_SHARE = 0.1

# A tail of up to this many entries is multiplied out beforehand.
cdef const int SHORT_TAIL = 6

# Leaves are bundled if there are enough of them, tall enough to pay for a block product, that fill
# this share of their parent's height.
cdef const int BUNDLE_LEAST_LEAVES = 8
cdef const int BUNDLE_LEAST_ROWS = 4
cdef const double BUNDLE_DENSITY = 0.3

# The cost model, in processor cycles.
cdef const double SOLVES_PER_FACTOR = 6
cdef const double PRODUCT_CYCLES = 0.12  # a multiply-add in a block product
cdef const double SCATTER_CYCLES = 1.5  # an addition through an index
cdef const double ENTRY_CYCLES = 1  # an entry of a panel, in both substitutions together
cdef const double TAIL_CYCLES = 10  # starting a short loop
cdef const double SUPERNODE_FACTOR_CYCLES = 300
cdef const double SUPERNODE_SOLVE_CYCLES = 60
cdef const double NODE_CYCLES = 500  # a node's share of a factorisation and its solves, if sparse
# The augmented system still eliminates lines up to this long: they cause no fill.
cdef const int AUGMENTED_LONGEST = 2
# It is analysed first if the normal equations may have this many times its edges.
cdef const double CLIQUE_GROWTH = 30
# A second analysis is made if an iteration takes this many cycles for each of its edges. It then
# adds a few per cent to the solve at most.
cdef const double SECOND_PLAN_CYCLES = 500
