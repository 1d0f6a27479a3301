"""The changes that a Solver makes to its Problem."""

cimport numpy as cnp

from minorant._kernels.vector cimport copy, fill
from minorant._linalg.matrix cimport Matrix
from minorant._model.arrays cimport (
    data, flag, new_vector, read_bound, real_array, require_finite, require_length,
)
from minorant._model.indices cimport index_array
from minorant._model.matrices cimport (
    Triplets, is_sparse, join_matrices, read_matrix, replace_entries, select_lines,
)
from minorant._model.problem cimport Problem, blank_like, read_names, read_offset

from itertools import compress

import numpy as np

cnp.import_array()

CHANGEABLE = ("c", "A", "row_lower", "row_upper", "lower", "upper", "offset", "maximize")
INDEXED = {"cols": ("c", "lower", "upper"), "rows": ("row_lower", "row_upper")}


cdef Problem copied(Problem problem, A):
    cdef Matrix matrix = problem.lp.A
    owner = problem.matrix
    if A is not None:
        A = A if is_sparse(A) else real_array("A", A).copy()
        if A.shape != problem.shape:
            raise ValueError(f"A has shape {A.shape}; it must keep {problem.shape}")
        owner = read_matrix(A, matrix.cols, &matrix)
    return with_matrix(problem, owner, &matrix)


cdef Problem with_matrix(Problem problem, object owner, const Matrix* A):
    cdef Problem twin = blank_like(problem, owner, A)
    copy(cnp.PyArray_SIZE(twin.vectors), problem.cost, twin.cost)
    return twin


cdef cnp.ndarray read_finite(str name, value, Py_ssize_t length, str per):
    """A number is broadcast."""
    cdef cnp.ndarray given = real_array(name, value), vector = new_vector(length)
    require_finite(name, given)
    if cnp.PyArray_NDIM(given) == 0:
        fill(length, data(given)[0], data(vector))
    else:
        require_length(name, given, length, per)
        copy(length, data(given), data(vector))
    return vector


cdef Problem with_entries(Problem problem, rows, cols, values):
    cdef cnp.ndarray i = index_array("rows", rows, problem, True)
    cdef cnp.ndarray j = index_array("cols", cols, problem, False)
    cdef Matrix A
    require_length("cols", j, len(i), "entry of rows")
    cdef cnp.ndarray entries = read_finite("values", values, len(i), "entry of rows")
    order = np.lexsort((j, i))
    i, j, entries = i[order], j[order], entries[order]
    cdef Triplets changes = Triplets(
        len(i), <int*>cnp.PyArray_DATA(i), <int*>cnp.PyArray_DATA(j), data(entries)
    )
    return with_matrix(problem, replace_entries(&problem.lp.A, changes, &A), &A)


cdef tuple read_change(Problem problem, str name, value, cnp.ndarray cols, cnp.ndarray rows):
    """Where the vector starts among the problem's, the entries that change, and their values."""
    cdef bint of_rows = name in ("row_lower", "row_upper")
    cdef cnp.ndarray chosen = rows if of_rows else cols
    cdef Py_ssize_t length = problem.lp.A.rows if of_rows else problem.lp.A.cols
    cdef str per = "row of A" if of_rows else "column"
    if chosen is not None:
        length, per = cnp.PyArray_SIZE(chosen), "entry of rows" if of_rows else "entry of cols"
    if name == "c":
        return 0, chosen, read_finite("c", value, length, per)
    cdef cnp.ndarray bounds = new_vector(length)
    cdef double* first = problem.lowers if name in ("lower", "row_lower") else problem.uppers
    read_bound(name, value, length, per, data(bounds))
    return first - problem.cost + of_rows * problem.lp.A.cols, chosen, bounds


cdef void write_entries(double* vector, cnp.ndarray chosen, cnp.ndarray values) noexcept:
    cdef Py_ssize_t k
    if chosen is None:
        copy(cnp.PyArray_SIZE(values), data(values), vector)
    else:
        for k in range(cnp.PyArray_SIZE(values)):
            vector[(<int*>cnp.PyArray_DATA(chosen))[k]] = data(values)[k]


cdef int require_use(str name, dict changes, tuple unindexed) except -1:
    """Indices of the wrong kind would leave a change that was meant for a few entries to all.
    They may go with a vector that is None, unless one of `unindexed` is replaced whole."""
    for vector in INDEXED[name]:
        if changes.get(vector) is not None:
            return 0
    if not changes.keys().isdisjoint(INDEXED[name]):
        if changes.get("A") is None and all([changes.get(other) is None for other in unindexed]):
            return 0
    raise ValueError(
        f"{name} selects nothing: it applies to {', '.join(INDEXED[name])}, and none is given"
    )


cdef int overwrite(Problem problem, cols, rows, dict changes) except -1:
    cdef double offset = problem.lp.offset
    cdef bint maximize = problem.maximize
    cdef list entries = []
    cdef Py_ssize_t first
    cols = None if cols is None else index_array("cols", cols, problem, False)
    rows = None if rows is None else index_array("rows", rows, problem, True)
    for name, value in changes.items():
        if name not in CHANGEABLE:
            raise TypeError(f"{name!r} cannot be updated; these can: {', '.join(CHANGEABLE)}")
        if value is None or name == "A":
            continue
        if name == "offset":
            offset = read_offset(value)
        elif name == "maximize":
            maximize = flag("maximize", value)
        else:
            entries.append(read_change(problem, name, value, cols, rows))
    if cols is not None:
        require_use("cols", changes, INDEXED["rows"] if rows is None else ())
    if rows is not None:
        require_use("rows", changes, INDEXED["cols"] if cols is None else ())
    for first, chosen, values in entries:
        write_entries(problem.cost + first, chosen, values)
    problem.lp.offset, problem.maximize = offset, maximize
    return 0


