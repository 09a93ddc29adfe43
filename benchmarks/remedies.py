"""The time of a plan with remedies, over that of the plan alone."""

from datetime import date
from functools import partial

import numpy as np

import dominance as dm

from harness import row, seconds
from team_tables import table

START = "2027-01-04"


def at_risk(owned, share, has_due_dates):
    """Set a target after some share of the days that the plan takes, and perhaps due dates too."""
    jobs, options = table(100, 5, owned)
    jobs = dm.Instance(jobs.lower, jobs.upper, jobs.weight, precedence=jobs.precedence, unit="h")
    first = dm.plan(jobs, start=START, goal="finish", **options)

    def sooner(day):
        return np.busday_offset(START, int(share * np.busday_count(START, day))).astype(date)

    due = {job.name: sooner(job.done_on) for job in first.jobs[20::10]} if has_due_dates else None
    return partial(dm.plan, jobs, start=START, target=sooner(first.end.done_on), due=due, **options)


if __name__ == "__main__":
    ratios, enough = [], 0
    for owned in (0, 0.5, 1):
        for share, has_due_dates in ((0.95, False), (0.7, False), (0.95, True)):
            plan = at_risk(owned, share, has_due_dates)
            time, result = seconds(partial(plan, remedies=True), 2)
            ratios.append(time / seconds(plan, 2)[0])
            enough += any(remedy.chance >= 0.85 for remedy in result.remedies)
    text = f"{min(ratios):.1f} to {max(ratios):.1f}"
    row("Time with remedies over the plan's alone, 100 jobs", text, "≤ 6", max(ratios) <= 6)
    row("Those tables for which a remedy is enough", f"{enough} of {len(ratios)}")
