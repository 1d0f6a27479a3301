"""The checks of the other platforms. `.ci/platforms` runs this."""

import argparse
import contextlib
import functools
import os
import shlex
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from builds import PYPROJECT, Command, Platform, audit, compile_all, link_all
from supplies import OLDEST_PYTHON, ROOT, WORK, Failure, apt, conda, emptied, pip, run

ARM64 = Platform("linux-aarch64", ("manylinux_2_28_aarch64", "manylinux2014_aarch64"))
WINDOWS = Platform("win-64", ("win_amd64",))
ARM_GCC, MINGW, CLANG = "aarch64-linux-gnu-gcc", "x86_64-w64-mingw32-gcc", "clang-16"
ARM_PACKAGES = "gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross", "qemu-user"
MINGW_PACKAGE = "gcc-mingw-w64-x86-64-win32"
RELEASE = PYPROJECT["tool"]["cibuildwheel"]
FOR_TESTS = *PYPROJECT["project"]["dependencies"], *RELEASE["test-requires"]

# Every method, the hard cases and the smaller Netlib models.
SOLVES = [
    "tests/test_solve.py::test_hard_cases",
    "tests/test_tour.py",
    "tests/test_threads.py",
]
# Files, the command line and the rest of what depends on the operating system.
SYSTEM = [
    "tests/test_cli.py",
    "tests/test_files_sources.py",
    "tests/test_machine.py",
]
# What is too slow where every instruction is emulated.
MORE = [
    "tests/test_batch.py",
    "tests/test_control.py",
    "tests/test_dense_pivots.py",
    "tests/test_files_basis.py",
    "tests/test_files_exchange.py",
    "tests/test_files_lp.py",
    "tests/test_files_mps.py",
    "tests/test_files_writing.py",
    "tests/test_linprog.py",
    "tests/test_problem.py",
    "tests/test_release.py",
    "tests/test_solver.py",
    "tests/test_sparse.py",
]
QUICK = [*SOLVES, *SYSTEM, *MORE]


def test(python: Command, *arguments: str, **variables: str) -> None:
    """As cibuildwheel does it: in a copy of the files that the release's tests are given."""
    data = Path(os.environ.get("MINORANT_DATA", ROOT.parent / "shared" / "data")).resolve()
    if not (data / "netlib").is_dir():
        raise Failure(f"there is no {data / 'netlib'}; set MINORANT_DATA to the public models")
    folder = emptied(WORK / "tested")
    for name in RELEASE["test-sources"]:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    shutil.copy(Path(__file__).with_name("imitations.py"), folder)
    command = [*python, "-m", "pytest", "-pimitations", "-m", "not slow and not tools", *arguments]
    drive = "Z:" if "WINEPREFIX" in variables else ""
    environment = os.environ | {"MINORANT_DATA": f"{drive}{data}"} | variables
    # Under Wine, Python finds its standard streams only if they are pipes.
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as relay:
        streams = {"input": b"", "stdout": relay.stdin, "stderr": relay.stdin}
        run(*command, cwd=folder, env=environment, **streams)


def guard() -> None:
    """Parse every module with the compilers for Linux arm64 and Windows."""
    apt(*ARM_PACKAGES, MINGW_PACKAGE)
    compile_all(ARM64, [ARM_GCC], "-fsyntax-only")
    compile_all(WINDOWS, [MINGW], "-fsyntax-only", "-DMS_WIN64")


def arm64() -> None:
    """Build for Linux arm64, and test under qemu."""
    apt(*ARM_PACKAGES, "ccache")
    site = link_all(compile_all(ARM64, ["ccache", ARM_GCC]), ARM_GCC, ".abi3.so", "-lm")
    audit(site.rglob("*.so"))
    # Python takes this script for itself, so the tests' subprocesses are emulated too.
    python = ARM64.python() / "bin" / "emulated"
    qemu = 'qemu-aarch64 -L /usr/aarch64-linux-gnu -0 "$0"'
    python.write_text(f'#!/bin/sh\nexec {qemu} "${{0%/*}}/python{OLDEST_PYTHON}" "$@"\n')
    python.chmod(0o755)
    packages = ARM64.packages(*FOR_TESTS)
    test([python], *SOLVES, *SYSTEM, PYTHONPATH=f"{site}:{packages}")


