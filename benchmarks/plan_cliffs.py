"""Tables on which a plan could cost far more, each against the same table without that feature."""

import io
import tempfile
from functools import partial
from pathlib import Path

import dominance as dm

from harness import row, seconds

START = "2027-01-04"


def read(lines):
    return dm.read(io.StringIO("\n".join(lines)))


def phases(count, size, link):
    """Each phase waits for the one before, and each third job for its neighbour too."""
    lines = ["WBS,Task,Min (h),Max (h),Depends on"]
    for phase in range(1, count + 1):
        before = f"{phase - 1}{link}" if phase > 1 and link is not None else ""
        lines.append(f"{phase},Phase {phase},,,{before}")
        for job in range(1, size + 1):
            neighbour = "" if job % 3 else f"{phase}.{job - 1}"
            lines.append(f"{phase}.{job},Job {phase}-{job},{1 + job % 5},{7 + job % 4},{neighbour}")
    return read(lines)


def chain(due):
    rows = (f"J{k},Ana,1,3,{due},{f'J{k - 1}' if k else ''}" for k in range(4100))
    return read(["Task,Owner,Min (h),Max (h),Due,Depends on", *rows])


def crowd(shared):
    owners = (shared if shared and k % 20 == 0 else f"P{k * 7 % 500}" for k in range(2000))
    rows = (f"J{k},{owner},{1 + k % 5},{7 + k % 4}" for k, owner in enumerate(owners))
    return read(["Task,Owner,Min (h),Max (h)", *rows])


def sizes_of(plan, folder):
    """Write each kind of file, check that it reads back, and return its size."""
    sizes = []
    for ending in ("json", "csv", "xlsx"):
        plan.write(path := Path(folder, f"plan.{ending}"))
        back = dm.read(path)
        assert back.take(back.rows_of(plan._table.names)) == plan._table
        sizes.append(path.stat().st_size)
    return sizes


def files_of_phases():
    planned = partial(dm.plan, people=20, start=START, effort=0.01)
    for count, size, link in ((3, 700, ""), (3, 700, "FS+2h"), (2, 2200, "")):
        with tempfile.TemporaryDirectory() as folder:
            free = sizes_of(planned(phases(count, size, None)), folder)
            jobs = phases(count, size, link)
            linked = sizes_of(planned(jobs), folder)
            assert planned(jobs, since=Path(folder, "plan.json")).changes.slip == 0
        ratios = [one / other for one, other in zip(linked, free, strict=True)]
        text = (
            f"{' / '.join(f'{ratio:.2f}' for ratio in ratios)}× ({linked[0] / 1e6:.1f} MB of JSON)"
        )
        what = f"Size of JSON / CSV / xlsx, {count} phases of {size:,} {link}".strip()
        row(what, text, "≤ 1.5× without the phases' links", max(ratios) <= 1.5)


def time_against(what, jobs, plain, **options):
    def shown(table):
        return str(dm.plan(table, start=START, **options))

    took, usual = (seconds(partial(shown, table), 2)[0] for table in (jobs, plain))
    row(what, f"{took / usual:.1f}× ({took:.1f} s)", "≤ 2×", took <= 2 * usual)


if __name__ == "__main__":
    time_against(
        "Time of a chain of 4,100 jobs, all late, over no due dates", chain(START), chain("")
    )
    for goal in ("value", "finish"):
        what = f"Time of 2,000 jobs for 500 people with 1 in 20 for Everyone, over none, for {goal}"
        time_against(what, crowd("Everyone"), crowd(None), goal=goal)
    files_of_phases()
