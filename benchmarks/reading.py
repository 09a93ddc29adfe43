"""Reading a clean CSV, against the standard library's reader."""

import csv
import tempfile
from pathlib import Path

import numpy as np

import dominance as dm

from harness import columns, in_fresh_process, peak_megabytes, row, seconds


def write(path, size, places):
    numbers = [(np.round(part, places) if places else part).tolist() for part in columns(size, 10)]
    with open(path, "w", newline="") as file:
        csv.writer(file).writerow(["name", "lower", "upper", "weight"])
        csv.writer(file).writerows(zip((f"Job {k}" for k in range(size)), *numbers, strict=True))


def plain(path):
    with open(path, newline="") as file:
        return list(csv.reader(file))


def cost(path):
    before = peak_megabytes()
    ours = seconds(lambda: len(dm.read(path)))[0]
    memory = peak_megabytes() - before
    return ours, seconds(lambda: len(plain(path)))[0], memory


def main():
    with tempfile.TemporaryDirectory() as folder:
        for places, digits in ((2, "two decimals"), (None, "all digits")):
            costs = []
            for size in (250_000, 1_000_000):
                in_fresh_process(write, path := Path(folder, "jobs.csv"), size, places)
                costs.append(in_fresh_process(cost, path))
            (early, _, little), (ours, theirs, memory) = costs
            text = f"{ours / theirs:.1f}× `list(csv.reader(f))` ({ours:.1f} s, {memory:,.0f} MB)"
            row(f"Reading a million rows, {digits}", text, "≤ 5×", ours <= 5 * theirs)
            steps = ours / early, memory / little
            text = f"{steps[0]:.1f}× the time, {steps[1]:.1f}× the memory"
            row(f"Reading four times the rows, {digits}", text, "about 4×", max(steps) <= 5)


if __name__ == "__main__":
    main()
