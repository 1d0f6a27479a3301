"""Race minorant against its peers: python bench/race.py [SUITE ...]

One process, one thread for every solver, default tolerances, the best of several runs. Every
answer is checked. A solver that is not timed keeps its stored times, so `--solvers minorant` is a
quick race against those. The public models need MINORANT_DATA.
"""

import argparse
import csv
import os
from functools import partial
from pathlib import Path

import families
import networks
import numpy as np
import peers
import results
import workloads
from threadpoolctl import threadpool_limits
from timing import best_times, is_right, once_within, print_header, print_row, seconds

import minorant

PUBLIC_SUITES = ["netlib", "kennington", "large"]
SUITES = [*workloads.SUITES, "families", *PUBLIC_SUITES, "networks"]
# Our forms that run by default, where there is more than one.
FORMS = {
    "netlib": list(peers.OURS),
    "kennington": list(peers.OURS),
    "large": ["minorant", "minorant-crossover"],
}
DENSE_SEEDS = 3
# A peer within this factor of the fastest could be the fastest in another run.
CONTENDER = 1.5
# No peer is outrun in fewer seconds than this.
GRACE = 2.0


def minimisation(problem):
    """The arguments of an equal Problem that is minimised."""
    sign = -1 if problem.maximize else 1
    sides = ("A", "row_lower", "row_upper", "lower", "upper")
    costs = {"c": sign * problem.c, "offset": sign * problem.offset}
    return costs | {field: getattr(problem, field) for field in sides}


def proven_objective(arguments):
    """The optimum of a generated problem, proved here by weak duality from minorant's answer."""
    problem = minorant.Problem(**arguments)
    result = minorant.solve(problem)
    duals = np.r_[result.row_duals, problem.c - problem.A.T @ result.row_duals]
    lower, upper = np.r_[problem.row_lower, problem.lower], np.r_[problem.row_upper, problem.upper]
    sides = np.where(duals > 0, lower, upper)
    finite = np.isfinite(sides)
    bound = problem.offset + duals[finite] @ sides[finite]
    if not (is_right(problem, result.x, bound) and np.all(abs(duals[~finite]) <= 1e-7)):
        raise RuntimeError(f"no proof of the optimum: {result.message}")
    return result.objective


def generated(arguments):
    return arguments, partial(proven_objective, arguments)


def models(suite, first_seed, is_wanted):
    """Each model's name, the arguments of its Problem, and a function for its objective."""
    if suite in workloads.SUITES:
        for name in filter(is_wanted, workloads.SUITES[suite]):
            for seed in range(first_seed, first_seed + DENSE_SEEDS):
                yield f"{name}, seed {seed}", *generated(workloads.arguments(name, seed))
    elif suite == "families":
        for name in filter(is_wanted, families.FAMILIES):
            problem = families.FAMILIES[name](seed=first_seed)
            yield f"{name}, seed {first_seed}", *generated(minimisation(problem))
    else:
        folder = Path(os.environ["MINORANT_DATA"]) / suite
        for entry in csv.DictReader((folder / "index.csv").read_text().splitlines()):
            if is_wanted(name := entry["file"].split(".mps")[0]):
                problem = minorant.read(folder / entry["file"], relax=True)
                objective = float(entry["objective"]) * (-1 if problem.maximize else 1)
                yield name, minimisation(problem), partial(float, objective)


def peers_of(suite):
    if suite in workloads.SUITES:
        return peers.DENSE
    return peers.LARGE if suite == "large" else peers.SPARSE


def entrants(suite, groups, stored):
    """The solvers to time on one model. The peers that were fastest before go first."""
    rivals, before = peers_of(suite), results.peer_times(stored)
    members = {
        "ours": FORMS.get(suite, ["minorant"]),
        "peers": rivals,
        "contenders": [
            name
            for name in before
            if before[name] <= CONTENDER * results.time_to_beat(stored, name)
        ],
    }
    chosen = {name for group in groups for name in members.get(group, [group])}
    ordered = [*peers.OURS, *sorted(rivals, key=lambda name: before.get(name, np.inf))]
    return {name: (peers.OURS | rivals)[name] for name in ordered if name in chosen}


