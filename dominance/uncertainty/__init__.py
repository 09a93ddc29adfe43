"""How much of the order is open: μ, φ, and the minimal dominant set S(T).

Counting works on a *profile*. Number the merged jobs 0, 1, … as they close; the predecessors
of job x are then exactly the jobs below some D(x). The array D is the profile, and it says all
there is to know about an interval order. The derivations are in docs/algorithms/counting.md.
"""
