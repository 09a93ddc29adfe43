"""Regret: what an order costs beyond the best order in hindsight.

    regret = Σ over i before j of w_i·w_j·max(0, x_i − x_j), where x = p/w

A *corner* is a scenario in which every duration is at one of its bounds. The derivations are in
docs/algorithms/regret.md and expected-regret.md.
"""
