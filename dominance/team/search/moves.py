"""The neighbours of a plan: a job or two shifted in the order, and open jobs assigned again."""

import numpy as np

from dominance.base.arrays import Floats, Ints, inverse
from dominance.team.timing.simulation import Draft, Simulator

#: Shorter shifts than this seldom pass a job of the same person, so they get no extra weight.
_SHORT_SHIFT = 3
#: The share of the neighbours that get a second shift, near the first.
_SECOND_SHIFTS = 0.4
#: The share in which the open jobs along a shift are assigned again, and the mean places past it.
_DEALT_AGAIN, _DEALT_BEYOND = 0.6, 10
#: The share in which the shifted job goes to a random party, who may not be the first to end it.
_PINNED = 0.15
#: The nodes that a moving node pushes along keep a random share of their distance, in this range.
_KEPT_LEAD = (0.01, 1.5)


class Moves:
    """Makes neighbours. It holds two numbers for each pair of nodes."""

    def __init__(self, simulator: Simulator, random: np.random.Generator) -> None:
        self._simulator, self._random = simulator, random
        work = simulator.work
        size, means = len(work.network), work.least_means
        # A node's lead on another is the longest chain from it to that one, or -inf without any.
        leads = np.full((size, size), -np.inf, np.float32)
        places_per_time = size * work.hands / (means.sum() or 1)
        for node in work.network.sequence:
            for link in work.network.into[node]:
                # The order keeps a link even where its jobs overlap, so no lead is negative.
                lead = max(link.lead(means), 0)
                through_first = leads[link.first] + np.float32(lead * places_per_time)
                np.maximum(leads[node], through_first, out=leads[node])
            leads[node, node] = 0
        self._leads = np.stack([leads, leads.T])
        self._started = np.flatnonzero(work.started)

    def around(self, draft: Draft, count: int) -> tuple[Ints, Ints]:
        """Return the orders and the parties of so many neighbours, with a column for each."""
        size, random = len(draft.order), self._random
        orders, pins = np.tile(draft.order, (count, 1)), np.tile(draft.parties, (count, 1))
        origins = random.integers(size, size=count)
        places = np.tile(inverse(draft.order), (count, 1))
        targets = self._shift(orders, places, pins, origins)

        twice = int(count * _SECOND_SHIFTS)
        ends = np.where(random.random(twice) < 0.5, origins[:twice], targets[:twice])
        nearby = (ends + random.integers(-2, 3, twice)).clip(0, size - 1)
        np.put_along_axis(places[:twice], orders[:twice], np.arange(size), axis=1)
        self._shift(orders[:twice], places[:twice], pins[:twice], nearby)
        return orders.T.copy(), pins.T.copy()

    def _shift(self, orders: Ints, places: Ints, pins: Ints, origins: Ints) -> Ints:
        """Shift the node at one place of each row, in place. Return where each was sent."""
        (count, size), random = orders.shape, self._random
        nodes, signs = orders[np.arange(count), origins], random.choice([-1, 1], count)
        # Short and long shifts both pay, so every order of magnitude is as likely.
        distances = (_SHORT_SHIFT * (1 + size / _SHORT_SHIFT) ** random.random(count)).astype(int)
        distances -= _SHORT_SHIFT - 1
        targets = (origins + signs * distances).clip(0, size - 1)
        orders[:] = np.argsort(self._keys(places, nodes, targets, signs), axis=1)
        self._deal_again(places, pins, nodes, np.sort([origins, targets], axis=0))
        return targets

    def _keys(self, places: Ints, nodes: Ints, targets: Ints, signs: Ints) -> Floats:
        """Return new places. When a node moves, its predecessors or successors move with it.

        They keep some of their distance to it, or else people would sit and wait for each other.
        """
        leads = self._leads[(signs > 0).astype(int), nodes]
        leads = leads * self._random.uniform(*_KEPT_LEAD, (len(nodes), 1))
        signs = signs[:, None]
        # The node lands just past its target. Unrelated nodes have a lead of -inf, and so stay.
        keys = signs * np.maximum(signs * places, signs * targets[:, None] + 0.5 + leads)
        keys += places * 1e-9  # Ties keep their order, and so their dependencies.
        keys[:, self._started] -= np.ptp(keys) + 1  # Work in progress stays ahead of all else.
        return keys

    def _deal_again(self, places: Ints, pins: Ints, nodes: Ints, stretches: Ints) -> None:
        simulator, random, count = self._simulator, self._random, len(nodes)
        if (simulator.unpinned >= 0).all():
            return
        first, last = stretches[0], stretches[1] + random.exponential(_DEALT_BEYOND, count)
        last[random.random(count) > _DEALT_AGAIN] = -1
        is_loose = (first[:, None] <= places) & (places <= last[:, None])
        is_loose[np.arange(count), nodes] = True
        np.copyto(pins, simulator.unpinned, where=is_loose)
        for row in np.flatnonzero(random.random(count) < _PINNED).tolist():
            options = simulator.options[simulator.kinds[nodes[row]]]
            pins[row, nodes[row]] = options[int(random.random() * len(options))]


def spliced(draft: Draft, orders: Ints, parties: Ints) -> Draft:
    """Apply the changes of some neighbours in turn. Skip any that overlap an earlier one."""
    order, chosen = draft.order.copy(), draft.parties.copy()
    differs = (orders != draft.order[:, None]) | (parties != draft.parties[:, None])[draft.order]
    is_touched = np.zeros(len(order), bool)
    for lane in np.flatnonzero(differs.any(axis=0)):
        places = np.flatnonzero(differs[:, lane])
        stretch = slice(places[0], places[-1] + 1)
        if not is_touched[stretch].any():
            is_touched[stretch] = True
            order[stretch] = orders[stretch, lane]
            chosen[order[stretch]] = parties[order[stretch], lane]
    return Draft(order, chosen)
