"""The arcs that a drawing shows, and which of them the dependencies require."""

import numpy as np

from dominance.arrays import Ints
from dominance.graph.relation import Relation
from dominance.precedence.digraph import ConstrainedOrder

__all__ = ["among", "is_required"]


def among(whole: Relation, rows: Ints) -> Relation:
    """Return the arcs within one component, whose rising `rows` are numbered anew from 0.

    They are cut from the whole table's relation. A table of these jobs alone could have other
    effective intervals, and so other arcs.
    """
    if len(rows) == len(whole):
        return whole
    if isinstance(whole, ConstrainedOrder):
        network = whole.network.among(rows.tolist())
        return ConstrainedOrder(network, whole.opening[rows], whole.closing[rows])
    return whole.restricted(np.isin(np.arange(len(whole)), rows))


def is_required(whole: Relation, first: int, then: int) -> bool:
    """Tell whether a dependency, or a chain of them, leads from one row to another."""
    if not isinstance(whole, ConstrainedOrder):
        return False
    return bool(whole.network.descendants[first] >> then & 1)
