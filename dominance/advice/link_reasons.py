"""The sentences that say what the constraints change in an advised order."""

import numpy as np

from dominance.base.arrays import Floats, Ints, inverse
from dominance.base.text import listing, percent, short
from dominance.model.instance import Instance
from dominance.model.laws import mean_durations
from dominance.precedence.network import Network, network_of
from dominance.regret.spans import cost_of, least_cost

__all__ = ["what_links_change"]

#: The jobs, furthest ahead of their turn first, that are examined for what they unlock.
_EXAMINED = 20
#: Ratios closer than this share may differ by rounding alone.
_TIE = 1e-9


def what_links_change(
    jobs: Instance, rows: Ints, law: str, optimal_cost: float | None = None
) -> list[str]:
    """Say what the constraints cost, and name a job that goes early and one that has to wait.

    The cost is a share of `optimal_cost`, or without it of the order's own.
    """
    if not jobs.links:
        return []
    means = mean_durations(jobs, law)
    places = _Places(network_of(jobs), rows, means / jobs.weight)
    sentences = [
        _price(jobs, rows, means, optimal_cost),
        _goes_early(jobs, places),
        _has_to_wait(jobs, places),
    ]
    return [sentence for sentence in sentences if sentence]


class _Places:
    """Where each job stands, where it could first stand, and its turn by ratio alone."""

    def __init__(self, network: Network, rows: Ints, ratios: Floats) -> None:
        self.network, self.ratios, self.position = network, ratios, inverse(rows)
        # Equal ratios keep the order's own sequence, so that a tie makes no job early or late.
        self.turn = inverse(rows[np.argsort(ratios[rows], kind="stable")])
        firsts, thens = np.array(network.links).T
        self.ready_at = np.zeros(len(rows), np.int64)
        np.maximum.at(self.ready_at, thens, self.position[firsts] + 1)

    def better_than(self, rows: Ints, row: int) -> Ints:
        """Return those of some jobs that are shorter for their weight than one, the best first."""
        rows = rows[self.ratios[rows] < self.ratios[row] * (1 - _TIE)]
        return rows[np.argsort(self.ratios[rows], kind="stable")]

    def passed_over_by(self, row: int) -> Ints:
        """Return the better jobs that could have run in a job's place."""
        place = self.position[row]
        return self.better_than(
            np.flatnonzero((self.ready_at <= place) & (self.position > place)), row
        )

    def waiting_for(self, row: int) -> Ints:
        """Return the jobs that a chain of links puts after one."""
        found, stack = set[int](), [row]
        while stack:
            new = set(self.network.successors[stack.pop()]) - found
            found |= new
            stack += new
        return np.array(sorted(found), np.int64)


def _price(jobs: Instance, rows: Ints, means: Floats, optimal_cost: float | None) -> str:
    count = len(jobs.links)
    if count == 1:
        kept = "The order keeps the one dependency"
    elif count == 2:
        kept = "The order keeps both dependencies"
    else:
        kept = f"The order keeps all {count:,} dependencies"
    ours, free = cost_of(rows, means, jobs.weight), least_cost(means, jobs.weight)
    if ours <= free * (1 + _TIE):
        return f"{kept}, at no extra cost on average."
    base = optimal_cost or ours
    saving = percent((ours - free) / base)
    return f"{kept}. Without any, an order could save {saving} on average."


def _goes_early(jobs: Instance, places: _Places) -> str:
    """Find a job that goes ahead of a better one that is ready, and unlocks a better one still."""
    furthest_ahead_first = np.argsort(places.position - places.turn, kind="stable")
    for row in furthest_ahead_first[:_EXAMINED].tolist():
        passed = places.passed_over_by(row)
        if not len(passed):
            continue
        rival = passed[-1]  # The weakest of them is the easiest for an unlocked job to beat.
        unlocked = places.better_than(places.waiting_for(row), rival)
        if len(unlocked):
            return (
                f"{short(jobs.names[row])} is long for its weight, yet goes early "
                f"(no. {places.position[row] + 1:,}, ahead of {short(jobs.names[rival])}), "
                f"because it unlocks {listing(jobs.names_at(unlocked), 2)}."
            )
    return ""


def _has_to_wait(jobs: Instance, places: _Places) -> str:
    """Find the job that its constraints hold back furthest behind its turn."""
    row = int(np.argmax(places.ready_at - places.turn))
    if places.ready_at[row] <= places.turn[row]:
        return ""
    last_first = sorted(places.network.predecessors[row], key=lambda first: -places.position[first])
    return (
        f"{short(jobs.names[row])} would be no. {places.turn[row] + 1:,} by duration and weight "
        f"alone, but is no. {places.position[row] + 1:,}, because it waits for "
        f"{listing([jobs.names[first] for first in last_first], 2)}."
    )
