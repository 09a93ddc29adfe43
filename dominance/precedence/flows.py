"""Sidney's bundles of any network, by minimum cuts. See docs/algorithms/best-order.md.

In a connected set, a job's *surplus* is p·Σw − w·Σp, and a negative one is a *deficit*. Surplus
flows along links without limit, and back as far as it has flowed. If a deficit cannot be filled,
the jobs that can still reach one are those whose level is below the set's Σp/Σw.
"""

from collections.abc import Iterator, Sequence

from dominance.precedence.network import Network, grouped_by_root


def split_by_flows(
    network: Network, jobs: list[int], durations: Sequence[int], weights: Sequence[int]
) -> list[list[int]]:
    """Return the bundles of some weak components, in no order.

    `jobs` lists the components' jobs topologically, and so does each bundle.
    """
    flow = _Flow(network)
    found = []
    pending = flow.components(jobs)
    while pending:
        piece = pending.pop()
        if len(piece) == 1:
            found.append(piece)
            continue
        flow.start(piece, durations, weights)
        below = flow.settle(piece)
        if below:
            flow.cut_off(below)
            pending += flow.components(piece)
        else:
            found += flow.strong_components(piece)
    return found


class _Flow:
    """The links that no cut has crossed yet, and a flow of surplus on them."""

    def __init__(self, network: Network) -> None:
        # A cut replaces the inner lists and never changes them, so the network's can be shared.
        self.predecessors = list(network.predecessors)
        self.successors = list(network.successors)
        self.surplus = [0] * len(network)
        # received[b][a] is the flow on the link (a, b), where that is above 0.
        self.received: dict[int, dict[int, int]] = {}

    def start(self, piece: list[int], durations: Sequence[int], weights: Sequence[int]) -> None:
        """Give each job its surplus, with no flow yet."""
        duration = sum(map(durations.__getitem__, piece))
        weight = sum(map(weights.__getitem__, piece))
        for job in piece:
            self.surplus[job] = durations[job] * weight - weights[job] * duration
        self.received = {job: {} for job in piece}

    def settle(self, piece: list[int]) -> dict[int, int]:
        """Move surplus in waves until none reaches a deficit. Return the jobs that reach one."""
        surplus = self.surplus
        # Last job first, so that one wave carries surplus down a whole chain of deficits.
        # The waves take turns in direction, so that surplus can come back as quickly.
        deficits = piece
        while True:
            deficits = [job for job in reversed(deficits) if surplus[job] < 0]
            places = self._search_back(deficits)
            if not self._pass_on(places):
                return places

    def _search_back(self, deficits: list[int]) -> dict[int, int]:
        """Number the jobs that can send to a deficit, breadth first."""
        predecessors, successors, received = self.predecessors, self.successors, self.received
        places = {job: place for place, job in enumerate(deficits)}
        queue = list(deficits)
        for job in queue:
            for sender in predecessors[job]:
                if sender not in places:
                    places[sender] = len(queue)
                    queue.append(sender)
            for sender in successors[job]:
                if sender not in places and job in received[sender]:
                    places[sender] = len(queue)
                    queue.append(sender)
        return places

    def _pass_on(self, places: dict[int, int]) -> bool:
        """Let each job, last found first, send to those found before it. Tell if any had to."""
        surplus, successors, received = self.surplus, self.successors, self.received
        moved = False
        for job, place in reversed(places.items()):
            if surplus[job] <= 0:
                continue
            moved = True
            target, nearest = job, place
            for successor in successors[job]:
                if places.get(successor, place) < nearest:
                    target, nearest = successor, places[successor]
                # Fill deficits on the way, or each side branch would need a wave of its own.
                if surplus[successor] < 0 < surplus[job]:
                    self._send(job, successor, min(surplus[job], -surplus[successor]))
            if surplus[job] and received[job]:
                self._send_back(job, places)
            if surplus[job] and target != job:
                self._send(job, target, surplus[job])
        return moved

    def _send(self, job: int, successor: int, amount: int) -> None:
        received = self.received[successor]
        received[job] = received.get(job, 0) + amount
        self.surplus[successor] += amount
        self.surplus[job] -= amount

    def _send_back(self, job: int, places: dict[int, int]) -> None:
        """Return a job's surplus to senders found before it, as far as they have sent."""
        surplus, received = self.surplus, self.received[job]
        for sender, sent in list(received.items()):
            if places[sender] < places[job]:
                amount = min(sent, surplus[job])
                surplus[sender] += amount
                surplus[job] -= amount
                if amount == sent:
                    del received[sender]
                else:
                    received[sender] = sent - amount
                if not surplus[job]:
                    return

    def cut_off(self, ideal: dict[int, int]) -> None:
        """Drop the links that leave an ideal."""
        predecessors, successors = self.predecessors, self.successors
        beyond = set()
        for job in ideal:
            outside = [other for other in successors[job] if other not in ideal]
            if outside:
                beyond.update(outside)
                successors[job] = [other for other in successors[job] if other in ideal]
        for job in beyond:
            predecessors[job] = [other for other in predecessors[job] if other not in ideal]

    def components(self, piece: list[int]) -> list[list[int]]:
        """Return the weak components that the cuts have left, each in the piece's order."""
        return grouped_by_root(piece, piece, self.predecessors, self.successors)

    def strong_components(self, piece: list[int]) -> list[list[int]]:
        """Return the bundles of one level: the sets in which surplus could go everywhere.

        This is Kosaraju's algorithm on the ways that surplus can still take.
        """

        returning = {
            job: [other for other in self.successors[job] if job in self.received[other]]
            for job in piece
        }
        roots = reversed(self._finishing_order(piece))
        return grouped_by_root(piece, roots, self.predecessors, returning)

    def _finishing_order(self, piece: list[int]) -> list[int]:
        """List the jobs as a depth-first search leaves them."""
        finished, seen = [], set()
        # The search starts from a job -1 that leads to all the others.
        path: list[tuple[int, Iterator[int]]] = [(-1, iter(piece))]
        while path:
            for job in path[-1][1]:
                if job not in seen:
                    seen.add(job)
                    path.append((job, iter([*self.successors[job], *self.received[job]])))
                    break
            else:
                finished.append(path.pop()[0])
        return finished[:-1]
