"""The raw results of the races, and the figures that follow from them.

The file maps each suite to `versions`, by solver, and to `models`. A model has its `objective` and
its `runs`: for each solver, an outcome and the seconds that it took.

    right     the answer passes `timing.is_right`
    wrong     it was called optimal, and does not
    failed    the solver gave up, or crashed
    time-out  it reached the suite's time limit
    outrun    it was stopped before that limit, far behind another peer
"""

import json
import re
from collections import defaultdict
from pathlib import Path

from timing import geometric_mean

PATH = Path(__file__).with_name("results.json")
OUTCOMES = ("right", "wrong", "failed", "time-out", "outrun")
# Each form of minorant, and the peers that give the same kind of answer. None stands for all.
RIVALS = {
    "minorant": None,
    "minorant-crossover": ("clp", "highs-simplex", "highs-ipx-crossover", "highs-hipo-crossover"),
    "minorant-simplex": ("highs-simplex",),
}


def time_limit(suite):
    return 40.0 if suite == "large" else 30.0


def largest_speed_up(suite):
    """That counts in the mean, so that one time-out of the peers cannot carry it."""
    return 10.0 if suite == "large" else float("inf")


def load(path=PATH):
    return json.loads(path.read_text()) if path.exists() else {}


def save(results, path=PATH):
    """With one run to a line."""
    text = json.dumps(results, indent=1)
    path.write_text(re.sub(r'\[\s+(".*",)\s+(\S+)\s+\]', r"[\1 \2]", text) + "\n")


def right_times(runs):
    return {solver: time for solver, (outcome, time) in runs.items() if outcome == "right"}


def peer_times(runs, ours="minorant"):
    """The times of the rivals of `ours` that were right."""
    rivals = RIVALS[ours] or runs.keys() - RIVALS.keys()
    return {solver: time for solver, time in right_times(runs).items() if solver in rivals}


def time_to_beat(runs, peer):
    """The time after which a peer is not the fastest of those that give its kind of answer."""
    ours = "minorant-crossover" if peer in RIVALS["minorant-crossover"] else "minorant"
    return min(peer_times(runs, ours).values(), default=float("inf"))


def speed_up(runs, limit, ours="minorant"):
    """The fastest rival's time over ours. A miss counts as the time limit."""
    return min(peer_times(runs, ours).values(), default=limit) / right_times(runs).get(ours, limit)


def by_problem(models):
    """The runs of each problem, with one entry for each of its seeds."""
    problems = defaultdict(list)
    for name, model in models.items():
        problems[name.partition(", seed")[0]].append(model["runs"])
    return problems


def figure(suite, models, ours="minorant"):
    """How many are right, of how many; the mean speed-up; the least, and on which problem."""
    timed = {name: model for name, model in models.items() if ours in model["runs"]}
    ratios = {
        name: geometric_mean([speed_up(runs, time_limit(suite), ours) for runs in seeds])
        for name, seeds in by_problem(timed).items()
    }
    right = sum(model["runs"][ours][0] == "right" for model in timed.values())
    worst = min(ratios, key=ratios.get)
    mean = geometric_mean([min(ratio, largest_speed_up(suite)) for ratio in ratios.values()])
    return f"{right} of {len(timed)}", f"{mean:.2f}×", f"{ratios[worst]:.2f}×, {worst}"
