"""The transformations of a Task. Their mathematics is in _transform."""

from libc.string cimport memcpy

from minorant._base.arena cimport doubles, take
from minorant._base.ending cimport INFEASIBLE, UNBOUNDED
from minorant._base.status cimport AT_LOWER, AT_UPPER, BASIC
from minorant._driver.choose cimport drops_negligible
from minorant._driver.job cimport Job
from minorant._driver.negligible cimport scale_without_negligible
from minorant._driver.task cimport Task, WayBack, derive_task, log_line, offer_certificate
from minorant._kernels.vector cimport copy
from minorant._linalg.matrix cimport LP, as_sparse, nonzeros
from minorant._transform.big_m cimport relax_big_m
from minorant._transform.folding cimport Folding, fold, unfold_x, unfold_y
from minorant._transform.presolve.reduction cimport (
    Reduction, presolve, restore_farkas, restore_ray, restore_solution, restore_vertex,
)
from minorant._transform.scaling cimport find_scaling


cdef Task* derived(Task* parent, const LP* lp, WayBack way_back) except NULL nogil:
    cdef Task* task = <Task*>take(parent.job.arena, sizeof(Task))
    derive_task(task, parent, lp, way_back)
    return task


cdef void same_point(const Task* task, bint has_basis) noexcept nogil:
    copy(task.lp.A.cols, task.x, task.parent.x)
    copy(task.lp.A.rows, task.y, task.parent.y)
    if has_basis:
        memcpy(task.parent.basis, task.basis, <size_t>task.lp.A.cols + task.lp.A.rows)


cdef int same_certificate(const Task* task, int claim) noexcept nogil:
    if claim == INFEASIBLE:
        copy(task.lp.A.rows, task.y, task.parent.y)
    else:
        copy(task.lp.A.cols, task.x, task.parent.x)
    return claim


cdef Task* scaled_whole(Task* parent) except NULL nogil:
    find_scaling(&parent.lp, NULL, &parent.scaling, parent.job.arena, parent.job.watch)
    return parent


cdef Task* scaled(Task* parent) except NULL nogil:
    cdef Job* job = parent.job
    parent.lp.A.counted = nonzeros(&parent.lp.A)
    if not drops_negligible(&parent.lp):
        return scaled_whole(parent)
    cdef LP lp = parent.lp
    scale_without_negligible(&parent.incumbent.checker, &lp, &parent.scaling, job.arena, job.watch)
    if nonzeros(&lp.A) == nonzeros(&parent.lp.A):
        return parent
    cdef Task* task = derived(parent, &lp, WayBack(NULL, same_point, same_certificate))
    task.start = parent.start
    return task


cdef void restore_big_m(const Task* task, bint has_basis) noexcept nogil:
    """A column that a huge cost had fixed is on one side again."""
    cdef const Task* parent = task.parent
    cdef Py_ssize_t j
    same_point(task, has_basis)
    for j in range(task.lp.A.cols if has_basis else 0):
        if task.basis[j] != BASIC and task.lp.lower[j] == task.lp.upper[j]:
            if parent.lp.lower[j] < parent.lp.upper[j]:
                parent.basis[j] = AT_LOWER if task.lp.lower[j] == parent.lp.lower[j] else AT_UPPER


cdef Task* without_big_m(Task* parent) except NULL nogil:
    cdef LP lp = parent.lp
    if not relax_big_m(&lp, parent.scaling, parent.job.arena):
        return parent
    cdef Task* task = derived(parent, &lp, WayBack(NULL, restore_big_m, same_certificate))
    task.start = parent.start
    return task


cdef void postsolve_point(const Task* task, bint has_basis) noexcept nogil:
    cdef const Reduction* reduction = <Reduction*>task.way_back.state
    cdef const Task* parent = task.parent
    if has_basis:
        restore_vertex(reduction, task.x, task.y, task.basis, parent.x, parent.y, parent.basis)
    else:
        restore_solution(reduction, task.x, task.y, parent.x, parent.y)


cdef int postsolve_certificate(const Task* task, int claim) noexcept nogil:
    cdef const Reduction* reduction = <Reduction*>task.way_back.state
    if claim == INFEASIBLE:
        restore_farkas(reduction, task.y, task.parent.y)
    else:
        restore_ray(reduction, task.x, task.parent.x)
    return claim


cdef Task* presolved(Task* parent) except NULL nogil:
    """A certificate that proves too little leaves the LP unreduced."""
    cdef Job* job = parent.job
    cdef Reduction* reduction = <Reduction*>take(job.arena, sizeof(Reduction))
    cdef LP* sparse = <LP*>take(job.arena, sizeof(LP))
    sparse[0] = parent.lp
    as_sparse(&parent.lp.A, &sparse.A, job.arena)
    presolve(sparse, reduction, job.arena, job.watch)
    if reduction.farkas != NULL:
        copy(sparse.A.rows, reduction.farkas, parent.y)
        offer_certificate(parent, INFEASIBLE)
        return parent
    if reduction.ray != NULL:
        copy(sparse.A.cols, reduction.ray, parent.x)
        offer_certificate(parent, UNBOUNDED)
        return parent
    cdef Task* task = derived(
        parent, &reduction.lp, WayBack(reduction, postsolve_point, postsolve_certificate)
    )
    rescale(task, reduction.origin)
    log_size(task, "presolve")
    return task


cdef void unfold_point(const Task* task, bint has_basis) noexcept nogil:
    unfold_x(<Folding*>task.way_back.state, task.x, task.parent.x)
    unfold_y(<Folding*>task.way_back.state, task.y, task.parent.y)


cdef int unfold_certificate(const Task* task, int claim) noexcept nogil:
    if claim == INFEASIBLE:
        unfold_y(<Folding*>task.way_back.state, task.y, task.parent.y)
    else:
        unfold_x(<Folding*>task.way_back.state, task.x, task.parent.x)
    return claim


cdef Task* folded(Task* parent, double share) except NULL nogil:
    cdef Job* job = parent.job
    cdef Folding* folding = <Folding*>take(job.arena, sizeof(Folding))
    if not (parent.lp.A.is_sparse and fold(&parent.lp, share, folding, job.arena, job.watch)):
        return parent
    cdef Task* task = derived(
        parent, &folding.lp, WayBack(folding, unfold_point, unfold_certificate)
    )
    task.loses_basis = True
    rescale(task, folding.origin)
    log_size(task, "folding")
    return task


cdef int log_size(const Task* task, const char* stage) except -1 nogil:
    return log_line(
        task, stage, "{:,.0f} rows, {:,.0f} columns and {:,.0f} nonzeros are left",
        task.lp.A.rows, task.lp.A.cols, nonzeros(&task.lp.A),
    )


cdef int rescale(Task* task, const int* origin) except -1 nogil:
    cdef double* guess = doubles(task.job.arena, task.lp.A.cols)
    cdef int j
    for j in range(task.lp.A.cols):
        guess[j] = task.parent.scaling.unit[origin[j]]
    return find_scaling(&task.lp, guess, &task.scaling, task.job.arena, task.job.watch)
