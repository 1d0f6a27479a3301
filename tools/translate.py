"""Translate the Cython modules to C: translate.py ROOT DEPFILE DIRECTIVES SOURCE... OUTPUT...

Meson would start Cython once per module, which takes five times as long as translating one. This
starts it once per core, and translates only what has changed.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from Cython.Compiler import Main, Options


def dependencies(output: Path) -> list[Path]:
    listed = Path(f"{output}.dep").read_text().splitlines()[1:]
    return [Path(line.strip(" \\").replace("\\ ", " ")) for line in listed]


def is_current(output: Path, settings: Path) -> bool:
    try:
        newest = max(path.stat().st_mtime for path in [settings, *dependencies(output)])
        return output.stat().st_mtime >= newest
    except FileNotFoundError:
        return False


def translate(root: str, directives: str, source: Path, output: Path) -> int:
    options = Options.CompilationOptions(
        Options.default_options,
        include_path=[root],
        output_file=str(output),
        depfile=True,
        compiler_directives=Options.parse_directive_list(directives),
    )
    errors: int = Main.compile(str(source), options).num_errors
    if errors:
        output.unlink(missing_ok=True)
    return errors


def main(root: str, depfile: str, directives: str, *paths: str) -> int:
    sources, outputs = paths[: len(paths) // 2], paths[len(paths) // 2 :]
    settings = Path(f"{depfile}.directives")
    if not settings.exists() or settings.read_text() != directives:
        settings.write_text(directives)
    stale = [
        (Path(source), Path(output))
        for source, output in zip(sources, outputs, strict=True)
        if not is_current(Path(output), settings)
    ]
    with ProcessPoolExecutor() as pool:
        if sum(pool.map(partial(translate, root, directives), *zip(*stale, strict=True))):
            return 1
    needed = {path.as_posix() for output in outputs for path in dependencies(Path(output))}
    escaped = " ".join(path.replace(" ", "\\ ") for path in sorted(needed))
    Path(depfile).write_text(f"{outputs[0]}: {escaped}\n")
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
