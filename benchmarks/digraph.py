"""G⁰ against general transitive reduction, and a million jobs against one sort."""

import networkx as nx
import numpy as np
import rustworkx as rx

import dominance as dm

from harness import columns, in_fresh_process, peak_megabytes, row, seconds

MILLION = 1_000_000


def all_arcs(lower, upper, weight):
    tails, heads = np.nonzero((upper / weight)[:, None] <= lower / weight)
    return list(zip(tails.tolist(), heads.tolist(), strict=True))


def by_networkx(*numbers):
    return nx.transitive_reduction(nx.DiGraph(all_arcs(*numbers))).edges


def by_rustworkx(*numbers):
    graph = rx.PyDiGraph()
    graph.add_nodes_from(range(len(numbers[0])))
    graph.add_edges_from_no_data(all_arcs(*numbers))
    reduced, _ = rx.transitive_reduction(graph)
    return [(reduced[tail], reduced[head]) for tail, head in reduced.edge_list()]


def reduction():
    numbers = columns(1000, 10)
    ours, graph = seconds(lambda: dm.reduced_graph(dm.Instance(*numbers)), repeat=7)
    for name, peer, target in (("NetworkX", by_networkx, 100), ("rustworkx", by_rustworkx, 10)):
        theirs, arcs = seconds(lambda peer=peer: peer(*numbers), repeat=1)
        assert {(f"J{a + 1}", f"J{b + 1}") for a, b in arcs} == set(graph.edges)
        row(
            f"G⁰ of 1,000 jobs at δ = 10, against {name}",
            f"{theirs / ours:.0f}× faster ({ours * 1000:.0f} ms), same arcs",
            f"≥ {target}×",
            theirs / ours >= target,
        )


def million(longest):
    random = np.random.default_rng(1)
    if longest:
        hours = np.sort(random.integers(1, longest + 1, (2, MILLION)), axis=0)
        numbers = (*hours, random.integers(1, 6, MILLION))
    else:
        numbers = columns(MILLION, 10)

    def pipeline():
        jobs = dm.Instance(*numbers)
        return dm.measure(jobs, count="bounds"), dm.layers(jobs), dm.schedule(jobs)

    floats = random.random(2 * MILLION)
    # The two take turns, so that a busy machine slows both alike.
    pairs = [(seconds(pipeline, 1)[0], seconds(lambda: np.argsort(floats), 1)[0]) for _ in range(9)]
    return *sorted(pairs, key=lambda pair: pair[0] / pair[1])[4], peak_megabytes()


def settling():
    numbers = columns(MILLION, 10)

    def both(jobs):
        return dm.measure(jobs, count="bounds"), dm.layers(jobs)

    def time_of(call):
        return seconds(lambda: call(dm.Instance(*numbers)), 1)[0]

    pairs = [(time_of(dm.to_settle), time_of(both)) for _ in range(9)]  # They take turns.
    ours, theirs = sorted(pairs, key=lambda pair: pair[0] / pair[1])[4]
    row(
        "to_settle on a million jobs, against the bounds and the layers",
        f"{ours / theirs:.2f}× ({ours:.1f} s)",
        "≤ 1×",
        ours <= theirs,
    )


def main():
    reduction()
    settling()
    for longest in (0, 40, 1000):
        ours, sort, memory = in_fresh_process(million, longest)
        kind = f"whole hours up to {longest:,}" if longest else "δ = 10"
        row(
            f"Instance, bounds, layers and an order for a million jobs, {kind}",
            f"{ours / sort:.1f} sorts ({ours:.1f} s), {memory:.0f} MB",
            "≤ 10 sorts of 2 million floats, < 1 GB",
            ours <= 10 * sort and memory < 1000,
        )


if __name__ == "__main__":
    main()