@contextlib.contextmanager
def wine() -> Iterator[dict[str, str]]:
    """The variables to run it with."""
    apt("wine", "wine64")
    variables = {
        "WINEPREFIX": str(WORK / "wine"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml=",  # Wine's own C library lacks crealf
    }
    try:
        run("wine", "winecfg", "-v", "win10", env=os.environ | variables)
        yield variables
    finally:
        run("wineserver", "--wait", env=os.environ | variables)


def windows() -> None:
    """Build for Windows with MinGW, and test under Wine."""
    apt(MINGW_PACKAGE, "ccache")
    python = WINDOWS.python()
    flags = "-DMS_WIN64", "-Wa,-muse-unaligned-vector-move"  # as meson adds them there
    objects = compile_all(WINDOWS, ["ccache", MINGW], *flags)
    site = link_all(objects, MINGW, ".pyd", python / "python3.dll")
    audit(site.rglob("*.pyd"))
    packages = WINDOWS.packages(*FOR_TESTS, "colorama")  # pip reads markers for this machine
    with wine() as variables:
        variables["PYTHONPATH"] = f"Z:{site};Z:{packages}"
        test(["wine", python / "python.exe"], "--windows-names", *QUICK, **variables)


@functools.cache
def wheel() -> Path:
    """This machine's, built by clang."""
    apt(CLANG, "ccache")
    folder = emptied(WORK / "wheel")
    settings = f"-Cbuild-dir={WORK / 'clang'}", "-Csetup-args=-Dwerror=true"
    build = "pip", "wheel", "--quiet", "--no-deps", "--no-build-isolation", "--wheel-dir", folder
    run(*build, *settings, ROOT, env=os.environ | {"CC": f"ccache {CLANG}"})
    (file,) = folder.glob("*.whl")
    return file


def test_wheel(*arguments: str, **variables: str) -> None:
    pip(*FOR_TESTS)
    pip("--no-deps", "--target", site := emptied(WORK / "site"), wheel())
    test([sys.executable], *arguments, PYTHONPATH=str(site), **variables)


def clang() -> None:
    """Build the wheel with clang, and test it."""
    test_wheel(*QUICK)


def blas() -> None:
    """Test with a BLAS whose threads cannot be controlled, as on macOS."""
    test_wheel("--hidden-blas", *QUICK)


def stacks() -> None:
    """Test on threads with small stacks, as under musl."""
    topics = "batch", "dense_pivots", "files_lp", "files_mps", "linprog", "sparse"  # no signals
    test_wheel("--small-stacks", *SOLVES, *(f"tests/test_{topic}.py" for topic in topics))


def compile_with_zig(platform: Platform, target: str) -> None:
    """That is clang, with the C headers of many systems."""
    pip("ziglang")
    import ziglang

    compiler = Path(ziglang.__file__).with_name("zig"), "cc", f"--target={target}"
    quick = "-O0", "-g0", "-fno-sanitize=undefined"
    compile_all(platform, compiler, "-Wunguarded-availability", *quick)


def macos() -> None:
    """Compile for the oldest macOS that is released for, on both processors."""
    oldest = RELEASE["macos"]["environment"]["MACOSX_DEPLOYMENT_TARGET"]
    compile_with_zig(Platform("osx-64", ("macosx_14_0_x86_64",)), f"x86_64-macos.{oldest}")
    compile_with_zig(Platform("osx-arm64", ("macosx_14_0_arm64",)), "aarch64-macos.11.0")


def musl() -> None:
    """Compile for musl Linux on both processors, with the Python headers for glibc."""
    for name, processor in ("linux-64", "x86_64"), ("linux-aarch64", "aarch64"):
        compile_with_zig(Platform(name, (f"musllinux_1_2_{processor}",)), f"{processor}-linux-musl")


def msvc() -> None:
    """Parse every module as ISO C. Run the headers' branches for MSVC, built by clang-cl."""
    apt(CLANG, MINGW_PACKAGE)
    strict = "-std=c11", "-pedantic", "-Wvla", "-Wgnu", "-Wpointer-arith", "-fms-extensions"
    compiler = CLANG, "--target=x86_64-w64-mingw32"
    compile_all(WINDOWS, compiler, "-fsyntax-only", "-DMS_WIN64", *strict)

    # Microsoft's C library is not to be had here, and the headers take only this from it.
    folder = emptied(WORK / "msvc")
    (folder / "math.h").write_text("#define HUGE_VAL __builtin_inf()\ndouble fabs(double);\n")
    headers = [f"/FI{header}" for header in sorted((ROOT / "src").rglob("*.h"))]
    no_library = "/GS-", "/Zl", "/clang:-ffreestanding", f"/I{folder}"
    cl = CLANG, "--driver-mode=cl", "/c", "/O2", "/std:c11", "/WX", *no_library, *headers
    source = "--", Path(__file__).with_name("msvc.c")
    run(*cl, "--target=aarch64-pc-windows-msvc", *source, cwd=folder)
    for flags in ["/arch:AVX512"], ["/arch:AVX2"], []:  # the last is run
        run(*cl, "--target=x86_64-pc-windows-msvc", *flags, *source, cwd=folder)
    run(MINGW, "msvc.obj", "-o", "msvc.exe", cwd=folder)
    features = set(Path("/proc/cpuinfo").read_text().split())
    levels = {"avx2", "fma"}, {"avx512f", "avx512dq", "avx512vl"}
    with wine() as variables:
        words = ["level" for level in levels if level <= features]
        run("wine", folder / "msvc.exe", *words, env=os.environ | variables)


def release() -> None:
    """Check the workflows and the wheel, and test the wheel on the newest Python."""
    run(conda("actionlint", "linux-64", "actionlint") / "bin" / "actionlint", cwd=ROOT)
    pip("cibuildwheel>=4,<5")
    for system in "linux", "macos", "windows":
        run("cibuildwheel", "--platform", system, "--print-build-identifiers", cwd=ROOT)
    audit([wheel()])
    python = conda("newest", "linux-64", "python>=3.14", "pip") / "bin" / "python"
    install = python, "-m", "pip", "install", "--quiet", "--only-binary=:all:"
    run(*install, *FOR_TESTS)
    run(*install, "--no-deps", "--force-reinstall", wheel())
    run(python, "--version")
    test([python], "--collect-only", "-qq", *shlex.split(RELEASE["test-command"])[3:])
    test([python], *QUICK)


CHECKS = {
    check.__name__: check
    for check in (guard, msvc, macos, musl, clang, blas, stacks, release, windows, arm64)
}


def main() -> int:
    parser = argparse.ArgumentParser(
        ".ci/platforms",
        epilog="\n".join(f"{name:9}{check.__doc__}" for name, check in CHECKS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("check", nargs="*", help="any of those below; by default all")
    names = parser.parse_args().check or list(CHECKS)
    if unknown := [name for name in names if name not in CHECKS]:
        parser.error(f"there is no check named {unknown[0]}")
    summary, status = [], 0
    for name in names:
        print(f"== {name}: {CHECKS[name].__doc__}", flush=True)
        started, outcome = time.monotonic(), "passed"
        try:
            CHECKS[name]()
        except (Failure, OSError) as error:
            outcome, status = f"FAILED: {error}", 1
        summary.append(f"{name:9}{time.monotonic() - started:4.0f} s  {outcome}")
        print(summary[-1], flush=True)
    print("== Summary", *summary, sep="\n")
    return status


if __name__ == "__main__":
    sys.exit(main())
