"""The exact count beside NetworkX and Sage, and the estimate's error at 1,000 and 10,000 jobs."""

import importlib.util
import multiprocessing
import time
import tracemalloc

import networkx as nx

import dominance as dm

from harness import columns, row, seconds


def networkx_counter():
    return lambda graph: sum(1 for _ in nx.all_topological_sorts(graph))


def sage_counter():
    from passagemath_graphs import Poset

    def count(graph):
        poset = Poset((list(graph), list(graph.edges)), cover_relations=True)
        return int(poset.linear_extensions().cardinality())

    return count


def run_peer(counter, graph, pipe):
    count = counter()
    count(nx.DiGraph([(0, 1), (0, 2)]))  # Late imports are not timed.
    pipe.send("ready")
    start = time.perf_counter()
    orders = count(graph)
    pipe.send((time.perf_counter() - start, orders))


def limited(counter, graph, limit):
    """Return a peer's time and count, or the time limit and None."""
    ours, theirs = multiprocessing.Pipe()
    peer = multiprocessing.Process(target=run_peer, args=(counter, graph, theirs))
    peer.start()
    theirs.close()
    try:
        ours.recv()
        return ours.recv() if ours.poll(limit) else (limit, None)
    finally:
        peer.kill()


def exact_counts():
    peers = {"NetworkX": networkx_counter, "Sage": sage_counter}
    if not importlib.util.find_spec("passagemath_graphs"):
        row("Exact count against Sage", "not run: passagemath-graphs is not installed")
        del peers["Sage"]
    for size, delta in (
        (10, 50),
        (11, 75),
        (16, 50),
        (22, 50),
        (24, 50),
        (26, 50),
        (40, 25),
        (50, 50),
        (100, 15),
        (1000, 1),
    ):
        numbers = columns(size, delta)
        ours, found = seconds(lambda c=numbers: dm.measure(dm.Instance(*c), count="exact"))
        ratios, slow = [], []
        for name, counter in list(peers.items()):
            theirs, orders = limited(
                counter, dm.reduced_graph(dm.Instance(*numbers)), max(10, 120 * ours)
            )
            assert orders in (None, found.orders)
            ratios.append(f"{name} {'' if orders else '> '}{theirs / ours:,.0f}× ({theirs:.2g} s)")
            slow += [theirs / ours] if theirs > 1 else []
            if orders is None and name == "NetworkX":  # It only gets worse.
                del peers[name]
        row(
            f"Exact count of {size:,} jobs at δ = {delta}",
            f"{ours * 1000:.1f} ms; {', '.join(ratios)}",
            "≥ 100× where a peer needs over 1 s",
            min(slow) >= 100 if slow else None,
        )


def estimate(size, delta):
    jobs = dm.Instance(*columns(size, delta))
    took, found = seconds(lambda: dm.measure(jobs, count="estimate").log10_orders, repeat=1)
    return f"{found.value:.2f} ± {found.stderr:.3f} in {took:.1f} s", found.stderr


def main():
    exact_counts()
    for delta in (1, 5, 10, 15, 25, 50, 75, 100):
        text, stderr = estimate(1000, delta)
        row(f"Estimated log₁₀ count, 1,000 jobs at δ = {delta}", text, "± ≤ 0.25", stderr <= 0.25)
    tracemalloc.start()
    text, _ = estimate(10_000, 25)
    memory = tracemalloc.get_traced_memory()[1] / 2**20
    row("Estimated log₁₀ count, 10,000 jobs at δ = 25", f"{text}, {memory:.0f} MB")


if __name__ == "__main__":
    main()
