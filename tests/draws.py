"""Count the verdicts on planted LPs under wild changes: python tests/draws.py COUNT [FIRST_SEED]"""

import sys
from collections import Counter

import planted

import minorant

if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0
    verdicts = Counter()
    for seed in range(first, first + count):
        case = planted.draw(seed)
        verdict = planted.verdict(case, minorant.solve(case.problem()))
        verdicts[case.status, verdict] += 1
        if verdict != "right":
            print(f"seed {seed}: {case.status}, {verdict}")
    for (status, verdict), number in sorted(verdicts.items()):
        print(f"{status}: {number} {verdict}")
    sys.exit(any(verdict not in ("right", "within noise") for _, verdict in verdicts))
