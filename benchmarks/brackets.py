"""How tight the bounds on the worst regret are under constraints, on the six shapes."""

from statistics import median

import dominance as dm

from harness import row, shaped

FORESTS = ("sparse", "chains", "out-tree", "in-tree")
NETWORKS = ("random", "layered")
SIZE, SEEDS = 100, range(10)


def bracket(shape, seed):
    """Return the upper over the lower bound on the mid-point order's worst regret."""
    jobs = shaped(SIZE, shape, seed)
    worst = dm.evaluate(jobs, dm.schedule(jobs).order).worst_regret
    return 1 if worst.exact else worst.upper / worst.lower


def main():
    for shapes, summary, word, target in (
        (FORESTS, max, "widest", 1.1),
        (NETWORKS, median, "median", 1.3),
    ):
        for shape in shapes:
            ratio = summary(bracket(shape, seed) for seed in SEEDS)
            what = f"Upper over lower bound of the worst regret, {SIZE} jobs, {shape}, {word}"
            row(what, f"{ratio:.3f}", f"≤ {target}", ratio <= target)


if __name__ == "__main__":
    main()
