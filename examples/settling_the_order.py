"""Measure durations until one order is the best, in at most two rounds."""

import dominance as dm

jobs = dm.generate(40, delta=5, seed=2)
true_duration = dict(zip(jobs.names, dm.actual_durations(jobs, seed=2), strict=True))
print(dm.to_settle(jobs).in_brief())

while names := dm.to_settle(jobs).next:
    jobs = jobs.narrow({name: true_duration[name] for name in names})
    print(f"After measuring {len(names)} more, μ is {dm.measure(jobs).mu:.4f}.")
print("The best order:", *dm.schedule(jobs))