cdef Problem renumbered(Problem problem, object owner, const Matrix* A, cnp.ndarray origin):
    cdef Problem changed = blank_like(problem, owner, A)
    cdef const int* former = <int*>cnp.PyArray_DATA(origin)
    cdef Py_ssize_t q
    for q in range(cnp.PyArray_SIZE(origin)):
        if former[q] >= 0:
            changed.lowers[q] = problem.lowers[former[q]]
            changed.uppers[q] = problem.uppers[former[q]]
            if q < A.cols:
                changed.cost[q] = problem.cost[former[q]]
    return changed


cdef tuple enlarged(Problem problem, const Matrix* B, bint below):
    cdef Matrix A
    owner = join_matrices(&problem.lp.A, B, below, &A)
    cdef cnp.ndarray origin = np.empty(A.cols + A.rows, np.intc)
    cdef int* former = <int*>cnp.PyArray_DATA(origin)
    cdef int k
    for k in range(A.cols):
        former[k] = k if k < problem.lp.A.cols else -1
    for k in range(A.rows):
        former[A.cols + k] = problem.lp.A.cols + k if k < problem.lp.A.rows else -1
    return renumbered(problem, owner, &A, origin), origin


cdef tuple default_names(str letter, Py_ssize_t first, Py_ssize_t end, tuple taken):
    names = [f"{letter}{k + 1}" for k in range(first, end)]
    if not frozenset(names).isdisjoint(taken):
        used = frozenset(taken)
        for k in range(len(names)):
            while names[k] in used:
                names[k] += "_"
    return tuple(names)


cdef tuple joined_names(str letter, tuple old, Py_ssize_t count, new, Py_ssize_t added):
    """Where only one part has names, the other gets numbered ones."""
    new = read_names("names", new, added, "new row" if letter == "R" else "new column")
    if old is None:
        return None if new is None else default_names(letter, 0, count, new) + new
    return old + (default_names(letter, count, count + added, old) if new is None else new)


cdef object as_lines(A, Py_ssize_t length, bint as_rows):
    """A vector is a single line."""
    A = A if is_sparse(A) else real_array("A", A)
    cdef tuple shape = A.shape
    if shape == (length,):
        return A.reshape(1, length) if as_rows else A.reshape(length, 1)
    if len(shape) != 2 or shape[<int>as_rows] != length:
        raise ValueError(
            f"A has shape {shape}; it must have {length} {'columns' if as_rows else 'rows'}, "
            "as the problem does"
        )
    return A


cdef tuple with_rows(Problem problem, A, row_lower, row_upper, names):
    cdef Py_ssize_t rows = problem.lp.A.rows, first = problem.lp.A.cols + rows
    cdef Matrix B
    cdef Problem changed
    _owner = read_matrix(as_lines(A, problem.lp.A.cols, True), problem.lp.A.cols, &B)
    changed, origin = enlarged(problem, &B, True)
    read_bound("row_lower", row_lower, B.rows, "row of A", changed.lowers + first)
    read_bound("row_upper", row_upper, B.rows, "row of A", changed.uppers + first)
    changed.row_names = joined_names("R", problem.row_names, rows, names, B.rows)
    return changed, origin


cdef tuple with_cols(Problem problem, c, A, lower, upper, names):
    cdef Py_ssize_t first = problem.lp.A.cols
    cdef Matrix B
    cdef Problem changed
    A = as_lines(A, problem.lp.A.rows, False)
    _owner = read_matrix(A, A.shape[1], &B)
    costs = read_finite("c", c, B.cols, "column of A")
    changed, origin = enlarged(problem, &B, False)
    copy(B.cols, data(costs), changed.cost + first)
    read_bound("lower", lower, B.cols, "column of A", changed.lowers + first)
    read_bound("upper", upper, B.cols, "column of A", changed.uppers + first)
    changed.col_names = joined_names("C", problem.col_names, first, names, B.cols)
    return changed, origin


cdef tuple without_lines(Problem problem, indices, bint of_rows):
    cdef Py_ssize_t rows = problem.lp.A.rows, cols = problem.lp.A.cols
    cdef Matrix A
    stays = np.ones(cols + rows, bool)
    lines = stays[cols:] if of_rows else stays[:cols]
    lines[index_array("indices", indices, problem, of_rows)] = False
    cdef cnp.ndarray origin = np.flatnonzero(stays).astype(np.intc)
    cdef Py_ssize_t gone = cols + rows - len(origin)
    owner = select_lines(
        &problem.lp.A, rows - gone if of_rows else rows, cols if of_rows else cols - gone,
        <int*>cnp.PyArray_DATA(origin), &A,
    )
    cdef Problem changed = renumbered(problem, owner, &A, origin)
    if of_rows and problem.row_names is not None:
        changed.row_names = tuple(compress(problem.row_names, lines.tobytes()))
    if not of_rows and problem.col_names is not None:
        changed.col_names = tuple(compress(problem.col_names, lines.tobytes()))
    return changed, origin
