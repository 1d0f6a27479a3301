"""Other tools as writers and readers of model files, each through its own interface.

A writer takes a Problem and a path, whose ending is the format. A reader takes a path, and gives
the optimal objective.
"""

import subprocess
from math import inf, isinf
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import csc_array, csr_array


def columns(problem):
    values = (problem.c, problem.lower, problem.upper)
    return zip(problem.col_names, *(each.tolist() for each in values), strict=True)


def rows(problem):
    """The name, the sides and the (column, coefficient) pairs of each row."""
    A = csr_array(problem.A)
    for i, name in enumerate(problem.row_names):
        entries = slice(*A.indptr[i : i + 2])
        terms = list(zip(A.indices[entries].tolist(), A.data[entries].tolist(), strict=True))
        yield name, float(problem.row_lower[i]), float(problem.row_upper[i]), terms


def one_sided_rows(problem):
    for name, lower, upper, terms in rows(problem):
        if lower == upper:
            yield name, "=", lower, terms
            continue
        if lower > -inf:
            yield name, ">=", lower, terms
        if upper < inf:
            yield name + "_up" * (lower > -inf), "<=", upper, terms


def finite(value):
    return None if isinf(value) else value


def write(writer, problem, path):
    globals()[f"{writer}_writes"](problem, path)


def pulp_writes(problem, path):
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("m", pulp.LpMaximize if problem.maximize else pulp.LpMinimize)
    x = [pulp.LpVariable(name, finite(low), finite(up)) for name, _, low, up in columns(problem)]
    model += pulp.lpDot(problem.c.tolist(), x) + problem.offset
    for name, sense, side, terms in one_sided_rows(problem):
        total = pulp.LpAffineExpression([(x[j], a) for j, a in terms])
        model += pulp.LpConstraint(total, {"<=": -1, "=": 0, ">=": 1}[sense], name, side)
    (model.writeLP if path.suffix == ".lp" else model.writeMPS)(str(path))


def pyomo_writes(problem, path):
    pyo = pytest.importorskip("pyomo.environ")
    bounds = {
        (j, name): (finite(low), finite(up))  # numbered, as Pyomo spells a+b and a-b alike
        for j, (name, _, low, up) in enumerate(columns(problem))
    }
    model = pyo.ConcreteModel()
    model.x = pyo.Var(list(bounds), bounds=bounds)
    x = list(model.x.values())
    total = sum(cost * each for cost, each in zip(problem.c.tolist(), x, strict=True))
    model.cost = pyo.Objective(expr=total + problem.offset, sense=-1 if problem.maximize else 1)
    model.row = pyo.Constraint(list(enumerate(problem.row_names)))
    for i, (name, low, up, terms) in enumerate(rows(problem)):
        if terms and (low, up) != (-inf, inf):
            model.row[i, name] = (finite(low), sum(a * x[j] for j, a in terms), finite(up))
    model.write(str(path), io_options={"symbolic_solver_labels": True})


def linopy_writes(problem, path):
    linopy, pd = pytest.importorskip("linopy"), pytest.importorskip("pandas")
    model, names = linopy.Model(), pd.Index(problem.col_names, name="name")
    x = model.add_variables(
        pd.Series(problem.lower, names), pd.Series(problem.upper, names), name="x"
    )
    sense = "max" if problem.maximize else "min"
    model.add_objective((x * pd.Series(problem.c, names)).sum(), sense=sense)
    labels = pd.Index(problem.row_names, name="row")
    A = pytest.importorskip("xarray").DataArray(csr_array(problem.A).toarray(), [labels, names])
    total = (x * A).sum("name")
    model.add_constraints(total >= pd.Series(problem.row_lower, labels), name="lower")
    model.add_constraints(total <= pd.Series(problem.row_upper, labels), name="upper")
    model.to_file(path, explicit_coordinate_names=True, progress=False)


