"""How tight the bounds on worst cases are, and how far the exact robust search reaches."""

from functools import partial
from itertools import islice
from statistics import median

import dominance as dm

from harness import row, seconds

FAMILIES = {"2009": "2009 at δ = 25", "mixed": "δ from 0 to 90"}
#: A family, its δ, and sizes from those where a proof is usual to those where it is rare.
REACH = [("2009", 25, (20, 30, 40)), ("mixed", 90, (20, 30, 40)), ("2019-1", 25, (15, 20, 25))]
#: A proof's time varies more between instances than between sizes, so one instance says little.
INSTANCES = 8
#: The seconds that a user would wait at a prompt.
TIME_LIMIT = 5


def bracket_gap(size, family, seed):
    jobs = dm.generate(size, family=family, seed=seed)
    midpoint = dm.evaluate(jobs, dm.schedule(jobs).order).worst_regret
    return midpoint.upper / midpoint.lower - 1


def single_components(size, family, delta):
    """Return the first instances, by seed, whose jobs form one component."""
    instances = (dm.generate(size, delta, family, seed) for seed in range(10_000))
    return list(islice((jobs for jobs in instances if len(dm.components(jobs)) == 1), INSTANCES))


def reach(size, family, delta):
    """Say how often the robust order is proven in time, and how far from a proof the rest end."""
    times, gaps = [], []
    for jobs in single_components(size, family, delta):
        took, found = seconds(partial(dm.schedule, jobs, "robust", time_limit=TIME_LIMIT), 1)
        if found.proven_optimal:
            times.append(took)
        else:
            gaps.append(dm.evaluate(jobs, found.order).worst_regret.upper / found.lower_bound - 1)
    text = f"{len(times)} of {len(times) + len(gaps)}"
    if times:
        text += f", in a median of {median(times):.1f} s"
    if gaps:
        text += f"; gaps of {min(gaps):.0%} to {max(gaps):.0%} remain"
    return text


def main():
    for size, most_gap in ((100, 0.005), (1000, 0.001)):
        for family, label in FAMILIES.items():
            gap = median(bracket_gap(size, family, seed) for seed in range(10))
            where = f"{size:,} jobs, {label}"
            row(f"Gap of a worst case, {where}", f"{gap:.4%}", f"≤ {most_gap:.1%}", gap <= most_gap)
    for family, delta, sizes in REACH:
        for size in sizes:
            what = f"Robust order proven in {TIME_LIMIT} s, {size} jobs of {family} at δ = {delta}"
            row(what, reach(size, family, delta))


if __name__ == "__main__":
    main()
