"""The nodes that the exact robust search has yet to expand."""

from heapq import heappop, heappush

import numpy as np

from dominance.base.arrays import Floats, Ints


class OpenNodes:
    """A heap for each depth. A node is its bound, with its chain and z packed as bytes.

    Single floats halve the memory. They hold a job's number exactly, and z is only a place from
    which to climb on.
    """

    def __init__(self, size: int) -> None:
        self._size = size
        self._heaps: list[list[tuple[float, bytes]]] = [[] for _ in range(size)]

    def __len__(self) -> int:
        return sum(map(len, self._heaps))

    def deepest(self) -> int:
        return max(depth for depth, heap in enumerate(self._heaps) if heap)

    def least(self) -> float:
        return min((heap[0][0] for heap in self._heaps if heap), default=np.inf)

    def clear(self) -> None:
        for heap in self._heaps:
            heap.clear()

    def push(self, chains: Ints, z: Floats, bounds: Floats, target: float) -> None:
        """Add the nodes whose bound is below the target."""
        keep = bounds < target
        packed = np.hstack([chains[keep], z[keep]]).astype(np.float32)
        for bound, node in zip(bounds[keep].tolist(), packed, strict=True):
            heappush(self._heaps[chains.shape[1]], (bound, node.tobytes()))

    def pop(self, depth: int, most: int, target: float) -> tuple[Ints, Floats, Floats]:
        """Take the chains, z and bounds of the best nodes that are still below the target."""
        heap = self._heaps[depth]
        nodes: list[tuple[float, bytes]] = []
        while heap and heap[0][0] < target and len(nodes) < most:
            nodes.append(heappop(heap))
        if heap and heap[0][0] >= target:
            heap.clear()
        packed = np.frombuffer(b"".join(node for _, node in nodes), np.float32)
        chains, z = np.hsplit(packed.reshape(len(nodes), depth + self._size), [depth])
        return chains.astype(int), z.astype(float), np.array([bound for bound, _ in nodes])