def glpk_writes(problem, path):
    glpk = pytest.importorskip("swiglpk")

    def sides(low, up):
        kinds = [[glpk.GLP_DB, glpk.GLP_LO], [glpk.GLP_UP, glpk.GLP_FR]]
        return glpk.GLP_FX if low == up else kinds[isinf(low)][isinf(up)], low, up

    glpk.glp_term_out(glpk.GLP_OFF)
    model = glpk.glp_create_prob()
    glpk.glp_set_obj_dir(model, glpk.GLP_MAX if problem.maximize else glpk.GLP_MIN)
    glpk.glp_set_obj_coef(model, 0, problem.offset)
    for name, cost, low, up in columns(problem):
        j = glpk.glp_add_cols(model, 1)
        glpk.glp_set_col_name(model, j, name)
        glpk.glp_set_col_bnds(model, j, *sides(low, up))
        glpk.glp_set_obj_coef(model, j, cost)
    for name, low, up, terms in rows(problem):
        i = glpk.glp_add_rows(model, 1)
        glpk.glp_set_row_name(model, i, name)
        glpk.glp_set_row_bnds(model, i, *sides(low, up))
        indices, values = glpk.intArray(len(terms) + 1), glpk.doubleArray(len(terms) + 1)
        for k, (j, a) in enumerate(terms, 1):
            indices[k], values[k] = j + 1, a
        glpk.glp_set_mat_row(model, i, len(terms), indices, values)
    if path.suffix == ".lp":
        glpk.glp_write_lp(model, None, str(path))
    else:
        glpk.glp_write_mps(model, glpk.GLP_MPS_FILE, None, str(path))
    glpk.glp_delete_prob(model)


def glpk_reads(path):
    glpk = pytest.importorskip("swiglpk")
    glpk.glp_term_out(glpk.GLP_OFF)
    model = glpk.glp_create_prob()
    if path.suffix == ".lp":
        assert glpk.glp_read_lp(model, None, str(path)) == 0
    else:
        assert glpk.glp_read_mps(model, glpk.GLP_MPS_FILE, None, str(path)) == 0
    glpk.glp_simplex(model, None)
    status, objective = glpk.glp_get_status(model), glpk.glp_get_obj_val(model)
    glpk.glp_delete_prob(model)
    assert status == glpk.GLP_OPT
    return objective


def cbc(*arguments):
    """Run the CBC program that comes with PuLP, and give what it prints."""
    program = pytest.importorskip("pulp").PULP_CBC_CMD.pulp_cbc_path
    if not Path(program).exists():
        pytest.skip("PuLP has no CBC for this platform")
    command = [program, *map(str, arguments)]
    return subprocess.check_output(command, text=True, errors="replace", stdin=subprocess.DEVNULL)


def cbc_writes(problem, path):
    source = path.with_name("source.mps")
    problem.write(source)
    cbc(source, "-presolve", "off", "-outputFormat", 4, "-export", path)


def cbc_reads(path):
    answer = path.with_name("answer.txt")
    cbc(path, "-solve", "-solution", answer)
    status, *_, objective = answer.read_text(errors="replace").splitlines()[0].split()
    assert status == "Optimal"
    return float(objective)


def ortools_writes(problem, path):
    model = pytest.importorskip("ortools.linear_solver.pywraplp").Solver.CreateSolver("GLOP")
    objective, x = model.Objective(), []
    objective.SetOptimizationDirection(problem.maximize)
    objective.SetOffset(problem.offset)
    for name, cost, low, up in columns(problem):
        x.append(model.NumVar(low, up, name))
        objective.SetCoefficient(x[-1], cost)
    for name, low, up, terms in rows(problem):
        row = model.Constraint(low, up, name)
        for j, a in terms:
            row.SetCoefficient(x[j], a)
    lp = path.suffix == ".lp"
    text = model.ExportModelAsLpFormat(False) if lp else model.ExportModelAsMpsFormat(False, False)
    path.write_text(text, "utf-8")


def pass_to_highs(highs, problem):
    A = csc_array(problem.A)
    highs.passModel(
        *A.shape[::-1], A.nnz, 1, -1 if problem.maximize else 1, problem.offset, problem.c,
        problem.lower, problem.upper, problem.row_lower, problem.row_upper,
        A.indptr, A.indices, A.data, np.zeros(A.shape[1], np.int32),
    )  # fmt: skip


def highs_with(problem=None):
    highs = pytest.importorskip("highspy").Highs()
    highs.silent()
    if problem is not None:
        pass_to_highs(highs, problem)
    return highs


def highs_writes(problem, path):
    highs = highs_with(problem)
    for j, name in enumerate(problem.col_names):
        highs.passColName(j, name)
    for i, name in enumerate(problem.row_names):
        highs.passRowName(i, name)
    highs.writeModel(str(path))


def highs_reads(path):
    highs = highs_with()
    assert highs.readModel(str(path)).name != "kError"
    highs.run()
    assert highs.getModelStatus().name == "kOptimal"
    return highs.getObjectiveValue()
