"""How tight the bounds on worst cases are, and how far the exact robust search reaches."""

from statistics import median

import dominance as dm

from harness import row, seconds

FAMILIES = {"2009": "2009 at δ = 25", "mixed": "δ from 0 to 90"}


def bracket_gap(size, family, seed):
    jobs = dm.generate(size, family=family, seed=seed)
    midpoint = dm.evaluate(jobs, dm.schedule(jobs).order).worst_regret
    return midpoint.upper / midpoint.lower - 1


def one_component(size, family, delta):
    """Return the first instance, by seed, whose jobs form one component."""
    instances = (dm.generate(size, delta, family, seed) for seed in range(10_000))
    return next(jobs for jobs in instances if len(dm.components(jobs)) == 1)


def reach(family, delta):
    """Go up in size until a minute no longer gives a proof."""
    proven = "none"
    for size in range(15, 65, 3):
        jobs = one_component(size, family, delta)
        took, found = seconds(lambda jobs=jobs: dm.schedule(jobs, "robust", time_limit=60), 1)
        if not found.proven_optimal:
            return size - 3, proven
        proven = f"{size} jobs, in {took:.1f} s"
    return size, proven


def main():
    for size, most_gap in ((100, 0.005), (1000, 0.001)):
        for family, label in FAMILIES.items():
            gap = median(bracket_gap(size, family, seed) for seed in range(10))
            where = f"{size:,} jobs, {label}"
            row(f"Gap of a worst case, {where}", f"{gap:.4%}", f"≤ {most_gap:.1%}", gap <= most_gap)
    for family, delta, least in (("2009", 25, 45), ("mixed", 90, 45), ("2019-1", 25, 24)):
        size, text = reach(family, delta)
        what = f"Largest component proven in a minute, {family} at δ = {delta}"
        row(what, text, f"≥ {least}", size >= least)


if __name__ == "__main__":
    main()
