"""The false-pass trial: random problems whose answers are known without the program.

Prints each miss with the command that replays it, and then a Markdown table of figures. The exit status is 1
if there is a miss, or if a share falls short of its claim. To try another version, put it on PYTHONPATH.
"""

import argparse
import json
import os
import sys
import time
from collections import Counter
from multiprocessing import Pool
from pathlib import Path

os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.extend(str(folder) for folder in Path(__file__).resolve().parents[1:3])

from trial.families import FAMILIES, attempt, make
from trial.findings import MISSES, Findings
from trial.summary import shortfalls, table


def warm_up():
    """Load the program, so that its imports are not timed as part of a problem."""
    attempt(make("trigonometric", 0, 0))


def solve(task):
    start = time.process_time()
    return task, attempt(make(*task)), time.process_time() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=2000, help="how many problems (2000)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1, help="how many processes")
    parser.add_argument("--only", choices=FAMILIES, metavar="FAMILY", help=", ".join(FAMILIES))
    parser.add_argument(
        "--problem", type=int, metavar="K", help="run only this problem, and print its project"
    )
    options = parser.parse_args()

    names = [options.only] if options.only else list(FAMILIES)
    indices = range(options.count) if options.problem is None else [options.problem]
    tasks = [(names[index % len(names)], options.seed, index) for index in indices]
    if options.problem is not None:
        print(json.dumps({"format": "tolstudio", "version": 2, **make(*tasks[0]).project}))

    total, seconds = Findings(), Counter()
    with Pool(options.jobs, warm_up) as pool:
        for (family, seed, index), found, spent in pool.imap(solve, tasks):
            total.counts.update(found.counts, problems=1)
            seconds[family] += spent
            for kind, text in found.misses:
                print(f"{family} {index}: {kind}: {text}")
            if found.misses:
                print(f"    python {sys.argv[0]} --seed {seed} --only {family} --problem {index}", flush=True)

    short = shortfalls(total)
    print("", *short, table(total), "", sep="\n")
    spent = ", ".join(f"{family} {value:.1f}" for family, value in seconds.most_common())
    print(f"Seed {options.seed}. {seconds.total():.0f} s of CPU time: {spent}")
    return 1 if short or any(total.counts[kind] for kind in MISSES) else 0


if __name__ == "__main__":
    sys.exit(main())
