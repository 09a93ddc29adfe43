"""Example 3 of the 2009 paper, through Theorems 2 to 7 of the 2010 paper, to μ and φ."""

import dominance as dm

jobs = dm.example("2009-example-3")
measures = dm.measure(jobs)

digraph, reduced = dm.dominance_graph(jobs), dm.reduced_graph(jobs)
print(f"Theorem 2: {len(digraph.edges)} pairs are decided. G⁰ needs {len(reduced.edges)} arcs.")
print("  Layers:", dm.layers(jobs))
print("Theorem 3: is one order dominant?", measures.singleton)
print("Theorem 4: are all n! orders needed?", measures.all_orders)
print("Theorem 5: is S(T) unique?", measures.unique)

# Theorems 6 and 7 are about fixed jobs of one ratio, so fix two jobs at w/p = 5.
tied = jobs.narrow({"J2": (6, 6), "J3": (4, 4)})
print("With J2 and J3 fixed at one ratio, is it still unique?", dm.measure(tied).unique)
print("Theorem 6: merging each class leaves", list(dm.merged(tied).names))
print("Theorem 7: the classes J_r are", dm.classes(tied))

print(f"|S(T)| = {measures.orders}, μ = {measures.mu:.4f} and φ = {measures.phi:.3g}.")

order = next(dm.dominant_set(jobs))
scenario = dm.witness(jobs, order)
print("Corollary 2: the order", " ".join(order), "is the only best one for these durations:")
print(" ", ", ".join(f"{name} = {duration}" for name, duration in scenario.items()))
print("  Smith's rule agrees:", dm.optimal_order(jobs, scenario) == order)
