"""Time `minorant.read` against HiGHS on Kennington, and show how it grows with the size of a file.

MINORANT_DATA=path/to/data python bench/reader.py
"""

import argparse
import gzip
import os
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import highspy
import numpy as np
from scipy.sparse import csr_array

import minorant

ENTRIES_PER_COLUMN = 5


def best_times(actions, repeats):
    """The least CPU time of each action, in milliseconds. They take turns."""
    times = np.empty((repeats, len(actions)))
    for repeat, which in np.ndindex(times.shape):
        started = time.process_time()
        actions[which]()
        times[repeat, which] = time.process_time() - started
    return 1e3 * times.min(axis=0)


def compare(title, paths, repeats):
    highs = highspy.Highs()
    highs.silent()

    def read_with_highs(path):
        if highs.readModel(str(path)) == highspy.HighsStatus.kError:
            raise RuntimeError(f"HiGHS cannot read {path}")

    print(f"\n{title:16}{'MB':>8}{'minorant ms':>13}{'HiGHS ms':>10}{'speed-up':>10}")
    ratios = []
    for path in paths:
        readers = [partial(read, path) for read in (minorant.read, read_with_highs)]
        ours, theirs = best_times(readers, repeats)
        ratios.append(theirs / ours)
        size = path.stat().st_size / 1e6
        print(f"{path.name:16}{size:8.2f}{ours:13.1f}{theirs:10.1f}{ratios[-1]:10.2f}")
    print(f"{'geometric mean':47}{np.exp(np.mean(np.log(ratios))):10.2f}")


def random_model(cols):
    rng = np.random.default_rng(0)
    rows, entries = cols // 2, ENTRIES_PER_COLUMN * cols
    places = rng.integers(rows, size=entries), np.arange(entries) // ENTRIES_PER_COLUMN
    A = csr_array((rng.integers(1, 1000, entries) / 8, places), shape=(rows, cols))
    return minorant.Problem(np.ones(cols), A, row_lower=1, upper=10)


def growth(folder, sizes, repeats):
    print(f"\n{'columns':16}{'MB':>8}{'ms':>13}{'ns/byte':>10}{'peak/size':>10}")
    for format in ("mps", "lp"):
        for cols in sizes:
            path = folder / f"{cols}.{format}"
            random_model(cols).write(path)
            (ms,) = best_times([partial(minorant.read, path)], repeats)
            tracemalloc.start()
            minorant.read(path)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            size = path.stat().st_size
            per_byte = f"{1e6 * ms / size:10.1f}{peak / size:10.1f}"
            print(f"{path.name:16}{size / 1e6:8.2f}{ms:13.1f}{per_byte}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--columns", type=int, nargs="*", default=[10_000, 100_000, 1_000_000])
    options = parser.parse_args()
    packed = sorted(Path(os.environ.get("MINORANT_DATA", ""), "kennington").glob("*.mps.gz"))
    if not packed:
        parser.error("set MINORANT_DATA to the folder of public models")

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plain = [folder / path.stem for path in packed]
        for source, path in zip(packed, plain, strict=True):
            path.write_bytes(gzip.decompress(source.read_bytes()))
            minorant.read(path).write(path.with_suffix(".lp"))
        compare("MPS", plain, options.repeats)
        compare("MPS, gzip", packed, options.repeats)
        compare("LP", [path.with_suffix(".lp") for path in plain], options.repeats)
        growth(folder, options.columns, options.repeats)


if __name__ == "__main__":
    main()
