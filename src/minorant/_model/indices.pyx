"""The user's indices, masks and names of rows and columns."""

cimport numpy as cnp

from minorant._model.arrays cimport require_length
from minorant._model.problem cimport Problem

from numbers import Integral

import numpy as np

cnp.import_array()

cdef enum:
    UNKNOWN = -1
    SHARED = -2  # by several lines


cdef int line_number(str label, Problem problem, bint of_rows) except -3:
    """The table is kept with the names that it was made from."""
    names = problem.row_names if of_rows else problem.col_names
    kept = problem.row_numbers if of_rows else problem.col_numbers
    if kept is None or kept[0] is not names:
        kept = names, {}
        for number, name in enumerate(names or ()):
            kept[1][name] = SHARED if name in kept[1] else number
        if of_rows:
            problem.row_numbers = kept
        else:
            problem.col_numbers = kept
    return kept[1].get(label, UNKNOWN)


cdef int refuse_name(str place, str label, int number, str kind) except -1:
    holder = f"no {kind}" if number == UNKNOWN else f"more than one {kind}"
    raise ValueError(f"{place} is {label!r}; {holder} has that name")


cdef inline bint is_index(value) except -1:
    return isinstance(value, Integral) and not isinstance(value, bool)


cdef cnp.ndarray numbered(str name, value, Problem problem, bint of_rows):
    """Names may be mixed with indices."""
    cdef list items = np.asarray(value, object).ravel().tolist()
    cdef int number
    for k, item in enumerate(items):
        if isinstance(item, str):
            items[k] = number = line_number(str(item), problem, of_rows)
            if number < 0:
                refuse_name(f"{name}[{k}]", str(item), number, "row" if of_rows else "column")
        elif not is_index(item):
            raise TypeError(f"{name}[{k}] is {item!r}; it must be an integer or a name")
    return np.array(items)


def names_last(item):
    return isinstance(item, str), item


cdef cnp.ndarray index_array(str name, value, Problem problem, bint of_rows):
    cdef Py_ssize_t count = problem.lp.A.rows if of_rows else problem.lp.A.cols
    cdef str kind = "row" if of_rows else "column"
    if isinstance(value, set):
        value = sorted(value, key=names_last)
    cdef cnp.ndarray given = np.asarray(value)
    if cnp.PyArray_NDIM(given) > 1:
        raise ValueError(f"{name} has shape {np.shape(given)}; it must be a vector")
    if cnp.PyArray_TYPE(given) == cnp.NPY_BOOL:
        require_length(name, given, count, kind)
        given = np.flatnonzero(given)
    elif not cnp.PyArray_ISINTEGER(given) and given.dtype.kind in "OTU":
        given = numbered(name, value, problem, of_rows)
    if cnp.PyArray_SIZE(given) and not cnp.PyArray_ISINTEGER(given):
        raise TypeError(
            f"{name} has the type {given.dtype}; it must hold integers or names, or be a mask"
        )
    cdef cnp.npy_intp k, length = cnp.PyArray_SIZE(given)
    cdef cnp.ndarray indices = cnp.PyArray_SimpleNew(1, &length, cnp.NPY_INT)
    cdef cnp.ndarray wide = cnp.PyArray_FROM_OTF(
        given, cnp.NPY_INT64, cnp.NPY_ARRAY_IN_ARRAY | cnp.NPY_ARRAY_FORCECAST
    )
    cdef cnp.int64_t index
    for k in range(length):
        index = (<cnp.int64_t*>cnp.PyArray_DATA(wide))[k]
        if not 0 <= index < count:
            raise ValueError(
                f"{name}[{k}] is {given.flat[k]}; the {count:,} {kind}s are numbered from 0"
            )
        (<int*>cnp.PyArray_DATA(indices))[k] = index
    return indices


cdef int variable_index(str name, value, Problem problem) except -1:
    cdef int col, row, cols = problem.lp.A.cols, rows = problem.lp.A.rows
    if isinstance(value, str):
        col, row = line_number(str(value), problem, False), line_number(str(value), problem, True)
        if col >= 0 and row == UNKNOWN or row >= 0 and col == UNKNOWN:
            return col if col >= 0 else cols + row
        refuse_name(name, str(value), UNKNOWN if col == row == UNKNOWN else SHARED, "column or row")
    if not is_index(value):
        raise TypeError(f"{name} is {value!r}; it must be an integer or a name")
    if not 0 <= value < cols + rows:
        raise ValueError(
            f"{name} is {value}; the {cols:,} columns and then the {rows:,} rows count from 0"
        )
    return value
