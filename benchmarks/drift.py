"""How often real totals met a plan's 85 % time: ``python benchmarks/drift.py batches.csv``.

The file has the columns record, actual_total and estimates, the last with spaces between them.
docs/team/model.md says which public records these are. They are not part of this project.
"""

import csv
import statistics
import sys

import dominance as dm

from harness import row


def is_met(batch, drift):
    jobs = dm.read({"duration": batch["estimates"].split()}, spread="20%")
    forecast = dm.plan(jobs, queues="as-listed", drift=drift)
    return float(batch["actual_total"]) <= forecast.end.sure_by


def compare(batches, label, drift):
    """Print each record's share of batches that met the forecast, and return that of them all."""
    outcomes = [(batch["record"], is_met(batch, drift)) for batch in batches]
    for name in dict.fromkeys(record for record, _ in outcomes):
        share = statistics.mean(met for record, met in outcomes if record == name)
        row(f"Batches of {name} within the 85 % time, {label}", f"{share:.0%}")
    return statistics.mean(met for _, met in outcomes)


if __name__ == "__main__":
    with open(sys.argv[1], newline="") as file:
        batches = list(csv.DictReader(file))
    compare(batches, "±20 % alone", drift=0)
    share = compare(batches, "with the drift", drift=None)  # The default for single estimates.
    row("All batches, with the drift", f"{share:.0%}", "80 to 90 %", 0.8 <= share <= 0.9)
