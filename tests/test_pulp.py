"""PuLP's own suite, in the installed version, and what it doesn't check of an outside solver."""

import itertools
import pickle
import re
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import minorant

pulp = pytest.importorskip("pulp")
pytestmark = pytest.mark.tools
PULP_4 = int(pulp.__version__.split(".")[0]) >= 4
suite = pytest.importorskip("pulp.tests.solver_common" if PULP_4 else "pulp.tests.test_pulp")
Minorant = minorant.pulp.Minorant

NEED_INTEGERS = {
    "test_decimal_815",
    "test_export_dict_MIP",
    "test_feasibility_only",
    "test_initial_value",
    "test_integer_infeasible",
    "test_integer_infeasible_2",
    "test_mip",
    "test_mip_floats_objective",
    "test_stats_objective_sense_max",
    "test_stats_objective_sense_min",
}


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
class TestPulpsOwnSuite(suite.BaseSolverTest.PuLPTest):
    solveInst = Minorant
    if PULP_4:  # these checks are off unless a solver asks for them
        pulp_test_overrides = {
            "test_dual_variables_reduced_costs": suite.PulpTestConfig(skip=False),
            "test_invalid_var_names": suite.PulpTestConfig(skip=False),
            "test_options_parsing_SCIP_HIGHS": suite.PulpTestConfig(skip=False),
            "test_sequential_solve": suite.PulpTestConfig(skip=False),
            "test_logPath": suite.PulpTestConfig(skip=False, check_log_path=True),
        }

    def setUp(self):
        if self._testMethodName in NEED_INTEGERS:
            self.skipTest("needs integers")
        super().setUp()


def status_of(outcome):
    return outcome.status.name if PULP_4 else pulp.LpStatus[outcome].replace(" ", "")


def plan(sense=pulp.LpMaximize, cat=pulp.LpContinuous):
    lp = pulp.LpProblem("plan", sense)
    x, y = lp.add_variable("x", 0, 4, cat), lp.add_variable("y", None, 6)
    z = lp.add_variable("z", 1)
    lp += -sense * (3 * x + 5 * y - 2 * z + 7)
    lp += 3 * x + 2 * y <= 19, "tight"
    lp += x + y >= 1, "loose"
    return lp, x, y, z


@pytest.mark.parametrize("sense", [pulp.LpMaximize, pulp.LpMinimize])
def test_duals_are_derivatives_and_slacks_are_the_right_side_less_the_left(sense):
    lp, x, y, z = plan(sense)
    assert status_of(lp.solve(Minorant(msg=False))) == "Optimal"
    tight, loose = lp.get_constraint_by_name("tight"), lp.get_constraint_by_name("loose")
    assert [v.value() for v in (x, y, z)] == pytest.approx([7 / 3, 6, 1])
    assert lp.solverModel.objective == pytest.approx(pulp.value(lp.objective))
    duals = np.array([tight.pi, loose.pi, x.dj, y.dj, z.dj])
    assert -sense * duals == pytest.approx([1, 0, 0, 3, -2])
    assert [tight.slack, loose.slack] == pytest.approx([0, 1 - 25 / 3])


def assignment(size, costs):
    lp = pulp.LpProblem("assignment")
    pairs = list(itertools.product(range(size), repeat=2))
    x = {pair: lp.add_variable(f"x_{pair[0]}_{pair[1]}", 0) for pair in pairs}
    lp += pulp.lpSum(float(costs[pair]) * x[pair] for pair in pairs)
    for i in range(size):
        lp += pulp.lpSum(x[i, j] for j in range(size)) == 1
        lp += pulp.lpSum(x[j, i] for j in range(size)) == 1
    return lp, list(x.values())


def test_a_tied_assignment_is_whole():
    lp, x = assignment(20, np.ones((20, 20)))
    lp.solve(Minorant(msg=False))
    assert sorted(v.value() for v in x) == pytest.approx([0] * 380 + [1] * 20, abs=1e-12)


@pytest.mark.parametrize(
    ("limit", "name"),
    [
        ({"timeLimit": 0}, "TimeLimit"),
        ({"max_iter": 1, "method": "primal-dual"}, "IterationLimit"),
        ({"cutoff": 0}, "GapLimit"),
    ],
)
def test_a_run_cut_short_leaves_no_values(limit, name):
    lp, x = assignment(30, np.random.default_rng(0).random((30, 30)))
    lp.solve(Minorant(msg=False))
    outcome = lp.solve(Minorant(msg=False, **limit).copy())
    assert status_of(outcome) == (name if PULP_4 else "NotSolved")
    assert not outcome.has_solution if PULP_4 else lp.sol_status == pulp.LpSolutionNoSolutionFound
    assert {v.value() for v in x} == {None}


def test_integers_are_refused_unless_relaxed_or_fixed():
    lp, x, _, _ = plan(cat=pulp.LpInteger)
    with pytest.raises(pulp.PulpSolverError, match=r"variable x is integer.*mip=False"):
        lp.solve(Minorant(msg=False))
    lp.solve(Minorant(msg=False, mip=False))
    assert x.value() == pytest.approx(7 / 3)
    x.lowBound = x.upBound = 2
    assert status_of(lp.solve(Minorant(msg=False))) == "Optimal"
    x.lowBound = x.upBound = 2.5
    with pytest.raises(pulp.PulpSolverError, match="integer"):
        lp.solve(Minorant(msg=False))


