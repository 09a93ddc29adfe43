"""The dominance digraph in Graphviz's DOT language."""

from itertools import pairwise

from dominance.errors import check_choice
from dominance.graph.digraph import arc_rows
from dominance.graph.merging import classes
from dominance.graph.ranks import interval_order
from dominance.instance import Instance
from dominance.text import figure, short, span

__all__ = ["to_dot"]


def to_dot(jobs: Instance, view: str = "reduced") -> str:
    """Return G⁰ (``reduced``) or the whole digraph (``full``) as DOT, with layers as ranks."""
    import pydot

    check_choice("view", view, ("reduced", "full"))
    tails, heads = arc_rows(jobs, reduced=view == "reduced", max_arcs=200_000)
    order = interval_order(jobs)
    graph = pydot.Dot("dominance", graph_type="digraph", newrank="true")
    for row, job in enumerate(jobs):
        lines = (short(job.name), span(job.lower, job.upper), f"weight {figure(job.weight)}")
        graph.add_node(pydot.Node(f"n{row}", label=_quoted("\n".join(lines)), shape="box"))
    for start, stop in pairwise(order.layer_bounds.tolist()):
        layer = pydot.Subgraph(rank="same")
        for row in order.by_opening[start:stop]:
            layer.add_node(pydot.Node(f"n{row}"))
        graph.add_subgraph(layer)
    for number, group in enumerate(classes(jobs)):
        cluster = pydot.Subgraph(f"cluster_{number}", label='"class"', style="dashed")
        for row in jobs.rows_of(group.jobs):
            cluster.add_node(pydot.Node(f"n{row}"))
        graph.add_subgraph(cluster)
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        graph.add_edge(pydot.Edge(f"n{tail}", f"n{head}"))
    return graph.to_string()


def _quoted(text: str) -> str:
    for sign, escaped in (("\\", "\\\\"), ('"', '\\"'), ("&", "&amp;"), ("\n", "\\n")):
        text = text.replace(sign, escaped)
    return f'"{text}"'
