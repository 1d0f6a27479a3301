"""MPS basis files, through the command line and with Clp."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from file_cases import blend
from other_tools import cbc
from test_files_exchange import NAMES, generated

from minorant import Basis
from minorant._cli.main import main
from minorant._files.basis import read_basis, write_basis
from minorant._files.reader import read_source


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_exchanged_with_clp(model, capsys):
    def run(*flags):
        assert main(["solve", str(model), "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    def clp(*flags):
        return int(re.search(r"(\d+) iterations", cbc(model, "-presolve", "off", *flags))[1])

    objective = pytest.approx(run("--basis-out", "ours.bas")["objective"])
    assert clp("-basisIn", "ours.bas", "-primalSimplex") == 0
    assert clp("-primalSimplex", "-basisOut", "theirs.bas") > 0
    for basis in ("ours.bas", "theirs.bas"):
        again = run("--basis-in", basis)
        assert (again["objective"], again["iterations"], again["pivots"]) == (objective, 0, 0)


@pytest.mark.parametrize("format", ["lp", "mps"])
@pytest.mark.parametrize("seed", range(3))
def test_clp_and_minorant_need_no_pivot_from_each_others_basis(seed, format, capsys):
    generated(seed, [*NAMES, "unit cost", "é" * 200]).write(f"model.{format}")
    assert_exchanged_with_clp(f"model.{format}", capsys)


@pytest.mark.parametrize("name", ["afiro", "boeing2", "capri"])
def test_netlib_bases_are_exchanged_with_clp(name, data_dir, capsys):
    read_source(str(data_dir / "netlib" / f"{name}.mps.gz"), False).problem.write("model.mps")
    assert_exchanged_with_clp("model.mps", capsys)


def basis_of(text, format="mps"):
    blend().write(f"model.{format}")
    with open("model.bas", "w") as file:
        file.write(text)
    return read_basis("model.bas", read_source(f"model.{format}", False))


@pytest.mark.parametrize(
    ("format", "records", "expected"),
    [
        ("mps", "", Basis([0, 2, 0], [1, 1, 1])),
        ("mps", " XU z cap 2.5\n* why\n\n ul x _dummy_ 8\n", Basis([2, 2, 1], [2, 1, 1])),
        ("mps", " XU x need\n XL y cap\n", Basis([1, 1, 0], [0, 0, 1])),
        ("lp", " XL z cap%upper\n UL Constant\n", Basis([0, 2, 1], [2, 1, 1])),
    ],
)
def test_records(format, records, expected):
    assert basis_of(f"NAME b\n{records}ENDATA\n", format) == expected


def test_names_with_blanks(capsys):
    with open("model.mps", "w") as file:
        file.write("ROWS\n N  c\n G  r 1\nCOLUMNS\n    x 1       c         1\n")
        file.write("    x 1       r 1       1\nRHS\n    b         r 1       2\nENDATA\n")
    assert main(["solve", "model.mps", "--basis-out", "model.bas"]) == 0
    assert read_basis("model.bas", read_source("model.mps", False)) == Basis([1], [0])


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("NAME\n XU w cap\nENDATA", "model.bas, line 2: the model has no column 'w'"),
        ("NAME\n XU x\nENDATA", "line 2: the model has no row ''"),
        ("NAME\n UL x\n", "line 2: the file ends without ENDATA"),
        ("HiGHS v1\nValid", "line 1: expected XL, XU, LL or UL, found 'HiGHS'"),
    ],
)
def test_refusals(text, error):
    with pytest.raises(ValueError, match=error):
        basis_of(text)


@pytest.mark.filterwarnings("default")
def test_without_a_vertex_the_old_basis_stays(tmp_path, capsys):
    blend(row_lower=[40, -7.5, 1], upper=[1, 1, 1]).write("model.mps")
    (tmp_path / "old.bas").write_text("old")
    assert main(["solve", "model.mps", "--basis-out", "old.bas"]) == 1
    assert "old.bas is not written" in capsys.readouterr().err
    assert (tmp_path / "old.bas").read_text() == "old"


def write_fixed(cols, rows):
    """At the optimum every column is basic."""
    lines = ["NAME          SHOP", "ROWS", " N  COST", *(f" G  {row}" for row in rows), "COLUMNS"]
    for j, col in enumerate(cols):
        lines.append(f"    {col:8}  {'COST':8}  1")
        lines += [f"    {col:8}  {row:8}  {1 + 5 * (i == j)}" for i, row in enumerate(rows)]
    lines += ["RHS", *(f"    {'RHS':8}  {row:8}  2" for row in rows), "ENDATA\n"]
    Path("model.mps").write_text("\n".join(lines), "utf-8")


@pytest.mark.parametrize(
    "names",
    [
        ["a\u200ab", "a\u1680b", "a\x1cb", "\u205fa", "a\u2004"],
        ["e\u200b\u0301", "o\u0301", "\u0301"],
        ["A", "A B", "A  B", "B", "A B C D", "AB", "B 2", "ABCDEF G", "G"],
        ["A", "A B", "B C", "C", "C 2", "A BC", "AB C"],
        ["NAME", "XU", "_dummy_", "2", "a%20b"],
    ],
    ids=["other spaces", "accents", "blanks", "blanks to spare", "keywords"],
)
def test_a_written_basis_is_read_back_whatever_the_names(names):
    for turn in range(len(names)):
        write_fixed(names, names[turn:] + names[:turn])
        model = read_source("model.mps", False)
        for one in np.eye(len(names)):
            for basis in Basis(one, 1 - one[::-1]), Basis(1 - one, one):
                write_basis("model.bas", model, basis)
                assert read_basis("model.bas", model) == basis


def test_names_with_blanks_are_exchanged_with_clp(capsys):
    write_fixed(["DESK A", "DESK B", "A B C"], ["SAW 1", "SAW 12", "SAW"])
    assert_exchanged_with_clp("model.mps", capsys)


def test_a_name_without_its_blanks_must_fit_one_name_only():
    write_fixed(["A B", "AB", "C D E", "CD E"], ["R 1", "R 2", "R 3", "R 4"])
    model = read_source("model.mps", False)
    Path("model.bas").write_text("NAME\n XU AB          R2     2.\nENDATA\n")
    assert read_basis("model.bas", model) == Basis([0, 1, 0, 0], [1, 0, 1, 1])
    Path("model.bas").write_text("NAME\n XU CDE R2\nENDATA\n")
    with pytest.raises(ValueError, match="line 2: the column 'CDE' may be 'C D E' or 'CD E'"):
        read_basis("model.bas", model)
