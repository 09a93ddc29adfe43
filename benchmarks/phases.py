"""Phases that wait for phases, and ranges of links, against a report on three jobs."""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import row


def phases(size):
    chance, lines = random.Random(1), ["WBS,Task,Min,Max,Depends on"]
    for phase in (1, 2, 3):
        lines.append(f"{phase},Phase {phase},,,{phase - 1 or ''}")
        for job in range(1, size + 1):
            lower = chance.randint(1, 18)
            lines.append(
                f"{phase}.{job},Job {phase}-{job},{lower},{lower + chance.randint(1, 12)},"
            )
    return lines


def ranges(size):
    return ["ID,Task,Min,Max,Depends on", "1,First,1,2,"] + [
        f"{k},Job {k},{1 + k % 7},{9 + k % 5},1-{k - 1}" for k in range(2, size + 1)
    ]


def cost_of(command, lines, *options):
    """Return the seconds and the peak memory of one command, in a process of its own."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "jobs.csv").write_text("\n".join(lines))
        words = [sys.executable, "-m", "dominance", command, "jobs.csv", *options]
        start, quiet = time.perf_counter(), subprocess.DEVNULL
        child = subprocess.Popen(words, cwd=folder, stdout=quiet, stderr=quiet)
        _, status, usage = os.wait4(child.pid, 0)
    assert os.waitstatus_to_exitcode(status) in (0, 2)
    return time.perf_counter() - start, usage.ru_maxrss


def main():
    three_jobs = ["Task,Min,Max", "A,1,4", "B,2,5", "C,3,6"]
    base_time, base_memory = min(cost_of("report", three_jobs) for _ in range(3))
    for what, ratio, target in (
        (
            "Time of draw, 3 phases of 20",
            cost_of("draw", phases(20), "-o", "g.svg")[0] / base_time,
            8,
        ),
        (
            "Memory of report, 3 phases of 1,000",
            cost_of("report", phases(1000))[1] / base_memory,
            8,
        ),
        (
            "Time of report, 3,300 ranges of links",
            cost_of("report", ranges(3300))[0] / base_time,
            15,
        ),
    ):
        row(what, f"{ratio:.1f}× that of three jobs", f"≤ {target}×", ratio <= target)


if __name__ == "__main__":
    main()