def race(arguments, objective, solvers, limit, budget, patience=np.inf):
    """The outcome and the best time of each solver that can take the problem."""
    problem = minorant.Problem(**arguments)
    runs, repeatable = {}, {}
    for name, prepare in solvers.items():
        if (run := prepare(arguments)) is None:
            continue
        allowed = min(limit, max(GRACE, patience * results.time_to_beat(runs, name)))
        try:
            time, x = once_within(run, allowed)
        except TimeoutError:
            runs[name] = "time-out" if allowed == limit else "outrun", allowed
        except ChildProcessError:
            runs[name] = "failed", 0.0
        else:
            if is_right(problem, x, objective):
                runs[name], repeatable[name] = ("right", time), run
            else:
                runs[name] = "failed" if x is None else "wrong", time
    if repeatable:
        best = best_times(repeatable, budget, first=results.right_times(runs))
        runs |= {name: ("right", time) for name, time in best.items()}
    return {name: (outcome, float(f"{time:.4g}")) for name, (outcome, time) in runs.items()}


def race_suite(suite, everything, args):
    stored = everything.setdefault(suite, {"versions": {}, "models": {}})
    columns = [*peers.OURS, *peers_of(suite)]
    limit, raced = results.time_limit(suite), {}

    def is_wanted(name):
        return (not args.models or name in args.models) and name not in args.skip

    print_header(suite, *columns, "speed-up")
    for name, arguments, find_objective in models(suite, args.seed, is_wanted):
        model = stored["models"].get(name) or {"objective": find_objective(), "runs": {}}
        solvers = entrants(suite, args.solvers, model["runs"])
        runs = race(arguments, model["objective"], solvers, limit, args.budget, args.patience)
        model["runs"] |= runs
        raced[name] = stored["models"][name] = model
        stored["versions"] |= {solver: peers.version(solver) for solver in runs}
        if args.save:
            results.save(everything, args.results)
        cells = (model["runs"].get(solver, ("", 0)) for solver in columns)
        cells = (seconds(time) if outcome == "right" else outcome for outcome, time in cells)
        print_row(name, *cells, f"{results.speed_up(model['runs'], limit):.2f}")
    print_header(suite, "right", "speed-up", "least")
    for ours in peers.OURS:
        if any(ours in model["runs"] for model in raced.values()):
            print_row(ours, *results.figure(suite, raced, ours))


def race_networks(args):
    options = [f"--seed={args.seed}", f"--results={args.results}", *["--save"] * args.save]
    networks.main([*args.models, *options])
    return results.load(args.results)


def names(text):
    return text.split(",")


def main(argv=None):
    groups = ["ours", "peers", "contenders"]
    solvers = list(peers.OURS | peers.DENSE | peers.LARGE)
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help=", ".join(SUITES))
    add(
        "--solvers",
        type=names,
        default=["ours", "peers"],
        help=f"time only these, separated by commas: {', '.join(solvers)}; or ours, peers, or "
        f"contenders, the peers whose stored time on a model is within {CONTENDER}× of the fastest",
    )
    add("--models", type=names, default=[], help="only these, separated by commas")
    add("--skip", type=names, default=[], metavar="MODELS", help="all but these")
    add("--seed", type=int, default=0, help="the first seed of the generated problems")
    add("--budget", type=float, default=0.2, help="seconds of repeats for each solver and model")
    add(
        "--patience",
        type=float,
        default=np.inf,
        metavar="FACTOR",
        help=f"stop a peer that has taken {GRACE:g} s and this many times the fastest peer's time",
    )
    add("--results", type=Path, default=results.PATH, metavar="FILE", help="the stored times")
    add("--save", action="store_true", help="write the new times to that file")
    args = parser.parse_args(argv)
    has_data = "MINORANT_DATA" in os.environ
    if unknown := set(args.solvers) - {*groups, *solvers}:
        parser.error(f"unknown solver {unknown.pop()!r}; the solvers are {', '.join(solvers)}")
    for suite in args.suites:
        if suite not in SUITES:
            parser.error(f"unknown suite {suite!r}; the suites are {', '.join(SUITES)}")
        if suite in PUBLIC_SUITES and not has_data:
            parser.error(f"{suite} needs MINORANT_DATA, the folder of public models")
    everything = results.load(args.results)
    with threadpool_limits(1):
        for suite in args.suites or [s for s in SUITES if has_data or s not in PUBLIC_SUITES]:
            if suite == "networks":
                everything = race_networks(args)
            else:
                race_suite(suite, everything, args)


if __name__ == "__main__":
    main()
