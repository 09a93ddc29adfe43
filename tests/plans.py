"""Small tables for a team, written on one line with | between the rows."""

import io

import dominance as dm

MONDAY = "2027-01-04"


def read(text, **options):
    return dm.read(io.StringIO(text.replace("|", "\n")), **options)


def planned(text, **options):
    return dm.plan(read(text), **{"start": MONDAY, "effort": 0.2} | options)


def words(result):
    return " ".join(str(result).split())


def by_job(plan, attribute):
    return {job.name: getattr(job, attribute) for job in plan.jobs}
