"""The network simplex method as an engine: its start, its limits and its offers."""

from libc.math cimport INFINITY

from minorant._base.arena cimport Arena, doubles, take
from minorant._base.ending cimport INFEASIBLE, OPTIMAL, UNBOUNDED, UNDECIDED
from minorant._base.status cimport BASIC
from minorant._driver.engine cimport Attempt
from minorant._driver.incumbent cimport MARGIN, tidied
from minorant._driver.job cimport Job, Start
from minorant._driver.task cimport Task, log_line, offer_certificate, offer_last_vertex
from minorant._simplex.network.forms cimport (
    NetworkForm, find_network, read_flows, read_potentials, rest_on_bounds, statuses_of_arcs,
    statuses_of_variables,
)
from minorant._simplex.network.islands cimport (
    Imbalances, absorb_rounding, find_imbalances, read_island, share_imbalances,
)
from minorant._simplex.network.pricing cimport list_moves
from minorant._simplex.network.primal cimport (
    new_network_simplex, optimise_flow, push_loose_arcs, retire_artificials,
)
from minorant._simplex.network.solution cimport read_cut, read_cycle, read_tree
from minorant._simplex.network.start cimport plant_tree
from minorant._simplex.network.state cimport NetworkSimplex
from minorant._simplex.network.tree cimport find_potentials
from minorant._verify.certificates cimport is_proof

# The budget is for a network as narrow as a chain. An interior-point method's work on each entry
# grows with the width, and the budget grows alike: by its own size for this many nodes.
cdef const double DOUBLING_WIDTH = 40

cdef struct NetworkRun:
    Task* task
    NetworkForm* form
    NetworkSimplex method
    double* potential
    double* flow


cdef double analyse_network(Task* task, Attempt* attempt) except -1 nogil:
    cdef NetworkForm* form = <NetworkForm*>take(task.job.arena, sizeof(NetworkForm))
    if not find_network(form, &task.lp, task.job.arena):
        return INFINITY
    attempt.analysis = form
    return 0


cdef int run_network_simplex(Task* task, const Attempt* attempt) except -1 nogil:
    cdef Job* job = task.job
    cdef NetworkRun run
    cdef NetworkSimplex* method = &run.method
    run.task, run.form = task, <NetworkForm*>attempt.analysis
    if run.form == NULL or not new_network_simplex(method, &run.form.network, job.arena):
        return UNDECIDED
    run.potential, run.flow = doubles(job.arena, run.form.network.nodes), task.x
    if run.form.incidence.is_transposed:
        run.flow = doubles(job.arena, run.form.network.arcs)
    if refutes_islands(&run):
        return claim_of_cut(&run)
    method.watch, method.most_pivots = job.watch, job.settings.max_pivots - job.pivots
    method.most_work = attempt.budget * (1 + run.form.network.width / DOUBLING_WIDTH)
    cdef int ending = pivot_to_end(&run, first_basis(attempt.start))
    job.pivots += method.pivots
    job.work += method.work
    log_line(task, "simplex", "ended after {:,.0f} pivots", job.pivots, 0, 0)
    return ending


cdef inline const signed char* first_basis(Start start) noexcept nogil:
    if start.basis == NULL and start.warm != NULL and start.warm.has_basis:
        return start.warm.last.status
    return start.basis


cdef int pivot_to_end(NetworkRun* self, const signed char* basis) except -1 nogil:
    """A certificate that proves too little is followed by the vertex, for refinement to mend."""
    cdef NetworkSimplex* method = &self.method
    cdef int ending = first_phase(self, basis)
    if ending == UNDECIDED:
        return UNDECIDED
    if ending == OPTIMAL and (refutes_side(self, 1) or refutes_side(self, -1)):
        return claim_of_cut(self)
    if ending == OPTIMAL and retire_artificials(method):
        method.most_work = INFINITY
        ending = optimise_flow(method)
    if ending == UNBOUNDED and offer_cycle(self):
        return INFEASIBLE if self.form.incidence.is_transposed else UNBOUNDED
    if ending != OPTIMAL:
        retire_artificials(method)
        find_potentials(&method.tree)
    offer_tree(self)
    return ending


cdef int first_phase(NetworkRun* self, const signed char* basis) except -1 nogil:
    """UNDECIDED if the budget is spent."""
    cdef NetworkSimplex* method = &self.method
    cdef Arena* arena = self.task.job.arena
    if basis != NULL:
        statuses_of_arcs(self.form, basis, method.status)
    plant_tree(method, basis != NULL, arena)
    list_moves(method, self.flow, arena)
    cdef int ending = push_loose_arcs(method)
    return optimise_flow(method) if ending == UNDECIDED else ending


cdef inline int claim_of_cut(const NetworkRun* self) noexcept nogil:
    return UNBOUNDED if self.form.incidence.is_transposed else INFEASIBLE


cdef bint offer_cut(NetworkRun* self) noexcept nogil:
    """True if it is a proof, as for the next."""
    read_potentials(self.form, self.potential, self.task.x, self.task.y)
    return is_proof(offer_certificate(self.task, claim_of_cut(self)))


cdef bint refutes_side(NetworkRun* self, double side) noexcept nogil:
    return read_cut(&self.method, side, self.potential) and offer_cut(self)


cdef bint offer_cycle(NetworkRun* self) noexcept nogil:
    read_cycle(&self.method, self.flow)
    read_flows(self.form, self.flow, self.task.x, self.task.y)
    cdef int claim = INFEASIBLE if self.form.incidence.is_transposed else UNBOUNDED
    return is_proof(offer_certificate(self.task, claim))


cdef bint refutes_islands(NetworkRun* self) except -1 nogil:
    """An imbalance that is too much for one row, and too little for a proof, is shared out."""
    cdef double limit = self.task.request.tol / MARGIN
    cdef Imbalances imbalances
    find_imbalances(&imbalances, &self.form.network, self.task.job.arena)
    absorb_rounding(&imbalances, &self.form.network)
    if read_island(&imbalances, &self.form.network, limit, self.potential):
        if offer_cut(self):
            return True
        share_imbalances(&imbalances, &self.form.network, limit)
    return False


cdef int offer_tree(NetworkRun* self) except -1 nogil:
    cdef Task* task = self.task
    cdef int k
    read_tree(&self.method, self.flow, self.potential, task.job.arena)
    read_flows(self.form, self.flow, task.x, task.y)
    read_potentials(self.form, self.potential, task.x, task.y)
    statuses_of_variables(self.form, self.method.status, task.basis)
    rest_on_bounds(self.form, task.basis, task.x)
    for k in range(task.lp.A.cols):
        if task.basis[k] == BASIC:
            task.x[k] = tidied(task.x[k], 0)
    for k in range(task.lp.A.rows):
        task.y[k] = tidied(task.y[k], 0)
    offer_last_vertex(task)
    return 0
