# The thresholds of the sparse back end.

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
