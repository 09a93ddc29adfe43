"""The mathematics of precedence constraints. docs/algorithms/ derives it.

An order is *feasible* if it keeps every constraint, and regret is measured against the best
feasible order. An *ideal* is a set of jobs that holds its members' predecessors.
"""
