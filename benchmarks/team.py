"""`plan` against CP-SAT, against its own bound, on planted due dates, and in time."""

import statistics
from functools import partial
from itertools import cycle

import dominance as dm

from harness import columns, in_fresh_process, peak_megabytes, row, seconds
from team_tables import peers_queues, planted_due_times, table

TEAMS = {30: 3, 100: 5, 300: 8}
OWNED = (0, 0.5, 1)
PEERS_SECONDS = {"value": 30, "finish": 10}
#: Working lags; all three types; and those with elapsed time too.
LAGS = (["FS+4", "FS-1"], ["FS+4", "SS+2", "FF+1"], ["FS+4", "SS+50%", "FF+1", "FS+1ed"])


def over_peer(size, owned, goal):
    jobs, options = table(size, TEAMS[size], owned)
    queues = in_fresh_process(peers_queues, jobs, *options.values(), goal, PEERS_SECONDS[goal])
    theirs = dm.plan(jobs, goal=goal, queues=queues, **options)
    return dm.plan(jobs, goal=goal, **options).expected_cost / theirs.expected_cost


def over_bound(jobs, options):
    plan = dm.plan(jobs, **options)
    return plan.expected_cost / plan.lower_bound


def listed(ratios):
    return f"{' / '.join(f'{ratio:.3f}' for ratio in ratios)}; mean {statistics.mean(ratios):.3f}"


def memory_of_plan(size):
    jobs, options = table(size, 20, 0.5)
    dm.plan(jobs, **options)
    return peak_megabytes()


def against_the_peer():
    small = [over_peer(30, owned, "value") for owned in OWNED]
    row("Expected value over CP-SAT's, 30 jobs", listed(small), "Each ≤ 1.01", max(small) <= 1.01)
    large = [over_peer(size, owned, "value") for size in (100, 300) for owned in OWNED]
    row("The same, 100 and 300 jobs", listed(large), "Mean ≤ 0.95", statistics.mean(large) <= 0.95)
    ends = [over_peer(size, owned, "finish") for size in TEAMS for owned in OWNED]
    row(
        "Expected finish over CP-SAT's",
        listed(ends),
        "Mean ≤ 1.005",
        statistics.mean(ends) <= 1.005,
    )


def against_the_bound_and_due_dates():
    tables = {
        size: [table(size, people, owned) for owned in OWNED] for size, people in TEAMS.items()
    }
    ratios = [over_bound(*case) for case in tables[100]]
    row(
        "Expected value over the bound, 100 jobs", listed(ratios), "Each ≤ 1.10", max(ratios) <= 1.1
    )
    row("The same, 300 jobs", listed([over_bound(*case) for case in tables[300]]))

    chances = [
        job.chance
        for of_one_size in tables.values()
        for jobs, options in of_one_size
        for job in dm.plan(jobs, due=planted_due_times(jobs, options), **options).jobs
        if job.chance is not None
    ]
    missed = sum(chance < 0.8 for chance in chances)
    row(
        "Planted due dates under 80 % sure",
        f"{missed} of {len(chances)}",
        "≤ 2 %",
        missed <= 0.02 * len(chances),
    )


def in_time():
    free = columns(1000, 25)
    for size, people, most in ((100, 5, 6), (300, 8, 15), (3000, 20, 60)):
        ratios = []
        for owned in OWNED:
            jobs, options = table(size, people, owned)
            analysis, _ = seconds(lambda: dm.analyze(dm.Instance(*free)))
            ratios.append(seconds(partial(dm.plan, jobs, **options), 2)[0] / analysis)
        text = f"{max(ratios):.1f} analyses of 1,000 jobs ({max(ratios) * analysis:.1f} s)"
        row(f"Time of the slowest plan, {size:,} jobs", text, f"≤ {most}", max(ratios) <= most)


def with_lags():
    for size, people in ((100, 5), (300, 8)):
        jobs, options = table(size, people, 0.5)
        jobs = dm.Instance(
            jobs.lower, jobs.upper, jobs.weight, precedence=jobs.precedence, unit="h"
        )
        plain, _ = seconds(partial(dm.plan, jobs, **options), 3)
        ratios = []
        for kinds in LAGS:
            lags = dict(zip(jobs.precedence[::3], cycle(kinds)))
            ratios.append(seconds(partial(dm.plan, jobs, lags=lags, **options), 3)[0] / plain)
        label = f"Time with a lag on every third link, {size} jobs"
        row(label, listed(ratios), "Each ≤ 1.5", max(ratios) <= 1.5)


if __name__ == "__main__":
    memory = in_fresh_process(memory_of_plan, 3000)
    row("Peak memory of a plan, 3,000 jobs", f"{memory:.0f} MB", "< 500 MB", memory < 500)
    in_time()
    with_lags()
    against_the_bound_and_due_dates()
    against_the_peer()
