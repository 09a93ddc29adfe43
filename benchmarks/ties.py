"""`dominance report` on small tables full of ties, against a table of three jobs."""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from harness import row

SIZES = (10, 14, 20, 24)
TARGET = 3


def proportional(size, random):
    """Every job has the same range of duration over weight, and a weight of its own."""
    return [(weight, 2 * weight, weight) for weight in range(1, size + 1)]


def nearly_proportional(size, random):
    """The same, but for rounding to whole hours."""
    weights = random.choice(np.arange(4, 41), size, replace=False).tolist()
    return [(round(0.8 * weight), round(1.5 * weight), weight) for weight in weights]


def three_sizes(size, random):
    """Proportional too, but many jobs are twins."""
    return [(weight, 2 * weight, weight) for weight in random.integers(1, 4, size).tolist()]


def from_zero(size, random):
    """Story points, any of which may turn out to be no work at all."""
    return [(0, random.choice([1, 2, 3, 5, 8, 13]), random.integers(1, 4)) for _ in range(size)]


def three_point(size, random):
    """Whole days, with a likely value, and no weights."""
    steps = random.integers([1, 0, 1], [6, 4, 6], (size, 3))
    return [(least, most, 1, likely) for least, likely, most in steps.cumsum(axis=1).tolist()]


def few_values(size, random):
    """Ranges and weights from short lists."""
    ranges = [(1, 2), (1, 3), (2, 4), (2, 8), (3, 5), (4, 8)]
    return [(*random.choice(ranges), random.integers(1, 4)) for _ in range(size)]


KINDS = (proportional, nearly_proportional, three_sizes, from_zero, three_point, few_values)


def write(path, rows):
    header = ["name", "min", "max", "weight", "likely"][: len(rows[0]) + 1]
    lines = [header] + [[f"T{number}", *job] for number, job in enumerate(rows, start=1)]
    path.write_text("".join(",".join(map(str, line)) + "\n" for line in lines))


def report_seconds(path):
    """Return the CPU time of the whole process: the least of three runs."""

    def used():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    times = []
    for _ in range(3):
        start = used()
        command = [sys.executable, "-m", "dominance", "report", path]
        subprocess.run(command, check=True, capture_output=True)
        times.append(used() - start)
    return min(times)


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "jobs.csv")
        write(path, [(1, 4, 1), (2, 3, 1), (2, 9, 2)])
        unit = report_seconds(path)
        for kind in KINDS:
            ratios = {}
            for size in SIZES:
                write(path, kind(size, np.random.default_rng(size)))
                ratios[size] = report_seconds(path) / unit
            slowest = max(ratios, key=ratios.get)
            what = f"report, {SIZES[0]} to {SIZES[-1]} tied jobs, {kind.__name__.replace('_', ' ')}"
            measured = (
                f"At most {ratios[slowest]:.1f}× three jobs ({unit:.2f} s), at {slowest} jobs"
            )
            row(what, measured, f"≤ {TARGET}×", ratios[slowest] <= TARGET)


if __name__ == "__main__":
    main()
