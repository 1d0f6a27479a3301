"""Installing what the checks need, from Debian's packages, PyPI and conda-forge."""

import functools
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "build" / "platforms"
OLDEST_PYTHON = "3.11"


class Failure(Exception):
    """A check did not pass, or could not be made."""


def run(*command: str | Path, **options: Any) -> None:
    if status := subprocess.run(command, check=False, **options).returncode:
        raise Failure(f"exit status {status} from {shlex.join(map(str, command))}")


def emptied(folder: Path) -> Path:
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    return folder


def apt(*packages: str) -> None:
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status} ", *packages]
    states = subprocess.run(query, capture_output=True, text=True, check=False).stdout.split()
    if states != ["installed"] * len(packages):
        sudo = ["sudo"] if os.geteuid() else []
        apt_get = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        run(*apt_get, "update")
        run(*apt_get, "install", "--no-install-recommends", *packages, stdout=subprocess.DEVNULL)


def pip(*arguments: str | Path) -> None:
    run(sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", *arguments)


@functools.cache
def conda(name: str, platform: str, *packages: str) -> Path:
    """The folder of an environment, which is kept for later runs."""
    folder = WORK / "environments" / name
    if not (done := folder / ".complete").exists():
        shutil.rmtree(folder, ignore_errors=True)
        channel = "--override-channels", "--channel", "conda-forge", "--platform", platform
        run("micromamba", "create", "--quiet", "--yes", "--prefix", folder, *channel, *packages)
        done.touch()
    return folder


def wheels(folder: Path, tags: tuple[str, ...], *packages: str) -> Path:
    """Unpack another platform's wheels into a folder, which is kept for later runs."""
    if not (done := folder / ".complete").exists():
        platforms = [f"--platform={tag}" for tag in tags]
        python = f"--python-version={OLDEST_PYTHON}"
        pip("--target", emptied(folder), "--only-binary=:all:", python, *platforms, *packages)
        done.touch()
    return folder
