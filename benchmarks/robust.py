"""How good the robust order is, against known figures, a plain annealer and its own bound."""

import math
import time
from statistics import median

import numpy as np

import dominance as dm

from harness import row, seconds

#: Arguments of `generate`, the method, and the worst case that a separate prototype reached.
KNOWN = [
    ((20, 25, "2019-1", 1), "robust", 1392.8),
    ((30, 90, "mixed", 0), "robust", 163_607),
    ((64, 25, "2019-1", 0), "robust", 13_068),
    ((300, 25, "2019-1", 0), "robust", 310_721),
    ((1000, 25, "2019-1", 0), "robust", 3_358_558),
    ((100, 90, "mixed", 0), "robust-relative", 0.29908),
]
#: Two worst cases are level if they differ by no more than a randomised search does between seeds.
LEVEL = 1.001
#: How many corners the annealer's adversary follows at once.
CORNERS = 32


def worst(jobs, order, method="robust"):
    evaluation = dm.evaluate(jobs, order)
    if method == "robust":
        return evaluation.worst_regret.upper
    return evaluation.worst_relative_regret.upper


class Adversary:
    """Estimates worst cases by single flips, from the corners that were worst last time.

    Each line of `long` is a corner. The optimal cost is `least` with all jobs short. Making a job
    long adds `alone`, and `together` for each other long job; `met` keeps the sums of the latter.
    """

    def __init__(self, jobs, relative, random):
        self.jobs, self.relative = jobs, relative
        low, high = jobs.lower / jobs.weight, jobs.upper / jobs.weight
        self.long = random.random((CORNERS, len(jobs))) < 0.5
        self.ratio = 0  # The last relative regret, which prices a rise of the optimal cost.

        # The optimal cost is a quadratic in the choices of long or short.
        pairs = np.outer(jobs.weight, jobs.weight)
        rises = np.minimum.outer(high, low) - np.minimum.outer(low, low)
        self.alone = (pairs * rises).sum(axis=1)
        self.alone += jobs.weight * (jobs.upper - jobs.lower)
        overlaps = np.minimum.outer(high, high) - np.maximum.outer(low, low)
        self.together = pairs * np.maximum(overlaps, 0) * ~np.eye(len(jobs), dtype=bool)
        self.least = ((pairs * np.minimum.outer(low, low)).sum() + jobs.weight @ jobs.lower) / 2
        self.met = self.long @ self.together

    def worst(self, order):
        jobs, long, lines = self.jobs, self.long, np.arange(len(self.long))
        waiting = np.empty(len(order))
        waiting[order] = jobs.weight[order][::-1].cumsum()[::-1]
        extra = waiting * (jobs.upper - jobs.lower)
        while True:
            signs = 1 - 2 * long
            gains = signs * (extra - (1 + self.ratio) * (self.alone + self.met))
            job = gains.argmax(axis=1)
            helps = gains[lines, job] > 1e-9 * extra.max()  # More than rounding, so flips end.
            if not helps.any():
                break
            self.met += (helps * signs[lines, job])[:, None] * self.together[job]
            long[lines, job] ^= helps
        optimal = self.least + (long * (self.alone + self.met / 2)).sum(axis=1)
        regrets = waiting @ jobs.lower + long @ extra - optimal
        if not self.relative:
            return regrets.max()
        self.ratio = (regrets / optimal).max()
        return self.ratio


def anneal(jobs, method, limit):
    """Move one job at a time from the mid-point order, cooling over so many seconds."""
    start, random = time.perf_counter(), np.random.default_rng(0)
    adversary = Adversary(jobs, method != "robust", random)
    order = jobs.rows_of(dm.schedule(jobs).order).tolist()
    value = adversary.worst(order)
    hottest = 0.3 * value / len(jobs) ** 2
    while (share := (time.perf_counter() - start) / limit) < 1:
        trial, place = order.copy(), random.integers(len(jobs))
        distance = random.choice([-1, 1]) * random.geometric(min(10 / len(jobs), 0.25))
        trial.insert(max(place + distance, 0), trial.pop(place))
        trial_value = adversary.worst(trial)
        if trial_value < value - hottest * (1 - share) * math.log(random.random()):
            order, value = trial, trial_value
        else:  # The adversary has learnt since, and a lucky estimate would freeze the order.
            value = adversary.worst(order)
    return jobs.names_at(np.array(order))


def against_others():
    for arguments, method, known in KNOWN:
        jobs = dm.generate(*arguments)
        took, found = seconds(lambda jobs=jobs, method=method: dm.schedule(jobs, method), 1)
        ours = worst(jobs, found.order, method)
        annealed = worst(jobs, anneal(jobs, method, took), method)
        row(
            f"`{method}` on `generate{arguments}`",
            f"{ours:,.7g} in {took:.1f} s: {ours / known:.4f}× the prototype's, "
            f"{ours / annealed:.3f}× the annealer's",
            f"≤ {LEVEL}× both",
            ours <= LEVEL * min(known, annealed),
        )


def against_bound():
    """A common spread gets the sliver bound, and nested ranges only that of the ascent."""
    for size, family, label, most in (
        (100, "2009", "2009 at δ = 25", 1.08),
        (1000, "2009", "2009 at δ = 25", 1.01),
        (100, "mixed", "δ from 0 to 90", 1.15),
        (1000, "mixed", "δ from 0 to 90", 1.06),
    ):
        ratios = []
        for seed in range(10):
            jobs = dm.generate(size, family=family, seed=seed)
            found = dm.schedule(jobs, "robust")
            ratios.append(worst(jobs, found.order) / found.lower_bound)
        what, ratio = f"Robust order over its bound, {size:,} jobs, {label}", median(ratios)
        row(what, f"{ratio:.3f}, and at most {max(ratios):.3f}", f"≤ {most}", ratio <= most)


def with_time(limit=5):
    for size in (150, 10_000, 200_000):
        jobs = dm.generate(size, 90, "mixed")
        default = worst(jobs, dm.schedule(jobs, "robust").order)
        took, found = seconds(lambda jobs=jobs: dm.schedule(jobs, "robust", time_limit=limit), 1)
        text = f"{took:.1f} s, {worst(jobs, found.order) / default:.4f}× the default's worst case"
        what = f"`robust` with a limit of {limit} s, {size:,} jobs of mixed"
        row(what, text, f"≤ {limit + 1} s", took <= limit + 1)


def main():
    against_others()
    against_bound()
    with_time()


if __name__ == "__main__":
    main()
