"""Feed mutated files to a parser for a while: python tests/fuzz_files.py mps --seconds 600"""

import argparse
import faulthandler
import gzip
import os
import random
import time
from pathlib import Path

from file_cases import TEXTS, blend, mutated, read_or_refuse, written

LARGEST_SEED_FILE = 3000  # bytes; small files give more tries, and more that land on syntax


def seed_files(format):
    awkward = blend(row_names=["1 a", "é", "end"], row_lower=[50, 0, 0])
    files = [TEXTS[format].encode(), written(awkward, format)]
    if folder := os.environ.get("MINORANT_DATA"):
        paths = sorted(Path(folder, "formats").glob(f"*.{format}.gz"))
        files += [gzip.decompress(path.read_bytes()) for path in paths]
    return [data for data in files if len(data) <= LARGEST_SEED_FILE]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("format", choices=TEXTS)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()

    faulthandler.enable()
    rng = random.Random(options.seed)
    seeds = seed_files(options.format)
    survivors = list(seeds)  # mutants that still read are mutated further
    tried = accepted = failed = 0
    deadline = time.monotonic() + options.seconds
    while time.monotonic() < deadline:
        data = mutated(rng.choice(rng.choice([seeds, survivors])), rng)
        tried += 1
        try:
            if read_or_refuse(data):
                accepted += 1
                survivors[rng.randrange(len(survivors))] = data
        except Exception as error:
            failed += 1
            print(f"{error!r} from {data!r}")
    print(f"{tried:,} files: {accepted:,} read, {failed:,} failures")
    raise SystemExit(failed > 0)


if __name__ == "__main__":
    main()
