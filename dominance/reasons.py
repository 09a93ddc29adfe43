"""The sentences with which advice makes its case. Each quotes this instance's figures."""

import numpy as np

from dominance.graph.merging import merging_of
from dominance.graph.ranks import interval_order
from dominance.instance import Instance
from dominance.text import counted, listing, percent, short
from dominance.uncertainty.measures import mu_of

__all__ = ["first_jobs", "openness", "settled_positions"]


def openness(jobs: Instance, regime: str) -> str:
    """Say how much the ranges decide by themselves."""
    if len(jobs) == 1:
        return "There is only 1 job, so there is nothing to decide."
    if regime == "certain":
        return (
            f"This order is the best whatever the durations turn out to be: all {len(jobs):,} "
            "positions are settled."
        )
    rule = "Short jobs with high weights belong early"
    if regime == "total":
        return f"{rule}, but all {len(jobs):,} ranges overlap, so any order could be the best."
    return (
        f"{rule}; your ranges prove which goes first in {percent(1 - mu_of(jobs))} of all pairs "
        f"({regime} uncertainty)."
    )


def settled_positions(jobs: Instance) -> str:
    """Say which jobs keep their position whatever happens."""
    order = interval_order(jobs)
    places = np.flatnonzero(order.settled[order.by_opening])
    if not len(places):
        return "No position is settled."
    shown = places[:4]
    named = [
        f"{short(name, 28)} (no. {place + 1:,})"
        for place, name in zip(shown.tolist(), jobs.names_at(order.by_opening[shown]), strict=True)
    ]
    more = f", and {len(places) - len(shown):,} more" if len(places) > len(shown) else ""
    return (
        f"Settled whatever happens, {counted(len(places), 'position')}: {', '.join(named)}{more}."
    )


def first_jobs(jobs: Instance) -> str:
    """Say which jobs could come first."""
    merging = merging_of(jobs)
    names = jobs.names_at(merging.expand(np.flatnonzero(merging.order.layer == 0)))
    if len(names) == 1:
        return f"Only {listing(names)} can come first."
    return f"The best first job could be {listing(names, 4, 'or')}."
