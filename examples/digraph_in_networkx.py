"""Use G⁰ as an ordinary NetworkX graph, and order the jobs by a rule of your own."""

import networkx as nx

import dominance as dm

jobs = dm.example()
graph = dm.reduced_graph(jobs)
print("Provably before the stair rail:", sorted(nx.ancestors(graph, "Stair rail")))

surest_first = dm.schedule(jobs, tie_breaker=lambda jobs: jobs.upper - jobs.lower)
print(surest_first)
