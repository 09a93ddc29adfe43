"""From a table of jobs to an order with reasons."""

import dominance as dm

jobs = dm.Instance(
    names=["Press", "Lathe", "Weld", "Paint"],
    lower=[2, 4, 1.5, 1],
    upper=[5, 6, 2.5, 7],
    weight=[3, 1, 2, 2],
)
print(dm.analyze(jobs))