def test_an_sos_is_refused():
    lp, x, y, _ = plan()
    if PULP_4:
        lp.add_sos_group(pulp._rustcore.SosKind.Sos1, "one", {x: 1, y: 2})
    else:
        lp.sos1["one"] = {x: 1, y: 2}
    with pytest.raises(pulp.PulpSolverError, match="SOS"):
        lp.solve(Minorant(msg=False, mip=False))


def test_the_log(tmp_path, capsys):
    lp = plan()[0]
    lp.solve(Minorant(msg=False, logPath="run.log"))
    assert capsys.readouterr().out == ""
    assert lp.solverModel.message in (tmp_path / "run.log").read_text("utf-8")
    lp.solve(Minorant())
    assert lp.solverModel.message in capsys.readouterr().out


def test_options():
    solver = pulp.getSolver("MINORANT", msg=False, gapRel=0.1, trace=True, timeLimit=60)
    for twin in pickle.loads(pickle.dumps(solver)), pulp.getSolverFromDict(solver.toDict()):
        lp = plan()[0]
        lp.solve(twin)
        assert (twin.timeLimit, lp.solverModel.trace is None) == (60, False)
    with pytest.raises(TypeError, match="speed"):
        plan()[0].solve(Minorant(speed=11))


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    "keywords",
    [
        {"threads": 0},
        {"threads": 2},
        {"timeMode": "elapsed", "timeLimit": 60},
        {"maxMemory": 1000, "maxNodes": 5, "warmStart": True, "keepFiles": False, "options": []},
        dict.fromkeys(["presolve", "threads", "logPath", "timeMode", "gapRel", "options"]),
    ],
    ids=" ".join,
)
def test_the_common_keywords_are_taken(keywords):
    assert status_of(plan()[0].solve(Minorant(msg=False, **keywords))) == "Optimal"


def test_a_keyword_is_obeyed_or_warned_of(capsys):
    with pytest.warns(UserWarning, match="timeMode is ignored"):
        plan()[0].solve(Minorant(verbose=False, timeMode="cpu", timeLimit=60))
    assert capsys.readouterr().out == ""
    lp = plan()[0]
    lp.solve(Minorant(msg=False, verbose=True, logPath="run.log"))
    assert lp.solverModel.message in capsys.readouterr().out


def test_a_refused_solve_leaves_the_old_log(tmp_path):
    (tmp_path / "run.log").write_text("old")
    with pytest.raises(ValueError, match="tol"):
        plan()[0].solve(Minorant(logPath="run.log", tol=5))
    assert (tmp_path / "run.log").read_text() == "old"


def test_solves_that_overlap_keep_their_logs_and_standard_output_apart(tmp_path, capsys):
    def solve(k):
        def wait(_):
            print(f"inside {k}")
            inside[k].set()
            go[k].wait(60)

        plan()[0].solve(Minorant(msg=False, logPath=f"{k}.log", callback=wait, presolve=False))

    inside, go = ([threading.Event(), threading.Event()] for _ in range(2))
    before, solves = sys.stdout, []
    with ThreadPoolExecutor(2) as pool:
        for k in range(2):
            solves.append(pool.submit(solve, k))
            inside[k].wait(60)
        during = sys.stdout
        for k in range(2):  # the one that started first ends first
            go[k].set()
            solves[k].result()
    assert before is during is sys.stdout
    assert set(capsys.readouterr().out.splitlines()) == {"inside 0", "inside 1"}
    logs = ((tmp_path / f"{k}.log").read_text("utf-8") for k in range(2))
    first, second = (re.sub(r"\[[\d.]+ s\]", "", log) for log in logs)
    assert first == second != ""


def test_an_infeasible_model_is_taken_to_the_names_of_its_conflict():
    lp, x, y, z = plan()
    lp += z <= 50
    lp += x + y >= 9, "target"
    problem = minorant.pulp.as_problem(lp)
    conflict = minorant.iis(problem).problem
    assert (conflict.row_names, conflict.col_names) == (("tight", "target"), ("x", "y"))
    assert lp.get_constraint_by_name(problem.row_names[2]).constant == -50
    assert minorant.repair(problem).cost == pytest.approx(2 / 3)


def test_as_problem_serves_ranging_and_files():
    problem = minorant.pulp.as_problem(plan()[0])
    problem.write("plan.lp")
    stored = minorant.read("plan.lp")
    result = minorant.solve(stored, crossover=True)
    assert (stored.col_names, result.objective) == (("x", "y", "z"), pytest.approx(42))
    assert minorant.ranging(problem, result.basis).cost_upper[0] == pytest.approx(7.5)


def test_as_problem_refuses_integers_unless_relaxed():
    lp = plan(cat=pulp.LpInteger)[0]
    with pytest.raises(pulp.PulpSolverError, match=r"x is integer.*relax=True"):
        minorant.pulp.as_problem(lp)
    assert minorant.pulp.as_problem(lp, relax=True).shape == (2, 3)
    with pytest.raises(TypeError, match="LpProblem"):
        minorant.pulp.as_problem("plan.lp")
