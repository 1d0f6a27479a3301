"""Compiling the package for another platform.

Meson configures this machine's build and translates the modules, once. Its commands are then
repeated with another compiler and that platform's headers, so nothing here lists a module.
"""

import functools
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from supplies import OLDEST_PYTHON, ROOT, WORK, Failure, conda, emptied, pip, run, wheels

MESON = WORK / "meson"
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
Command = Sequence[str | Path]


@dataclass(frozen=True)
class Module:
    name: str  # its path in the package, with no ending
    source: Path
    flags: tuple[str, ...]

    @property
    def needs_x86(self) -> bool:
        return any(flag.startswith("-mavx") for flag in self.flags)


@dataclass(frozen=True)
class Platform:
    name: str  # as conda spells it
    tags: tuple[str, ...]  # of its wheels

    def python(self) -> Path:
        return conda(self.name, self.name, f"python={OLDEST_PYTHON}")

    def packages(self, *names: str) -> Path:
        folder = WORK / "packages" / self.tags[0] / re.sub(r"\W+", "-", " ".join(names))
        return wheels(folder, self.tags, *names)

    def includes(self) -> list[str]:
        (python,) = self.python().glob("include/**/Python.h")
        numpy = self.packages("numpy") / "numpy" / "_core" / "include"
        return ["-isystem", str(python.parent), "-isystem", str(numpy)]

    def modules(self) -> list[Module]:
        return [module for module in modules() if self.name.endswith("-64") or not module.needs_x86]


@functools.cache
def introspect(subject: str) -> Any:
    configure()
    return json.loads((MESON / "meson-info" / f"intro-{subject}.json").read_text("utf-8"))


@functools.cache
def configure() -> None:
    quietly("Configuring", [["meson", "setup", "--reconfigure", "-Db_ndebug=true", MESON, ROOT]])


def installed(kind: str) -> dict[str, str]:
    """Where in site-packages each file goes."""
    files = introspect("install_plan")[kind]
    return {file: place["destination"].partition("/")[2] for file, place in files.items()}


@functools.cache
def modules() -> list[Module]:
    own_headers = {f"-I{sysconfig.get_path('include')}", f"-I{np.get_include()}"}
    found, places = [], installed("targets")
    for target in introspect("targets"):
        if target["type"] == "shared module":
            step = target["target_sources"][0]
            (source,) = step["generated_sources"]
            flags = tuple(flag for flag in step["parameters"] if flag not in own_headers)
            name = places[target["filename"][0]].removesuffix(".abi3.so")
            found.append(Module(name, Path(source), flags))
    if not found:
        raise Failure("meson names no module")
    quietly("Translating", [["ninja", "-C", MESON, found[0].source.relative_to(MESON)]])
    return found


def quietly(doing: str, commands: Sequence[Command]) -> None:
    """Run these on every core. Only those that fail are heard."""
    print(f"{doing} ({len(commands)})", flush=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        options: Any = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "errors": "replace"}
        outcomes = pool.map(functools.partial(subprocess.run, **options), commands)
        failed = [outcome for outcome in outcomes if outcome.returncode]
    for outcome in failed[:5]:
        print(*outcome.args, f"\n{outcome.stdout[-8000:]}", file=sys.stderr)
    if failed:
        raise Failure(f"{doing}: {len(failed)} of {len(commands)} commands failed")


def compile_all(platform: Platform, compiler: Command, *flags: str) -> dict[str, Path]:
    """Compile every module with warnings as errors. `flags` override meson's."""
    folder, common = (
        emptied(WORK / "objects"),
        [*platform.includes(), "-Werror", "-fdiagnostics-color=never", *flags],
    )
    objects = {each.name: folder / f"{k}.o" for k, each in enumerate(platform.modules())}
    commands = [
        [*compiler, *module.flags, *common, "-c", module.source, "-o", objects[module.name]]
        for module in platform.modules()
    ]
    quietly(f"Compiling for {platform.tags[0]}", commands)
    return objects


def link_all(objects: dict[str, Path], linker: str, ending: str, *libraries: str | Path) -> Path:
    """A folder that holds the package as pip would install it."""
    site = emptied(WORK / "site")
    for file, place in installed("python").items():
        (site / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, site / place)
    commands = [
        [linker, "-shared", file, *libraries, "-o", site / (name + ending)]
        for name, file in objects.items()
    ]
    quietly("Linking", commands)
    version = introspect("projectinfo")["version"]
    about = emptied(site / f"minorant-{version}.dist-info")
    (about / "METADATA").write_text(f"Metadata-Version: 2.1\nName: minorant\nVersion: {version}\n")
    scripts = [f"{name} = {call}\n" for name, call in PYPROJECT["project"]["scripts"].items()]
    (about / "entry_points.txt").write_text("[console_scripts]\n" + "".join(scripts))
    return site


def audit(files: Iterable[Path]) -> None:
    """Nothing may be used that the stable ABI of the oldest Python lacks."""
    pip("abi3audit")
    run("abi3audit", "--strict", f"--assume-minimum-abi3={OLDEST_PYTHON}", *files)
