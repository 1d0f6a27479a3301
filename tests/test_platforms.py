"""What other platforms ask of the sources. `.ci/platforms` builds and runs the whole package."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SOURCE = ROOT / "src" / "minorant"
HEADERS = sorted(SOURCE.rglob("*.h"))
ARM_GCC, MINGW = "aarch64-linux-gnu-gcc", "x86_64-w64-mingw32-gcc"

needs_sources = pytest.mark.skipif(not SOURCE.exists(), reason="needs the sources")


def compiler_errors(compiler, text, *flags):
    if not shutil.which(compiler):
        pytest.skip(f"needs {compiler}")
    folders = {f"-I{header.parent}" for header in HEADERS}
    command = [compiler, "-std=gnu11", "-Werror", "-fsyntax-only", *folders, *flags, "-xc", "-"]
    run = subprocess.run(command, input=text, capture_output=True, text=True)
    return run.stderr if run.returncode else ""


def including(*names):
    return "".join(f'#include "{name}"\n' for name in names)


@needs_sources
@pytest.mark.parametrize("compiler", [ARM_GCC, MINGW])
def test_every_header_compiles_alone(compiler):
    assert HEADERS
    for header in HEADERS:
        assert not compiler_errors(compiler, including(header.name))


@needs_sources
def test_no_field_of_a_struct_is_a_macro_on_windows():
    """Cython keeps a field's name in C. windows.h would define away the two that are added."""
    words = {"far", "near"}
    for path in SOURCE.rglob("*.p[xy][dxi]"):
        text = re.sub(r"#.*", "", path.read_text("utf-8"))
        for body in re.findall(r"^cdef struct \w+:\s*\n((?:    .*\n|\n)+)", text, re.M):
            words |= set(re.findall(r"\b[a-z]\w*", body))
    words -= {"char", "const", "double", "float", "int", "long", "short", "signed", "unsigned"}
    words -= {"void", "default", "register"}  # keywords of C, which Cython renames
    assert len(words) > 100
    text = including(*(header.name for header in HEADERS))
    text += "".join(f"struct s{k} {{ int {word}[1]; }};\n" for k, word in enumerate(sorted(words)))
    assert not compiler_errors(MINGW, text)


@needs_sources
def test_the_calls_to_windows_are_declared_as_it_declares_them():
    text = including("windows.h", "stddef.h", "win32.h") + "".join(
        f'_Static_assert({claim}, "");\n'
        for claim in (
            "sizeof(LARGE_INTEGER) == sizeof(long long)",
            "sizeof(MEMORYSTATUSEX) == sizeof(memory_status)",
            "offsetof(MEMORYSTATUSEX, ullTotalPhys) == offsetof(memory_status, physical)",
        )
    )
    assert not compiler_errors(MINGW, text)


def test_the_tests_of_blas_pass_where_it_cannot_be_asked():
    """As on macOS 14 and later, where NumPy and SciPy use Accelerate."""
    script = (
        "import sys, pytest, threadpoolctl\n"
        "threadpoolctl.ThreadpoolController._load_libraries = lambda self: None\n"
        "sys.exit(pytest.main(['tests/test_machine.py', '-qk', 'blas', '-pno:cacheprovider']))"
    )
    plain = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
    command = [sys.executable, "-B", "-c", script]
    run = subprocess.run(command, cwd=ROOT, env=plain, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout


@needs_sources
@pytest.mark.skipif(os.name != "posix", reason="needs a compiler named cc")
def test_the_blas_wrappers_compile_against_a_scipy_with_64_bit_integers(tmp_path):
    pytest.importorskip("Cython")
    signatures = {
        "blas": {"dgemm": "cciiiddididdi", "dsyrk": "cciiddiddi"},
        "lapack": {"dpotrf": "cidii"},
    }
    types = {"c": "char *", "i": "int64_t *", "d": "double *"}
    linalg = tmp_path / "scipy" / "linalg"
    linalg.mkdir(parents=True)
    for package in (linalg, linalg.parent):
        (package / "__init__.pxd").touch()
    for module, functions in signatures.items():
        lines = ["from libc.stdint cimport int64_t\n"] + [
            f"cdef void {name}({', '.join(map(types.get, letters))}) noexcept nogil\n"
            for name, letters in functions.items()
        ]
        (linalg / f"cython_{module}.pxd").write_text("".join(lines))
    shutil.copy(next(SOURCE.rglob("blas.pxd")), tmp_path)
    (tmp_path / "use.pyx").write_text("from blas cimport gemm, potrf, syrk\n")
    subprocess.run([sys.executable, "-m", "cython", "-3", "use.pyx"], cwd=tmp_path, check=True)
    flags = "-DMINORANT_BLAS_INT=int64_t", f"-I{sysconfig.get_path('include')}"
    assert not compiler_errors("cc", (tmp_path / "use.c").read_text("utf-8"), *flags)
