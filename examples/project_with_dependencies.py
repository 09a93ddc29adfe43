"""Order a project whose tasks wait for each other, and see what ignoring that would break."""

import dominance as dm

jobs = dm.example("project")  # Or dm.read("plan.csv"), with a column such as "Depends on".
print(dm.advise(jobs))

careless = dm.schedule(jobs.unconstrained()).order
print("\nOrdered by duration and weight alone, the project would break these dependencies:")
for first, then in dm.evaluate(jobs, careless).broken:
    print(f"  {first} → {then}")

graph = dm.reduced_graph(jobs)
proven = [(a, b) for a, b, required in graph.edges(data="required") if not required]
print("\nNobody asked for these, but the estimates prove them:", proven)
