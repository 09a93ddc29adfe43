"""`analyze` against the released commit: whether a figure has become looser.

Each side runs in a process of its own, which is this file with its package first on the path.
"""

import io
import json
import math
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import dominance as dm

from harness import CASES, instance, row

RELEASE = "361be50"
ROOT = Path(__file__).resolve().parents[1]


def width(case):
    return (case.upper - case.lower) / (case.upper or 1)


def figures(size, family, delta):
    """Return the figures of doubt of one analysis. None is a null value."""
    jobs = instance(size, family, delta)
    report = dm.analyze(jobs)

    # The two sides may advise different orders, so the brackets are those of orders they share.
    midpoint = dm.evaluate(jobs, dm.schedule(jobs).order)
    brackets = [midpoint.worst_regret, midpoint.worst_relative_regret]
    brackets.append(report.advice.scorecard[-1].worst_regret)
    return {
        "widths": [width(case) for case in brackets],
        "stderr": [report.measures.log10_orders.stderr],
        "probability": [midpoint.probability_optimal],
    }


def measured_with(package_root, case):
    settings = os.environ | {"PYTHONPATH": str(package_root)}
    command = [sys.executable, __file__, json.dumps(case)]
    return json.loads(subprocess.check_output(command, env=settings))


def exported(folder):
    """Put the released package in a folder, and tell whether that could be done."""
    command = ["git", "-C", ROOT, "archive", RELEASE, "dominance"]
    try:
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return False
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return True


def pairs(runs, key):
    return [pair for old, new in runs for pair in zip(old[key], new[key], strict=True)]


def compare_doubt(what, found, most):
    """Print the ratios of figures of doubt. One that was exact and is not counts as infinite."""
    known = [(old, new) for old, new in found if None not in (old, new) and (old or new)]
    ratios = [new / old if old else math.inf for old, new in known]
    median, largest = statistics.median(ratios), max(ratios)
    text = f"median {median:.2f}×, at most {largest:.2f}×, of {len(ratios)}"
    row(
        f"{what}, over {RELEASE}'s",
        text,
        f"median ≤ 1×, each ≤ {most}×",
        median <= 1 and largest <= most,
    )


def main():
    with tempfile.TemporaryDirectory() as release:
        if not exported(release):
            row(f"analyze, against {RELEASE}", "not measured: git does not have that commit here")
            return
        runs = [(measured_with(release, case), measured_with(ROOT, case)) for case in CASES]

    # The margins are for luck: a corner comes from a local search, and an error is an estimate too.
    compare_doubt("Widths of the worst cases' brackets", pairs(runs, "widths"), most=1.1)
    compare_doubt("Standard errors of the count", pairs(runs, "stderr"), most=1.5)
    values = pairs(runs, "stderr") + pairs(runs, "probability")
    lost = sum(new is None and old is not None for old, new in values)
    gained = sum(old is None and new is not None for old, new in values)
    row(
        f"Null counts and probabilities, against {RELEASE}",
        f"{lost} more, {gained} fewer",
        "none more",
        not lost,
    )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(figures(*json.loads(sys.argv[1]))))
    else:
        main()
