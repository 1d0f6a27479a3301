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
